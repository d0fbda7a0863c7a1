"""Why a cell holds an error, where that error starts, and what an analysis warns of."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import xlrel_calling
import xlrel_cells
import xlrel_rewriting
import xlrel_text
from com.sun.star.sheet import FormulaResult
from xlrel_calling import Notes
from xlrel_pipe import SETTINGS
from xlrel_survey import Place, Survey

_MOST_REASONS = 6
_CIRCULAR = (522, 523)
_NO_ERROR = "The selected cell holds no error."


def explanation(document: Any, cell: Any) -> str:
    xlrel_calling.worker.try_again()
    survey, selected = Survey(document), Place(*xlrel_cells.area_of(cell)[:3])
    notes = _notes(survey, selected)
    if cell.getError():
        place, reasons = _origin(survey, selected, notes)
        return reasons if place == selected else f"The error starts in {place}.\n\n{reasons}"
    said = [_NO_ERROR, *(f"Warning: {warning}" for warning in dict.fromkeys(notes.warnings))]
    # A banner shows words in place of the error that it finds.
    if not notes.warnings and (fault := next(_errors_read(survey, selected), None)):
        place, reasons = _origin(survey, fault, _notes(survey, fault))
        said += [f"It reads an error that starts in {place}.", reasons]
    return "\n\n".join(said)


def _cell(survey: Survey, place: Place) -> Any:
    return survey.sheets[place.sheet].getCellByPosition(place.column - 1, place.row - 1)


def _own_calls(formula: str) -> Iterator[tuple[str, list[str]]]:
    for function, start in xlrel_text.called(formula):
        if (name := function.replace(xlrel_text.LONG_PREFIX, "")) in SETTINGS["functions"]:
            yield name, xlrel_text.arguments(formula[start:])


def _notes(survey: Survey, place: Place) -> Notes:
    """Compute a cell once more, and listen."""
    cell, notes = _cell(survey, place), Notes()
    formulas = [cell.Formula, *(survey.spelled_out(text, place) or "" for text in xlrel_text.operands(cell.Formula))]
    if cell.Type.value != "FORMULA" or not any(any(_own_calls(formula)) for formula in formulas):
        return notes
    cell.getError()  # what it reads is computed now, and is not heard
    is_array = cell.Formula.startswith("{")
    xlrel_calling.listening.append(notes)
    try:
        with xlrel_rewriting.unnoticed(survey.document) as before_a_change:
            before_a_change()
            xlrel_rewriting.enter_again(xlrel_cells.array_of(cell) if is_array else cell, is_array)
            cell.getError()
            xlrel_calling.listening[-1] = Notes()  # nor are the cells that read it
    finally:
        xlrel_calling.listening.pop()
    return notes


def _errors_read(survey: Survey, place: Place) -> Iterator[Place]:
    cell = _cell(survey, place)
    for area in survey.areas_read(cell.Formula if cell.Type.value == "FORMULA" else "", place):
        for at in xlrel_cells.cells_of(survey.document, area).queryFormulaCells(FormulaResult.ERROR).RangeAddresses:
            yield Place(area.sheet, at.StartRow + 1, at.StartColumn + 1)


def _origin(survey: Survey, place: Place, notes: Notes) -> tuple[Place, str]:
    """Follows an error upstream, to the first cell that has a reason of its own or reads no error."""
    seen = {place}
    while not any(notes.reasons):
        code = _cell(survey, place).getError()
        upstream = [fault for fault in _errors_read(survey, place) if fault not in seen]
        if not upstream:
            return place, _calcs_own_reason(_cell(survey, place))
        place = next((fault for fault in upstream if _cell(survey, fault).getError() == code), upstream[0])
        seen.add(place)
        notes = _notes(survey, place)
    return place, "\n\n".join(list(dict.fromkeys(filter(None, notes.reasons)))[:_MOST_REASONS])


def _calcs_own_reason(cell: Any) -> str:
    """Calc refuses some calls before they reach xlrel."""
    if cell.getError() in _CIRCULAR:
        return "It is in a circular reference: the formula reads its own cell, directly or through others."
    for name, arguments in _own_calls(cell.Formula):
        declared = SETTINGS["functions"][name]
        parameters = declared["parameters"]
        if len(arguments) > len(parameters):
            return f"{len(arguments)} arguments are too many for {name}, which takes {len(parameters)}."
        for i, parameter in enumerate(parameters[: declared["required"]]):
            if i >= len(arguments) or not arguments[i]:
                return f"{parameter} is blank, but it is required."
        if 0 in declared["references"]:
            return (
                f"{parameters[0]} must be a reference to one cell or one range of this workbook, such as C25: put an "
                "expression, or several results, in cells side by side and point at those."
            )
    return f"xlrel did not make this error. {cell.String} comes from the formula itself."
