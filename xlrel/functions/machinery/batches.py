"""Many separate calls of one function, computed together."""

from collections.abc import Sequence
from typing import Any

from xlrel.cells import Value, is_blank
from xlrel.functions.machinery.calling import call
from xlrel.functions.machinery.registry import Function

_ROWS_AT_ONCE = 50_000


def fits_in_a_range(function: Function, arguments: Sequence[Any]) -> bool:
    """Whether the call is on single cells and gives a single cell, with no warning."""
    item = function.item_position
    if function.references or function.can_warn or not function.gives_one_cell:
        return False
    if item is not None and (item >= len(arguments) or is_blank(arguments[item])):
        return False
    return 0 < len(arguments) <= len(function.parameters) and {list, dict}.isdisjoint(map(type, arguments))


def call_each(function: Function, calls: Sequence[tuple[Any, ...]]) -> list[Value]:
    """The result of each call that fits in a range, as one call on ranges where the function allows that."""
    if len(calls) == 1 or not function.takes_only_cells:
        return [call(function, arguments) for arguments in calls]
    results: list[Value] = []
    width = max(map(len, calls))
    for start in range(0, len(calls), _ROWS_AT_ONCE):
        rows = [row + (None,) * (width - len(row)) for row in calls[start : start + _ROWS_AT_ONCE]]
        # TRUE equals 1, but is not the same argument.
        columns = [list(c) if len(set(c)) > 1 or len(set(map(type, c))) > 1 else c[0] for c in zip(*rows, strict=True)]
        result = call(function, columns)
        results += result[0] if isinstance(result, list) else [result] * len(rows)
    return results
