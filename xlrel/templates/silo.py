"""silo.xlsx: the ring stiffener, the snow maxima and the roof rib, each beside the chain as published."""

from xlrel.templates.kit import (
    COUNT,
    NON_NEGATIVE,
    NUMBER,
    POSITIVE,
    PROBABILITY,
    SCIENTIFIC,
    Chart,
    Line,
    Page,
    Template,
    between,
)

SOURCE = (
    'Source: N. O. Makhinko, "Practical tasks of probability calculation of the elements of steel silos", 2019, '
    "doi:10.30838/J.BPSACEA.2312.260319.79.409. Equation numbers are the paper's. Yellow cells are inputs. The column "
    "\"As published\" stays on the paper's example; its grey figures are the paper's own, rounded or mistaken."
)
_CASES = (("Value", ""), ("As published", "_paper"))
_REGION_III = (-4.116, -6.748, 8.355, -2.160)


def build() -> Template:
    book = Template("Steel silo: ring stiffener, snow and roof rib", SOURCE)
    _ring(book, book.page("Ring", "Ring stiffener of a steel silo", _CASES))
    _snow(book, book.page("Snow", "The greatest snow load in the service period", _CASES))
    _rib(book, book.page("Rib", "Radial rib of the conical roof", _CASES))
    _ring_checks(book)
    _rib_checks(book)
    return book


def _ring(book: Template, page: Page) -> None:
    page.verdict(
        '=IF(ring_pf<=ring_target_pf,"The ring meets its target","NOT MET")&": reliability "&FIXED(1-ring_pf,5)'
        '&" against "&FIXED(1-ring_target_pf,5)&", beta "&FIXED(REL_BETA(1,cov_yield,ring_factor,ring_factor*cov_force,"normal","gumbel"),3)&"."',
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
        "Mean of the greatest compression", "m_S", "force_kn", 65, "kN", POSITIVE, "From the roof's statics, eq. (9)"
    )
    page.input("Its coefficient of variation", "V_S", "cov_force", 0.3, "", POSITIVE)
    page.input("Buckling length", "l", "length_mm", 2500, "mm", POSITIVE)
    page.input("Height of the section", "h", "height_mm", 200, "mm", POSITIVE)
    page.input("Width of a flange", "b", "flange_mm", 75, "mm", POSITIVE)
    page.input("Gap between the lips", "c", "gap_mm", 150, "mm", NON_NEGATIVE)
    page.input("Wall thickness", "t", "wall_mm", 2.5, "mm", POSITIVE)
    page.input("Mean yield strength", "m_R", "yield_mpa", 450, "MPa", POSITIVE, "Also used for the rib")
    page.input("Its coefficient of variation", "V_R", "cov_yield", 0.08, "", between(0, 0.3), "Also used for the rib")
    page.input(
        "Target failure probability", "[Q]", "ring_target_pf", 0.001, "", PROBABILITY, "The paper's target for the rib"
    )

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

    ring = '=SILO_RING_CHECK(force_kn,cov_force,length_mm,height_mm,flange_mm,wall_mm,gap_mm,yield_mpa,cov_yield,"{}")'.format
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
        for load, cov in (("ring's V_S", "cov_force"), ("V_S = 0.04", "0.04"))
        for label, method in (("Exact", "exact"), ("Closed form", "approx"))
    ]
    factor, *series = book.data.series(
        "Closed form against exact probability", 31, ("m_K", "=0.3+0.02*{i}", "0.00"), *curves
    )
    lines = [Line(curves[i][0], factor, y, "dashed" if i % 2 else "solid", i // 2) for i, y in enumerate(series)]
    page.charts(
        "Chart",
        Chart(
            "Closed form against exact probability",
            "Mean critical factor m_K",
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


def _cubic(x: str, suffix: str = "") -> str:
    return f"coef_0{suffix}+coef_1{suffix}*{x}+coef_2{suffix}*{x}^2+coef_3{suffix}*{x}^3"


def _snow(book: Template, page: Page) -> None:
    page.verdict(
        '="The greatest snow load in "&service_years&" years has a mean of "&FIXED(snow_mean_pa,0,TRUE)'
        '&" Pa and a coefficient of variation of "&FIXED(snow_cov,3)&"."',
        "snow_mean_pa>0",
        "snow_verdict",
    )
    page.caution(
        "Please note: the paper's 20-year snow load, 697 Pa, is 41 % too low. Its equation (35) has three roots, and the "
        "paper takes the middle one; only the largest describes a maximum, and it gives 1187 Pa. This sheet uses the "
        "largest root; the evidence is in part 2."
    )
    page.section("Inputs: snow region III of Ukraine")
    page.input("Service period", "T", "service_years", 20, "years", POSITIVE, "Above 2.1 years for this region")
    page.input("Mean of the snow process", "m_q", "process_pa", 200, "Pa", POSITIVE)
    page.input("Its coefficient of variation", "V_q", "process_cov", 1.8, "", POSITIVE)
    page.input("Effective frequency", "ω", "frequency_per_day", 0.14, "1/day", POSITIVE)
    page.input("Correction factor", "K", "correction", 0.1, "", POSITIVE)
    page.name("coefficients", page.area(3, 4))
    for i, value in enumerate(_REGION_III):
        page.input(f"Coefficient {i} of the log density", "C" + "₀₁₂₃"[i], f"coef_{i}", value, "", NUMBER)

    step, snow = (
        page.step,
        '=SILO_SNOW(service_years,"{}",process_pa,process_cov,frequency_per_day,correction,coefficients)'.format,
    )
    page.section("1. The Gumbel distribution of the maximum")
    step(
        "Right side of the equation",
        "L",
        "right_side",
        "=LN(SQRT(2*PI())/(frequency_per_day§*365*service_years§*correction§))",
        "0.000",
        "",
        "(35)",
        "ln(√(2π) / (ω · 365 T · K))",
        same_as="=" + _cubic("snow_level"),
    )
    step(
        "Characteristic level",
        "γ",
        "snow_level",
        (snow("level"), 1.251),
        "0.000",
        "",
        "(35)",
        "C₀ + C₁ γ + C₂ γ² + C₃ γ³ = L",
    )
    step(
        "Characteristic intensity",
        "λ",
        "intensity",
        ("=-(coef_1+2*coef_2*snow_level+3*coef_3*snow_level^2)", 4.445),
        "0.000",
        "",
        "(36)",
        "−(C₁ + 2 C₂ γ + 3 C₃ γ²)",
        same_as=snow("intensity"),
    )
    step("Scale", "1/α", "scale_pa", "=process_pa§*process_cov§/intensity§", "0.0", "Pa", "(37)", "m_q V_q / λ")
    step(
        "Location",
        "u",
        "location_pa",
        "=process_pa§*(1+process_cov§*snow_level§)",
        "0",
        "Pa",
        "(38)",
        "m_q (1 + V_q γ)",
    )
    step("Standard deviation", "σ", "snow_sd_pa", "=PI()/SQRT(6)*scale_pa§", "0.0", "Pa", "(39)", "1.283 / α")
    step(
        "Mean",
        "m",
        "snow_mean_pa",
        "=location_pa§+0.577215664901533*scale_pa§",
        "0",
        "Pa",
        "(40)",
        "u + 0.577 / α",
        key=True,
        same_as=snow("mean_pa"),
    )
    step(
        "Coefficient of variation",
        "V",
        "snow_cov",
        "=snow_sd_pa§/snow_mean_pa§",
        "0.000",
        "",
        "(41)",
        "σ / m",
        key=True,
        same_as=snow("cov"),
    )

    tail = book.data.series(
        "Density of the standardised load above the paper's level",
        50,
        ("Level γ", "=snow_level_paper+0.05*({i}+0.5)", "0.000"),
        ("Density", f"=EXP({_cubic('A#', '_paper')})", "0.00000"),
    )[1]
    page.section("2. Why the largest root is the right one")
    step(
        "Sum of the other two roots",
        "s",
        "root_sum",
        ("=IF(coef_3=0,0,-coef_2/coef_3-snow_level)", None),
        "0.000",
        "",
        "",
        "−C₂/C₃ − γ",
    )
    step(
        "Their discriminant",
        "D",
        "root_gap",
        ("=IF(coef_3=0,-1,root_sum^2-4*(coef_1/coef_3-root_sum*snow_level))", None),
        "0.000",
        "",
        "",
        "s² − 4 (C₁/C₃ − s γ)",
    )
    step(
        "Smallest root",
        "γ₁",
        "root_low",
        ('=IF(root_gap<0,"none",(root_sum-SQRT(root_gap))/2)', None),
        "0.000",
        "",
        "(35)",
        "(s − √D) / 2",
    )
    step(
        "Middle root",
        "γ₂",
        "root_middle",
        ('=IF(root_gap<0,"none",(root_sum+SQRT(root_gap))/2)', None),
        "0.000",
        "",
        "(35)",
        "(s + √D) / 2: the paper's choice",
    )
    step(
        "Intensity by eq. (36) at the level used",
        "λ",
        "intensity_by_36",
        "=-(coef_1§+2*coef_2§*snow_level§+3*coef_3§*snow_level§^2)",
        "0.00",
        "",
        "(36)",
        "Not the printed 4.445; a negative intensity is no distribution",
    )
    step(
        "Time for which the snow exceeds the level",
        "",
        "time_above",
        (None, f"=0.05*SUM('{tail.sheet}'!{tail.cells_text})"),
        "0.0 %",
        "",
        "",
        "The cubic is the log density of the load: a 20-year maximum cannot be this common",
    )
    step(
        "Shortfall of the published mean",
        "",
        "shortfall",
        (None, '=1-snow_mean_pa_paper/SILO_SNOW(20,"mean_pa")'),
        "0 %",
        "",
        "",
        "Against the largest root, on the paper's inputs",
    )

    level, cubic, right = book.data.series(
        "The snow equation",
        41,
        ("Level γ", "=-0.4+(snow_level+0.8)*{i}/40", "0.000"),
        ("Cubic", "=" + _cubic("A#"), "0.000"),
        ("Right side", "=right_side", "0.000"),
    )
    used = book.data.series(
        "The root used", 1, ("Level γ", "=snow_level", "0.000"), ("Right side", "=right_side", "0.000")
    )
    other = book.data.series(
        "The other roots",
        2,
        ("Level γ", "=IF(root_gap<0,snow_level,CHOOSE({i}+1,root_low,root_middle))", "0.000"),
        ("Right side", "=right_side", "0.000"),
    )
    lines = [
        Line("Log density (the cubic)", level, cubic),
        Line("Right side L", level, right, "dashed", 3),
        Line("Other roots (the paper takes the middle one)", other[0], other[1], "points", 1),
        Line("Largest root, used here", used[0], used[1], "points", 2),
    ]
    page.charts(
        "Chart",
        Chart(
            "The snow equation and its three roots",
            "Level γ, standard deviations above the mean",
            "Logarithm of the density",
            lines,
            "0.0",
            "0",
        ),
    )
    book.signatures(page)


def _rib(book: Template, page: Page) -> None:
    page.verdict(
        '="The rib needs a channel at least "&FIXED(ROUNDUP(rib_height_mm,1),1)&" mm high, with a "&rib_wall_mm'
        '&" mm wall, for a reliability of "&(1-rib_target_pf)&"."',
        "rib_height_mm>0",
        "rib_verdict",
    )
    page.caution(
        "Please note: the published chain starts from a snow load that is 41 % too low (see Snow), and its own inputs lead "
        "to 42.2 mm. The printed 62 mm and 70 mm are enough only because a second slip, 428 for 194, works the other way."
    )
    page.section("Inputs (the snow comes from Snow, the steel from Ring)")
    page.input("Diameter of the silo", "D", "diameter_mm", 5500, "mm", POSITIVE)
    page.input("Diameter of the top ring", "d₀", "top_ring_mm", 400, "mm", NON_NEGATIVE)
    page.input(
        "Pitch of the roof",
        "β",
        "pitch_deg",
        30,
        "degrees",
        between(1, 89),
        "Not stated; it follows from the paper's l",
    )
    page.input("Number of ribs", "n", "ribs", 12, "", COUNT)
    page.input("Wall thickness", "t", "rib_wall_mm", 2, "mm", POSITIVE)
    page.input("Flange ÷ height", "α₁", "flange_ratio", 0.25, "", POSITIVE)
    page.input("Gap between the lips ÷ height", "α₂", "gap_ratio", 1, "", between(0, 1), "1 is a plain channel")
    page.input("Target failure probability", "[Q]", "rib_target_pf", 0.001, "", PROBABILITY)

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

    height = "SILO_RIB_HEIGHT(axial_kn,moment_knm,snow_cov,{},yield_mpa,rib_target_pf,flange_ratio,gap_ratio,cov_yield)".format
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
    paper = "=axial_height_mm_paper*2/A#/2+SQRT((axial_height_mm_paper*2/A#)^2/4+axial_height_mm_paper*2/A#*bending_mm_paper)"
    wall, needed, published = book.data.series(
        "Height by thickness",
        11,
        ("Thickness, mm", "=rib_wall_mm*(0.5+{i}/10)", "0.00"),
        ("Height, mm", "=" + height("A#"), "0.0"),
        ("Published chain", paper, "0.0"),
    )
    page.charts(
        "Charts",
        Chart(
            "Forces along the rib",
            "Position: 0 top, 1 eave",
            "kN or kN·m",
            [Line(name, place, curve) for (name, _), curve in zip(names, curves, strict=True)],
            "0.0",
            "0.0",
            x_range=(0, 1),
        ),
        Chart(
            "Height against thickness",
            "Wall thickness, mm",
            "Height needed, mm",
            [Line("Needed", wall, needed), Line("From the paper's inputs", wall, published, "dashed")],
            "0.0",
            "0",
        ),
    )
    page.note(
        "The roof sheet must restrain the rib against buckling. The snow acts on the roof's surface, and self-weight is not included."
    )
    book.signatures(page)


def _ring_checks(book: Template) -> None:
    check, section = book.check, '=SILO_SECTION(200,75,2.5,150,"{}")/10^{}'.format
    ring = 'SILO_RING_CHECK(65,0.3,2500,200,75,2.5,150,450,0.08,"{}")'.format
    weak = "The paper rounds ψ_Jy = 0.0428 to 0.04."
    check("Ring: area, cm²", "10", section("area_mm2", 2))
    check("Ring: J_x, cm⁴", "640", section("jx_mm4", 4), "The paper rounds ψ_Jx = 0.319 to 0.32.", right="638.0")
    check("Ring: J_y, cm⁴", "80", section("jy_mm4", 4), weak, right="85.69")
    check("Ring: slenderness", "88", "=" + ring("slenderness"), weak, right="85.4")
    check(
        "Ring: mean critical factor",
        "0.4",
        "=" + ring("mean_factor"),
        "A slenderness of 88 gives 0.404, which the paper rounds and carries on with.",
        right="0.380",
    )
    check("Ring: mean critical factor at λ = 88", "0.4", "=65000/(1000*SILO_PHI(88,450)*450)")
    check(
        "Ring: y at m_K = 0.4",
        "6.627",
        '=-LN(-LN(1-REL_GUMBEL_PF(1,0.08,0.4,0.12,"approx")))',
        "The closed form gives 6.631 with the paper's own coefficients.",
        right="6.631",
    )
    check(
        "Ring: closed form at m_K = 0.4",
        "0.99868",
        '=1-REL_GUMBEL_PF(1,0.08,0.4,0.12,"approx")',
        "The exact value there is 0.99867.",
    )
    check("Ring: reliability", "0.99868", "=" + ring("reliability"), "It follows from m_K = 0.4.", right="0.99920")


def _rib_checks(book: Template) -> None:
    check, forces = book.check, '=SILO_RIB_FORCES(5500,400,30,12,1000,"{}")'.format
    snow, published = 'SILO_SNOW(20,"{}")'.format, '=SILO_MAXIMA(200,1.8,1.251,4.445,"{}")'.format
    root = "The paper takes the middle root of eq. (35)."
    check("Snow: level γ", "1.251", "=" + snow("level"), root, right="2.673")
    check("Snow: intensity λ", "4.445", "=" + snow("intensity"), root + " There eq. (36) gives −4.02.", right="8.377")
    for label, item, printed, right in (
        ("location, Pa", "location_pa", "650", "1162"),
        ("sd, Pa", "sd_pa", "104", "55.1"),
        ("mean, Pa", "mean_pa", "697", "1187"),
        ("coefficient of variation", "cov", "0.15", "0.046"),
    ):
        check(f"Snow: {label}", printed, "=" + snow(item), root, right=right)
        check(f"Snow: {label}, from the printed γ and λ", printed, published(item))
    check("Rib: length, mm", "2944", forces("length_mm"))
    check("Rib: compression per kPa, kN", "1.62", forces("axial_kn"))
    check("Rib: moment per kPa, kN·m", "0.737", forces("moment_knm"), "The paper rounds Δ and f.", right="0.739")
    check(
        "Rib: allowed m_K",
        "0.56",
        f"=SILO_MEAN_FACTOR(0.001,{snow('cov')})",
        "It follows from V = 0.15 and the closed form; the exact value there is 0.546.",
        right="0.720",
    )
    check("Rib: allowed m_K, closed form at V = 0.15", "0.56", '=SILO_MEAN_FACTOR(0.001,0.15,0.08,"approx")')
    box = "The printed value is that of a closed box, not of the plain channel named."
    check("Rib: ψ_A", "2.5", '=SILO_SECTION(100,25,1,100,"area_mm2")/100', box, right="1.5")
    check("Rib: ψ_Jx", "0.292", '=SILO_SECTION(100,25,1,100,"jx_mm4")/100^3', box, right="0.208")
    check("Rib: bending term, cm", "428", "=22.7*2.5/0.292", "428 does not follow from eq. (33).", right="194")
    check("Rib: first coefficient of the sizing equation", "5.6", "=0.56*450*2.5/(1.62*697)*10")
    check(
        "Rib: height from 1 + 428/h = 5.6 h t, mm",
        "62",
        "=10*(1+SQRT(1+4*428*5.6*2))/(2*5.6*2)",
        "With h in cm and t = 2 mm.",
    )
    check(
        "Rib: height from its rounded solution, mm",
        "70",
        "=10*0.1*(1+SQRT(1+9587*2))/2",
        "The paper rounds 1/11.2 up to 0.1.",
    )
    mean = snow("mean_pa")
    loads = ",".join(f'SILO_RIB_FORCES(5500,400,30,12,{mean},"{item}")' for item in ("axial_kn", "moment_knm"))
    check(
        "Rib: height needed at t = 2 mm",
        "62",
        f"=SILO_RIB_HEIGHT({loads},{snow('cov')},2,450)",
        "The wrong root, the box section and the term 428 together.",
        right="58.0",
    )
    check(
        "Rib: height from the paper's own inputs, mm",
        "62",
        '=SILO_RIB_HEIGHT(1.62*0.697,0.737*0.697,0.15,2,450,0.001,0.25,0,0.08,"approx")',
        "With 194 in place of 428.",
        right="42.2",
    )
