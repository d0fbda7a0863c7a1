"""The report workbook of a user's own sheet. It holds values only, and the user's text stays text."""

import math

import numpy as np
from openpyxl.styles import PatternFill

from xlrel import __version__
from xlrel.functions import CellError
from xlrel.functions.analyses.study import KINDS, Study
from xlrel.limit_state.variables import Variable
from xlrel.structures.catalogue import MODELS
from xlrel.templates.kit import Chart, Line, Page, Template, styles

_WIDTHS = (30, 20, 14, 11, 13, 14, 11, 8)
_SAMPLES, _BINS, _BARS, _CONSTANTS = 50_000, 40, 12, 300


def report(study: Study, variables: str, correlation: str) -> bytes:
    """`variables` and `correlation` say where those tables came from."""
    sheet, settings = study.sheet, study.settings
    kind, failure = KINDS[sheet.kind]
    book = Template(
        "Reliability report", f"The {kind} {sheet.trace.name} of {sheet.host.title}; failure is a value {failure}."
    )
    page = book.page("Report", "Reliability report", widths=_WIDTHS)
    fill = _banner_fill(study)
    page.sheet.row_dimensions[page.row].height = 36
    page.text(study.verdict, styles.VERDICT, as_text=True, fill=fill)
    for warning in study.warnings:
        page.text(f"Warning: {warning}", as_text=True, fill=styles.CAUTION_FILL)
    _results(page, study)
    _variables(page, study)
    _charts(book, page, study)
    _constants(page, study)
    page.heading("Record")
    for label, value in (
        ("Source file", sheet.host.title),
        ("Its SHA-256", sheet.host.sha256 or "None: the open workbook was read, saved or not"),
        ("Variables", variables),
        ("Correlation", correlation),
        ("Method asked for", f"{settings.method}, to a coefficient of variation of {settings.target_cov:g}"),
        ("Seed", settings.seed),
        (
            "Formulas traced",
            f"{study.formulas:,}, which match the spreadsheet engine at {sheet.verification.points} points",
        ),
        ("The workbook's own values", study.agreement[0].upper() + study.agreement[1:]),
        ("xlrel version", __version__),
    ):
        page.line(label, value, as_text=True)
    return book.content()


def _banner_fill(study: Study) -> PatternFill:
    if not study.meets_target:
        return styles.BAD_FILL
    if study.differing:
        return styles.CAUTION_FILL
    return styles.HEADER_FILL if study.settings.target_beta is None else styles.GOOD_FILL


def _results(page: Page, study: Study) -> None:
    items = study.items
    page.heading("Result")
    for label, value, numbers in (
        ("Failure probability pf", items.pf, "0.000E+00"),
        ("95 % interval, from", items.pf_low, "0.000E+00"),
        ("95 % interval, to", items.pf_high, "0.000E+00"),
        ("Reliability index beta", items.beta, "0.000"),
        ("Beta by FORM", items.form_beta, "0.000"),
        (f"{KINDS[study.sheet.kind][0].capitalize()} at the means", _shown(study.result_at_means), "General"),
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


def _described(variable: Variable) -> str:
    given = (("mode", variable.mode), ("shape", variable.shape), ("largest of", variable.maxima_of))
    return ", ".join(
        (variable.dist, *(f"{word} {x:g}" for word, x in given if x is not None and (word, x) != ("largest of", 1)))
    )


def _variables(page: Page, study: Study) -> None:
    variables, cells = study.model.variables, list(map(str, study.sheet.trace.inputs))
    page.heading("Inputs")
    rows = [
        (v.name, cell, _described(v), *map(_shown, (*v.moments, v.lower, v.upper)))
        for v, cell in zip(variables, cells, strict=True)
    ]
    page.table(
        ("Variable", "Cell", "Distribution", "Mean", "Sd", "Lower", "Upper"),
        rows,
        ("General",) * 7,
        (1, 2, 3),
        as_text=True,
    )
    for variable in (v for v in variables if v.model):
        model = MODELS[variable.model]
        page.line(
            variable.name,
            f"The model {model.name}, for nominal values {model.limits}: {variable.source}. {model.note}",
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


def _constants(page: Page, study: Study) -> None:
    page.heading("Constants: numbers that were taken as they stand")
    constants = study.constants()
    rows = [(label, str(cell), str(x) if isinstance(x, CellError) else x) for cell, label, x in constants[:_CONSTANTS]]
    if rows:
        page.table(("Label", "Cell", "Value"), rows, ("General",) * 3, (1, 2), as_text=True)
    more = f"{len(constants) - len(rows):,} more, " if len(constants) > len(rows) else ""
    page.note(f"Not listed: {more}numbers that are typed inside formulas, and tables that are looked up.")


@np.errstate(all="ignore")
def _charts(book: Template, page: Page, study: Study) -> None:
    model = study.model
    u = np.random.default_rng(study.settings.seed).standard_normal((model.size, min(_SAMPLES, 4 * model.block)))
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

    kind = KINDS[study.sheet.kind][0]
    title, edge, is_turned = kind.capitalize(), float(kind != "margin"), kind == "utilisation"
    results = edge - margins if is_turned else edge + margins
    low, high = np.quantile(results, [0.0005, 0.9995])
    room = (high - low) / 20
    counts, edges = np.histogram(results, _BINS, (min(low, edge - room), max(high, edge + room)))
    book.data.heading(f"Distribution of the {kind}, from {len(margins):,} samples")
    points = list(zip(((edges[1:] + edges[:-1]) / 2).tolist(), (counts / len(margins)).tolist(), strict=True))
    middles, parts = book.data.table((title, "Share of the samples"), points, ("General", "0.00%"), ())
    book.data.heading("The limit")
    limit = book.data.table(
        (title, "Height"), [(edge, 0), (edge, max(share for _, share in points))], ("0", "0.00%"), ()
    )
    lines = [
        Line(title, middles, parts),
        Line(f"Failure is to the {'right' if is_turned else 'left'}", limit[0], limit[1], "dashed"),
    ]
    page.charts(
        "Charts",
        Chart(
            "Importance of the variables",
            "Variable",
            "Importance",
            [Line("Importance", names, bars, "bars")],
            y_format="0%",
        ),
        Chart(f"Distribution of the {kind}", title, "Share of the samples", lines, y_format="0%"),
    )
