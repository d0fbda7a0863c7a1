"""The sheet of the composite rod."""

from xlrel.templates import drawings
from xlrel.templates.kit import (
    PROBABILITY,
    REMARK,
    SCIENTIFIC,
    Chart,
    Line,
    Page,
    Template,
    between,
    readable,
    up_to,
)

LARGEST = 15_000  # of a force in kN or a deflection in mm


def write(book: Template, page: Page) -> None:
    page.verdict(
        '=IF(rod_pf<=target_pf,"The rod meets its target","NOT MET")&": the probability of the dangerous state is "'
        f'&{readable("rod_pf")}&", against "&{readable("target_pf")}&"."',
        "rod_pf<=target_pf",
        "rod_verdict",
    )
    page.heading("Inputs: each term is uniform between its ends, and independent of the others")
    terms = (
        ("Force at midspan", "P₁", 20, 60, 200, "kN"),
        ("Force at the quarter point", "P₂", 0, 45, 180, "kN"),
        ("Force from the hoist", "P₃", 0, 30, 150, "kN"),
        ("Initial deflection of the upper bar", "k₁", 0, 6, 30, "mm"),
        ("Initial deflection of the lower bar", "k₂", 0, 5, 40, "mm"),
        ("Spare: leave its ends at 0 if unused", "", 0, 0, 1, ""),
    )
    end = between(-LARGEST, LARGEST)
    columns = page.table(
        ("Term", "Symbol", "Lower end", "Upper end", "Critical value", "Unit", "Lower ÷ critical", "Upper ÷ critical"),
        [(*term, "=C#/E#", "=D#/E#") for term in terms],
        (REMARK, REMARK, end, end, up_to(LARGEST), REMARK, "0.000", "0.000"),
        left=(1, 2, 6),
    )
    for name, index in (
        ("lower_ends", 2),
        ("upper_ends", 3),
        ("critical_values", 4),
        ("lower_shares", 6),
        ("upper_shares", 7),
    ):
        page.name(name, columns[index])
    page.require(columns[3], "D#>=C#", "is an upper end that is below the lower end.")
    step, moment = page.step, '=UNIFSUM_MOMENTS(upper_shares,"{}",lower_shares)'.format
    page.section("The utilisation C = Σ k / k_cr + Σ P / P_cr, eq. (2)")
    page.input("Target probability", "[P]", "target_pf", 0.001, "", PROBABILITY)
    step(
        "Least utilisation",
        "C_min",
        "least_sum",
        moment("min"),
        "0.000",
        "",
        "(2)",
        "Sum of the lower shares",
        same_as="=SUMPRODUCT(lower_ends/critical_values)",
    )
    step(
        "Greatest utilisation",
        "C_max",
        "greatest_sum",
        moment("max"),
        "0.000",
        "",
        "(2)",
        "Sum of the upper shares",
        same_as="=SUMPRODUCT(upper_ends/critical_values)",
    )
    step(
        "Mean",
        "m_C",
        "sum_mean",
        moment("mean"),
        "0.000",
        "",
        "§ 4.1",
        "(C_min + C_max) / 2",
        same_as="=(least_sum+greatest_sum)/2",
    )
    step(
        "Standard deviation",
        "σ_C",
        "sum_sd",
        moment("sd"),
        "0.000",
        "",
        "§ 4.1",
        "√(Σ width² / 12)",
        same_as="=SQRT(SUMXMY2(upper_shares,lower_shares)/12)",
    )
    step(
        "Probability of the dangerous state",
        "P(−)",
        "rod_pf",
        "=UNIFSUM_PF(upper_shares,1,lower_shares)",
        SCIENTIFIC,
        "",
        "(3)",
        "P(C ≥ 1)",
        key=True,
    )
    step(
        "Reliability",
        "1 − P(−)",
        "rod_reliability",
        "=1-rod_pf",
        "[=0]0;[<0.001]0.00E+00;0.000000",
        "",
        "",
        "",
        same_as="=UNIFSUM_PF(upper_shares,least_sum+greatest_sum-1,lower_shares)",
    )

    x, density = book.data.series(
        "Density of the utilisation",
        51,
        ("Utilisation C", "=least_sum+(greatest_sum-least_sum)*{i}/50", "0.000"),
        ("Density", "=UNIFSUM_PDF(upper_shares,A#,lower_shares)", "0.0000"),
    )
    limit = book.data.series(
        "The limit", 2, ("Utilisation C", "=1", "0.000"), ("Height", f"={{i}}*MAX({density.cells_text})", "0.0000")
    )
    page.beside(
        Chart(
            "Density of the utilisation, with the limit",
            "Utilisation C",
            "Density",
            [Line("Density", x, density), Line("Limit, C = 1", limit[0], limit[1], "dashed")],
            "0.0",
            "0.0",
        ),
        drawings.rod(),
    )
    page.note(
        "The bars are rigidly tied, and the dangerous state is the loss of lateral stability. A critical value is "
        "the one that causes it alone."
    )
    book.signatures(page)
