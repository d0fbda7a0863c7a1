"""The workbook that is open in Excel, as XlrelReading.bas answers for it."""

from collections.abc import Sequence
from typing import Any

from xlrel.cells import Grid, to_grid
from xlrel.errors import InputError
from xlrel.hosts.excel.conversation import Ask
from xlrel.hosts.excel.r1c1 import as_seen_from_a1
from xlrel.workbook.addresses import Area, split_sheet
from xlrel.workbook.book import Table
from xlrel.workbook.sources import ArrayFormula, Formulas, Outline

#: It starts a question and parts its words. No sheet's name can hold a question mark.
_MARK, _BETWEEN = "xlrel", "?"


def area_of(corners: Sequence[Any]) -> Area:
    sheet, top, left, bottom, right = corners
    return Area(str(sheet), int(top), int(left), int(bottom), int(right))


class ExcelCells:
    def __init__(self, ask: Ask) -> None:
        self._ask = ask

    def outline(self) -> Outline:
        title, sheets, names, tables, date_1904 = self._asked("outline")
        return Outline(
            title,
            list(map(str, sheets)),
            [(*split_sheet(name), as_seen_from_a1(definition)) for name, definition in names],
            [
                (name, Table(area_of(corners), list(map(str, columns)), int(has_header), int(has_totals)))
                for name, corners, columns, has_header, has_totals in tables
            ],
            date_1904,
        )

    def formulas(self, areas: Sequence[Area]) -> list[Formulas]:
        return [_formulas(area, found) for area, found in zip(areas, self._asked("formulas", areas), strict=True)]

    def values(self, areas: Sequence[Area]) -> list[Grid]:
        return list(map(to_grid, self._asked("values", areas)))

    def _asked(self, what: str, areas: Sequence[Area] = ()) -> Any:
        places = (word for area in areas for word in (area.sheet, area.cells_text))
        answer = self._ask(_BETWEEN.join((_MARK, what, *places)))
        if isinstance(answer, str):
            raise InputError(answer)
        return answer


def _formulas(area: Area, found: Sequence[Sequence[Any]]) -> Formulas:
    rows: list[list[str]] = []
    arrays = []
    for corners, text, kind in found:
        extent = area_of(corners)
        if kind != "plain":
            arrays.append(ArrayFormula(extent, text, kind == "dynamic"))
            continue
        # They come row by row, from the left.
        rows += ([] for _ in range(extent.top - area.top + 1 - len(rows)))
        rows[-1] += [""] * (extent.left - area.left - len(rows[-1])) + [text]
    return Formulas(rows, arrays)
