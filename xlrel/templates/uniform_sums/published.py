"""The paper's formulas and printed values, for the Checks sheet."""

from xlrel.templates.kit import Template
from xlrel.templates.uniform_sums.pieces import (
    FOUR_EQUAL,
    MANY,
    THREE,
    THREE_EQUAL,
    TWO,
    with_letters,
)


def write(book: Template) -> None:
    check = book.check
    for title, pieces, letters, call in (
        ("Two terms", TWO, "ab", "{a,b}"),
        ("Three terms", THREE, "abc", "{a,b,c}"),
        ("Three equal terms", THREE_EQUAL, "a", "a,1,0,3"),
        ("Four equal terms", FOUR_EQUAL, "a", "a,1,0,4"),
        ("m equal terms", MANY, "am", "a,1,0,m"),
    ):
        for number, (_, formula, widths) in enumerate(pieces, 1):
            values = dict(zip(letters, widths, strict=True))
            where = ", ".join(f"{letter} = {value}" for letter, value in values.items())
            check(
                f"{title}, piece {number}",
                "=" + with_letters(formula, values),
                f"=UNIFSUM_PF({with_letters(call, values)})",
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
