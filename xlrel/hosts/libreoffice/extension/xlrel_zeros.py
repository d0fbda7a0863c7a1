"""Tells a real 0 from the 0 that Calc passes for a blank cell (to an add-in) or an omitted argument (to Basic).

Calc does not say which cell is calling, so every call of the function is looked at. Those that agree with the
arguments wherever they hold constants may be the caller, and they must all say the same about the 0.
"""

from __future__ import annotations

import re
import time
from collections.abc import Iterator
from typing import Any

_TOKENS = re.compile(r""""(?:[^"]|"")*"|'(?:[^']|'')*'|[({]|[)}]|;|[^"'(){};]+""")
_REFERENCE = re.compile(r"(?:\$?(?:'((?:[^']|'')*)'|([^.'\s;()]+))\.)?(\$?[A-Z]{1,3}\$?[0-9]+)")
_PASSES_CELLS_ON = re.compile(
    r"(?:[A-Z.]+\.)?(?:INDEX|OFFSET|INDIRECT|IFS?|IFERROR|CHOOSE|SWITCH|[VHX]?LOOKUP)\(.*\)", re.DOTALL
)
FORMULAS = 16  # com.sun.star.sheet.CellFlags.FORMULA
_BLANK, _OMITTED, _PERHAPS_BLANK, _UNKNOWN = object(), object(), object(), object()
_EMPTY = (_BLANK, _OMITTED, _PERHAPS_BLANK)
# Looking at thousands of calls for each of them would take minutes. Calls that follow one another this closely
# belong to one recalculation, in which no constant changes.
_MANY_CALLS, _SAME_RECALCULATION_SECONDS = 200, 0.05


class Doubt(Exception):
    """The 0 at this position may or may not be real."""

    def __init__(self, position: int) -> None:
        self.position = position


class Zeros:
    def __init__(self) -> None:
        self._kept: dict[tuple[str, str], list[list[Any]]] = {}
        self._last_call = 0.0
        #: A document cannot be found while it is loading, so it must then be calculated again.
        self.missed_a_caller = False

    def note_call(self) -> None:
        self._last_call = time.monotonic()

    def unreal(self, documents: list[Any], name: str, arguments: list[Any], zeros: list[int]) -> list[int]:
        """Those of the positions `zeros` at which the formula has a blank cell or nothing."""
        if time.monotonic() - self._last_call > _SAME_RECALCULATION_SECONDS:
            self._kept.clear()
        calls = [call for document in documents for call in self._calls(document, name, len(arguments))]
        possible = (call for call in calls if all(map(_could_be, call, arguments)))
        first = next(possible, None)
        if first is None:
            self.missed_a_caller = True
            raise Doubt(zeros[0])
        if not any(call[i] in _EMPTY for call in calls for i in zeros):
            return []
        callers = [first, *possible]
        found = [i for i in zeros if any(call[i] in _EMPTY for call in callers)]
        for position in found:
            if not all(call[position] in (_BLANK, _OMITTED) for call in callers):
                raise Doubt(position)
        return found

    def _calls(self, document: Any, name: str, length: int) -> list[list[Any]]:
        key = (document.RuntimeUID, name)
        calls = self._kept.get(key) or [call + [None] * (length - len(call)) for call in _calls(document, name)]
        if len(calls) > _MANY_CALLS:
            self._kept[key] = calls
        return calls


def _could_be(held: Any, given: Any) -> bool:
    if isinstance(held, float) and isinstance(given, float):
        return abs(held - given) <= 1e-12 * abs(given)
    return held in (_UNKNOWN, _PERHAPS_BLANK) or (given in (0, None) if held in _EMPTY else held == given)


def _calls(document: Any, name: str) -> Iterator[list[Any]]:
    """What each call of the function holds in each argument."""
    opening = re.compile(rf"(?<!\w){name}\(", re.IGNORECASE)
    for sheet in document.Sheets:
        for area in sheet.queryContentCells(FORMULAS):
            for formulas in area.getFormulaArray():
                for formula in formulas:
                    for match in opening.finditer(formula):
                        yield [_held(document, sheet, text) for text in _arguments(formula[match.end() :])]
    for named in document.NamedRanges:
        for match in opening.finditer(named.Content):
            yield [_held(document, document.Sheets[0], text) for text in _arguments(named.Content[match.end() :])]


def _arguments(text: str) -> list[str]:
    arguments, depth = [""], 0
    for token in _TOKENS.findall(text):
        depth += (token in "({") - (token in ")}")
        if depth < 0:
            break
        if token == ";" and not depth:
            arguments.append("")
        else:
            arguments[-1] += token
    return [argument.strip() for argument in arguments]


def _held(document: Any, sheet: Any, text: str) -> Any:
    while text.startswith(("+", "@")) or (text.startswith("(") and _arguments(text[1:]) == [text[1:-1].strip()]):
        text = text[1:-1].strip() if text.startswith("(") else text[1:].strip()
    if not text:
        return _OMITTED
    if re.fullmatch(r"-?[0-9]+\.?[0-9]*(?:E[-+]?[0-9]+)?", text):
        return float(text)
    if re.fullmatch(r'"[^"]*"', text):
        return text[1:-1]
    if _PASSES_CELLS_ON.fullmatch(text):
        return _PERHAPS_BLANK if _reads_a_blank(document, sheet, text) else _UNKNOWN
    cells = _cells(document, sheet, text)
    if cells is None or cells.Rows.Count * cells.Columns.Count > 1:
        return _UNKNOWN
    cell = cells.getCellByPosition(0, 0)
    # Asking a formula for its value would compute it, in the middle of another calculation.
    kind = cell.Type.value
    return _BLANK if kind == "EMPTY" else cell.Value if kind == "VALUE" else cell.String if kind == "TEXT" else _UNKNOWN


def _reads_a_blank(document: Any, sheet: Any, expression: str) -> bool:
    """Whether a lookup or a choice could come up with a blank cell."""
    if re.search(r"OFFSET\(|INDIRECT\(", expression):
        return True
    for piece in re.findall(r"""(?:'(?:[^']|'')*'|[\w$.:])+""", re.sub(r'"[^"]*"', "", expression)):
        cells = _cells(document, sheet, piece)
        if cells is not None and cells.queryEmptyCells().Count:
            return True
    return False


def _cells(document: Any, sheet: Any, text: str) -> Any:
    """The cells of a reference or a name; None if the text is neither."""
    first, _, last = text.partition(":")
    start, end = _REFERENCE.fullmatch(first), _REFERENCE.fullmatch(last or first)
    if start and end:
        named = (start[1] or "").replace("''", "'") or start[2]
        if named and not document.Sheets.hasByName(named):
            return None
        return (document.Sheets.getByName(named) if named else sheet).getCellRangeByName(f"{start[3]}:{end[3]}")
    for names in (sheet.NamedRanges, document.NamedRanges):
        if names.hasByName(text):
            return names.getByName(text).getReferredCells()
    return None
