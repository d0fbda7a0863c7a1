"""The sheet of the member as it stands: the code check, the model, and the annual index over the years."""

from xlrel.templates.kit import SCIENTIFIC, Chart, Line, Page, Template, between, one_of, up_to
from xlrel.workbook.addresses import Area

RESISTANCE = "fy*b*(t - rate*{})/1000".format
YEAR_AXES = ("Year, counted from new", "Annual reliability index")
#: For a chart's data, whose first column is the year.
INDEX_IN_YEAR = '=REL_LIFETIME(limit_state,variables,A#,"annual_beta")'
INDEX_RANGE = (2, None)
_CONSEQUENCES = ("minor", "moderate", "large")
# JCSS Probabilistic Model Code, chapter Target reliability: for one year, by the cost of more safety.
_TARGETS = (("large", 3.1, 3.3, 3.7), ("normal", 3.7, 4.2, 4.4), ("small", 4.2, 4.4, 4.7))
_CHART_STEPS = 20
_LARGEST = 10_000


def write(book: Template, page: Page) -> None:
    page.verdict(
        '=IF(life>=last_year,"The tie meets its target up to year "&last_year,"NOT MET as it stands: the target "&'
        'IF(life>age,"holds only up to year "&life,"is missed already"))&". In year "&last_year&" the annual index '
        'is "&FIXED(annual_beta,2)&", against "&target_beta&". The code check gives a utilisation of "&'
        'FIXED(utilisation,2)&"."',
        "life>=last_year",
        "verdict",
    )
    _inputs(page)
    _code_check(page)
    _target(page)
    _model(page)
    _lifetime(page)
    page.beside(_chart(book))
    book.signatures(page)


def _inputs(page: Page) -> None:
    page.section("Inputs")
    page.input("Width of the flat bar", "b", "width_mm", 200, "mm", between(10, 5000))
    page.input("Its thickness when new", "t", "thickness_mm", 12, "mm", between(2, 200), "Nominal")
    page.input("Yield strength", "f_yk", "yield_mpa", 235, "MPa", between(150, 380), "Nominal")
    page.input("Permanent force", "G_k", "permanent_kn", 230, "kN", up_to(_LARGEST), "Taken as the mean")
    page.input("Its coefficient of variation", "V_G", "cov_permanent", 0.07, "", up_to(0.3))
    page.input("Variable force", "Q_k", "variable_kn", 140, "kN", up_to(_LARGEST), "98 % fractile of a year's maximum")
    page.input("Its coefficient of variation", "V_Q", "cov_variable", 0.2, "", up_to(1), "Of a year's maximum")
    page.input("Mean loss of thickness", "r", "rate_mm", 0.03, "mm/year", up_to(1), "Both faces together")
    page.input("Its coefficient of variation", "V_r", "cov_rate", 0.4, "", up_to(1))
    page.input("Age today", "T₀", "age", 40, "years", between(1, 150, "whole"), "It has stood so long")
    page.input("Further years wanted", "", "further_years", 20, "years", between(1, 50, "whole"))
    page.input(
        "Cost of more safety",
        "",
        "cost",
        "large",
        "",
        one_of(*(row[0] for row in _TARGETS)),
        "Usually large for a standing structure",
    )
    page.input("Consequences of failure", "", "consequences", "moderate", "", one_of(*_CONSEQUENCES))
    page.input("Partial factor on G", "γ_G", "gamma_permanent", 1.35, "", between(1, 2))
    page.input("Partial factor on Q", "γ_Q", "gamma_variable", 1.5, "", between(1, 2))
    page.input("Partial factor on the resistance", "γ_M", "gamma_steel", 1, "", between(1, 2))


def _code_check(page: Page) -> None:
    step = page.step
    page.section("1. The code check today")
    step(
        "Thickness left, by the mean loss",
        "t_r",
        "left_mm",
        "=thickness_mm-rate_mm*age",
        "0.00",
        "mm",
        "(1)",
        "t − r T₀",
    )
    page.require("rate_mm", "rate_mm*(age+further_years)<thickness_mm", "is a loss that leaves no steel.")
    resistance = "=yield_mpa*width_mm*left_mm/1000/gamma_steel"
    step("Design resistance", "N_Rd", "resistance_kn", resistance, "0.0", "kN", "(2)", "f_yk b t_r / γ_M")
    force = "=gamma_permanent*permanent_kn+gamma_variable*variable_kn"
    step("Design force", "N_Ed", "force_kn", force, "0.0", "kN", "(3)", "γ_G G_k + γ_Q Q_k")
    step("Utilisation", "", "utilisation", "=force_kn/resistance_kn", "0.000", "", "(4)", "N_Ed / N_Rd", key=True)
    page.conclusion("Passes the code check", "passes_code", '=IF(utilisation<=1,"Yes","No")')


def _target(page: Page) -> None:
    page.heading("2. The JCSS targets for one year, by the consequences of failure")
    costs, _, *columns = page.table(
        ("Cost of more safety", "", *_CONSEQUENCES),
        [(cost, None, *targets) for cost, *targets in _TARGETS],
        ("General", "General", "0.0", "0.0", "0.0"),
    )
    options = '{"' + '","'.join(_CONSEQUENCES) + '"}'
    block = Area.at(columns[0].first, len(_TARGETS), len(_CONSEQUENCES)).cells_text
    target = f"=INDEX({block},MATCH(cost,{costs.cells_text},0),MATCH(consequences,{options},0))"
    page.step("Target annual index", "[β]", "target_beta", target, "0.0", note="From the table", key=True)


def _model(page: Page) -> None:
    def catalogued(model: str, nominal: str) -> tuple[str, ...]:
        return tuple(f'=REL_MODEL("{model}",{nominal},"{item}")' for item in ("distribution", "mean", "cov"))

    yearly_mean = '=REL_MEAN(variable_kn,0.98,"gumbel",cov_variable)'
    rows = (
        ("Yield strength, MPa (JCSS)", "fy", *catalogued("steel yield", "yield_mpa"), None),
        ("Thickness when new, mm (JCSS)", "t", *catalogued("steel plate thickness", "thickness_mm"), None),
        ("Model factor of the force (JCSS)", "kE", *catalogued("frame axial model", "1"), None),
        ("Loss of thickness, mm a year", "rate", "lognormal", "=rate_mm", "=cov_rate", None),
        ("Permanent force, kN", "G", "normal", "=permanent_kn", "=cov_permanent", None),
        ("A year's largest variable force, kN", "Q", "gumbel", yearly_mean, "=cov_variable", "yearly"),
        ("Width, mm", "b", "constant", "=width_mm", None, None),
        ("Age today, years", "age", "constant", "=age", None, None),
    )
    page.heading("3. The probabilistic model")
    page.name("variables", page.area(1, len(rows) + 1, 6))
    titles = ("description", "name", "distribution", "mean", "cov", "renewed")
    page.table(titles, rows, ("General", "General", "General", "0.000", "0.000", "General"), (1, 2, 3, 6))
    page.name("limit_state", page.area(2))
    # The margin is blank while a number is missing or absurd, so that no time goes on simulating that.
    first, last = page.named("width_mm").first, page.named("further_years").first
    numbers = Area.at(first, last.row - first.row + 1)
    is_usable = f"AND(COUNT({numbers.cells_text})={numbers.size},MAX({numbers.cells_text})<={_LARGEST})"
    page.line("Margin, kN: the tie yields below zero", f'=IF({is_usable},"{RESISTANCE("year")} - kE*(G + Q)","")')
    page.note(
        "The JCSS models are priors, for when nothing better is known. The loss is even over the section and steady "
        "over the years. Pitting, fatigue and the connections are not covered."
    )


def _lifetime(page: Page) -> None:
    step, item = page.step, '=REL_LIFETIME(limit_state,variables,{},"{}",,target_beta,age)'.format
    page.section("4. The years to come")
    step("Last year wanted", "T", "last_year", "=age+further_years", "0", "year")
    given = "Given no failure before it"
    step("Annual index in the coming year", "β", "next_beta", item("age+1", "annual_beta"), "0.00", note=given)
    step("Failure probability in year T", "p_T", "annual_pf", item("last_year", "annual_pf"), SCIENTIFIC, note=given)
    step(
        "Annual index in year T",
        "β_T",
        "annual_beta",
        item("last_year", "annual_beta"),
        "0.00",
        note="−Φ⁻¹(p_T)",
        key=True,
        same_as="=-NORM.S.INV(annual_pf)",
    )
    step("Failure probability from today to T", "pf", "remaining_pf", item("last_year", "pf"), SCIENTIFIC)
    step("Its 95 % interval, from", "", "pf_low", item("last_year", "pf_low"), SCIENTIFIC)
    step("Its 95 % interval, to", "", "pf_high", item("last_year", "pf_high"), SCIENTIFIC)
    step(
        "The target holds up to",
        "",
        "life",
        item("last_year", "life"),
        "0",
        "year",
        note="T at most; T₀ if it is missed now",
        key=True,
    )
    page.warnings(item("last_year", "warnings"))


def _chart(book: Template) -> Chart:
    years, index, target = book.data.series(
        "The annual index as the member stands",
        _CHART_STEPS + 1,
        ("Year", f"=MAX(1,INT(last_year*{{i}}/{_CHART_STEPS}))", "0"),
        ("Index", INDEX_IN_YEAR, "0.00"),
        ("Target", "=target_beta", "0.0"),
    )
    coming, its_index = book.data.series("The coming year", 1, ("Year", "=age+1", "0"), ("Index", "=next_beta", "0.00"))
    lines = [
        Line("As it stands", years, index),
        Line("JCSS target", years, target, "dashed"),
        Line("The coming year", coming, its_index, "points", 0),
    ]
    return Chart("Annual index against the years", *YEAR_AXES, lines, "0", "0.0", y_range=INDEX_RANGE)
