"""The sheet of the roof rib."""

from xlrel.templates import drawings
from xlrel.templates.kit import (
    PROBABILITY,
    Chart,
    Line,
    Page,
    Template,
    between,
    readable,
    up_to,
)


def write(book: Template, page: Page) -> None:
    page.verdict(
        '="The rib needs a channel at least "&FIXED(ROUNDUP(rib_height_mm,1),1)&" mm high, with a "&rib_wall_mm'
        f'&" mm wall, for a failure probability of "&{readable("rib_target_pf")}&"."',
        "rib_height_mm>0",
        "rib_verdict",
    )
    page.caution(
        "Please note: the published chain starts from a snow load that is 41 % too low (see Snow), and its own "
        "inputs lead "
        "to 42.2 mm. The printed 62 mm and 70 mm are enough only because a second slip, 428 for 194, works "
        "the other way."
    )
    page.section("Inputs (the snow comes from Snow, the steel from Ring)")
    page.input("Diameter of the silo", "D", "diameter_mm", 5500, "mm", between(500, 40_000))
    page.input("Diameter of the top ring", "d₀", "top_ring_mm", 400, "mm", between(0, 15_000))
    page.input(
        "Pitch of the roof",
        "β",
        "pitch_deg",
        30,
        "degrees",
        between(1, 89),
        "Not stated; it follows from the paper's l",
    )
    page.input("Number of ribs", "n", "ribs", 12, "", between(1, 1000, "whole"))
    page.input("Wall thickness", "t", "rib_wall_mm", 2, "mm", up_to(100))
    page.input("Flange ÷ height", "α₁", "flange_ratio", 0.25, "", up_to(5))
    page.input("Gap between the lips ÷ height", "α₂", "gap_ratio", 1, "", between(0, 1), "1 is a plain channel")
    page.input("Target failure probability", "[Q]", "rib_target_pf", 0.001, "", PROBABILITY)
    page.require("top_ring_mm", "top_ring_mm<diameter_mm", "must be less than the diameter of the silo.")

    step, forces = page.step, '=SILO_RIB_FORCES(diameter_mm,top_ring_mm,pitch_deg,ribs,{},"{}"{})'.format
    sin, cos = "SIN(RADIANS(pitch_deg§))", "COS(RADIANS(pitch_deg§))"
    page.section("1. Forces under 1 kPa, where the moment is largest")
    step("Ratio of the diameters", "Δ", "ring_ratio", "=top_ring_mm§/diameter_mm§", "0.0000", "", "(29)", "d₀ / D")
    step(
        "Length of the rib",
        "l",
        "rib_length_m",
        f"=diameter_mm§*(1-ring_ratio§)/(2*{cos})/1000",
        "0.0000",
        "m",
        "(32)",
        "D (1 − Δ) / (2 cos β)",
    )
    step(
        "Line load at the eave",
        "q",
        "line_load",
        "=PI()*diameter_mm§/1000/ribs§",
        "0.000",
        "kN/m",
        "",
        "1 kPa · π D / n",
    )
    step(
        "Position, from the top",
        "y",
        "position",
        "=(SQRT((1+ring_ratio§+ring_ratio§^2)/3)-ring_ratio§)/(1-ring_ratio§)",
        "0.000",
        "",
        "(30), (31)",
        "(√((1 + Δ + Δ²)/3) − Δ) / (1 − Δ)",
    )
    step(
        "Compression",
        "N₁",
        "unit_axial_kn",
        (f"=line_load*rib_length_m*(1+2*ring_ratio)/(6*{sin})", 1.62),
        "0.000",
        "kN",
        "(27)",
        "q l (1 + 2Δ) / (6 sin β)",
        same_as=forces(1000, "axial_kn", ""),
    )
    step(
        "Moment",
        "M₁",
        "unit_moment_knm",
        (f"=line_load*rib_length_m^2*{cos}*position*(1-position)*(1+position*(1-ring_ratio)+2*ring_ratio)/6", 0.737),
        "0.000",
        "kN·m",
        "(26)",
        "q l² cos β · y (1 − y)(1 + y (1 − Δ) + 2Δ) / 6",
        same_as=forces(1000, "moment_knm", ""),
    )

    height = (
        "SILO_RIB_HEIGHT(axial_kn,moment_knm,snow_cov,{},yield_mpa,rib_target_pf,flange_ratio,gap_ratio,cov_yield)"
    ).format
    page.section("2. The section needed")
    step(
        "Mean of the greatest compression",
        "m_N",
        "axial_kn",
        "=unit_axial_kn§*snow_mean_pa§/1000",
        "0.000",
        "kN",
        "",
        "N₁ m",
        same_as=forces("snow_mean_pa", "axial_kn", ""),
    )
    step(
        "Mean of the greatest moment",
        "m_M",
        "moment_knm",
        "=unit_moment_knm§*snow_mean_pa§/1000",
        "0.000",
        "kN·m",
        "",
        "M₁ m",
        same_as=forces("snow_mean_pa", "moment_knm", ""),
    )
    step(
        "Allowed mean critical factor",
        "m_K",
        "rib_factor",
        (
            "=SILO_MEAN_FACTOR(rib_target_pf,snow_cov,cov_yield)",
            '=SILO_MEAN_FACTOR(rib_target_pf_paper,0.15,0.08,"approx")',
        ),
        "0.000",
        "",
        "(34)",
        "Exact here; the paper uses the closed form at V = 0.15",
    )
    step(
        "Area factor",
        "ψ_A",
        "rib_psi_area",
        ("=2+2*flange_ratio-gap_ratio", 2.5),
        "0.000",
        "",
        "(17)",
        "The paper's are those of a closed box,",
    )
    step(
        "Inertia factor",
        "ψ_Jx",
        "rib_psi_jx",
        ("=(2+6*flange_ratio-gap_ratio^3)/12", 0.292),
        "0.000",
        "",
        "(19)",
        "not of the plain channel that it names",
    )
    step(
        "Height for the compression alone",
        "h_N",
        "axial_height_mm",
        "=axial_kn§*1000/(rib_psi_area§*rib_wall_mm§*rib_factor§*yield_mpa§)",
        "0.000",
        "mm",
        "(33)",
        "m_N / (ψ_A t m_K m_R)",
    )
    step(
        "Bending term",
        "e",
        "bending_mm",
        "=moment_knm§*1000/axial_kn§*rib_psi_area§/(2*rib_psi_jx§)",
        "0",
        "mm",
        "(33)",
        "m_M ψ_A / (2 m_N ψ_Jx); the paper prints 428 cm",
    )
    step(
        "Height needed",
        "h",
        "rib_height_mm",
        "=axial_height_mm§/2+SQRT(axial_height_mm§^2/4+axial_height_mm§*bending_mm§)",
        "0.0",
        "mm",
        "(33)",
        "h = h_N (1 + e / h)",
        key=True,
        same_as="=" + height("rib_wall_mm"),
    )

    names = (("Compression N, kN", "axial_kn"), ("Shear Q, kN", "shear_kn"), ("Moment M, kN·m", "moment_knm"))
    place, *curves = book.data.series(
        "Rib forces under the mean of the greatest snow",
        21,
        ("Position", "={i}/20", "0.00"),
        *((name, forces("snow_mean_pa", item, ",A#"), "0.000") for name, item in names),
    )
    paper = (
        "=axial_height_mm_paper*2/A#/2+SQRT((axial_height_mm_paper*2/A#)^2/4+"
        "axial_height_mm_paper*2/A#*bending_mm_paper)"
    )
    wall, needed, published = book.data.series(
        "Height by thickness",
        11,
        ("Thickness, mm", "=rib_wall_mm*(0.5+{i}/10)", "0.00"),
        ("Height, mm", "=" + height("A#"), "0.0"),
        ("Published chain", paper, "0.0"),
    )
    page.beside(
        Chart(
            "Height against thickness",
            "Wall thickness, mm",
            "Height needed, mm",
            [Line("Needed", wall, needed), Line("From the paper's inputs", wall, published, "dashed")],
            "0.0",
            "0",
        ),
        drawings.rib(),
        Chart(
            "Forces along the rib",
            "Position: 0 top, 1 eave",
            "kN or kN·m",
            [Line(name, place, curve) for (name, _), curve in zip(names, curves, strict=True)],
            "0.0",
            "0.0",
            x_range=(0, 1),
        ),
    )
    page.note(
        "The roof sheet must restrain the rib against buckling. The snow acts on the roof's surface, and "
        "self-weight is not included."
    )
    book.signatures(page)
