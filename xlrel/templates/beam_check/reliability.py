"""The table of the beam's uncertain inputs, and the live analysis of its sheet."""

from xlrel.structures.floor_load import USES
from xlrel.templates import analysis_parts
from xlrel.templates.analysis_parts import IS_SPARE, Statistics
from xlrel.templates.kit import TEXT, Page, Template, between, one_of
from xlrel.workbook.addresses import Area

TABLE_WIDTHS = (32, 12, 13, 10, 9, 8, 15, 21)
WIDTHS = (36, 9, 14, 10, 12, 9, 15, 15)
_PERIOD_YEARS = 50
_KAPPA = 1.4  # a simply supported beam has a triangular influence surface


def write_variables(book: Template, page: Page) -> Area:
    """Returns the table's column of names."""

    def modelled(label: str, name: str, model: str) -> tuple[str, str, Statistics]:
        return label, str(page.named(name)), Statistics(characteristic=f"={name}", model=model)

    imposed = Statistics("gumbel", "=floor_mean_kpa", "=floor_cov", characteristic="=imposed_kpa")
    rows = (
        modelled("Yield strength", "yield_mpa", "steel yield"),
        modelled("Permanent load", "permanent_kpa", "concrete weight"),
        ("Imposed load", str(page.named("imposed_kpa")), imposed),
        modelled("Resistance model", "resistance_model", "steel bending model"),
        modelled("Load effect model", "effect_model", "frame moment model"),
        (None, None, Statistics()),
    )
    page.heading("The table for REL_SHEET and for xlrel analyze")
    named = TEXT.optional(IS_SPARE)
    names, cells, *_ = analysis_parts.variables(book, page, "variables", {"name": named, "cell": named}, rows)
    for name in ("yield_mpa", "permanent_kpa", "imposed_kpa"):
        has_a_row = f'COUNTIF({cells},"{page.named(name)}")+COUNTIF({cells},"{name}")'
        page.require(page.named(name), has_a_row, "has no row on Variables, so it would count as certain.")
    analysis_parts.statistics_used(page, names)
    page.note("The imposed load is the largest in 50 years, from the sheet Reliability.")
    page.note("For a report, run: xlrel analyze beam_check.xlsx --margin margin --variables variables -o report.xlsx")
    return names


def write(book: Template, page: Page, names: Area) -> None:
    page.verdict(
        '=IF(beta<target_beta,"NOT MET: ",IF(utilisation>1,"NOT MET in the code check: ",""))&section&" has a beta of "'
        f'&FIXED(beta,3)&" over {_PERIOD_YEARS} years, which "&IF(beta>=target_beta,"meets","misses")&" the target of "'
        '&target_beta&"."',
        "AND(beta>=target_beta,utilisation<=1)",
        "reliability_verdict",
    )
    page.section("Inputs: the beam is on Beam, and its uncertain inputs are on Variables")
    target = "EN 1990:2002, Table B2: RC2 over 50 years"
    page.input("Target reliability index", "[β]", "target_beta", 3.8, "", between(1, 7), target)
    page.input("Use of the floor", "", "floor_use", "office", "", one_of(*USES), "It gives the load, in place of q_k")
    _floor_load(page)

    analysis = 'REL_SHEET(margin,"margin",variables,"{}")'.format
    page.section("2. Failure probability")
    analysis_parts.results(page, analysis)
    page.warnings("=" + analysis("warnings"), "Warnings of the analysis")
    page.heading("3. The design point: the likeliest way to fail")
    page.beside(analysis_parts.design_point(page, 'REL_SHEET_FORM(margin,"margin",variables,"{}")'.format, names))
    page.note(
        "The JCSS office load is severe: the mean of its 50-year maximum is about the code's characteristic value. So "
        "a section that only just passes the code check misses the target here."
    )
    book.signatures(page)


def _floor_load(page: Page) -> None:
    page.section(f"1. The largest imposed load in {_PERIOD_YEARS} years, by the JCSS Probabilistic Model Code")
    load = f'=REL_FLOOR_LOAD(floor_use,influence_m2,{_PERIOD_YEARS},"{{}}",{_KAPPA})'.format
    page.step("Influence area", "A", "influence_m2", "=2*spacing_m*span_m", "0.0", "m²", note="2 s L")
    page.step(
        "Mean", "m_q", "floor_mean_kpa", load("mean_kpa"), "0.00", "kPa", note=f"κ = {_KAPPA}: a triangular surface"
    )
    page.step("Coefficient of variation", "V_q", "floor_cov", load("cov"), "0.000")
    on_a_small_area = f'REL_FLOOR_LOAD(floor_use,1,{_PERIOD_YEARS},"mean_kpa",{_KAPPA})'
    page.warnings(
        f'=IF(imposed_kpa>{on_a_small_area},"The imposed load on Beam is high for this use of the floor, and the '
        'analysis takes its load from the use alone. Check the use on the sheet Reliability.","")',
        "Warnings of the load",
    )
