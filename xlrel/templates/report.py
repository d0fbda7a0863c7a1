"""The report workbook of `xlrel analyze`. It holds values only, and the user's text stays text."""

import math

import numpy as np

from xlrel import __version__
from xlrel.functions import CellError
from xlrel.hosts.headless.study import Study
from xlrel.templates.kit import Chart, Line, Page, Template, styles

_WIDTHS = (30, 20, 14, 11, 13, 14, 11, 8)
_SAMPLES, _BINS, _BARS = 50_000, 40, 12


def report(study: Study) -> bytes:
    book = Template(
        "Reliability report", f"The margin {study.margin} of {study.request.book.name}; failure is a value below zero."
    )
    page = book.page("Report", "Reliability report", widths=_WIDTHS)
    fill = (
        styles.HEADER_FILL
        if study.request.target_beta is None
        else styles.GOOD_FILL
        if study.meets_target
        else styles.BAD_FILL
    )
    page.sheet.row_dimensions[page.row].height = 36
    page.text(study.verdict, styles.VERDICT, as_text=True, fill=fill)
    for warning in study.warnings:
        page.text(f"Warning: {warning}", as_text=True, fill=styles.CAUTION_FILL)
    _results(page, study)
    _variables(page, study)
    _charts(book, page, study)
    page.heading("Record")
    request = study.request
    for label, value in (
        ("Source file", request.book.name),
        ("Its SHA-256", study.sha256),
        ("Variables", request.variables),
        ("Correlation", request.correlation or "None"),
        ("Method asked for", f"{request.method}, to a coefficient of variation of {request.target_cov:g}"),
        ("Seed", request.seed),
        (
            "Formulas traced",
            f"{study.formulas:,}, which match the spreadsheet engine at {study.points_verified} points",
        ),
        ("xlrel version", __version__),
    ):
        page.line(label, value, as_text=True)
    return book.content()


def _results(page: Page, study: Study) -> None:
    items = study.items
    page.heading("Result")
    for label, value, numbers in (
        ("Failure probability pf", items.pf, "0.000E+00"),
        ("95 % interval, from", items.pf_low, "0.000E+00"),
        ("95 % interval, to", items.pf_high, "0.000E+00"),
        ("Reliability index beta", items.beta, "0.000"),
        ("Beta by FORM", items.form_beta, "0.000"),
        ("Margin at the means", _shown(study.margin_at_means), "General"),
        ("Method", items.method, "General"),
        ("Evaluations", items.evaluations, "#,##0"),
        ("Note", items.note, "General"),
    ):
        page.line(
            label,
            "Not available: see the note" if isinstance(value, CellError) else value,
            numbers=numbers,
            as_text=True,
        )


def _shown(number: float) -> float | None:
    return float(f"{number:.6g}") if math.isfinite(number) else None


def _variables(page: Page, study: Study) -> None:
    variables, cells = study.model.variables, list(map(str, study.cells))
    page.heading("Inputs")
    rows = [
        (v.name, cell, v.dist, *map(_shown, (v.mean, v.sd, v.lower, v.upper)))
        for v, cell in zip(variables, cells, strict=True)
    ]
    page.table(
        ("Variable", "Cell", "Distribution", "Mean", "Sd", "Lower", "Upper"),
        rows,
        ("General",) * 7,
        (1, 2, 3),
        as_text=True,
    )
    page.heading("Design point: the likeliest way to fail")
    if not study.shares:
        page.text("FORM found no design point. The importances in the chart are squared correlations with the margin.")
        return
    design = [
        (row.name, cell, _shown(row.design_value), row.alpha, row.importance, _shown(row.partial_factor))
        for row, cell in zip(study.shares, cells, strict=True)
    ]
    titles = ("Variable", "Cell", "Design value", "Alpha", "Importance", "Partial factor")
    page.table(titles, design, ("General", "General", "General", "0.000", "0.0%", "0.000"), (1, 2), as_text=True)


@np.errstate(all="ignore")
def _charts(book: Template, page: Page, study: Study) -> None:
    model = study.model
    u = np.random.default_rng(study.request.seed).standard_normal((model.size, min(_SAMPLES, 4 * model.block)))
    margins = model.margin(u)
    u, margins = u[:, np.isfinite(margins)], margins[np.isfinite(margins)]
    importances = [(row.name, row.importance) for row in study.shares]
    if not importances:
        scores = u if model.joint.factor is None else model.joint.factor @ u
        squares = [float(np.nan_to_num(np.corrcoef(row, margins)[0, 1] ** 2)) for row in scores]
        importances = [
            (model.variables[i].name, square) for i, square in zip(model.program.inputs, squares, strict=True)
        ]
    book.data.heading("Importance")
    largest = sorted(importances, key=lambda pair: -pair[1])[:_BARS] or [("None", 0.0)]
    names, bars = book.data.table(("Variable", "Importance"), largest, ("General", "0.0%"), as_text=True)

    low, high = np.quantile(margins, [0.0005, 0.9995])
    counts, edges = np.histogram(margins, _BINS, (min(low, (low - high) / 20), max(high, (high - low) / 20)))
    book.data.heading(f"Distribution of the margin, from {len(margins):,} samples")
    points = list(zip(((edges[1:] + edges[:-1]) / 2).tolist(), (counts / len(margins)).tolist(), strict=True))
    middles, parts = book.data.table(("Margin", "Share of the samples"), points, ("General", "0.00%"), ())
    book.data.heading("The limit")
    limit = book.data.table(("Margin", "Height"), [(0, 0), (0, max(share for _, share in points))], ("0", "0.00%"), ())
    lines = [Line("Margin", middles, parts), Line("Failure is to the left", limit[0], limit[1], "dashed")]
    page.charts(
        "Charts",
        Chart(
            "Importance of the variables",
            "Variable",
            "Importance",
            [Line("Importance", names, bars, "bars")],
            y_format="0%",
        ),
        Chart("Distribution of the margin", "Margin", "Share of the samples", lines, y_format="0%"),
    )
