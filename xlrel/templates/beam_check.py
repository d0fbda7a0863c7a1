"""beam_check.xlsx: an ordinary deterministic sheet, with no xlrel function in it, to try `xlrel analyze` on."""

from xlrel.templates.kit import NUMBER, TEXT, Page, Template, between, one_of, up_to
from xlrel.templates.limit_state import DISTRIBUTION

SOURCE = (
    "An example of an office's own sheet: a simply supported, laterally restrained beam, checked by EN 1993-1-1, "
    "6.2.5 and 6.2.6. Yellow cells are inputs."
)
# Name, mass in kg/m, plastic modulus in cm³, shear area in cm².
_SECTIONS = (
    ("IPE 200", 22.4, 220.6, 14.0),
    ("IPE 220", 26.2, 285.4, 15.9),
    ("IPE 240", 30.7, 366.6, 19.1),
    ("IPE 270", 36.1, 484.0, 22.1),
    ("IPE 300", 42.2, 628.4, 25.7),
    ("IPE 330", 49.1, 804.3, 30.8),
    ("IPE 360", 57.1, 1019, 35.1),
)


def build() -> Template:
    book = Template("Floor beam", SOURCE)
    _beam(book.page("Beam", "Floor beam in bending and shear"))

    page = book.page("Sections", "Rolled sections")
    page.heading("IPE series")
    page.name("sections", page.area(1, len(_SECTIONS) + 1, 4))
    page.table(("Section", "Mass, kg/m", "W_pl, cm³", "A_v, cm²"), _SECTIONS, ("General", "0.0", "0.0", "0.0"))

    page = book.page("Variables", "What is uncertain", widths=(36, 14, 14, 12, 12, 32))
    page.heading("The table for xlrel analyze")
    rows = (
        ("Yield strength", "Beam!C10", "lognormal", 280, 0.07),
        ("Permanent load", "Beam!C11", "normal", 3.5, 0.1),
        ("Imposed load, 50-year maximum", "Beam!C12", "gumbel", 1.8, 0.35),
    )
    page.name("variables", page.area(1, len(rows) + 1, 5))
    page.table(
        ("name", "cell", "distribution", "mean", "cov"),
        rows,
        (TEXT, TEXT, DISTRIBUTION, NUMBER, between(0, 10)),
        (1, 2, 3),
    )
    page.note("The statistics are examples. Run: xlrel analyze beam_check.xlsx --margin margin --variables variables")

    lookup = '=VLOOKUP("IPE 300",sections,3,FALSE)'
    book.check("Plastic modulus of IPE 300, cm³", "628.4", lookup, "The section tables.")
    book.check("Its moment of resistance in S235, kN·m", "147.7", lookup + "*235/1000", "By hand.")
    return book


def _beam(page: Page) -> None:
    page.verdict(
        '=section&IF(utilisation<=1," is adequate"," is NOT adequate")&": its utilisation is "&'
        'FIXED(utilisation,2)&"."',
        "utilisation<=1",
        "verdict",
    )
    page.section("Inputs")
    page.input("Span", "L", "span_m", 6, "m", up_to(50))
    page.input("Spacing of the beams", "s", "spacing_m", 3, "m", up_to(50))
    page.input("Section", "", "section", "IPE 300", "", one_of(*(name for name, *_ in _SECTIONS)))
    page.input("Yield strength", "f_y", "yield_mpa", 235, "MPa", between(100, 1000))
    page.input("Permanent load", "g_k", "permanent_kpa", 3.5, "kPa", between(0, 200))
    page.input("Imposed load", "q_k", "imposed_kpa", 3, "kPa", between(0, 200))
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
        "=capacity_line-permanent_line-imposed_line",
        "0.00",
        "kN/m",
        "",
        "p_R − G − Q: below zero, the beam fails",
        key=True,
        same_as=f"=1/{ratios}-permanent_line-imposed_line",
    )
