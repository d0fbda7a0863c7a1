"""Comparing what a file stores with what is computed from its formulas."""

import math
import re
from collections.abc import Collection

from xlrel.cells import Cell, CellError
from xlrel.workbook.addresses import Address
from xlrel.workbook.book import Book, Formula
from xlrel.workbook.dependencies import Readers
from xlrel.workbook.signatures import VOLATILE
from xlrel.workbook.xlsx.saving import value_xml

TOLERANCE = 1e-7
_UNSTEADY_CALL = re.compile(rf"\b(?:{'|'.join(VOLATILE)}|REL_VERSION)\(", re.IGNORECASE)


def unsteady_cells(book: Book) -> Collection[Address]:
    """The formulas that depend on the clock, on dice or on the version, and so need not give their stored value."""
    return Readers(book).downstream(cell for cell, formula in book.formulas() if _UNSTEADY_CALL.search(formula.text))


def rounding_noise(formula: Formula) -> float:
    """A difference of nearly equal numbers is rounding noise, which no two programs share."""
    return 1e-12 if "-" in formula.text else 0.0


def agree(stored: Cell, fresh: Cell, noise: float = 0.0) -> bool:
    """Calc stores TRUE as 1, and some programs store an error as text."""
    if isinstance(stored, float) and isinstance(fresh, float | bool):
        return math.isclose(stored, fresh, rel_tol=TOLERANCE, abs_tol=noise)
    if isinstance(fresh, CellError):
        return value_xml(stored)[1] == value_xml(fresh)[1]
    return stored == fresh and type(stored) is type(fresh)
