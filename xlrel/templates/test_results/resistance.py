"""The sheet of test results."""

from xlrel.templates.kit import TEXT, Chart, Line, Page, Template, between, one_of, readable, up_to
from xlrel.templates.test_results.shared import (
    NUMBERS,
    STEPS,
    plotted,
    ranked_fits,
    require_data,
    variable_row,
    warnings,
)

_ITEM = '=REL_CHARACTERISTIC(results,"{}",test_dist,known_cov,fractile,test_beta,test_alpha)'.format
_IS_LOG = 'test_dist="lognormal"'
# A blank cell counts as 1, whose logarithm adds nothing.
_LOGS = 'LN(results+(results=""))'


def _back(y: str) -> str:
    return f"IF({_IS_LOG},EXP({y}),{y})"


def write(book: Template, page: Page) -> None:
    page.verdict(
        '=IF(N(test_design)>0,"From "&test_count&IF(test_count=1," test"," tests")&", the characteristic value is "&'
        f'{readable("test_characteristic")}&" and the design value "&{readable("test_design")}&" "&test_unit&".",'
        '"NOT ENOUGH: the design value is not positive. More tests are needed, or a known cov, or lognormal.")',
        "N(test_design)>0",
        "test_verdict",
    )
    _inputs(page)
    _values(page)
    _row(page)
    ranked_fits(
        page, "results", "3. The best fits", "A few tests cannot choose a family: a strength is usually lognormal."
    )
    _chart(book, page)
    book.signatures(page)


def _inputs(page: Page) -> None:
    page.section("Inputs: the results are on the sheet Data")
    page.input("Name of the variable", "", "test_name", "fc", "", TEXT)
    page.input("Its unit", "", "test_unit", "MPa", "", TEXT)
    page.input("Distribution", "", "test_dist", "lognormal", "", one_of("normal", "lognormal"))
    page.name("known_cov", page.area(3))  # a blank input gets no name by itself
    page.input("Cov, if known beforehand", "V", "known_cov", None, "", up_to(1).optional(), "Blank: from the tests")
    page.input("Fractile of the characteristic value", "p", "fractile", 0.05, "", between(0.001, 0.5))
    page.input("Target reliability index", "β", "test_beta", 3.8, "", between(1, 7))
    page.input("Sensitivity factor", "α", "test_alpha", 0.8, "", between(0.1, 1), "0.8 for the leading resistance")
    require_data(page, "results", 'IF(known_cov="",3,1)')


def _values(page: Page) -> None:
    page.section("1. Characteristic and design value")
    step = page.step
    step("Number of tests", "n", "test_count", "=COUNT(results)", "0", same_as=_ITEM("count"))
    step("Their mean", "m", "test_mean", "=SUM(results)/test_count", NUMBERS, "=test_unit", same_as=_ITEM("mean"))
    step("Cov", "V", "test_cov", _ITEM("cov"), "0.000", note="Theirs, or the known one")
    centre = f"=IF({_IS_LOG},SUMPRODUCT({_LOGS})/test_count,test_mean)"
    step("Mean of y", "m_y", "test_centre", centre, NUMBERS, note="y is ln x if lognormal, else x")
    of_logs = f'IF(known_cov="",SUMPRODUCT((results<>"")*({_LOGS}-test_centre)^2)/(test_count-1),LN(1+known_cov^2))'
    step("Sd of y", "s_y", "test_spread", f"=IF({_IS_LOG},SQRT({of_logs}),test_cov*test_mean)", NUMBERS)
    step("Factor at p", "k_n", "test_kn", _ITEM("kn"), "0.000", note="t(n − 1) · √(1 + 1/n)")
    step("Factor at Φ(−α β)", "k_dn", "test_kdn", _ITEM("kdn"), "0.000", note="With V known, normal in place of t")
    for kind, symbol, factor in (("characteristic", "X_k", "n"), ("design", "X_d", "dn")):
        value = _back(f"test_centre-test_k{factor}*test_spread")
        step(
            f"{kind.capitalize()} value",
            symbol,
            f"test_{kind}",
            f'=IF({value}>0,{value},"More tests")',
            NUMBERS,
            "=test_unit",
            note=f"y = m_y − k_{factor} s_y",
            key=True,
            same_as=f'=IFERROR({_ITEM(kind)[1:]},"More tests")',
        )
    widened = "test_spread*test_kdn/(test_alpha*test_beta)"
    step("Sd of y, widened for few tests", "s", "test_widened", "=" + widened, NUMBERS, note="s_y k_dn / (α β)")
    warnings(page, "results", _ITEM("warnings")[1:])


def _row(page: Page) -> None:
    moment = 'REL_MOMENTS(test_dist,test_centre,test_widened,"{}")'.format
    cells = {
        "name": "=test_name",
        "distribution": "=test_dist",
        "mean": "=" + moment("mean"),
        "sd": "=" + moment("sd"),
        "characteristic": "=test_characteristic",
    }
    note = (
        "It has the tests' median and the widened sd, with which it gives the design value above. "
        "Like the values, it is for the specimens: apply any conversion to the structure yourself."
    )
    variable_row(page, "test_row", cells, note)


def _chart(book: Template, page: Page) -> None:
    values, shares = plotted(book, "results", ("Share below", "=A#/(test_count+1)"))
    _, curve_shares, of_sample, of_row = book.data.series(
        "The distributions of the resistance",
        STEPS + 1,
        ("Normal score", f"=2-{{i}}/{STEPS}*(2+MAX(3,test_alpha*test_beta))", "0.00"),
        ("Share below", "=NORM.S.DIST(A#,TRUE)", "0.00000"),
        ("As tested", "=" + _back("test_centre+A#*test_spread"), NUMBERS),
        ("Widened", "=" + _back("test_centre+A#*test_widened"), NUMBERS),
    )
    marks = book.data.series(
        "The characteristic and the design value of the resistance",
        2,
        ("Value", "=IF({i}=0,N(test_characteristic),N(test_design))", NUMBERS),
        ("Share below", "=IF({i}=0,fractile,NORM.S.DIST(-test_alpha*test_beta,TRUE))", "0.00000"),
    )
    lines = [
        Line("Tests", values, shares, "points", 0),
        Line("As tested", of_sample, curve_shares, "dashed", 0),
        Line("The row", of_row, curve_shares, "solid", 2),
        Line("Characteristic, design", marks[0], marks[1], "points", 1),
    ]
    title = "The lower tail"
    page.beside(Chart(title, "Resistance", "Probability of less", lines, log_y=True, y_range=(None, 1)))
