"""Recalculate a whole workbook, and say what went wrong where."""

from collections.abc import Iterator
from dataclasses import dataclass, field

import formualizer

from xlrel.cells import Cell, CellError, Grid, Value, to_grid
from xlrel.formulas.syntax import Error
from xlrel.workbook.addresses import Address, Area, parse_area, quoted, split_sheet
from xlrel.workbook.book import Book, Formula
from xlrel.workbook.dependencies import Readers, areas_read
from xlrel.workbook.engine import constant_calls, running
from xlrel.workbook.engine.rewriting import UNCOMPUTED, rewrite
from xlrel.workbook.engine.values import CIRCULAR, NOT_COMPUTED, from_engine
from xlrel.workbook.memory import without_garbage_collection
from xlrel.workbook.resolving import NotComputable, resolve, walk
from xlrel.workbook.xlsx.package import Package
from xlrel.workbook.xlsx.saving import with_values

_USUAL_REASONS = {
    "#DIV/0!": "The formula divides by zero or by a blank cell.",
    "#N/A": "A value is not available, or a lookup found nothing.",
    "#NAME?": "A name in the formula is not known.",
    "#NUM!": "A number is out of range for a function or an operator.",
    "#REF!": "The formula refers to a cell that does not exist.",
    "#SPILL!": "The result needs cells that are not empty.",
    "#VALUE!": "A value in the formula is of the wrong type.",
}
ENGINE_OBSTACLES = {
    CIRCULAR: "it is part of a circular reference, or depends on one",
    NOT_COMPUTED: "it needs a feature or a TEXT format that the engine lacks",
}


@dataclass
class Recalculation:
    book: Book
    #: The fresh value of every cell that a formula fills; None where a dynamic array has shrunk.
    values: dict[Address, Cell] = field(default_factory=dict)
    #: Where each array formula's result now lies.
    extents: dict[Address, Area] = field(default_factory=dict)
    #: The formulas that call xlrel.
    xlrel_cells: list[Address] = field(default_factory=list)
    #: The formulas that could not be computed, with a clause that says why. Their stored values stand.
    uncomputed: dict[Address, str] = field(default_factory=dict)
    #: Those of them that only depend on another, with that one.
    spoiled_by: dict[Address, Address] = field(default_factory=dict)
    reasons: dict[Address, str] = field(default_factory=dict)

    def value(self, cell: Address) -> Cell:
        return self.values[cell] if cell in self.values else self.book.stored(cell)

    def grid(self, area: Area) -> Grid:
        columns = range(area.left, area.right + 1)
        return [[self.value(Address(area.sheet, row, c)) for c in columns] for row in range(area.top, area.bottom + 1)]

    def errors(self) -> Iterator[tuple[Address, CellError]]:
        """Every cell that holds an error, with its reason."""
        for cell, value in self.values.items():
            if isinstance(value, CellError):
                yield cell, CellError(value.code, self.reason(cell, value.code))
        for sheet in self.book.sheets.values():
            for position, value in sheet.values.items():
                if isinstance(value, CellError) and not self.book.formula_cell(cell := Address(sheet.name, *position)):
                    yield cell, CellError(value.code, "The cell holds this error as a constant.")

    def reason(self, cell: Address, code: str) -> str:
        if cell in self.reasons:
            return self.reasons[cell]
        if source := self.book.formula_cell(cell):
            for node in walk(resolve(self.book, source)):
                if isinstance(node, Error) and node.code == code and node.reason:
                    return node.reason
            for area in areas_read(self.book, source):
                for precedent in area if area.size <= 1000 else ():
                    if self.value(precedent) == CellError(code):
                        return f"It comes from {precedent}."
        return _USUAL_REASONS.get(code, "The formula has no result.")

    def saved(self, package: Package) -> bytes:
        """The workbook's file with the fresh values stored in it."""
        resized = {cell: area for cell, area in self.extents.items() if area != self.book.formula(cell).extent}
        stored = self.book.stored
        changed = {
            cell: value
            for cell, value in self.values.items()
            if value != (old := stored(cell)) or type(value) is not type(old) or cell in resized
        }
        with without_garbage_collection():
            return with_values(package, self.book, changed, resized)


def recalculate(book: Book) -> Recalculation:
    result = Recalculation(book)
    with without_garbage_collection():
        result.values.update(constant_calls.compute(book))
        for cell, value in result.values.items():
            if type(value) is CellError and value.message:
                result.values[cell], result.reasons[cell] = CellError(value.code), value.message
        formulas, rewritten = [], {}
        for cell, formula in book.formulas():
            calls_xlrel = cell in result.values
            if not calls_xlrel:
                formulas.append((cell, formula))
                try:
                    rewritten[cell], calls_xlrel = rewrite(book, cell, formula)
                except NotComputable as obstacle:
                    rewritten[cell], result.uncomputed[cell] = UNCOMPUTED, str(obstacle)
            if calls_xlrel:
                result.xlrel_cells.append(cell)
        if rewritten:
            calls = running.XlrelCalls(book)
            workbook = running.load(book, rewritten, calls, result.values)
            running.run(workbook, calls)
            _collect(result, workbook, formulas)
            _find_reasons(result, workbook, calls)
        _leave_uncomputed(result)
    return result


def _collect(result: Recalculation, workbook: formualizer.Workbook, formulas: list[tuple[Address, Formula]]) -> None:
    for cell, formula in formulas:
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
            if type(value) is not float:
                value = 0.0 if value is None else from_engine(value)
                if isinstance(value, CellError) and value.code in ENGINE_OBSTACLES:
                    result.uncomputed.setdefault(cell, ENGINE_OBSTACLES[value.code])
            result.values[member] = value if value == value else CellError("#NUM!")


def _find_reasons(result: Recalculation, workbook: formualizer.Workbook, calls: running.XlrelCalls) -> None:
    """The engine does not say which cell is calling, so each failed one is computed again with a number of its own.

    Numbering every cell from the start would keep the engine from sharing formulas, which triples its loading time.
    """
    failed = {cell for cell, value in result.values.items() if type(value) is CellError}
    failed |= {anchor for anchor, area in result.extents.items() if not failed.isdisjoint(area)}
    cells = [cell for cell in result.xlrel_cells if cell in failed and cell not in result.reasons]
    for site, cell in enumerate(cells, 1):
        workbook.set_formula(*cell, "=" + rewrite(result.book, cell, result.book.formula(cell), str(site))[0])
    if cells:
        workbook.evaluate_all()
    for site, failures in calls.failures.items():
        _note_reasons(result, cells[site - 1], failures)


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
        for area in (result.extents.pop(cell, None), result.book.formula(cell).extent, Area.at(cell)):
            for member in area or ():
                result.values.pop(member, None)
    result.xlrel_cells = [cell for cell in result.xlrel_cells if cell not in result.uncomputed]
