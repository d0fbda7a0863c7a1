"""The charts and the drawing of the flange."""

from xlrel.templates import drawings
from xlrel.templates.kit import Chart, Line, Page, Template


def draw(book: Template, page: Page, options: str) -> None:
    """`options` are the last arguments of FLANGE_BETA."""
    count, beta, target = book.data.series(
        "Reliability index by the number of bolts",
        12,
        ("Bolts", "=MAX(1,bolts-4)+{i}", "0"),
        ("β", f"=FLANGE_BETA(torque_knm,bolt_mm,bolt_class,A#,{options})", "0.000"),
        ("Target β", "=target_beta", "0.000"),
    )
    chosen = book.data.series("The chosen layout", 1, ("Bolts", "=bolts", "0"), ("β", "=beta", "0.000"))
    room = book.data.series(
        "The most bolts that fit",
        2,
        ("Bolts", "=bolts_max", "0"),
        ("β", f"=IF({{i}}=0,MIN(0,{beta.cells_text}),MAX({beta.cells_text}))", "0.000"),
    )
    stress, strength, load, trial = book.data.series(
        "Densities",
        61,
        ("Stress, MPa", "=(strength_mpa+4*strength_sd_mpa)*{i}/60", "0.0"),
        ("Strength", '=REL_PDF(A#,"normal",strength_mpa,strength_sd_mpa)', "0.00000"),
        ("Load, chosen", '=REL_PDF(A#,"normal",load_mpa,load_sd_mpa)', "0.00000"),
        ("Load, first try", '=REL_PDF(A#,"normal",trial_load_mpa,trial_load_sd_mpa)', "0.00000"),
    )
    lines = [
        Line("β", count, beta),
        Line("Target", count, target, "dashed"),
        Line("Chosen", chosen[0], chosen[1], "points"),
        Line("Most that fit", room[0], room[1], "dashed"),
    ]
    densities = [
        Line("Strength", stress, strength),
        Line("Load, chosen", stress, load),
        Line("Load, first try", stress, trial, "dashed", 3),
    ]
    page.beside(
        Chart("Reliability by the number of bolts", "Number of bolts", "Reliability index β", lines, "0", "0"),
        drawings.flange(),
        Chart("Load and strength of a bolt", "Shear stress, MPa", "Density, 1/MPa", densities, "0", "0.000"),
    )
