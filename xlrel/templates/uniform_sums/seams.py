"""The sheet of critical values and seams."""

from xlrel.templates.kit import SCIENTIFIC, SMALL, Chart, Line, Page, Template, between, readable, up_to
from xlrel.templates.uniform_sums.rod import LARGEST


def write(book: Template, page: Page) -> None:
    met = "MAX(seam_pf_force,seam_pf_bow)<=target_pf"
    page.verdict(
        f'=IF({met},"Both seams meet","NOT MET: a seam misses")&" the target of "&{readable("target_pf")}&'
        f'". The probabilities are "&{readable("seam_pf_force")}&" and "&{readable("seam_pf_bow")}&"."',
        met,
        "seam_verdict",
    )
    page.section("Critical value from a known probability, the variable being uniform from 0")
    page.input("Upper end", "b", "known_upper", (50, 8), "kN; mm", up_to(LARGEST))
    page.input("Probability under it alone", "P(−)", "known_pf", (0.2, 0.1), "", between(0, 1))
    page.step(
        "Critical value",
        "X_cr",
        "critical",
        "=UNIFSUM_CRITICAL(known_upper§,known_pf§)",
        "0.00",
        "kN; mm",
        "§ 4.1",
        "b (1 − P(−))",
        key=True,
        same_as="=known_upper§*(1-known_pf§)",
    )
    page.section("A welded or glued seam, under a force or from an initial deflection")
    page.input("Allowed shear per length", "q₀", "capacity", (119.95, 120), "kN/m", up_to(LARGEST))
    page.input(
        "Shear per length for a unit of X",
        "α; β",
        "coefficient",
        (2, 18),
        "",
        up_to(LARGEST),
        "In kN/m for 1 kN, or for 1 mm",
    )
    page.input("Lower end of X", "a", "seam_lower", (20, 0), "kN; mm", between(0, LARGEST))
    page.input("Upper end of X", "b", "seam_upper", (60, 6), "kN; mm", up_to(LARGEST))
    for _, case in page.cases:
        page.require(f"seam_upper{case}", f"seam_upper{case}>seam_lower{case}", "must be above the lower end.")
    page.step(
        "Least margin",
        "χ_min",
        "least_margin",
        "=capacity§-coefficient§*seam_upper§",
        "0.00",
        "kN/m",
        "(4)",
        "q₀ − α b",
    )
    closed = "=MAX(0,MIN(1,-least_margin§/(coefficient§*(seam_upper§-seam_lower§))))"
    page.step(
        "Probability of the dangerous state",
        "P(−)",
        "seam_pf",
        "=UNIFSUM_JOINT_PF(capacity§,coefficient§,seam_lower§,seam_upper§)",
        SCIENTIFIC,
        "",
        "(6)",
        "(α b − q₀) / (α (b − a)), from 0 to 1",
        key=True,
        same_as=closed,
    )
    page.note(
        "The target is the one on Rod. For other distributions, or the five variables of eq. (5), use REL_ANALYZE."
    )
    page.beside(_chart(book, page))
    book.signatures(page)


def _chart(book: Template, page: Page) -> Chart:
    seam = "=UNIFSUM_JOINT_PF(A#*capacity§,coefficient§,seam_lower§,seam_upper§)"
    share, *curves = book.data.series(
        "Probability by the seam's strength",
        15,
        ("Share of the allowed shear", "=0.5+{i}/20", "0%"),
        *((case, seam.replace("§", suffix), SMALL) for case, suffix in page.cases),
    )
    lines = [Line(case, share, curve) for (case, _), curve in zip(page.cases, curves, strict=True)]
    titles = ("With a weaker or a stronger seam", "Share of the allowed shear q₀", "Probability of the dangerous state")
    return Chart(*titles, lines, "0%", x_range=(0.5, 1.2))
