"""uniform_sums.xlsx: composite rods and seams under uniform forces and initial deflections."""

import re
from collections.abc import Mapping, Sequence

from xlrel.templates.kit import (
    PROBABILITY,
    REMARK,
    SCIENTIFIC,
    SMALL,
    Chart,
    Line,
    Page,
    Template,
    between,
    readable,
    up_to,
)
from xlrel.workbook.addresses import Area

SOURCE = (
    'Source: Ya. Yeleiko and Yu. Zhernovyi, "Probability of a dangerous state of composite rods and joins with random '
    "forces and initial deflections\", 2005. Equation numbers are the paper's. Its example is symbolic, so the numbers "
    "here are ours. Yellow cells are inputs."
)

# The paper's piecewise probabilities: each piece's condition, its formula, and the widths that check it.
Pieces = Sequence[tuple[str, str, tuple[float, ...]]]
_TWO: Pieces = (
    ("a+b<=1", "0", (0.3, 0.6)),
    ("b<=1", "(a+b-1)^2/(2*a*b)", (0.6, 0.8)),
    ("a<=1", "1-(2-a)/(2*b)", (0.5, 1.6)),
    ("TRUE", "1-1/(2*a*b)", (1.2, 1.5)),
)
_THREE: Pieces = (
    ("a+b+c<=1", "0", (0.2, 0.4, 0.3)),
    ("b+c<=1", "(a+b+c-1)^3/(6*a*b*c)", (0.3, 0.5, 0.4)),
    ("a+b<=1", "(3*(b+c-1)*(a+b+c-1)+a^2)/(6*b*c)", (0.3, 0.6, 0.5)),
    ("a+c<=1", "(1+6*a*b*c-b^3+3*a^2*c+3*a*c^2-6*a*c+3*b^2-3*b)/(6*a*b*c)", (0.4, 0.8, 0.5)),
    ("b<=1", "(2+6*a*b*c-(a^3+b^3+c^3)+3*(a^2+b^2+c^2)-3*(a+b+c))/(6*a*b*c)", (0.5, 0.9, 0.7)),
    ("c<=1", "(1+6*a*b*c-(a^3+c^3)+3*(a^2+c^2-a-c))/(6*a*b*c)", (0.6, 1.2, 0.8)),
    ("a<=1", "(6*b*c-a^2+3*a-3)/(6*b*c)", (0.7, 1.5, 1.2)),
    ("TRUE", "1-1/(6*a*b*c)", (1.1, 1.5, 1.3)),
)
_THREE_EQUAL: Pieces = (
    ("a<=1/3", "0", (0.3,)),
    ("a<=1/2", "(3*a-1)^3/(6*a^3)", (0.45,)),
    ("a<=1", "1/2+(2-9*a*(1-a))/(6*a^3)", (0.8,)),
    ("TRUE", "1-1/(6*a^3)", (1.3,)),
)
_FOUR_EQUAL: Pieces = (
    ("a<=1/4", "0", (0.2,)),
    ("a<=1/3", "(4*a-1)^4/(24*a^4)", (0.3,)),
    ("a<=1/2", "(176*a^3-68*a^4-120*a^2+32*a-3)/(24*a^4)", (0.4,)),
    ("a<=1", "(28*a^4-16*a^3+24*a^2-16*a+3)/(24*a^4)", (0.7,)),
    ("TRUE", "1-1/(24*a^4)", (1.2,)),
)
_MANY: Pieces = (
    ("a<=1/m", "0", (0.15, 6)),
    ("a*(m-1)<=1", "(m*a-1)^m/(FACT(m)*a^m)", (0.19, 6)),
    ("a>=1", "1-1/(FACT(m)*a^m)", (1.1, 6)),
)
_NOT_GIVEN = '"not given"'
_LARGEST = 15_000  # of a force in kN or a deflection in mm


def _with(formula: str, letters: Mapping[str, object]) -> str:
    return re.sub(r"\b[abcm]\b", lambda match: str(letters[match[0]]), formula)


def _piecewise(pieces: Pieces, **letters: str) -> str:
    formula = _NOT_GIVEN
    for condition, value, _ in reversed(pieces):
        formula = value if condition == "TRUE" else f"IF({condition},{value},{formula})"
    return _with(formula, letters)


def build() -> Template:
    book = Template("Composite rods and seams", SOURCE)
    _rod(book, book.page("Rod", "Composite rod with random forces and initial deflections"))
    _closed_forms(
        book,
        book.page(
            "Closed forms", "The paper's closed forms beside the function", (("Function", ""), ("Paper", "_paper"))
        ),
    )
    _scenarios(book, book.page("Scenarios", "Scenarios and the risk measure"))
    _seams(book, book.page("Seams", "Critical values and seams", (("Force", "_force"), ("Deflection", "_bow"))))
    _checks(book)
    return book


def _rod(book: Template, page: Page) -> None:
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
    end = between(-_LARGEST, _LARGEST)
    columns = page.table(
        ("Term", "Symbol", "Lower end", "Upper end", "Critical value", "Unit", "Lower ÷ critical", "Upper ÷ critical"),
        [(*term, "=C#/E#", "=D#/E#") for term in terms],
        (REMARK, REMARK, end, end, up_to(_LARGEST), REMARK, "0.000", "0.000"),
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
        "0.000000",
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
    page.charts(
        "Chart",
        Chart(
            "Density of the utilisation, with the limit",
            "Utilisation C",
            "Density",
            [Line("Density", x, density), Line("Limit, C = 1", limit[0], limit[1], "dashed")],
            "0.0",
            "0.0",
        ),
    )
    page.note(
        "The bars are rigidly tied, and the dangerous state is the loss of lateral stability. A critical value is "
        "the one that causes it alone."
    )
    book.signatures(page)


def _closed_forms(book: Template, page: Page) -> None:
    names = ("two_pf", "three_pf", "three_equal_pf", "four_equal_pf", "many_pf")
    agree = "AND(" + ",".join(f"IF(ISNUMBER({n}_paper),ABS({n}_paper-{n})<10^-9,TRUE)" for n in names) + ")"
    page.verdict(
        f'=IF({agree},"Every closed form that applies agrees with UNIFSUM_PF.","A closed form DIFFERS from '
        'UNIFSUM_PF.")',
        'LEFT(forms_verdict,5)="Every"',
        "forms_verdict",
    )
    cases, page.cases = page.cases, (("Value", ""),)
    page.section("Inputs: each term is uniform from 0 to its width, as a share of its critical value")
    page.name("two_widths", page.area(3, 2))
    page.name("three_widths", page.area(3, 3))
    for i, width in enumerate((0.5, 0.8, 0.6), 1):
        page.input(f"Width of term {i}", "a" + "₁₂₃"[i - 1], f"width_{i}", width, "", up_to(100))
    page.input("Width of three or four equal terms", "a", "equal_width", 0.4, "", up_to(100))
    page.input("Number of many equal terms", "m", "many_terms", 6, "", between(2, 100, "whole"))
    page.input("Their width", "a", "many_width", 0.19, "", up_to(100), "The paper gives the outer pieces only")
    page.cases = cases
    page.section("Probability that the sum reaches 1")
    three = _piecewise(_THREE, a="MIN(three_widths)", b="MAX(three_widths)", c="MEDIAN(three_widths)")
    rows = (
        (
            "Terms 1 and 2",
            _piecewise(_TWO, a="MIN(two_widths)", b="MAX(two_widths)"),
            "two_widths",
            "(10)",
            "Four pieces",
        ),
        (
            "Terms 1, 2 and 3",
            f"IF(2*MAX(three_widths)>SUM(three_widths),{_NOT_GIVEN},{three})",
            "three_widths",
            "§ 4.1",
            "Eight pieces, if no width exceeds the other two together",
        ),
        ("Three equal terms", _piecewise(_THREE_EQUAL, a="equal_width"), "equal_width,1,0,3", "§ 4.1", "Four pieces"),
        ("Four equal terms", _piecewise(_FOUR_EQUAL, a="equal_width"), "equal_width,1,0,4", "§ 4.1", "Five pieces"),
        (
            "m equal terms",
            _piecewise(_MANY, a="many_width", m="many_terms"),
            "many_width,1,0,many_terms",
            "(11)",
            "Not given between 1/(m − 1) and 1",
        ),
    )
    for name, (label, paper, arguments, equation, note) in zip(names, rows, strict=True):
        same = f"=IF(ISNUMBER({name}_paper),{name}_paper,UNIFSUM_PF({arguments}))"
        page.step(
            label,
            "P(−)",
            name,
            (f"=UNIFSUM_PF({arguments})", "=" + paper),
            "0.0000E+00",
            "",
            equation,
            note,
            same_as=same,
        )
    counts = (("2 terms", "2"), ("3 terms", "3"), ("4 terms", "4"), ("m terms", "many_terms"))
    widths, *curves = book.data.series(
        "Probability by the width of equal terms",
        40,
        ("Width a", "=0.03*({i}+1)", "0.00"),
        *((name, f"=UNIFSUM_PF(1,1/A#,0,{count})", "0.0000") for name, count in counts),
    )
    lines = [Line(name, widths, curve) for (name, _), curve in zip(counts, curves, strict=True)]
    page.charts(
        "Chart",
        Chart(
            "Probability against the width of equal terms",
            "Width a",
            "Probability that the sum reaches 1",
            lines,
            "0.0",
            "0.0",
            x_range=(0, 1.2),
            y_range=(0, 1),
        ),
    )


def _scenarios(book: Template, page: Page) -> None:
    page.verdict(
        f'="Over all scenarios the probability is "&{readable("total_pf")}&" and the risk measure is "&'
        f'IF(total_pf=0,risk_measure,{readable("risk_measure")})&"."',
        "total_pf>=0",
        "scenario_verdict",
    )
    page.section("Inputs")
    page.input("Equal terms in the rod", "m", "scenario_terms", 3, "", between(2, 100, "whole"))
    page.heading("The scenarios exclude one another, and their probabilities sum to 1")
    closed = "=" + _piecewise(_MANY, a="B#", m="scenario_terms")
    rows = [
        (f"Scenario A{'₁₂₃₄'[i]}", width, 0.25, closed, "=UNIFSUM_PF(B#,1,0,scenario_terms)")
        for i, width in enumerate((0.45, 1, 1.2, 1.5))
    ]
    _, widths, weights, paper, pfs = page.table(
        ("Scenario", "Width a", "P(A)", "P(−), paper's (11)", "P(−), function"),
        rows,
        (REMARK, up_to(100), between(0, 1), SMALL, SMALL),
    )
    for name, area in (
        ("scenario_widths", widths),
        ("scenario_weights", weights),
        ("scenario_pfs_paper", paper),
        ("scenario_pfs", pfs),
    ):
        page.name(name, area)
    total = "ABS(SUM(scenario_weights)-1)<=10^-6"
    page.require(Area.at(weights.first), total, "and the probabilities below it must sum to 1.")
    page.note(
        "The paper's example has equally likely scenarios, the first with 1/m ≤ a ≤ 1/(m − 1) and the "
        "others with a ≥ 1."
    )
    page.section("Results")
    page.step(
        "Total probability",
        "P(−)",
        "total_pf",
        "=REL_TOTAL_PF(scenario_pfs,scenario_weights)",
        SMALL,
        "",
        "(7)",
        "Σ P_i(−) P(A_i)",
        key=True,
        same_as="=IF(ISNUMBER(total_pf_paper),total_pf_paper,SUMPRODUCT(scenario_pfs,scenario_weights))",
    )
    page.step(
        "Total probability by the closed forms",
        "P(−)",
        "total_pf_paper",
        f"=IF(COUNT(scenario_pfs_paper)=4,SUMPRODUCT(scenario_pfs_paper,scenario_weights),{_NOT_GIVEN})",
        SMALL,
        "",
        "§ 4.1",
    )
    page.step(
        "Risk measure",
        "r",
        "risk_measure",
        '=IF(total_pf=0,"not defined",REL_RISK_MEASURE(scenario_pfs,scenario_weights))',
        "0.0000",
        "",
        "(7)",
        "√(Σ (P_i(−) − P(−))² P(A_i)) / P(−)",
        key=True,
        same_as='=IF(total_pf=0,"not defined",SQRT(SUMPRODUCT((scenario_pfs-total_pf)^2,scenario_weights))/total_pf)',
    )
    book.signatures(page)


def _seams(book: Template, page: Page) -> None:
    met = "MAX(seam_pf_force,seam_pf_bow)<=target_pf"
    page.verdict(
        f'=IF({met},"Both seams meet","NOT MET: a seam misses")&" the target of "&{readable("target_pf")}&'
        f'". The probabilities are "&{readable("seam_pf_force")}&" and "&{readable("seam_pf_bow")}&"."',
        met,
        "seam_verdict",
    )
    page.section("Critical value from a known probability, the variable being uniform from 0")
    page.input("Upper end", "b", "known_upper", (50, 8), "kN; mm", up_to(_LARGEST))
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
    page.input("Allowed shear per length", "q₀", "capacity", (119.95, 120), "kN/m", up_to(_LARGEST))
    page.input(
        "Shear per length for a unit of X",
        "α; β",
        "coefficient",
        (2, 18),
        "",
        up_to(_LARGEST),
        "In kN/m for 1 kN, or for 1 mm",
    )
    page.input("Lower end of X", "a", "seam_lower", (20, 0), "kN; mm", between(0, _LARGEST))
    page.input("Upper end of X", "b", "seam_upper", (60, 6), "kN; mm", up_to(_LARGEST))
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
    book.signatures(page)


def _checks(book: Template) -> None:
    check = book.check
    for title, pieces, letters, call in (
        ("Two terms", _TWO, "ab", "{a,b}"),
        ("Three terms", _THREE, "abc", "{a,b,c}"),
        ("Three equal terms", _THREE_EQUAL, "a", "a,1,0,3"),
        ("Four equal terms", _FOUR_EQUAL, "a", "a,1,0,4"),
        ("m equal terms", _MANY, "am", "a,1,0,m"),
    ):
        for number, (_, formula, widths) in enumerate(pieces, 1):
            values = dict(zip(letters, widths, strict=True))
            where = ", ".join(f"{letter} = {value}" for letter, value in values.items())
            check(
                f"{title}, piece {number}",
                "=" + _with(formula, values),
                f"=UNIFSUM_PF({_with(call, values)})",
                f"The paper's formula at {where}.",
            )
    for terms, width, printed in (
        (3, "1/2", "1/6"),
        (3, "1", "5/6"),
        (4, "1/3", "1/24"),
        (4, "1/2", "1/2"),
        (4, "1", "23/24"),
    ):
        check(
            f"{terms} equal terms at a = {width}",
            "=" + printed,
            f"=UNIFSUM_PF({width},1,0,{terms})",
            f"Printed as {printed}.",
        )
    check("Widths that sum to 2", "=1/2", "=UNIFSUM_PF({0.3,0.5,0.2,1})", "By symmetry.")
    misprint = "At a = 0.4, x = 1. The paper prints −24 a² x for −24 a x²."
    check("Density of four equal terms on (2a, 3a)", "38.69792", "=UNIFSUM_PDF(0.4,1,0,4)", misprint, right="1.19792")
    total = "((3*0.45-1)^3/0.45^3+(6*1^3-1)/1^3+(6*1.2^3-1)/1.2^3)/(3*6)"
    pfs = "+".join(f"UNIFSUM_PF({width},1,0,3)" for width in (0.45, 1, 1.2))
    check(
        "Scenario example: probability",
        "=" + total,
        f"=({pfs})/3",
        "The paper's formula for m = 3 and widths 0.45, 1 and 1.2.",
    )
    check(
        "Risk measure of 0.1 and 0.3",
        "=SQRT(((0.1-0.2)^2+(0.3-0.2)^2)/2)/0.2",
        "=REL_RISK_MEASURE({0.1,0.3})",
        "Eq. (7).",
    )
    check("Critical value", "=50*(1-0.2)", "=UNIFSUM_CRITICAL(50,0.2)", "The paper's formula at b = 50, P = 0.2.")
    check(
        "Seam",
        "=(2*60-100)/(2*(60-20))",
        "=UNIFSUM_JOINT_PF(100,2,20,60)",
        "The paper's formula at q₀ = 100, α = 2, a = 20, b = 60.",
    )
