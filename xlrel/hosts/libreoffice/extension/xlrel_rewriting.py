"""Enters formulas again, so that their calls are bound as they should be. None of it shows in Undo."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from typing import Any

import xlrel_cells
from com.sun.star.sheet import CellFlags
from com.sun.star.sheet.FormulaMapGroupSpecialOffset import MACRO
from com.sun.star.util import NotLockedException
from xlrel_calling import watch
from xlrel_pipe import SETTINGS
from xlrel_text import LONG_PREFIX

_LONG_NAME = re.compile(re.escape(LONG_PREFIX), re.IGNORECASE)
# Excel saves a call as [1]!REL_BETA(...). Text in quotation marks is matched so that it is passed over.
_BOUND_TO_EXCEL = re.compile(rf'"[^"]*"|\[\d+\]!(?P<name>{"|".join(SETTINGS["functions"])})(?=\()', re.IGNORECASE)


@contextmanager
def unnoticed(document: Any) -> Iterator[Callable[[], None]]:
    """Changes that leave nothing to undo or to save. Call what it gives before each: Calc turns Undo on after one."""
    was_modified, undo = document.isModified(), document.UndoManager
    with watch.paused(), ExitStack() as locks:

        def before_a_change() -> None:
            locks.close()
            undo.lock()
            locks.callback(_unlock, undo)

        document.lockControllers()
        try:
            yield before_a_change
        finally:
            document.unlockControllers()
            if document.isModified() and not was_modified:
                document.setModified(False)


def _unlock(undo: Any) -> None:
    with suppress(NotLockedException):
        undo.unlock()


def _turn(position: tuple[int, int]) -> tuple[int, int]:
    """Calc keeps like formulas in a column as one group, and a change costs as much as the groups beside it are long.

    So the even rows go first, each halving a group, and then the odd ones, each joining two groups of one length.
    """
    row = position[0]
    return (1, (row + 1) & -(row + 1)) if row % 2 else (0, -(row & -row))


def _cells_matching(document: Any, pattern: re.Pattern[str]) -> Iterator[tuple[Any, bool]]:
    """The cells whose formula has the pattern outside quotation marks, each array as a whole, and whether it is one."""
    for sheet in document.Sheets:
        formulas = xlrel_cells.contents(sheet, CellFlags.FORMULA)
        found = (at for at, text in formulas.items() if any(match[0][0] != '"' for match in pattern.finditer(text)))
        for row, column in sorted(found, key=_turn):
            cell = sheet.getCellByPosition(column - 1, row - 1)
            if not formulas[row, column].startswith("{"):
                yield cell, False
            elif xlrel_cells.area_of(array := xlrel_cells.array_of(cell))[1:3] == (row, column):
                yield array, True


def bind_excels_calls(document: Any) -> None:
    def unbound(formula: str) -> str:
        return _BOUND_TO_EXCEL.sub(lambda match: match["name"] or match[0], formula)

    with unnoticed(document) as before_a_change:
        for cells, is_array in _cells_matching(document, _BOUND_TO_EXCEL):
            before_a_change()
            if is_array:
                cells.setArrayFormula(unbound(cells.getCellByPosition(0, 0).Formula[1:-1]))
            else:
                cells.Formula = unbound(cells.Formula)


def hand_calls_to_basic(document: Any) -> None:
    """An older Calc would save a typed call under the add-in's long name, which Excel does not know."""
    mapper = document.createInstance("com.sun.star.sheet.FormulaOpCodeMapper")
    macro = mapper.getAvailableMappings(0, 0)[MACRO].Token.OpCode  # from the group of special codes
    external = mapper.OpCodeExternal

    def plain(token: Any) -> Any:
        if token.OpCode == external and _LONG_NAME.match(token.Data):
            token.OpCode, token.Data = macro, _LONG_NAME.sub("", token.Data)
        return token

    with unnoticed(document) as before_a_change:
        for cells, is_array in _cells_matching(document, _LONG_NAME):
            before_a_change()
            enter_again(cells, is_array, plain)


def enter_again(cells: Any, is_array: bool, change: Callable[[Any], Any] = lambda token: token) -> None:
    """By its tokens: as text, a plain name would always come to mean the add-in."""
    if is_array:
        cells.setArrayTokens(tuple(map(change, cells.getArrayTokens())))
    else:
        cells.setTokens(tuple(map(change, cells.getTokens())))
