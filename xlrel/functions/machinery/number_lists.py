"""A list of numbers as people keep it: under a title, a header and a unit, in one convention, and with gaps."""

import re
from itertools import chain
from typing import Any, NamedTuple

import numpy as np

from xlrel.arrays import Array
from xlrel.cells import Grid, clean, is_blank, shown
from xlrel.errors import InputError
from xlrel.functions.machinery.number_text import (
    Convention,
    ambiguous,
    is_number,
    may_be_thousands,
    spelling,
    to_number,
)

_LIMIT = re.compile(r"(?:(?P<below><=?|≤|＜)|>=?|≥|＞) ?(?P<number>.+)")
# A title, a subtitle, a header and a unit, and one to spare. More text than that is data of another kind.
_MOST_HEADING_LINES = 5
_STARTS_AS_NUMBER = r"(?:[<>≤≥＜＞~≈=(]+ ?|(?:ca?|approx)\.? ?|about )?[-+]?[.,]?[0-9]"
# "12 kN", "1.2.3" or "<5" at the top of a list is an entry, not its header.
_ENTRY = re.compile(_STARTS_AS_NUMBER + r"[0-9.,'’ ]*[^0-9 ]{0,6}[0-9]?|[<>≤≥＜＞] ?\w+", re.IGNORECASE)
# Under the first text, an entry is likelier: "31.5 (cracked)" and "n/a" are, but not "28-day strength" or "1/s".
_ENTRY_UNDER_A_HEADER = re.compile(
    rf"(?![0-9]+[- ]?(?:d|days?|years?|yr|h|hours?|min) [a-z]|1/[a-z]|10[\^⁻²³⁶]){_STARTS_AS_NUMBER}.*"
    r"|n[./ ]*[ad]\.?|nan|null|none|nil|missing|unknown|tb[acd]|error|failed|broken|run[- ]?out|bdl"
    r"|\?+|#.{3,}|[-+]?inf|[<>≤≥＜＞] ?\w+",
    re.IGNORECASE,
)
# Entries within this factor of the others look like one of them. It is far from the 1000 that a wrong mark makes.
_ALIKE = 5


class Entries(NamedTuple):
    """Both have the shape of the range."""

    #: NaN for a blank cell and for the heading.
    values: Array
    #: -1 for an entry such as "<5", 1 for one such as ">800", and 0 for a plain number.
    sides: Array


def read_list(name: str, grid: Grid, *, takes_limits: bool = False) -> Entries:
    cells, shape = list(chain.from_iterable(grid)), (len(grid), len(grid[0]))
    values, sides = np.full(len(cells), np.nan), np.zeros(len(cells))
    if set(map(type, cells)) == {float} and np.isfinite(numbers := np.array(cells)).all():
        return Entries(numbers.reshape(shape), sides.reshape(shape))
    filled = {i: cell for i, cell in enumerate(cells) if not is_blank(cell)}
    heading = _heading(filled, shape) if len(cells) > 1 else []
    entries = {i: cell for i, cell in filled.items() if i not in heading}
    if not entries:
        raise InputError(f"{name} holds only text, such as {shown(cells[heading[0]])}, but it needs numbers.")
    for i, cell in entries.items():
        limit = _LIMIT.fullmatch(clean(cell)) if takes_limits and isinstance(cell, str) else None
        if limit and is_number(limit["number"]):
            entries[i], sides[i] = limit["number"], -1 if limit["below"] else 1
    convention = Convention.of(entries.values())
    for i, cell in entries.items():
        values[i] = to_number(_place(name, i, shape), cell, convention)
    _require_like_sizes(name, entries, values, shape)
    return Entries(values.reshape(shape), sides.reshape(shape))


def _place(name: str, index: int, shape: tuple[int, int]) -> str:
    if min(shape) > 1:
        return f"Row {index // shape[1] + 1}, column {index % shape[1] + 1} of {name}"
    return f"Entry {index + 1} of {name}" if max(shape) > 1 else name


def _heading(filled: dict[int, Any], shape: tuple[int, int]) -> list[int]:
    """Where the texts stand that come before the first entry."""
    heading: list[int] = []
    lines, line_length = set(), shape[1] if shape[0] > 1 else 1
    for i, cell in filled.items():
        lines.add(i // line_length)
        if not isinstance(cell, str) or is_number(cell) or len(lines) > _MOST_HEADING_LINES:
            break
        if (_ENTRY_UNDER_A_HEADER if heading else _ENTRY).fullmatch(clean(cell)):
            break
        heading.append(i)
    return heading


def _require_like_sizes(name: str, entries: dict[int, Any], values: Array, shape: tuple[int, int]) -> None:
    """Refuse an entry such as 1.032 if it would be like the others only when read the other way.

    That goes for a number too, where texts mark their thousands: a spreadsheet has then misread it as it was pasted.
    """
    spelled = {i: found for i, cell in entries.items() if isinstance(cell, str) and (found := spelling(cell))}
    smaller = {i: found.value for i, found in spelled.items() if found.as_thousands}
    if any(found.is_grouped for found in spelled.values()):
        smaller |= {i: cell for i, cell in entries.items() if may_be_thousands(cell)}
    if len(smaller) in (0, len(entries)):
        return
    sure = np.abs(values[[i for i in entries if i not in smaller]])
    low, high = sure.min() / _ALIKE, sure.max() * _ALIKE
    for i, small in smaller.items():
        other = small * 1000 if values[i] == small else small
        if low <= abs(other) <= high and not low <= abs(values[i]) <= high:
            reason = f"it reads as {values[i]:.10g}, while the other entries are more like {other:.10g}"
            raise ambiguous(_place(name, i, shape), entries[i], small, reason)
