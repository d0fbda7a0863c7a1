"""limit_state.xlsx: a steel beam, analysed from a typed margin and a table of variables."""

from collections.abc import Sequence

from xlrel.templates import analysis_parts, drawings
from xlrel.templates.analysis_parts import IS_SPARE, Statistics
from xlrel.templates.kit import REMARK, SCIENTIFIC, TEXT, Chart, Line, Page, Template, between

SOURCE = (
    "An example of any limit state. The target is EN 1990:2002, Table B2, class RC2 over 50 years; the models are from "
    "the JCSS Probabilistic Model Code. Yellow cells are inputs."
)
_WIDTHS = (37, 9, 13, 10, 11, 8, 15, 21)
_FIRST_COLUMNS = {"description": REMARK, "name": TEXT.optional(IS_SPARE)}
_OFFICE = 'REL_FLOOR_LOAD("office",36,50,"{}",1.4)'.format
_VARIABLES = (
    ("Yield strength, MPa", "fy", Statistics(characteristic=235, model="steel yield")),
    ("Plastic modulus of IPE 360, cm³", "W", Statistics("constant", 1019)),
    ("Span, m", "L", Statistics("constant", 6)),
    ("Permanent load, kN/m", "g", Statistics(characteristic=10.9, model="concrete weight")),
    (
        "Imposed load, 50-year maximum, kN/m",
        "q",
        Statistics("gumbel", "=3*" + _OFFICE("mean_kpa"), "=" + _OFFICE("cov"), characteristic=9),
    ),
    ("Model factor of the resistance", "k", Statistics(characteristic=1, model="steel bending model")),
    ("Model factor of the load effect", "kE", Statistics(characteristic=1, model="frame moment model")),
    (None, None, Statistics()),
)
_SYSTEM_VARIABLES = (
    ("Yield strength, MPa", "fy", Statistics(characteristic=235, model="steel yield")),
    ("An example load, 50-year maximum, kN/m", "p", Statistics("gumbel", 210, 0.08)),
    ("Model factor in bending", "kM", Statistics(characteristic=1, model="steel bending model")),
    ("Model factor in shear", "kV", Statistics(characteristic=1, model="steel shear model")),
    ("Model factor of the load effect", "kE", Statistics(characteristic=1, model="frame moment model")),
)


def build() -> Template:
    book = Template("Any limit state: a steel beam", SOURCE)
    _beam(book, book.page("Beam", "Steel beam in bending", widths=_WIDTHS))
    _system(book, book.page("System", "Two modes: bending or shear", widths=_WIDTHS))
    _checks(book)
    return book


def _verdict(page: Page, subject: str, prefix: str) -> None:
    met = f"{prefix}beta>=target_beta"
    sentence = f'=IF({met},"{subject} meets its target","NOT MET")&": beta is "&FIXED({prefix}beta,3)'
    page.verdict(f'{sentence}&", against "&target_beta&"."', met, f"{prefix}verdict")


def _beam(book: Template, page: Page) -> None:
    _verdict(page, "The beam", "")
    page.heading("Inputs: the variables")
    names = analysis_parts.variables(book, page, "variables", _FIRST_COLUMNS, _VARIABLES)[1]
    page.heading("Inputs: the limit state, below zero at failure")
    lines = (
        ("Moment of resistance, kN·m", "MR = k*fy*W/1000"),
        ("Moment from the loads, kN·m", "ME = kE*(g + q)*L^2/8"),
        ("Margin", "MR - ME"),
    )
    _margin(page, "limit_state", lines, "failure_probability")
    analysis = 'REL_ANALYZE(limit_state,variables,"{}")'.format
    page.section("1. Failure probability")
    page.input("Target reliability index", "[β]", "target_beta", 3.8, "", between(1, 7), "For the period of the loads")
    analysis_parts.results(page, analysis)

    page.heading("2. The design point: the likeliest way to fail")
    importances = analysis_parts.design_point(page, 'REL_FORM(limit_state,variables,"{}")'.format, names)
    page.beside(importances, drawings.beam("g + q"))

    page.section("3. The section needed")
    page.input("Variable to solve for", "", "unknown", "W", "", TEXT)
    design = "REL_DESIGN(limit_state,variables,unknown,target_beta{})".format
    page.step("Its value for the target", "", "needed_value", "=" + design(""), "0.0", note="Its mean", key=True)
    page.warnings("=" + analysis("warnings"), "Warnings of the analysis")
    page.warnings("=" + design(',,"auto","warnings"'), "Warnings of the design")
    analysis_parts.statistics_used(page, names)
    page.note(
        "The imposed load is that of an office floor, on beams 3 m apart whose influence area is 36 m². For another "
        "floor, change the formulas of its mean and its cov."
    )
    book.signatures(page)


def _margin(page: Page, name: str, lines: Sequence[tuple[str, str]], result: str) -> None:
    """The last line is the margin. One above it may be left blank, as long as the analysis does without it."""
    page.name(name, page.area(2, len(lines)))
    for label, line in lines[:-1]:
        cell = page.area(2)
        page.line(label, line, rule=TEXT.optional())
        page.require(cell, f'OR({cell}<>"",ISNUMBER({result}))', "is blank, and the analysis has no result.")
    page.line(*lines[-1], rule=TEXT)


def _system(book: Template, page: Page) -> None:
    _verdict(page, "The system", "system_")
    page.heading("Inputs: the variables")
    names = analysis_parts.variables(book, page, "system_variables", _FIRST_COLUMNS, _SYSTEM_VARIABLES)[1]
    page.heading("Inputs: the limit state of an IPE 300 over a short span of 1.6 m")
    modes = (
        ("Bending, kN·m", "bending = kM*fy*628.4/1000 - kE*p*1.6^2/8"),
        ("Shear, kN", "shear = kV*fy*25.7/SQRT(3)/10 - kE*p*1.6/2"),
        ("Margin: either mode fails the beam", "MIN(bending, shear)"),
    )
    _margin(page, "system_state", modes, "system_failure_probability")
    analysis = 'REL_ANALYZE(system_state,system_variables,"{}")'.format
    page.section("1. The system")
    analysis_parts.results(page, analysis, "system_")
    page.warnings("=" + analysis("warnings"))
    _modes(book, page)
    analysis_parts.statistics_used(page, names)
    book.signatures(page)


def _modes(book: Template, page: Page) -> None:
    page.section("2. Each mode alone")
    for line, mode in enumerate(("bending", "shear"), 1):
        lines = f'INDEX(system_state,{line})&CHAR(10)&"{mode}"'
        alone = f'=REL_ANALYZE({lines},system_variables,"pf")'
        page.step(f"Failure probability in {mode}", "pf", f"{mode}_pf", alone, SCIENTIFIC)
    independent, note = "=bending_pf+shear_pf-bending_pf*shear_pf", "Too high: they share the steel and the load"
    page.step("If the modes were independent", "pf", "independent_pf", independent, SCIENTIFIC, note=note)
    page.note(
        "MIN makes a series system and MAX a parallel one. The interaction of bending and shear is left out of "
        "this example."
    )
    book.data.heading("The modes and the system")
    pfs = (("Bending", "=bending_pf"), ("Shear", "=shear_pf"), ("Either", "=system_failure_probability"))
    labels, heights = book.data.table(("Mode", "pf"), pfs, ("General", SCIENTIFIC))
    bars = [Line("pf", labels, heights, "bars")]
    page.beside(Chart("The modes and the system", "Mode", "Failure probability", bars, y_format="0.0E+00"))


def _checks(book: Template) -> None:
    pair, standard = '{"R","normal",27,2.7;"S","normal",19,3.8}', '{"x","normal",0,1;"y","normal",0,1}'
    product = '{"a","lognormal",10,1;"b","lognormal",10,1;"c","lognormal",50,10}'
    rp89 = f'"MIN(8-(x^2)-y,6-x/5-y)",{standard}'
    source = "Problem RP89 of the otbenchmark collection."
    book.check(
        "Two normal variables: β", "=8/SQRT(2.7^2+3.8^2)", f'=REL_ANALYZE("R-S",{pair},"beta")', "Cornell's index."
    )
    book.check(
        "Lognormal a·b − c: β by FORM",
        "2.890",
        f'=REL_FORM("a*b-c",{product},"beta")',
        "Linear in the logarithms: 0.70281 / 0.24315.",
    )
    book.check("Two modes: β by FORM", "2.784", f'=REL_ANALYZE({rp89},"form_beta")', source)
    book.check("Two modes: pf by simulation ÷ true pf", "1.0", f'=REL_ANALYZE({rp89},"pf")/0.005471281', source)
    book.check("Mean strength for β = 3.8", "36.71", f'=REL_DESIGN("R-S",{pair},"R",3.8)', "19 + 3.8 √(2.7² + 3.8²).")
