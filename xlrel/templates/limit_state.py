"""limit_state.xlsx: a steel beam, analysed from a typed margin and a table of variables."""

from collections.abc import Sequence

from xlrel.probability.distributions import FAMILIES
from xlrel.templates.kit import (
    NON_NEGATIVE,
    NUMBER,
    REMARK,
    SCIENTIFIC,
    TEXT,
    Chart,
    Line,
    Page,
    Template,
    between,
    one_of,
)
from xlrel.workbook.addresses import Area

SOURCE = (
    "An example of any limit state. The target is EN 1990:2002, Table B2, class RC2 over 50 years; the statistics are "
    "examples, not code values. Yellow cells are inputs."
)
DISTRIBUTION = one_of(*FAMILIES)
_WIDTHS = (36, 9, 13, 10, 12, 10, 15, 8, 8)
_VARIABLES = (
    ("Yield strength, MPa", "fy", "lognormal", 280, 0.07, None, 235),
    ("Plastic modulus, cm³", "W", "constant", 628.4, None, None, None),
    ("Span, m", "L", "constant", 6, None, None, None),
    ("Permanent load, kN/m", "g", "normal", 10.9, 0.1, None, None),
    ("Imposed load, 50-year maximum, kN/m", "q", "gumbel", 5.4, 0.35, None, 9),
    ("Model factor of the resistance", "k", "lognormal", 1, 0.05, None, None),
    *[(None,) * 7] * 2,
)
_SYSTEM_VARIABLES = (
    ("Yield strength, MPa", "fy", "lognormal", 280, 0.07, None, None),
    ("Load, 50-year maximum, kN/m", "p", "gumbel", 250, 0.08, None, None),
    ("Model factor in bending", "kM", "lognormal", 1, 0.1, None, None),
    ("Model factor in shear", "kV", "lognormal", 1, 0.1, None, None),
    (None,) * 7,
)
_NOTE_ROOM = "x " * 120


def build() -> Template:
    book = Template("Any limit state: a steel beam", SOURCE)
    page = book.page("Beam", "Steel beam in bending", widths=_WIDTHS)
    page.verdict(
        '=IF(beta>=target_beta,"The beam meets its target","NOT MET")&": beta is "&FIXED(beta,3)&", against "&'
        'target_beta&"."',
        "beta>=target_beta",
        "verdict",
    )
    names = _variables(page, "variables", _VARIABLES)
    page.heading("Inputs: the limit state, below zero at failure")
    lines = (
        ("Moment of resistance, kN·m", "MR = k*fy*W/1000"),
        ("Moment from the loads, kN·m", "ME = (g + q)*L^2/8"),
        ("Margin", "MR - ME"),
    )
    _margin(page, "limit_state", lines, "failure_probability")
    page.section("1. Failure probability")
    page.input("Target reliability index", "[β]", "target_beta", 3.8, "", between(1, 7))
    _results(page, "limit_state", "")

    page.heading("2. The design point: the likeliest way to fail")
    column = '=IF(A#="","",INDEX(REL_FORM(limit_state,variables,"{}"),{}))'.format
    rows = []
    for i in range(1, names.size + 1):
        name = f'=IF(COUNTA({names.cells_text})<{i},"",INDEX(REL_FORM(limit_state,variables,"name"),{i}))'
        rows.append(
            (
                name,
                None,
                *(column(item, i) for item in ("design_value", "alpha", "importance")),
                None,
                column("partial_factor", i),
            )
        )
    titles = ("Variable", "", "Design value", "Alpha", "Importance", "", "Partial factor")
    labels, _, _, _, importances, *_ = page.table(
        titles, rows, ("General", "General", "0.000", "0.000", "0.0%", "General", "0.000")
    )
    page.note(
        "Alpha is positive for a resistance. A partial factor turns the characteristic value into the design value "
        "at this beam's own beta."
    )

    page.section("3. The section needed")
    page.input("Variable to solve for", "", "unknown", "W", "", TEXT)
    page.step(
        "Its value for the target",
        "",
        "needed_value",
        "=REL_DESIGN(limit_state,variables,unknown,target_beta)",
        "0.0",
        "",
        "",
        "In its unit in the table",
        key=True,
    )
    page.warnings('=REL_ANALYZE(limit_state,variables,"warnings")')
    page.beside(
        Chart(
            "Importance of the variables",
            "Variable",
            "Share of the uncertainty",
            [Line("Importance", labels, importances, "bars")],
            y_format="0%",
        ),
    )
    book.signatures(page)
    _system(book, book.page("System", "Two modes: bending or shear", widths=_WIDTHS))
    _checks(book)
    return book


def _variables(page: Page, name: str, rows: Sequence[Sequence[object]]) -> Area:
    """The table of variables. Returns its column of names."""
    page.heading("Inputs: the variables")
    page.name(name, page.area(1, len(rows) + 1, 7))
    titles = ("description", "name", "distribution", "mean", "cov", "sd", "characteristic")
    spare = '(B#&C#&D#&E#&F#&G#="")'
    rules = (
        REMARK,
        TEXT.optional(spare),
        DISTRIBUTION.optional(spare),
        NUMBER.optional(spare),
        between(0, 10).optional(f'{spare}+(C#="constant")+(F#<>"")'),
        NON_NEGATIVE.optional(),
        NUMBER.optional(),
    )
    names = page.table(titles, rows, rules, (1, 2, 3))[1]
    page.note("Give a cov or an sd for each variable. Blank rows are spare.")
    return names


def _margin(page: Page, name: str, lines: Sequence[tuple[str, str]], result: str) -> None:
    """The last line is the margin. One above it may be left blank, as long as the analysis does without it."""
    page.name(name, page.area(2, len(lines)))
    for label, line in lines[:-1]:
        cell = page.area(2)
        page.line(label, line, rule=TEXT.optional())
        page.require(cell, f'OR({cell}<>"",ISNUMBER({result}))', "is blank, and the analysis has no result.")
    page.line(*lines[-1], rule=TEXT)


def _results(page: Page, margin: str, prefix: str) -> None:
    step, item = page.step, f'=REL_ANALYZE({margin},{prefix}variables,"{{}}")'.format
    step(
        "Failure probability",
        "pf",
        f"{prefix}failure_probability",
        item("pf"),
        SCIENTIFIC,
        "",
        "",
        "P(margin < 0)",
        key=True,
    )
    step("Its 95 % interval, from", "", f"{prefix}pf_low", item("pf_low"), SCIENTIFIC)
    step("Its 95 % interval, to", "", f"{prefix}pf_high", item("pf_high"), SCIENTIFIC)
    step(
        "Reliability index",
        "β",
        f"{prefix}beta",
        item("beta"),
        "0.000",
        "",
        "",
        "−Φ⁻¹(pf)",
        key=True,
        same_as=f"=-NORM.S.INV({prefix}failure_probability)",
    )
    step(
        "First-order index",
        "β₁",
        f"{prefix}form_beta",
        item("form_beta"),
        "0.000",
        "",
        "",
        "Distance to the design point",
    )
    step("Method", "", f"{prefix}method", item("method"), "General")
    page.line("Note", item("note"), room_for=_NOTE_ROOM)


def _system(book: Template, page: Page) -> None:
    page.verdict(
        '=IF(system_beta>=target_beta,"The system meets its target","NOT MET")&": beta is "&FIXED(system_beta,3)&'
        '", against "&target_beta&"."',
        "system_beta>=target_beta",
        "system_verdict",
    )
    _variables(page, "system_variables", _SYSTEM_VARIABLES)
    page.heading("Inputs: the limit state of an IPE 300 over a short span of 1.6 m")
    modes = (
        ("Bending, kN·m", "bending = kM*fy*628.4/1000 - p*1.6^2/8"),
        ("Shear, kN", "shear = kV*fy*25.7/SQRT(3)/10 - p*1.6/2"),
        ("Margin: either mode fails the beam", "MIN(bending, shear)"),
    )
    _margin(page, "system_state", modes, "system_failure_probability")
    page.section("1. The system")
    _results(page, "system_state", "system_")
    page.warnings('=REL_ANALYZE(system_state,system_variables,"warnings")')
    page.section("2. Each mode alone")
    for mode in ("bending", "shear"):
        lines = f'INDEX(system_state,1)&CHAR(10)&INDEX(system_state,2)&CHAR(10)&"{mode}"'
        page.step(
            f"Failure probability in {mode}",
            "pf",
            f"{mode}_pf",
            f'=REL_ANALYZE({lines},system_variables,"pf")',
            SCIENTIFIC,
        )
    page.step(
        "If the modes were independent",
        "pf",
        "independent_pf",
        "=bending_pf+shear_pf-bending_pf*shear_pf",
        SCIENTIFIC,
        "",
        "",
        "Too high: they share the steel and the load",
    )
    page.note(
        "MIN makes a series system and MAX a parallel one. The interaction of bending and shear is left out of "
        "this example."
    )
    book.signatures(page)


def _checks(book: Template) -> None:
    pair, standard = '{"R","normal",27,2.7;"S","normal",19,3.8}', '{"x","normal",0,1;"y","normal",0,1}'
    product = '{"a","lognormal",10,1;"b","lognormal",10,1;"c","lognormal",50,10}'
    rp89 = f'"MIN(8-(x^2)-y,6-x/5-y)",{standard}'
    source = "Problem RP89 of the otbenchmark collection."
    book.check(
        "Two normal variables: β", "=8/SQRT(2.7^2+3.8^2)", f'=REL_ANALYZE("R-S",{pair},"beta")', "Cornell's index."
    )
    book.check(
        "Lognormal a·b − c: β by FORM",
        "2.890",
        f'=REL_FORM("a*b-c",{product},"beta")',
        "Linear in the logarithms: 0.70281 / 0.24315.",
    )
    book.check("Two modes: β by FORM", "2.784", f'=REL_FORM({rp89},"beta")', source)
    book.check("Two modes: pf by simulation ÷ true pf", "1.0", f'=REL_ANALYZE({rp89},"pf")/0.005471281', source)
    book.check("Mean strength for β = 3.8", "36.71", f'=REL_DESIGN("R-S",{pair},"R",3.8)', "19 + 3.8 √(2.7² + 3.8²).")
