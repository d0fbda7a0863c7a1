"""Excel's lookups. Its approximate ones bisect, whether the list is sorted or not, where formualizer gives up."""

import re
from bisect import bisect_left
from collections.abc import Callable, Sequence
from typing import Any

from xlrel.cells import Cell, CellError, Grid, Value, first_error, to_grid
from xlrel.formulas.excel_math import spelled_number
from xlrel.workbook.engine.values import NOT_COMPUTED

_NOT_FOUND, _WRONG_TYPE, _OUTSIDE = CellError("#N/A"), CellError("#VALUE!"), CellError("#REF!")
_TYPE_ORDER = (float, str, bool)
_WILDCARD = re.compile(r"~[*?~]|.", re.DOTALL)


def _ordered(cell: Any) -> tuple[int, Any]:
    """Numbers come before text, and text before FALSE. Case does not count. Blanks and errors are last."""
    if type(cell) not in _TYPE_ORDER:
        return len(_TYPE_ORDER) + (cell is None), 0
    return _TYPE_ORDER.index(type(cell)), cell.lower() if isinstance(cell, str) else cell


def _equals(key: Cell, wildcards: bool) -> Callable[[Cell], bool]:
    if not (wildcards and isinstance(key, str)):
        return lambda cell: _ordered(cell) == _ordered(key)
    pieces = ({"*": ".*", "?": "."}.get(piece) or re.escape(piece[-1]) for piece in _WILDCARD.findall(key))
    pattern = re.compile(re.sub(r"(?<!\\)(?:\.\*)+", ".*", "".join(pieces)), re.IGNORECASE | re.DOTALL)
    return lambda cell: isinstance(cell, str) and pattern.fullmatch(cell) is not None


def _bisected(key: Cell, entries: Sequence[Cell]) -> int | None:
    """The last entry that is not above the key, if the list ascends. Entries of another type are stepped over."""
    low, high, found, wanted = 0, len(entries) - 1, None, _ordered(key)
    while low <= high:
        middle = (low + high) // 2
        probe = next((i for i in range(middle, high + 1) if type(entries[i]) is type(key)), None)
        if probe is None or _ordered(entries[probe]) > wanted:
            high = middle - 1
        elif _ordered(entries[probe]) < wanted:
            found, low = probe, probe + 1
        else:
            while probe + 1 < len(entries) and _ordered(entries[probe + 1]) == wanted:
                probe += 1
            return probe
    return found


def _descended(key: Cell, entries: Sequence[Cell]) -> int | None:
    """The first entry that equals the key, or else the last before the list falls below it."""
    found, wanted = None, _ordered(key)
    for i, entry in enumerate(entries):
        if type(entry) is type(key):
            if _ordered(entry) <= wanted:
                return i if _ordered(entry) == wanted else found
            found = i
    return found


def _position(key: Cell, entries: Sequence[Cell], side: float) -> int | None:
    if side:
        return (_bisected if side > 0 else _descended)(0.0 if key is None else key, entries)
    if key is None:
        return None
    equals = _equals(key, wildcards=True)
    return next((i for i, entry in enumerate(entries) if equals(entry)), None)


def _number(cell: Any) -> float:
    """NaN for text that spells none."""
    if isinstance(cell, str):
        return {"TRUE": 1.0, "FALSE": 0.0}.get(cell.upper(), spelled_number(cell))
    return float(cell or 0)


def _line(value: Value) -> list[Cell] | None:
    grid = to_grid(value)
    return grid[0] if len(grid) == 1 else [row[0] for row in grid] if len(grid[0]) == 1 else None


def _columns(grid: Grid) -> Grid:
    return [list(column) for column in zip(*grid, strict=True)]


def match(key: Cell, entries: Value, side: Cell = 1.0) -> Cell:
    if error := first_error((key, entries, side)):
        return error
    if (sign := _number(side)) != sign:
        return _WRONG_TYPE
    found = _position(key, _line(entries) or [], sign)
    return _NOT_FOUND if found is None else found + 1.0


def table_lookup(across: bool, key: Cell, table: Value, line: Cell, approximate: Cell = True) -> Cell:
    if error := first_error((key, table, line, approximate)):
        return error
    rows, at, side = _columns(to_grid(table)) if across else to_grid(table), _number(line), abs(_number(approximate))
    if not (at >= 1 and side >= 0):
        return _WRONG_TYPE
    found = _position(key, [row[0] for row in rows], side)
    return _NOT_FOUND if found is None else rows[found][int(at) - 1] if at < len(rows[0]) + 1 else _OUTSIDE


def lookup(key: Cell, entries: Value, *results: Value) -> Cell:
    if error := first_error((key, entries, *results)):
        return error
    grid = to_grid(entries)
    lines = grid if len(grid[0]) > len(grid) else _columns(grid)
    found, choices = _position(key, lines[0], 1), (_line(results[0]) or []) if results else lines[-1]
    return _NOT_FOUND if found is None or found >= len(choices) else choices[found]


def modern_match(key: Cell, entries: Value, mode: Cell = None, order: Cell = None) -> Cell:
    if error := first_error((key, entries, mode, order)):
        return error
    line, side, direction = _line(entries), _number(mode), 1.0 if order is None else _number(order)
    if side == 3:  # a regular expression
        return CellError(NOT_COMPUTED)
    is_bisection = abs(direction) == 2
    if line is None or side not in (-1, 0, 1, 2) or abs(direction) not in (1, 2) or (side == 2 and is_bisection):
        return _WRONG_TYPE
    if is_bisection:
        found = _modern_bisection(key, line, side, direction < 0)
    else:
        found = _nearest(key, line, side, range(len(line))[:: int(direction)])
    return _NOT_FOUND if found is None else found + 1.0


def modern_lookup(key: Cell, entries: Value, results: Value, missing: Value, *modes: Cell) -> Value:
    keys, rows, place = to_grid(entries), to_grid(results), modern_match(key, entries, *modes)
    down = len(keys[0]) == 1 and len(keys) == len(rows)
    if not down and (len(keys), len(keys[0])) != (1, len(rows[0])):
        return _WRONG_TYPE
    if not isinstance(place, float):
        return missing if place is _NOT_FOUND else place
    found = [rows[int(place) - 1]] if down else [[row[int(place) - 1]] for row in rows]
    return found if len(found) * len(found[0]) > 1 else found[0][0]


def _nearest(key: Cell, line: list[Cell], side: float, places: range) -> int | None:
    equals, wanted = _equals(key, wildcards=side == 2), _ordered(key)
    found = next((i for i in places if equals(line[i])), None)
    if found is not None or side in (0, 2):
        return found
    beyond = [i for i in places if not isinstance(line[i], CellError) and (_ordered(line[i]) > wanted) == (side > 0)]
    return (min if side > 0 else max)(beyond, key=lambda i: _ordered(line[i]), default=None)


def _modern_bisection(key: Cell, line: list[Cell], side: float, descends: bool) -> int | None:
    places, wanted = range(len(line))[:: -1 if descends else 1], _ordered(key)
    at = bisect_left(places, wanted, key=lambda i: _ordered(line[i]))
    if at < len(line) and _ordered(line[places[at]]) == wanted:
        return places[at]
    at -= side < 0
    return places[at] if side and 0 <= at < len(line) else None
