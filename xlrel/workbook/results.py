"""What a recalculation gives: the values, and what went wrong where."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property

from xlrel.cells import Cell, CellError, Grid
from xlrel.formulas.syntax import Error
from xlrel.workbook.addresses import Address, Area
from xlrel.workbook.book import Book, Position, positions_in
from xlrel.workbook.dependencies import areas_read
from xlrel.workbook.memory import without_garbage_collection
from xlrel.workbook.resolving import resolve, walk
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
    warnings: dict[Address, list[str]] = field(default_factory=dict)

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
        if precedent := self.passed_on_from(cell):
            return f"It comes from {precedent}."
        return _USUAL_REASONS.get(code, "The formula has no result.")

    def passed_on_from(self, cell: Address) -> Address | None:
        """The first cell that a formula reads which holds the same error, unless it has a reason of its own."""
        source, error = self.book.formula_cell(cell), self.value(cell)
        if source and cell not in self.reasons:
            for area in areas_read(self.book, source):
                for position in positions_in(area, self._failed[area.sheet]):
                    if self.value(precedent := Address(area.sheet, *position)) == error:
                        return precedent
        return None

    @cached_property
    def _failed(self) -> dict[str, set[Position]]:
        failed: dict[str, set[Position]] = defaultdict(set)
        for sheet in (*self.book.sheets.values(), *self.book.linked.values()):
            failed[sheet.name] = {position for position, value in sheet.values.items() if type(value) is CellError}
        for cell, value in self.values.items():
            if type(value) is CellError:
                failed[cell.sheet].add(cell[1:])
        return failed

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
