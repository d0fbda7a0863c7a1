"""Recalculate a whole workbook."""

from collections.abc import Iterable, Iterator, Mapping

import formualizer

from xlrel.cells import CellError, Value, to_grid
from xlrel.workbook import doubts
from xlrel.workbook.addresses import Address, Area, parse_area, quoted, split_sheet
from xlrel.workbook.book import Book
from xlrel.workbook.dependencies import Readers
from xlrel.workbook.engine import constant_calls, running
from xlrel.workbook.engine.rewriting import UNCOMPUTED, Rewritten, rewrite
from xlrel.workbook.engine.values import CIRCULAR, NOT_COMPUTED, as_result
from xlrel.workbook.engine.xlrel_calls import XlrelCalls
from xlrel.workbook.memory import without_garbage_collection
from xlrel.workbook.resolving import NotComputable
from xlrel.workbook.results import Recalculation

ENGINE_OBSTACLES = {
    CIRCULAR: "it is part of a circular reference, or depends on one",
    NOT_COMPUTED: "it needs a feature or a TEXT format that the engine lacks",
}


def recalculate(book: Book) -> Recalculation:
    result = Recalculation(book)
    with without_garbage_collection():
        result.values.update(constant_calls.compute(book))
        for cell, value in result.values.items():
            if type(value) is CellError and value.message:
                result.values[cell], result.reasons[cell] = CellError(value.code), value.message
        rewritten = dict(_rewritten(result))
        if rewritten:
            calls = XlrelCalls(book)
            workbook = running.load(book, {cell: new.text for cell, new in rewritten.items()}, calls, result.values)
            running.run(workbook, calls)
            _collect(result, workbook, rewritten)
            _find_reasons(result, workbook, calls, rewritten)
            doubts.settle(result, {cell: new.doubts for cell, new in rewritten.items() if new.doubts})
        _leave_uncomputed(result)
    return result


def _rewritten(result: Recalculation) -> Iterator[tuple[Address, Rewritten]]:
    """The formulas that need the engine. It notes on the way which formulas call xlrel."""
    for cell, formula in result.book.formulas():
        if cell not in result.values:
            try:
                new = rewrite(result.book, cell, formula)
            except NotComputable as obstacle:
                new, result.uncomputed[cell] = Rewritten(UNCOMPUTED), str(obstacle)
            yield cell, new
            if not new.calls:
                continue
        result.xlrel_cells.append(cell)


def _collect(result: Recalculation, workbook: formualizer.Workbook, cells: Iterable[Address]) -> None:
    for cell in cells:
        formula = result.book.formula(cell)
        area = formula.extent
        if area and formula.dynamic:
            for member in area:
                result.values.setdefault(member, None)
            spill = workbook.inspect_cell(f"{quoted(cell.sheet)}!{Area.at(cell).cells_text}").cell.spill
            area = (spill and spill.extent and parse_area(split_sheet(spill.extent)[1], cell.sheet)) or Area.at(cell)
        if area:
            result.extents[cell] = area
        for member in area or (cell,):
            value = workbook.get_value(*member)
            result.values[member] = value = as_result(value)
            if type(value) is CellError and value.code in ENGINE_OBSTACLES:
                result.uncomputed.setdefault(cell, ENGINE_OBSTACLES[value.code])


def _find_reasons(
    result: Recalculation, workbook: formualizer.Workbook, calls: XlrelCalls, rewritten: Mapping[Address, Rewritten]
) -> None:
    """The engine does not say which cell is calling, so each that failed or may warn is computed again with a number.

    Numbering every cell from the start would keep the engine from sharing formulas, which triples its loading time.
    """
    failed = {cell for cell, value in result.values.items() if type(value) is CellError}
    failed |= {anchor for anchor, area in result.extents.items() if not failed.isdisjoint(area)}
    warning = {name for name, function in result.book.add_in.functions.items() if function.can_warn}
    cells = [
        cell
        for cell, (text, called, _) in rewritten.items()
        if called
        and (cell in failed or not warning.isdisjoint(called) or (calls.has_dropped and text.startswith("XLREL.FIRST")))
    ]
    for site, cell in enumerate(cells, 1):
        workbook.set_formula(*cell, "=" + rewrite(result.book, cell, result.book.formula(cell), str(site)).text)
    if cells:
        workbook.evaluate_all()
    for site, cell in enumerate(cells, 1):
        _note_reasons(result, cell, calls.failures[site])
        if calls.warnings[site]:
            result.warnings[cell] = list(dict.fromkeys(calls.warnings[site]))


def _note_reasons(result: Recalculation, cell: Address, failures: list[tuple[str, Value]]) -> None:
    area = result.extents.get(cell) or Area.at(cell)
    for name, value in failures:
        grid = to_grid(value)
        in_step = (len(grid), len(grid[0])) == (area.height, area.width)
        errors = {e.code: e for row in reversed(grid) for e in reversed(row) if isinstance(e, CellError) and e.message}
        for member in area if errors else ():
            held = result.values.get(member)
            if isinstance(held, CellError):
                error = grid[member.row - area.top][member.column - area.left] if in_step else errors.get(held.code)
                if isinstance(error, CellError) and error.code == held.code and error.message:
                    result.reasons.setdefault(member, f"{name}: {error.message}")


def _leave_uncomputed(result: Recalculation) -> None:
    """What depends on an uncomputed cell is uncomputed too, even if IFERROR hides that."""
    knock_on = ENGINE_OBSTACLES[NOT_COMPUTED]
    readers = Readers(result.book)
    # The causes that are known by name go first, so that what they spoil is put down to them.
    for is_named in (True, False):
        sources = [cell for cell, why in result.uncomputed.items() if (why != knock_on) == is_named]
        for cell, source in readers.downstream(sources).items():
            if cell != source and cell in result.values:
                result.uncomputed[cell], result.spoiled_by[cell] = f"it depends on {source}", source
    for cell in result.uncomputed:
        result.warnings.pop(cell, None)
        for area in (result.extents.pop(cell, None), result.book.formula(cell).extent, Area.at(cell)):
            for member in area or ():
                result.values.pop(member, None)
    result.xlrel_cells = [cell for cell in result.xlrel_cells if cell not in result.uncomputed]
