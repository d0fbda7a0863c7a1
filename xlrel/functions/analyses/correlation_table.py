"""Reading the table of correlations, as people lay it out."""

import unicodedata
from collections.abc import Collection, Sequence
from typing import Any

import numpy as np

from xlrel.arrays import Array
from xlrel.cells import Grid, clean, is_blank, shown
from xlrel.errors import InputError, RangeError, suggestion
from xlrel.formulas.margin_text import find_name
from xlrel.functions.machinery.number_text import SMALL, is_number, to_number
from xlrel.limit_state.variables import Variable


def read_correlation(table: Grid, variables: Sequence[Variable]) -> Array:
    """A square matrix, with or without the names along its edges, or rows of name, name, rho."""
    names = [variable.name for variable in variables]
    rows = [row for row in table if not all(map(is_blank, row))]
    if not any(_is_word(cell) for row in rows for cell in row):
        return _matrix(table, variables)
    while len(rows) > 1 and sum(not is_blank(cell) for cell in rows[0]) == 1:  # a title
        rows = rows[1:]
    while all(is_blank(row[0]) for row in rows):
        rows = [row[1:] for row in rows]
    if all(len(row) >= 3 and _is_word(row[0]) and _is_word(row[1]) for row in rows):
        has_header = _is_word(rows[0][2]) and len(rows) > 1
        pairs = [(row[0], row[1], row[2]) for row in rows[has_header:]]
    else:
        has_side = any(_is_word(row[0]) for row in rows[1:])
        sides = [row[0] for row in rows[1:]] if has_side else rows[0]
        pairs = [
            (side, top, cell)
            for side, row in zip(sides, rows[1:], strict=False)
            for top, cell in zip(rows[0][has_side:], row[has_side:], strict=True)
            if not is_blank(cell)
        ]
    matrix = np.full((len(names),) * 2, np.nan)
    for first, second, cell in pairs:
        i, j = _index(first, names), _index(second, names)
        if is_blank(cell):
            raise InputError(f"The correlation of {names[i]} and {names[j]} is blank, but it is required.")
        rho = _coefficient(names[i], names[j], cell)
        if not np.isnan(matrix[i, j]) and matrix[i, j] != rho:
            raise RangeError(
                f"correlation gives {names[i]} and {names[j]} two different values, but there must be one."
            )
        matrix[i, j] = rho
    return _completed(matrix)


def _is_word(cell: Any) -> bool:
    return isinstance(cell, str) and not is_blank(cell) and not is_number(cell)


def _index(cell: Any, names: list[str]) -> int:
    text = unicodedata.normalize("NFC", clean(str(cell or "")))
    if (name := find_name(text, names)) is None:
        raise InputError(f"correlation names {shown(text)}, which is not a variable{suggestion(text, names)}.")
    return names.index(name)


def _coefficient(first: str, second: str, cell: Any) -> float:
    return to_number(f"The correlation of {first} and {second}", cell, SMALL)


def _matrix(table: Grid, variables: Sequence[Variable]) -> Array:
    filled = {(i, j): cell for i, row in enumerate(table) for j, cell in enumerate(row) if not is_blank(cell)}
    places = _places(table, filled, variables)
    matrix = np.full((len(variables),) * 2, np.nan)
    for (i, j), cell in filled.items():
        matrix[places[i], places[j]] = _coefficient(variables[places[i]].name, variables[places[j]].name, cell)
    return _completed(matrix)


def _places(table: Grid, filled: Collection[tuple[int, int]], variables: Sequence[Variable]) -> list[int]:
    """The variable of each row of a matrix without names, which may leave out the constants."""
    every = list(range(len(variables)))
    choices = (
        every,
        [i for i in every if variables[i].dist != "constant"],
        [i for i in every if variables[i].is_random],
    )
    used, room = max(map(max, filled), default=-1) + 1, min(len(table), len(table[0]))
    fitting = [places for places in choices if used <= len(places) <= room]
    # In a range with room to spare, the diagonal tells how large the matrix is.
    whole = [places for places in fitting if all((i, i) in filled for i in range(len(places)))]
    if not fitting:
        size, fewer = len(every), len(choices[-1])
        raise InputError(
            f"correlation is {len(table)} by {len(table[0])}, but it must be {size} by {size}, "
            + "a row for each variable, "
            + f"or {fewer} by {fewer} without the constants, " * (fewer < size)
            + "or rows of name, name, rho."
        )
    return (whole or fitting)[0]


def _completed(matrix: Array) -> Array:
    """A blank takes the value across the diagonal, or else means no correlation."""
    matrix = np.where(np.isnan(matrix), matrix.T, matrix)
    return np.where(np.isnan(matrix), np.eye(len(matrix)), matrix)
