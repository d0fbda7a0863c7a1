"""Reads an open document, in blocks. Only `values` can make Calc compute a cell."""

from __future__ import annotations

from collections.abc import Iterator
from datetime import datetime, timedelta
from typing import Any

from com.sun.star.sheet import CellFlags
from com.sun.star.util import NumberFormat
from xlrel_pipe import error_of
from xlrel_text import Area

TYPED = CellFlags.VALUE | CellFlags.DATETIME | CellFlags.STRING
_DAYS_IN_THE_CALENDAR = 2_900_000  # about as far as Python's dates reach


def is_range(value: Any) -> bool:
    return hasattr(value, "getRangeAddress")


def area_of(cells: Any) -> Area:
    at = cells.RangeAddress
    return Area(cells.Spreadsheet.Name, at.StartRow + 1, at.StartColumn + 1, at.EndRow + 1, at.EndColumn + 1)


def cells_of(document: Any, area: Area) -> Any:
    sheet = document.Sheets.getByName(area.sheet)
    return sheet.getCellRangeByPosition(area.left - 1, area.top - 1, area.right - 1, area.bottom - 1)


def document_of(cells: Any) -> Any:
    """A range has no direct way to its document."""
    return cells.Spreadsheet.DrawPage.Forms.Parent


def array_of(cell: Any) -> Any:
    array = cell.Spreadsheet.createCursorByRange(cell)
    array.collapseToCurrentArray()
    return array


def contents(cells: Any, kinds: int) -> dict[tuple[int, int], Any]:
    """By row and column: the texts of the formulas, or else the values of those kinds of typed cell."""
    found: dict[tuple[int, int], Any] = {}
    for block in cells.queryContentCells(kinds):
        at = block.RangeAddress
        rows = block.getFormulaArray() if kinds == CellFlags.FORMULA else block.getDataArray()
        for row, entries in enumerate(rows, at.StartRow + 1):
            for column, entry in enumerate(entries, at.StartColumn + 1):
                found[row, column] = entry
    return found


def formatted_as(document: Any, cells: Any, kinds: int) -> Iterator[Any]:
    """The parts of a range whose number format is of one of these kinds."""
    formats = document.NumberFormats
    for alike in cells.UniqueCellFormatRanges:
        key = alike.NumberFormat
        if key and formats.getByKey(key).Type & kinds:
            yield alike


def dates_in(document: Any, cells: Any) -> dict[tuple[int, int], float | None]:
    """The serial number of each cell that shows a date or a time; None for a formula, which must not be computed."""
    found: dict[tuple[int, int], float | None] = {}
    for part in formatted_as(document, cells, NumberFormat.DATETIME):
        found.update(contents(part, CellFlags.VALUE | CellFlags.DATETIME))
        found.update(dict.fromkeys(contents(part, CellFlags.FORMULA)))
    return found


def as_date(document: Any, serial: float) -> dict[str, str]:
    start = document.NullDate
    days = timedelta(seconds=round(86_400 * min(max(serial, 0), _DAYS_IN_THE_CALENDAR)))
    return {"date": (datetime(start.Year, start.Month, start.Day) + days).isoformat()}


class Source:
    """Answers the worker's questions about a document."""

    def __init__(self, document: Any) -> None:
        self._document = document
        self._ends: dict[str, Any] = {}

    def answer(self, question: str, areas: list[Any]) -> Any:
        if question == "outline":
            return self._outline()
        read = self._formulas if question == "formulas" else self.values
        return [read(Area(*area)) for area in areas]

    def _outline(self) -> dict[str, Any]:
        document = self._document
        scopes = [(None, document), *((sheet.Name, sheet) for sheet in document.Sheets)]
        return {
            "title": document.Title,
            "sheets": document.Sheets.ElementNames,
            "names": [
                (scope, named.Name, named.Content, named.ReferencePosition.Row, named.ReferencePosition.Column)
                for scope, owner in scopes
                for named in owner.NamedRanges
            ],
            "tables": [_table(table) for table in document.DatabaseRanges],
            "date_1904": document.NullDate.Year == 1904,
        }

    def _in_use(self, area: Area) -> Any:
        """The cells of an area up to the end of what its sheet holds; None if there are none."""
        if area.sheet not in self._ends:
            cursor = self._document.Sheets.getByName(area.sheet).createCursor()
            cursor.gotoEndOfUsedArea(False)
            self._ends[area.sheet] = area_of(cursor)
        end = self._ends[area.sheet]
        cut = area._replace(bottom=min(area.bottom, end.bottom), right=min(area.right, end.right))
        return cells_of(self._document, cut) if min(cut.shape) > 0 else None

    def _formulas(self, area: Area) -> dict[str, Any]:
        cells = self._in_use(area)
        plain: list[tuple[int, int, str]] = []
        arrays: list[tuple[Area, str]] = []
        for (row, column), text in contents(cells, CellFlags.FORMULA).items() if cells else ():
            if not text.startswith("{"):
                plain.append((row, column, text))
            elif not any(extent.holds(area.sheet, row, column) for extent, _ in arrays):
                cell = cells.getCellByPosition(column - area.left, row - area.top)
                arrays.append((area_of(array_of(cell)), text[1:-1]))
        return {"plain": plain, "arrays": arrays}

    def values(self, area: Area) -> list[list[Any]]:
        cells = self._in_use(area)
        if cells is None:
            return [[None]]
        rows = [list(row) for row in cells.getDataArray()]
        formulas = cells.getFormulaArray() if any("" in row for row in rows) else ()
        for r, row in enumerate(rows):
            for c, value in enumerate(row):
                if value is None:
                    row[c] = error_of(cells.getCellByPosition(c, r).getError())
                elif value == "" and not formulas[r][c]:
                    row[c] = None
        if any(0 in row or 1 in row for row in rows):
            self._mark_logicals(cells, area, rows)
        return rows

    def _mark_logicals(self, cells: Any, area: Area, rows: list[list[Any]]) -> None:
        """Calc's TRUE is a 1 with a format."""
        for part in formatted_as(self._document, cells, NumberFormat.LOGICAL):
            for at in part.RangeAddresses:
                for row in rows[at.StartRow + 1 - area.top : at.EndRow + 2 - area.top]:
                    for c in range(at.StartColumn + 1 - area.left, at.EndColumn + 2 - area.left):
                        row[c] = bool(row[c]) if row[c] in (0, 1) else row[c]

    def with_dates(self, area: Area, rows: list[list[Any]]) -> list[list[Any]]:
        """The values of an area, with those that it shows as dates turned into dates."""
        rows = [list(row) for row in rows]
        for row, column in dates_in(self._document, cells_of(self._document, area)):
            if isinstance(serial := rows[row - area.top][column - area.left], float):
                rows[row - area.top][column - area.left] = as_date(self._document, serial)
        return rows


def column_headers(table: Any) -> list[str]:
    """Those of a database range. One that a formula gives is left empty."""
    area = area_of(table.ReferredCells)
    typed = contents(table.ReferredCells.getCellRangeByPosition(0, 0, area.shape[1] - 1, 0), TYPED)
    headers = (typed.get((area.top, column), "") for column in range(area.left, area.right + 1))
    return [f"{header:.15g}" if isinstance(header, float) else header for header in headers]


def _table(table: Any) -> tuple[Any, ...]:
    area = area_of(table.ReferredCells)
    return table.Name, area, column_headers(table), int(table.ContainsHeader), int(table.TotalsRow)
