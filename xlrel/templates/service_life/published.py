"""The paper's printed values, for the Checks sheet."""

from xlrel.templates.kit import Template


def write(book: Template) -> None:
    check = book.check
    first, second = '=LIFE_OVERLOAD(500,50,50,25,1,"{}")'.format, '=LIFE_OVERLOAD(300,30,100,20,1,"{}",0.75)'.format
    rounded = "The paper rounds the quantile to 5.45 and the cycles to 3.8E+07."
    check(
        "Example 1: mean stress, MPa",
        "90",
        "=500/10",
        "Our copy reads 90; the stated factor of 10 and variation of 50 % need 50.",
        right="50",
    )
    check("Example 1: quantile", "5.45", first("quantile"))
    check("Example 1: probability per cycle", "2.6E-08", first("pf"), rounded, right="2.55E-08")
    check("Example 1: life, h", "10555", first("hours"), rounded, right="10894")
    check("Example 1: index", "4.02", first("index"), rounded, right="4.04")
    check("Example 1: index of the printed life", "4.02", "=LIFE_INDEX(10555)")
    check(
        "Example 2: correction α",
        "0.75",
        "=LIFE_ALPHA(30,20)",
        "Eq. (5) gives 0.805. The rows below keep the paper's 0.75.",
        right="0.805",
    )
    check("Example 2: quantile", "5.07", second("quantile"))
    check(
        "Example 2: probability per cycle", "3.1E-07", second("pf"), "Eq. (12) does not give 3.1E-07.", right="2.01E-07"
    )
    check("Example 2: life, h", "400", second("hours"), "The printed probability itself means 900 h.", right="1381")
    check("Example 2: index", "2.95", second("index"), "It follows from the printed probability.", right="3.14")
    check("Example 2: index of the printed probability", "2.95", "=LIFE_INDEX(1/(3.1E-07*3600))")
    check("Correction at equal sds", "0.707", '=LIFE_ALPHA(1,1,"exact")')
