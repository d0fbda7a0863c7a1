"""The sheet of the index that a set of partial factors gives, against the share of variable load."""

from xlrel.templates.calibration.design_values import CASES, designed_size
from xlrel.templates.kit import Chart, Line, Page, Template, between

_SHARES = 9
_FACTORS = (
    ("On the resistance", "φ", "phi", 0.82, between(0.3, 1.5)),
    ("On the permanent load", "γ_G", "gamma_g", 1.35, between(0.5, 3)),
    ("On Q1", "γ_Q1", "gamma_one", 1.05, between(0.5, 3)),
    ("On Q2", "γ_Q2", "gamma_two", 1.05, between(0.5, 3)),
    ("Combination factor of Q1", "ψ_Q1", "psi_one", 0.9, between(0, 1)),
    ("Combination factor of Q2", "ψ_Q2", "psi_two", 0.9, between(0, 1)),
)


def write(book: Template, page: Page) -> None:
    page.verdict(
        '=IF(least_beta>=target_beta,"Your factors meet the target at every share","NOT MET at some shares")&": by '
        'FORM the index runs from "&FIXED(least_beta,2)&" to "&FIXED(greatest_beta,2)&", against "&target_beta&"."',
        "least_beta>=target_beta",
        "factors_verdict",
    )
    page.section("Inputs: your set of factors")
    for label, symbol, name, value, rule in _FACTORS:
        page.input(label, symbol, f"own_{name}", value, "", rule)
    page.input("Least share of variable load", "χ", "least_share", 0.1, "", between(0.01, 0.99))
    page.input("Greatest share of variable load", "χ", "greatest_share", 0.9, "", between(0.01, 0.99))
    page.require("greatest_share", "greatest_share>least_share", "is a greatest share that is not above the least.")

    page.section("1. The loads of the sheet Calibration")
    variable = "=effect_one*char_one+effect_two*char_two"
    page.step("Characteristic variable load", "Q_k", "variable_load", variable, "0.000", note="c_1 Q_1k + c_2 Q_2k")
    share = "=variable_load/(effect_g*char_g+variable_load)"
    page.step("Its share of the whole", "χ_0", "calibrated_share", share, "0.00", note="Q_k / (c_G G_k + Q_k)")

    page.heading("2. Members that are designed for other shares")
    page.note(
        "Both variable loads are multiplied by s to give the share χ. The size z follows from the factors by (5) of "
        "the sheet Calibration, and β is FORM's index in the worse of Turkstra's two cases."
    )
    titles = ("Share of variable load, χ", "s", "Yours: z", "Yours: β", "Target", "Calibrated: z", "Calibrated: β")
    formats = ("0.00", "0.000", "0.000", "0.00", "0.0", "0.000", "0.00")
    shares, _, _, own, target, _, calibrated = page.table(titles, [_row(i) for i in range(_SHARES)], formats)

    page.section("3. Your factors over these shares")
    page.step("Lowest index", "β", "least_beta", f"=MIN({own.cells_text})", "0.00", key=True)
    page.step(
        "Highest index", "β", "greatest_beta", f"=MAX({own.cells_text})", "0.00", note="A narrow range wastes least"
    )
    page.note("FORM is an approximation: the sheet Calibration shows its error at its own share.")
    lines = [
        Line("Your factors", shares, own),
        Line("Target", shares, target, "dashed"),
        Line("Calibrated factors", shares, calibrated),
    ]
    titles_of_chart = ("Index against the share of variable load", "Share of variable load", "Annual reliability index")
    page.beside(Chart(*titles_of_chart, lines, "0.0", "0.0", x_range=(0, 1), y_range=(2, None)))
    book.signatures(page)


def _row(i: int) -> tuple[str, ...]:
    def index(size: str) -> str:
        scaled = f'SUBSTITUTE(SUBSTITUTE(limit_state,"z",FIXED({size},9,TRUE)),"*Q","*"&FIXED(B#,9,TRUE)&"*Q")'
        return "=MIN(" + ",".join(f'REL_FORM({scaled},variables{case},"beta")' for _, case in CASES) + ")"

    return (
        f"=least_share+(greatest_share-least_share)*{i}/{_SHARES - 1}",
        "=A#/(1-A#)*effect_g*char_g/variable_load",
        f"={designed_size('own_', 'B#')}",
        index("C#"),
        "=target_beta",
        f"={designed_size('', 'B#')}",
        index("F#"),
    )
