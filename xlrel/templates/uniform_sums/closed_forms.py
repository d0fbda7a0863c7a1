"""The sheet of the paper's closed forms."""

from xlrel.templates.kit import Chart, Line, Page, Template, between, up_to
from xlrel.templates.uniform_sums.pieces import (
    FOUR_EQUAL,
    MANY,
    NOT_GIVEN,
    THREE,
    THREE_EQUAL,
    TWO,
    piecewise,
)


def write(book: Template, page: Page) -> None:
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
    three = piecewise(THREE, a="MIN(three_widths)", b="MAX(three_widths)", c="MEDIAN(three_widths)")
    rows = (
        (
            "Terms 1 and 2",
            piecewise(TWO, a="MIN(two_widths)", b="MAX(two_widths)"),
            "two_widths",
            "(10)",
            "Four pieces",
        ),
        (
            "Terms 1, 2 and 3",
            f"IF(2*MAX(three_widths)>SUM(three_widths),{NOT_GIVEN},{three})",
            "three_widths",
            "§ 4.1",
            "Eight pieces, if no width exceeds the other two together",
        ),
        ("Three equal terms", piecewise(THREE_EQUAL, a="equal_width"), "equal_width,1,0,3", "§ 4.1", "Four pieces"),
        ("Four equal terms", piecewise(FOUR_EQUAL, a="equal_width"), "equal_width,1,0,4", "§ 4.1", "Five pieces"),
        (
            "m equal terms",
            piecewise(MANY, a="many_width", m="many_terms"),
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
    page.beside(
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
