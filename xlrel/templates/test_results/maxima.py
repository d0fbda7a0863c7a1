"""The sheet of annual maxima."""

from xlrel.templates.kit import SCIENTIFIC, TEXT, Chart, Line, Page, Template, between, one_of, readable
from xlrel.templates.test_results.shared import (
    NUMBERS,
    STEPS,
    plotted,
    ranked_fits,
    require_data,
    variable_row,
    warnings,
)

_FAMILIES = ("gumbel", "gev", "frechet", "lognormal", "loglogistic", "gamma", "weibull", "normal", "logistic")
_ITEM = 'REL_FIT(maxima,"{}",load_dist)'.format
# From fewer years, the standard error of a fitted Gumbel sd is more than a sixth of it.
_SHORT_RECORD = 20


def _exceeded(share: str, years: str = "1") -> str:
    """A formula for the value that is exceeded in this share of the periods."""
    return f"=REL_INV({share},load_dist,load_mean,load_sd,TRUE,,,,load_shape,{years})"


def write(book: Template, page: Page) -> None:
    page.verdict(
        f'="From "&load_count&" years, the characteristic value is "&{readable("load_characteristic")}&'
        f'" and the design value "&{readable("load_design")}&" "&load_unit&"."',
        "ISNUMBER(load_design)",
        "load_verdict",
    )
    page.section("Inputs: the annual maxima are on the sheet Data")
    page.input("Name of the variable", "", "load_name", "snow", "", TEXT)
    page.input("Its unit", "", "load_unit", "kPa", "", TEXT)
    page.input("Distribution", "", "load_dist", "gumbel", "", one_of(*_FAMILIES), "Usual for snow and wind: gumbel")
    page.input("Return period of Q_k", "T", "return_years", 50, "years", between(2, 10_000))
    page.input("Reference period", "N", "reference_years", 50, "years", between(1, 1000))
    page.input("Target reliability index", "β", "load_beta", 3.8, "", between(1, 7), "For the reference period")
    page.input("Sensitivity factor", "α", "load_alpha", -0.7, "", between(-1, -0.1), "−0.7 for the leading load")
    require_data(page, "maxima", "3")
    page.require(
        "load_dist", f"ISNUMBER({_ITEM('sd')})", "cannot be fitted to these data: choose one of the best fits."
    )
    _values(page)
    cells = {
        "name": "=load_name",
        "distribution": "=load_dist",
        "mean": "=load_mean",
        "sd": "=load_sd",
        "shape": "=load_shape",
        "maxima_of": "=reference_years",
        "characteristic": "=load_characteristic",
    }
    note = "The mean and sd are those of one year, and maxima_of makes it the largest of the reference period."
    variable_row(page, "load_row", cells, note)
    note = "Families that fit equally well can differ much in the tail: try them, and compare the design values."
    ranked_fits(page, "maxima", "3. The best fits", note)
    _chart(book, page)
    book.signatures(page)


def _values(page: Page) -> None:
    page.section("1. Characteristic and design value")
    step, unit = page.step, "=load_unit"
    step("Number of years", "n", "load_count", "=COUNT(maxima)", "0", same_as="=" + _ITEM("count"))
    step("Mean of the fit", "m", "load_mean", "=" + _ITEM("mean"), NUMBERS, unit, note="Maximum likelihood")
    step("Its sd", "s", "load_sd", "=" + _ITEM("sd"), NUMBERS, unit)
    step("Its shape", "ξ", "load_shape", f'=IF(load_dist="gev",{_ITEM("shape")},"")', "0.000", note="Of a gev only")
    step(
        "Characteristic value",
        "Q_k",
        "load_characteristic",
        _exceeded("1/return_years"),
        NUMBERS,
        unit,
        note="Exceeded in 1 year of T",
        key=True,
    )
    share = "=1-NORM.S.DIST(-load_alpha*load_beta,TRUE)^(1/reference_years)"
    step("Yearly chance of more than Q_d", "P", "load_share", share, SCIENTIFIC, note="1 − Φ(−α β)^(1/N)")
    of_period = _exceeded("NORM.S.DIST(load_alpha*load_beta,TRUE)", "reference_years")
    step("Design value", "Q_d", "load_design", _exceeded("load_share"), NUMBERS, unit, key=True, same_as=of_period)
    short = f"The record is shorter than {_SHORT_RECORD} years, and the uncertainty of the fit is not allowed for."
    warnings(page, "maxima", f'{_ITEM("warnings")}&IF(load_count<{_SHORT_RECORD}," {short}","")')


def _chart(book: Template, page: Page) -> None:
    values, periods = plotted(book, "maxima", ("Return period", "=(load_count+1)/(load_count+1-A#)"))
    # The steps are closer at first, where the curve bends.
    longest = "MAX(return_years,1/load_share,load_count)"
    curve_periods, curve = book.data.series(
        "The distribution of the load",
        STEPS + 1,
        ("Return period", f"=1.02*{longest}^(({{i}}/{STEPS})^2)", "0.00"),
        ("Value", _exceeded("1/A#"), NUMBERS),
    )
    mark_periods, marks = book.data.series(
        "The characteristic and the design value of the load",
        2,
        ("Return period", "=IF({i}=0,return_years,1/load_share)", "0"),
        ("Value", "=IF({i}=0,load_characteristic,load_design)", NUMBERS),
    )
    lines = [
        Line("Years", periods, values, "points", 0),
        Line("Fit", curve_periods, curve, "solid", 2),
        Line("Characteristic, design", mark_periods, marks, "points", 1),
    ]
    page.beside(Chart("The upper tail", "Return period, years", "Load", lines, log_x=True, x_range=(1, None)))
