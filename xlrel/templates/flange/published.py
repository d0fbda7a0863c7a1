"""The paper's printed values, for the Checks sheet."""

from xlrel.templates.kit import Template


def write(book: Template) -> None:
    check, design = book.check, 'FLANGE_DESIGN(20,16,5.6,"{}")'.format
    rounded = "The paper rounds the stress to 38 kN/cm² before it goes on."
    table = "The paper reads β from a table of Laplace's function."
    check("Shaft diameter, cm", "8.4", "=FLANGE_SHAFT(20)/10")
    check("Radius of the bolt circle, cm", "6.6", f"={design('radius_mm')}/10")
    check("Mean strength, MPa", "270", "=FLANGE_STRENGTH(5.6)")
    check(
        "4 bolts: stress, MPa",
        "380",
        f"={design('stress_mpa')}*6/4",
        "Printed to two digits, as 38 kN/cm².",
        right="376.8",
    )
    check("4 bolts: β", "1.72", "=FLANGE_BETA(20,16,5.6,4)", rounded, right="1.7605")
    check("4 bolts: β from the rounded stress", "1.72", "=REL_BETA(27,2.7,19,3.8)")
    check("4 bolts: reliability", "0.9573", "=0.5+REL_LAPLACE(FLANGE_BETA(20,16,5.6,4))", rounded, right="0.9608")
    check("4 bolts: reliability at β = 1.72", "0.9573", "=0.5+REL_LAPLACE(1.72)")
    check(
        "Bolts that fit, not rounded",
        "10.36",
        f"=2*PI()*{design('radius_mm')}/(2.5*16)",
        "The paper takes π as 3.14.",
        right="10.37",
    )
    check("Bolts that fit", "10", "=FLANGE_MAX_BOLTS(84,16)")
    check("Target β", "3.08", "=REL_PF_TO_BETA(0.001)", table, right="3.0902")
    check(
        "Mean load ÷ mean strength",
        "0.5445",
        "=REL_MEAN_RATIO(0.001,0.1,0.2)",
        "It follows from β = 3.08, which gives 0.5446.",
        right="0.5435",
    )
    check(
        "Bolts needed, not rounded",
        "5.12",
        "=" + design("bolts_exact"),
        "It follows from the ratio 0.5445.",
        right="5.135",
    )
    check("Bolts needed", "6", "=FLANGE_BOLTS(20,16,5.6)")
    check(
        "6 bolts: stress, MPa",
        "251.3",
        "=" + design("stress_mpa"),
        "The paper rounds the area to 2.01 cm².",
        right="251.2",
    )
    check(
        "6 bolts: σ_R in the formula, kN/cm²",
        "2.5",
        "=0.1*FLANGE_STRENGTH(5.6)/10",
        "A misprint: the paper's result uses 2.7.",
        right="2.7",
    )
    check("6 bolts: β", "3.92", "=FLANGE_BETA(20,16,5.6,6)")
    check(
        "6 bolts: reliability",
        "0.9999",
        "=0.5+REL_LAPLACE(FLANGE_BETA(20,16,5.6,6))",
        "The paper's table stops at 0.4999.",
        right="0.99995",
    )
