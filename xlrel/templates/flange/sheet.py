"""The sheet of the flange: its verdict, inputs and steps."""

from xlrel.structures.flange import CLASS_STRENGTH_MPA
from xlrel.templates.flange import figures
from xlrel.templates.kit import (
    PROBABILITY,
    SCIENTIFIC,
    Page,
    Template,
    between,
    one_of,
    up_to,
)

_OPTIONS = "shaft_mm,load_ratio,cov_load,cov_strength"


def _design(item: str) -> str:
    return f'FLANGE_DESIGN(torque_knm,bolt_mm,bolt_class,"{item}",target_pf,{_OPTIONS},bearing_mpa)'


def write(book: Template, page: Page) -> None:
    beta = f"FIXED(FLANGE_BETA(torque_knm,bolt_mm,bolt_class,bolts,{_OPTIONS}),3)"
    page.verdict(
        f'=IF(bolts<=bolts_max,"Use "&bolts&" bolts M"&bolt_mm&" of class "&bolt_class&": beta "&{beta}'
        '&" meets the target of "&FIXED(target_beta,3)&".",'
        '"NOT MET: "&bolts&" bolts are needed and only "&bolts_max&" fit. "&'
        f'IFERROR("The next size that fits is M"&{_design("bolt_mm")}&".","No standard size fits."))',
        "bolts<=bolts_max",
        "verdict",
    )
    _inputs(page)
    _steps(page)
    figures.draw(book, page, _OPTIONS)
    page.heading("Limits")
    page.text(
        "The probability is that of one bolt: the bolts share the torque equally and fail together. There is no "
        "friction and no thread in the shear plane. Load and strength are normal. Detailing rules, such as the least "
        "number of bolts, edge distances and the least plate thickness, apply on top."
    )
    book.signatures(page)


def _inputs(page: Page) -> None:
    page.section("Inputs")
    page.input("Design torque", "M", "torque_knm", 20, "kN·m", up_to(10_000))
    page.input("Bolt diameter", "d_b", "bolt_mm", 16, "mm", between(1, 200))
    page.input(
        "Bolt class",
        "",
        "bolt_class",
        "5.6",
        "",
        one_of(*CLASS_STRENGTH_MPA),
        "Kept as text, so that no locale makes it a date",
    )
    page.sheet.cell(page.row - 1, 3).number_format = "@"
    page.input("Number of bolts to try first", "n₀", "trial_bolts", 4, "", between(1, 1000, "whole"))
    page.input("Target failure probability", "[Q]", "target_pf", 0.001, "", PROBABILITY)
    page.input("Mean torque ÷ design torque", "ψ", "load_ratio", 0.5, "", up_to(5))
    page.input("Coefficient of variation of the load", "V_S", "cov_load", 0.2, "", between(0.001, 2))
    page.input("Coefficient of variation of the strength", "V_R", "cov_strength", 0.1, "", between(0.001, 0.3))
    page.input("Allowed shear stress of the shaft", "τ", "shear_mpa", 174, "MPa", between(1, 2000))
    page.input("Bearing strength of the flange", "R_bp", "bearing_mpa", 520, "MPa", between(1, 5000))


def _steps(page: Page) -> None:
    step = page.step
    page.section("1. Geometry and strength")
    step(
        "Shaft diameter needed",
        "d_min",
        "shaft_exact_mm",
        "=(16*torque_knm*10^6/(PI()*shear_mpa))^(1/3)",
        "0.00",
        "mm",
        "(11)",
        "∛(16 M / (π τ))",
        same_as="=FLANGE_SHAFT(torque_knm,shear_mpa)",
    )
    step("Shaft diameter", "d", "shaft_mm", "=ROUNDUP(shaft_exact_mm,0)", "0", "mm", "", "Rounded up")
    step("Area of a bolt's shank", "A", "area_mm2", "=PI()*bolt_mm^2/4", "0.0", "mm²", "(12)", "π d_b² / 4")
    step(
        "Radius of the bolt circle", "r", "radius_mm", "=shaft_mm/2+1.5*bolt_mm", "0.0", "mm", "(13)", "d / 2 + 1.5 d_b"
    )
    step(
        "Bolts that fit",
        "n_max",
        "bolts_max",
        "=ROUNDDOWN(2*PI()*radius_mm/(2.5*bolt_mm),0)",
        "0",
        "",
        "(18)",
        "2 π r / (2.5 d_b), rounded down",
        same_as="=FLANGE_MAX_BOLTS(shaft_mm,bolt_mm)",
    )
    step("Mean shear strength", "m_R", "strength_mpa", "=FLANGE_STRENGTH(bolt_class)", "0", "MPa", "Table 1")
    step(
        "Its standard deviation",
        "σ_R",
        "strength_sd_mpa",
        "=cov_strength*strength_mpa",
        "0.0",
        "MPa",
        "(17)",
        "V_R m_R",
    )

    page.section("2. The first try")
    _layout(page, "trial_", "n₀")

    page.section("3. Bolts needed")
    step(
        "Target reliability index",
        "[β]",
        "target_beta",
        "=REL_PF_TO_BETA(target_pf)",
        "0.000",
        "",
        "(10)",
        "½ − Laplace([β]) = [Q]",
    )
    step(
        "Largest mean load ÷ mean strength",
        "k",
        "mean_ratio",
        "=REL_MEAN_RATIO(target_pf,cov_strength,cov_load)",
        "0.0000",
        "",
        "Step 4.2",
        "(1 − k) / √(V_R² + k² V_S²) = [β]",
    )
    step(
        "Bolts needed, not rounded",
        "n_min",
        "bolts_exact",
        "=load_ratio*torque_knm*10^6/(radius_mm*area_mm2*mean_ratio*strength_mpa)",
        "0.000",
        "",
        "Step 4.2",
        "ψ M / (r A k m_R)",
    )
    needed = (
        f"=IF(bolts<=bolts_max,FLANGE_BOLTS(torque_knm,bolt_mm,bolt_class,target_pf,{_OPTIONS}),INT(bolts_exact)+1)"
    )
    step(
        "Number of bolts",
        "n",
        "bolts",
        "=ROUNDUP(bolts_exact,0)",
        "0",
        "",
        "Step 4.2",
        "Rounded up",
        key=True,
        same_as=needed,
    )

    page.section("4. The chosen layout")
    _layout(page, "", "n")
    thickness = f"=IF(bolts<=bolts_max,{_design('thickness_mm')},stress_mpa*area_mm2/(bolt_mm*bearing_mpa))"
    step(
        "Flange thickness for bearing",
        "t",
        "thickness_mm",
        "=torque_knm*10^6/(radius_mm*bolts*bolt_mm*bearing_mpa)",
        "0.0",
        "mm",
        "Input 8",
        "M / (r n d_b R_bp)",
        same_as=thickness,
    )


def _layout(page: Page, p: str, n: str) -> None:
    """The reliability of a number of bolts. Its names start with `p`."""
    step, beta = page.step, f"FLANGE_BETA(torque_knm,bolt_mm,bolt_class,{p}bolts,{_OPTIONS})"
    of = " of the first try" if p else ""
    step(
        "Shear stress under the design torque",
        "S",
        f"{p}stress_mpa",
        f"=torque_knm*10^6/(radius_mm*{p}bolts*area_mm2)",
        "0.0",
        "MPa",
        "(14)",
        f"M / (r {n} A)",
    )
    step("Mean stress", "m_S", f"{p}load_mpa", f"=load_ratio*{p}stress_mpa", "0.0", "MPa", "(15)", "ψ S")
    step("Its standard deviation", "σ_S", f"{p}load_sd_mpa", f"=cov_load*{p}load_mpa", "0.0", "MPa", "(16)", "V_S m_S")
    step(
        f"Reliability index{of}",
        "β",
        f"{p}beta",
        f"=REL_BETA(strength_mpa,strength_sd_mpa,{p}load_mpa,{p}load_sd_mpa)",
        "0.000",
        "",
        "(8)",
        "(m_R − m_S) / √(σ_R² + σ_S²)",
        key=True,
        same_as="=" + beta,
    )
    step(
        f"Failure probability{of}",
        "Q",
        f"{p}failure_probability",
        f"=REL_BETA_TO_PF({p}beta)",
        SCIENTIFIC,
        "",
        "(10)",
        "½ − Laplace(β)",
        same_as=f"=NORM.S.DIST(-{beta},TRUE)",
    )
    page.conclusion(
        "Is the first try enough?" if p else "Target met?",
        f"{p}met",
        f'=IF({p}bolts>bolts_max,"No: no room",IF({p}failure_probability<=target_pf,"Yes","No"))',
        f"Q ≤ [Q], and {n} ≤ n_max",
    )
