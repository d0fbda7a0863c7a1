"""Workbook files and lone formulas, computed with xlrel's functions."""

from pathlib import Path

from xlrel.cells import CellError, Value
from xlrel.functions.add_in import XLREL
from xlrel.workbook.addresses import Address, Area
from xlrel.workbook.book import Book, Formula, Sheet
from xlrel.workbook.dependencies import areas_read
from xlrel.workbook.recalculation import recalculate
from xlrel.workbook.results import Recalculation
from xlrel.workbook.xlsx import reading
from xlrel.workbook.xlsx.package import Package


def read_book(package: Package) -> Book:
    return reading.read_book(package, XLREL)


def recalculate_file(path: Path) -> Recalculation:
    return recalculate(read_book(Package.open(path)))


def evaluate(formula: str) -> Value:
    """One formula with no workbook around it. An error carries its reason."""
    return evaluate_with_warnings(formula)[0]


def evaluate_with_warnings(formula: str) -> tuple[Value, list[str]]:
    cell = Address("xlrel.formula", 1, 1)
    sheet = Sheet(cell.sheet, formulas={(1, 1): Formula(formula, (1, 1), Area.at(cell), dynamic=True)})
    book = Book(XLREL, {cell.sheet: sheet})
    if areas := areas_read(book, cell):
        reason = f"There is no workbook in which to look up {areas[0].cells_text}: type the values in."
        return CellError("#REF!", reason), []
    result = recalculate(book)
    if cell in result.uncomputed:
        obstacle = result.uncomputed[cell]
        return CellError("#NAME?" if "not known" in obstacle else "#VALUE!", f"It cannot be computed: {obstacle}."), []
    result.values.update(list(result.errors()))
    grid = result.grid(result.extents[cell])
    return grid if result.extents[cell].size > 1 else grid[0][0], result.warnings.get(cell, [])
