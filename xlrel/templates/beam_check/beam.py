"""The code check of the beam, as an office would have it, and its table of sections."""

from xlrel.templates import drawings
from xlrel.templates.kit import Chart, Line, Page, Template, between, one_of, up_to

# Name, mass in kg/m, plastic modulus in cm³, shear area in cm².
SECTIONS = (
    ("IPE 200", 22.4, 220.6, 14.0),
    ("IPE 220", 26.2, 285.4, 15.9),
    ("IPE 240", 30.7, 366.6, 19.1),
    ("IPE 270", 36.1, 484.0, 22.1),
    ("IPE 300", 42.2, 628.4, 25.7),
    ("IPE 330", 49.1, 804.3, 30.8),
    ("IPE 360", 57.1, 1019, 35.1),
    ("IPE 400", 66.3, 1307, 42.7),
)


def write_sections(page: Page) -> None:
    page.heading("IPE series")
    page.name("sections", page.area(1, len(SECTIONS) + 1, 4))
    rules = ("General", up_to(2000), up_to(19_000), up_to(2000))
    page.table(("Section", "Mass, kg/m", "W_pl, cm³", "A_v, cm²"), SECTIONS, rules)


def write(book: Template, page: Page) -> None:
    page.verdict(
        '=section&IF(utilisation<=1," is adequate"," is NOT adequate")&" in the code check: its utilisation is "&'
        'FIXED(utilisation,3)&"."',
        "utilisation<=1",
        "verdict",
    )
    page.section("Inputs")
    page.input("Span", "L", "span_m", 6, "m", up_to(50))
    page.input("Spacing of the beams", "s", "spacing_m", 3, "m", up_to(50))
    page.input("Section", "", "section", "IPE 360", "", one_of(*(name for name, *_ in SECTIONS)))
    page.input("Yield strength", "f_y", "yield_mpa", 235, "MPa", between(100, 1000))
    page.input("Permanent load", "g_k", "permanent_kpa", 3.5, "kPa", between(0, 200))
    page.input("Imposed load", "q_k", "imposed_kpa", 3, "kPa", between(0, 200))
    _resistance(page)
    _check_and_margin(page)
    page.section("Inputs: how far the formulas are from the truth, which is 1 in a code check")
    factor, note = between(0.5, 2), "The analysis lets it vary"
    page.input("Model factor of the resistance", "θ_R", "resistance_model", 1, "", factor, note)
    page.input("Model factor of the load effect", "θ_E", "effect_model", 1, "", factor, note)
    page.beside(_chart(book), drawings.beam("G + Q"))


def _resistance(page: Page) -> None:
    step = page.step
    page.section("1. Resistance")
    step(
        "Plastic modulus",
        "W_pl",
        "modulus_cm3",
        "=VLOOKUP(section,sections,3,FALSE)",
        "0.0",
        "cm³",
        "",
        "From Sections",
    )
    step("Shear area", "A_v", "shear_area_cm2", "=VLOOKUP(section,sections,4,FALSE)", "0.0", "cm²", "", "From Sections")
    step(
        "Moment of resistance",
        "M_R",
        "moment_resistance",
        "=modulus_cm3*yield_mpa/1000",
        "0.0",
        "kN·m",
        "(6.13)",
        "W_pl f_y",
    )
    step(
        "Shear resistance",
        "V_R",
        "shear_resistance",
        "=shear_area_cm2*yield_mpa/SQRT(3)/10",
        "0.0",
        "kN",
        "(6.18)",
        "A_v f_y / √3",
    )


def _check_and_margin(page: Page) -> None:
    step = page.step
    page.section("2. The code check")
    step(
        "Permanent line load",
        "G",
        "permanent_line",
        "=permanent_kpa*spacing_m+VLOOKUP(section,sections,2,FALSE)*9.81/1000",
        "0.00",
        "kN/m",
        "",
        "g_k s + self-weight",
    )
    step("Imposed line load", "Q", "imposed_line", "=imposed_kpa*spacing_m", "0.00", "kN/m", "", "q_k s")
    step(
        "Line load that the beam can carry",
        "p_R",
        "capacity_line",
        "=MIN(8*moment_resistance/span_m^2,2*shear_resistance/span_m)",
        "0.00",
        "kN/m",
        "",
        "The smaller of 8 M_R / L² and 2 V_R / L",
    )
    ratios = "MAX(span_m^2/8/moment_resistance,span_m/2/shear_resistance)"
    step(
        "Utilisation",
        "η",
        "utilisation",
        "=(1.35*permanent_line+1.5*imposed_line)/capacity_line",
        "0.00",
        "",
        "",
        "(1.35 G + 1.5 Q) / p_R",
        key=True,
        same_as=f"=(1.35*permanent_line+1.5*imposed_line)*{ratios}",
    )
    page.section("3. The margin, without partial factors")
    step(
        "Margin",
        "",
        "margin",
        "=resistance_model*capacity_line-effect_model*(permanent_line+imposed_line)",
        "0.00",
        "kN/m",
        "",
        "θ_R p_R − θ_E (G + Q): below zero, the beam fails",
        key=True,
        same_as=f"=resistance_model/{ratios}-effect_model*permanent_line-effect_model*imposed_line",
    )


def _chart(book: Template) -> Chart:
    of = "VLOOKUP(A#,sections,{},FALSE)".format
    load = f"(1.35*(permanent_kpa*spacing_m+{of(2)}*9.81/1000)+1.5*imposed_line)"
    ratio = f"={load}*MAX(span_m^2/8*1000/{of(3)},span_m/2*10*SQRT(3)/{of(4)})/yield_mpa"
    names, ratios = book.data.series(
        "Utilisation by the section",
        len(SECTIONS),
        ("Section", "=INDEX(sections,{i}+2,1)", "General"),
        ("Utilisation", ratio, "0.00"),
    )
    bars = [Line("Utilisation", names, ratios, "bars")]
    return Chart("Utilisation of each section", "Section", "Utilisation", bars, y_format="0.0")
