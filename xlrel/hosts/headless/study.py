"""The reliability of a calculation sheet in a file: the work of `xlrel analyze` and `xlrel inputs`."""

import hashlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path

from xlrel.cells import CellError, Grid, shown
from xlrel.errors import InputError
from xlrel.functions.analyses.own_sheet import OwnSheet, Tables
from xlrel.functions.analyses.study import KINDS, Settings, Study, studied
from xlrel.hosts.headless import table_files
from xlrel.hosts.headless.calculating import read_book
from xlrel.hosts.headless.listing import counted, display, note_lines
from xlrel.workbook.addresses import Address, Area
from xlrel.workbook.memory import without_garbage_collection
from xlrel.workbook.tracing.locating import locate, locate_several, table_values
from xlrel.workbook.tracing.open_books import FileBook
from xlrel.workbook.tracing.precedents import formulas_in
from xlrel.workbook.tracing.typed_numbers import TypedNumber
from xlrel.workbook.tracing.verifying import agree
from xlrel.workbook.xlsx.package import Package

# A cell that no variable feeds may be rounding noise of this share of the largest number on the way.
_NOISE = 1e-14


@dataclass(frozen=True)
class Request:
    book: Path
    result: str
    variables: str
    correlation: str | None = None
    kind: str = "margin"
    settings: Settings = Settings()


def open_file(path: Path) -> FileBook:
    package = Package.open(path)
    with without_garbage_collection():
        host = FileBook(read_book(package), path.name, trusts_stored=True)
    host.sha256 = hashlib.sha256(package.content).hexdigest()
    return host


def study(request: Request, watcher: Callable[[int], None] | None = None) -> Study:
    host = open_file(request.book)
    with without_garbage_collection():
        result = locate_several(host, request.result, "--" + request.kind.replace("_", "-"))
        variables, place = _table(host, request.variables, "variables")
        correlation = _table(host, request.correlation, "correlation")[0] if request.correlation else None
        sheet = OwnSheet(host, result, request.kind, Tables(variables, place, correlation))
        problem = sheet.problem()
    for cell, ours, theirs in sheet.verification.against_the_host():
        if host.saved.saved_result(cell) is None:  # a stored value that differs is a warning, further on
            raise InputError(
                f"{cell} comes to {shown(theirs)} in the whole workbook, but to {shown(ours)} as it was traced: "
                "rewrite it more plainly."
            )
    found = studied(sheet, problem, request.settings, watcher)
    notes = [line.removeprefix("Note: ") for line in note_lines(host.saved)]
    return _against_the_stored_values(found.with_warnings(notes), host, place)


def _table(host: FileBook, text: str, what: str) -> tuple[Grid, Area | None]:
    if table_files.is_file(text, host.saved):
        return table_files.read_table_file(text, what, host.saved), None
    area = locate(host, text, f"--{what}")
    return table_values(host, area), area


def _against_the_stored_values(found: Study, host: FileBook, table: Area | None) -> Study:
    """A saved workbook carries a spreadsheet program's own answers, which are a check by another route."""
    saved, trace, tolerances = host.saved, found.sheet.trace, found.sheet.verification.tolerances
    if saved.has_placeholders:
        return replace(found, agreement="none were stored: the file holds only placeholders, to be recalculated")
    formulas = dict.fromkeys((*trace.found.formulas, *(formulas_in(saved, table) if table else ())))
    ours = host.fresh | dict(zip(found.sheet.model.engine.cells, found.sheet.model.engine.present, strict=True))
    members = (cell for formula in formulas for cell in host.book.formula(formula).extent or (formula,))
    cells = [cell for cell in members if saved.stored(cell) is not None and cell in ours]
    if not cells:
        return replace(found, agreement="none were stored, so nothing shows that a spreadsheet program agrees")
    noise = _NOISE * max((abs(x) for cell in cells if isinstance(x := ours[cell], float)), default=0.0)
    differing = [cell for cell in cells if not agree(ours[cell], saved.stored(cell), tolerances.get(cell, noise))]
    agreement = (
        f"{len(cells) - len(differing):,} of {len(cells):,} agree with the traced cells; a cell that no variable "
        "feeds takes its stored value"
    )
    if not differing:
        return replace(found, agreement=agreement)
    warning = _difference(differing, ours[differing[0]], saved.stored(differing[0]), differing[0] in tolerances)
    return replace(found.with_warnings([warning]), agreement=agreement, differing=differing[0])


def _difference(cells: list[Address], ours: object, stored: object, is_varying: bool) -> str:
    others = f" ({counted(len(cells) - 1, 'later cell')} too)" if len(cells) > 1 else ""
    effect = "the analysis may be of another calculation than yours" if is_varying else "the stored value is used"
    return (
        f"{cells[0]} differs from its stored value{others}: the file has {shown(stored)}, but xlrel makes "
        f"{shown(ours)} of its formula, and {effect}. Recalculate and save the workbook; if it still differs, rewrite "
        "that formula."
    )


def summary_lines(found: Study) -> Iterator[str]:
    items, analysis, trace = found.items, found.analysis, found.sheet.trace
    title = KINDS[found.sheet.kind][0].capitalize()
    yield f"{title:10} {trace.name} = {found.result_at_means:.6g} with the variables at their means"
    yield (
        f"Model      {counted(found.formulas, 'formula')}, which match the spreadsheet engine at "
        f"{found.sheet.verification.points} points"
    )
    yield f"Stored     values: {found.agreement}"
    interval = (
        " (95 % interval {:.3e} to {:.3e})".format(*analysis.interval)
        if analysis.interval and analysis.method != "exact"
        else ""
    )
    yield f"pf         {items.pf:.3e}{interval}"
    beta = "not finite" if isinstance(items.beta, CellError) else f"{items.beta:.3f}"
    yield f"beta       {beta}" + (f" (FORM: {analysis.design.beta:.3f})" if analysis.design else "")
    yield f"Method     {items.method}, {counted(items.evaluations, 'evaluation')}"
    yield f"Note       {display(items.note)}"
    if found.shares:
        labels = [display(f"{row.name} ({cell})") for row, cell in zip(found.shares, trace.inputs, strict=True)]
        width = max(*map(len, labels), 8)
        yield ""
        yield f"{'Variable':{width}}  {'Mean':>11}  {'Design value':>12}  {'Alpha':>6}  {'Importance':>10}"
        for label, row, variable in zip(labels, found.shares, found.model.variables, strict=True):
            yield (
                f"{label:{width}}  {variable.moments[0]:11.5g}  {row.design_value:12.5g}  {row.alpha:6.3f}  "
                f"{row.importance:10.1%}"
            )
    if found.settings.target_beta is not None:
        yield from ("", f"Verdict    {found.verdict}")


def input_lines(numbers: list[TypedNumber]) -> Iterator[str]:
    rows = [("Cell", "Label", "Value", "Change for +1 %")]
    for cell, label, value, effect in numbers:
        rows.append(
            (display(str(cell)), display(label), f"{value:.10g}", "unknown" if effect is None else f"{effect:+.3f} %")
        )
    cells, labels, values, effects = (max(map(len, column)) for column in zip(*rows, strict=True))
    for row in rows:
        yield f"{row[0]:{cells}}  {row[1]:{labels}}  {row[2]:>{values}}  {row[3]:>{effects}}"
