"""What a spreadsheet program hands over of its open workbook, so that a result cell can be traced in it.

Formulas are as an .xlsx file holds them: English names, commas, A1 references, `Sheet!A1`, and `'My sheet'!A1`.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple, Protocol

from xlrel.cells import Grid
from xlrel.workbook.addresses import Area
from xlrel.workbook.book import Book, Table


class Outline(NamedTuple):
    """Everything but the cells."""

    #: The workbook's file name, for a report.
    title: str
    #: The worksheets, in their order.
    sheets: Sequence[str]
    #: For each defined name: the sheet that it is local to or None, the name, and its formula as seen from A1.
    names: Sequence[tuple[str | None, str, str]]
    #: For each table: its name, and its place and column headers.
    tables: Sequence[tuple[str, Table]] = ()
    date_1904: bool = False


class ArrayFormula(NamedTuple):
    extent: Area
    text: str
    #: Whether it spills as far as its result reaches.
    dynamic: bool = False


class Formulas(NamedTuple):
    """The formulas of an area, as rows. Empty rows at its end, and empty columns at its right, may be left off."""

    #: A plain formula with its "=", or an empty text. What stands in a cell of `arrays` is passed over.
    rows: Sequence[Sequence[str]]
    #: Every array formula that fills a cell of the area, even if it starts outside.
    arrays: Sequence[ArrayFormula] = ()


class CellSource(Protocol):
    """It reads the workbook as it is now, and changes no cell. Each method is one trip to the host."""

    def outline(self) -> Outline: ...

    def formulas(self, areas: Sequence[Area]) -> Sequence[Formulas]:
        """These areas may take in the calling cell and cells that depend on it, so reading must compute nothing.

        An area may be whole columns, which the host cuts to the part of the sheet that is in use.
        """
        ...

    def values(self, areas: Sequence[Area]) -> Sequence[Grid]:
        """Numbers (dates too), text, logical values, errors, and None for a blank or a formula not yet calculated.

        These areas hold only precedents of the call and cells with no formula. They may be cut as those of `formulas`.
        """
        ...


@dataclass(frozen=True, eq=False)
class Reference:
    """An argument that is cells of the workbook, for a parameter that is taken by reference.

    Where such an argument is an expression or a typed value, the host passes its value as usual.
    """

    #: The open workbook, or one that was read whole from a file.
    source: CellSource | Book
    #: Several for a union, as in (C5, C9).
    areas: tuple[Area, ...]
    #: The cells of the calling formula, if the host knows them.
    caller: Area | None = None
    #: The values as the host would pass them otherwise, with dates as dates. Without them, `source` is asked.
    values: Grid | None = None


class NewSheet(NamedTuple):
    """A sheet for the host to add to its workbook. Rows and columns count from 1."""

    #: One that the workbook does not have yet.
    name: str
    #: From A1. Text is to stay text, even if it looks like a formula, a number or a date.
    values: Grid
    #: The row, the column and the text of each plain formula.
    formulas: Sequence[tuple[int, int, str]]
    #: Cells that offer a drop-down list, and the cells of this sheet that hold the list.
    lists: Sequence[tuple[Area, Area]]
    #: Cells to set in bold, cells to shade as inputs, and cells with their number format.
    headings: Sequence[Area]
    inputs: Sequence[Area]
    formats: Sequence[tuple[Area, str]]
    #: Of the first columns, in characters.
    widths: Sequence[float]
