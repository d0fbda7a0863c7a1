"""The sheet of the snow maxima, with the evidence for the largest root."""

from xlrel.structures.load_maxima import SNOW_REGION_III
from xlrel.templates.kit import (
    Chart,
    Line,
    Page,
    Template,
    between,
    up_to,
)


def _cubic(x: str, suffix: str = "") -> str:
    return f"coef_0{suffix}+coef_1{suffix}*{x}+coef_2{suffix}*{x}^2+coef_3{suffix}*{x}^3"


def write(book: Template, page: Page) -> None:
    page.verdict(
        '="The greatest snow load in "&service_years&" years has a mean of "&FIXED(snow_mean_pa,0,TRUE)'
        '&" Pa and a coefficient of variation of "&FIXED(snow_cov,3)&"."',
        "snow_mean_pa>0",
        "snow_verdict",
    )
    page.caution(
        "Please note: the paper's 20-year snow load, 697 Pa, is 41 % too low. Its equation (35) has three "
        "roots, and the "
        "paper takes the middle one; only the largest describes a maximum, and it gives 1187 Pa. This sheet uses the "
        "largest root; the evidence is in part 2."
    )
    page.section("Inputs: snow region III of Ukraine")
    page.input("Service period", "T", "service_years", 20, "years", up_to(10_000), "Above 2.1 years for this region")
    page.input("Mean of the snow process", "m_q", "process_pa", 200, "Pa", between(10, 15_000))
    page.input("Its coefficient of variation", "V_q", "process_cov", 1.8, "", up_to(10))
    page.input("Effective frequency", "ω", "frequency_per_day", 0.14, "1/day", up_to(100))
    page.input("Correction factor", "K", "correction", 0.1, "", up_to(10))
    page.name("coefficients", page.area(3, 4))
    for i, value in enumerate(SNOW_REGION_III):
        page.input(f"Coefficient {i} of the log density", "C" + "₀₁₂₃"[i], f"coef_{i}", value, "", between(-1000, 1000))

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
    page.beside(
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
