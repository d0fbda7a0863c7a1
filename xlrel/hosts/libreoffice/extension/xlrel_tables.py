"""Finds the cells of a table that an add-in got as values. Calc passes cells only where nothing else may stand."""

from __future__ import annotations

from typing import Any

import xlrel_cells
from com.sun.star.sheet import CellFlags
from xlrel_survey import Call, Place, Survey, calls_in
from xlrel_text import Area


class Tables:
    """Reading every formula takes long in a large document. So the cells that held such calls are read first, unless
    formulas have come or gone since.
    """

    def __init__(self) -> None:
        self._known: dict[tuple[str, str], tuple[list[str], set[Place]]] = {}

    def places(self, document: Any, name: str, result: Area, position: int, rows: Any) -> list[Area | None]:
        """Where calls of `name` on that result have these values as that argument. None stands for no cells."""
        survey, key = Survey(document), (document.RuntimeUID, name)
        layout = [sheet.queryContentCells(CellFlags.FORMULA).RangeAddressesAsString for sheet in survey.sheets.values()]
        known_layout, cells = self._known.get(key, ([], set()))
        if layout == known_layout:
            calls = [call for cell in cells for call in calls_in(_formula(document, cell), name, cell)]
            if found := _matching(survey, calls, result, position, rows):
                return found
        calls = list(survey.calls(name))
        self._known[key] = layout, {call.place for call in calls}
        return _matching(survey, calls, result, position, rows) or [None]


def _formula(document: Any, cell: Place) -> str:
    return document.Sheets.getByName(cell.sheet).getCellByPosition(cell.column - 1, cell.row - 1).Formula


def _matching(survey: Survey, calls: list[Call], result: Area, position: int, rows: Any) -> list[Area | None]:
    areas = dict.fromkeys(
        survey.area(call.arguments[position], call.place)
        for call in calls
        if len(call.arguments) > position and survey.area(call.arguments[0], call.place) in (result, None)
    )
    found: list[Area | None] = [area for area in areas if area and _holds(survey.document, area, rows)]
    return found or [None] * (None in areas)


def _holds(document: Any, area: Area, rows: Any) -> bool:
    if not isinstance(rows, tuple) or area.shape != (len(rows), len(rows[0])):
        return False
    cells = xlrel_cells.cells_of(document, area)
    typed, formulas = xlrel_cells.contents(cells, xlrel_cells.TYPED), xlrel_cells.contents(cells, CellFlags.FORMULA)
    return all(
        (r, c) in formulas or value == typed.get((r, c), "") or (isinstance(value, float) and document.CalcAsShown)
        for r, row in enumerate(rows, area.top)
        for c, value in enumerate(row, area.left)
    )
