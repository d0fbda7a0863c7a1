"""The sheet of the ring stiffener."""

from xlrel.templates import drawings
from xlrel.templates.kit import (
    LEAST_CHARTED,
    PROBABILITY,
    SCIENTIFIC,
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
        '=IF(ring_pf<=ring_target_pf,"The ring meets its target","NOT MET")&": the failure probability is "&'
        f'{readable("ring_pf")}&", against "&{readable("ring_target_pf")}&". Beta is "&'
        'FIXED(REL_BETA(1,cov_yield,ring_factor,ring_factor*cov_force,"normal","gumbel"),3)&"."',
        "ring_pf<=ring_target_pf",
        "ring_verdict",
    )
    page.caution(
        "Please note: the paper's closed form leaves out the scatter of the yield strength. It suits this example, but "
        "where the load varies little it can give a probability 38 times too low. This sheet uses the exact integral; "
        "the evidence is in part 3."
    )
    page.section("Inputs")
    page.input(
        "Mean of the greatest compression",
        "m_S",
        "force_kn",
        65,
        "kN",
        up_to(15_000),
        "From the roof's statics, eq. (9)",
    )
    page.input("Its coefficient of variation", "V_S", "cov_force", 0.3, "", up_to(2))
    page.input("Buckling length", "l", "length_mm", 2500, "mm", between(50, 15_000))
    page.input("Height of the section", "h", "height_mm", 200, "mm", between(10, 2000))
    page.input("Width of a flange", "b", "flange_mm", 75, "mm", between(5, 2000))
    page.input("Gap between the lips", "c", "gap_mm", 150, "mm", between(0, 2000))
    page.input("Wall thickness", "t", "wall_mm", 2.5, "mm", up_to(100))
    page.input("Mean yield strength", "m_R", "yield_mpa", 450, "MPa", between(50, 2000), "Also used for the rib")
    page.input("Its coefficient of variation", "V_R", "cov_yield", 0.08, "", between(0, 0.3), "Also used for the rib")
    page.input(
        "Target failure probability", "[Q]", "ring_target_pf", 0.001, "", PROBABILITY, "The paper's target for the rib"
    )
    page.require("gap_mm", "gap_mm<=height_mm", "is a gap that is wider than the section is high.")
    page.require("wall_mm", "wall_mm<MIN(height_mm/2,flange_mm)", "is too thick a wall for this section.")

    step, section = page.step, 'SILO_SECTION(height_mm,flange_mm,wall_mm,gap_mm,"{}")'.format
    page.section("1. The section")
    step("Flange ratio", "α₁", "ring_a", "=flange_mm§/height_mm§", "0.000", "", "(16)", "b / h")
    step("Gap ratio", "α₂", "ring_c", "=gap_mm§/height_mm§", "0.000", "", "(16)", "c / h")
    step("Area factor", "ψ_A", "psi_area", "=2+2*ring_a§-ring_c§", "0.000", "", "(17)", "2 + 2 α₁ − α₂")
    step(
        "Centroid factor",
        "ψ_x",
        "psi_x",
        ("=(ring_a^2+ring_a*(1-ring_c))/psi_area", 0.117),
        "0.0000",
        "",
        "(18)",
        "(α₁² + α₁ (1 − α₂)) / ψ_A",
    )
    step(
        "Inertia factor, strong axis",
        "ψ_Jx",
        "psi_jx",
        ("=(2+6*ring_a-ring_c^3)/12", 0.32),
        "0.0000",
        "",
        "(19)",
        "(2 + 6 α₁ − α₂³) / 12",
    )
    step(
        "Inertia factor, weak axis",
        "ψ_Jy",
        "psi_jy",
        ("=psi_x^2+ring_a^3/6+2*ring_a*(ring_a/2-psi_x)^2+(1-ring_c)*(ring_a-psi_x)^2", 0.04),
        "0.0000",
        "",
        "(20)",
        "ψ_x² + α₁³/6 + 2 α₁ (α₁/2 − ψ_x)² + (1 − α₂)(α₁ − ψ_x)²",
    )
    step(
        "Area",
        "A",
        "area_mm2",
        "=height_mm§*wall_mm§*psi_area§",
        "#,##0",
        "mm²",
        "(10)",
        "h t ψ_A",
        same_as="=" + section("area_mm2"),
    )
    step(
        "Second moment, strong axis",
        "J_x",
        "jx_cm4",
        "=height_mm§^3*wall_mm§*psi_jx§/10^4",
        "0.0",
        "cm⁴",
        "(12)",
        "h³ t ψ_Jx",
        same_as=f"={section('jx_mm4')}/10^4",
    )
    step(
        "Second moment, weak axis",
        "J_y",
        "jy_cm4",
        "=height_mm§^3*wall_mm§*psi_jy§/10^4",
        "0.00",
        "cm⁴",
        "(12)",
        "h³ t ψ_Jy",
        same_as=f"={section('jy_mm4')}/10^4",
    )
    step(
        "Smaller radius of gyration",
        "i",
        "gyration_mm",
        "=SQRT(MIN(jx_cm4§,jy_cm4§)*10^4/area_mm2§)",
        "0.00",
        "mm",
        "(15)",
        "√(J / A)",
    )

    ring = (
        '=SILO_RING_CHECK(force_kn,cov_force,length_mm,height_mm,flange_mm,wall_mm,gap_mm,yield_mpa,cov_yield,"{}")'
    ).format
    page.section("2. Buckling and reliability")
    step("Slenderness", "λ", "slenderness", ("=length_mm/gyration_mm", 88), "0.0", "", "(21)", "l / i")
    step(
        "Buckling factor, curve c",
        "φ",
        "buckling_factor",
        "=SILO_PHI(slenderness§,yield_mpa§)",
        "0.0000",
        "",
        "(22)",
        "exp(−0.6 λ² m_R / (π² E)), E = 206 GPa",
    )
    step(
        "Mean critical factor",
        "m_K",
        "ring_factor",
        ("=force_kn*1000/(area_mm2*buckling_factor*yield_mpa)", 0.4),
        "0.000",
        "",
        "(23)",
        "m_S / (A φ m_R)",
        same_as=ring("mean_factor"),
    )
    step(
        "Gumbel argument",
        "y",
        "ring_y",
        "=(1/ring_factor§-1+0.57*cov_force§)/(0.84*cov_force§)",
        "0.000",
        "",
        "(5), (6)",
        "(1/m_K − 1 + 0.57 V_S) / (0.84 V_S)",
    )
    step(
        "Reliability, closed form",
        "F",
        "ring_closed_form",
        "=EXP(-EXP(-ring_y§))",
        "0.00000",
        "",
        "(8)",
        "exp(−exp(−y))",
        same_as="=1-" + ring("pf_approx")[1:],
    )
    step(
        "Failure probability, exact",
        "Q",
        "ring_pf",
        "=REL_GUMBEL_PF(1,cov_yield§,ring_factor§,ring_factor§*cov_force§)",
        SCIENTIFIC,
        "",
        "(1)",
        "Normal strength, Gumbel load",
        key=True,
        same_as=ring("pf"),
    )
    step(
        "Reliability, exact",
        "F",
        "ring_reliability",
        "=1-ring_pf§",
        "0.00000",
        "",
        "",
        "1 − Q",
        same_as=ring("reliability"),
    )

    page.heading("3. How far the closed form can be trusted (V_R = 0.08)")
    cases = (
        ("The ring of the paper", 0.4, 0.3),
        ("The rib of the paper", 0.56, 0.15),
        ("A load that varies little", 0.8, 0.04),
    )
    formulas = ('=REL_GUMBEL_PF(1,0.08,B#,B#*C#,"approx")', "=REL_GUMBEL_PF(1,0.08,B#,B#*C#)", "=E#/D#")
    page.table(
        ("Case", "m_K", "V_S", "Q, closed", "Q, exact", "Exact ÷ closed"),
        [(*case, *formulas) for case in cases],
        ("General", "0.00", "0.00", SCIENTIFIC, SCIENTIFIC, "0.0"),
    )
    curves = [
        (f"{label}, {load}", f'=REL_GUMBEL_PF(1,cov_yield,A#,{cov}*A#,"{method}")', SCIENTIFIC)
        for load, cov in (("this load", "cov_force"), ("a cov of 0.04", "0.04"))
        for label, method in (("Exact", "exact"), ("Closed form", "approx"))
    ]
    factor, *series = book.data.series(
        "Closed form against exact probability", 31, ("m_K", "=0.3+0.02*{i}", "0.00"), *curves
    )
    lines = [Line(curves[i][0], factor, y, "dashed" if i % 2 else "solid", i // 2) for i, y in enumerate(series)]
    page.beside(
        _force_chart(book),
        drawings.ring(),
        Chart(
            "Closed form against exact probability",
            "Mean critical factor",
            "Failure probability",
            lines,
            "0.0",
            "0E+00",
            log_y=True,
            x_range=(0.3, 0.9),
            y_range=(1e-8, 1),
        ),
    )
    page.note("The section is the gross one: local and torsional buckling are not covered.")
    book.signatures(page)


def _force_chart(book: Template) -> Chart:
    share = "A#/force_kn*ring_factor"
    force, pf, target = book.data.series(
        "Failure probability by the compression",
        21,
        ("Mean compression, kN", "=force_kn*(0.5+{i}/20)", "0.0"),
        ("Probability", f"=MAX({LEAST_CHARTED},REL_GUMBEL_PF(1,cov_yield,{share},{share}*cov_force))", SCIENTIFIC),
        ("Target", "=ring_target_pf", SCIENTIFIC),
    )
    ring = book.data.series(
        "This ring", 1, ("Compression, kN", "=force_kn", "0.0"), ("Q", f"=MAX({LEAST_CHARTED},ring_pf)", SCIENTIFIC)
    )
    lines = [
        Line("Q", force, pf),
        Line("Target", force, target, "dashed"),
        Line("This ring", ring[0], ring[1], "points"),
    ]
    titles = ("Failure probability by the compression", "Mean of the greatest compression, kN", "Failure probability")
    return Chart(*titles, lines, "General", "0E+00", log_y=True)
