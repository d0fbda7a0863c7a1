"""Reading the table of evidence: rows of formula, relation, value and the sd of the measuring error."""

import re
from collections.abc import Sequence
from typing import Any, NamedTuple

from xlrel.cells import Grid, clean, is_blank, name_key, shown
from xlrel.errors import InputError, RangeError
from xlrel.functions.machinery.number_text import Convention, to_number

MAX_ROWS = 100
_RELATIONS = {">": ">", "<": "<", "=": "=", ">=": ">=", "<=": "<=", "≥": ">=", "≤": "<="}
_SIGN_OR_NUMBER = re.compile(r"[-+.<>=≤≥\d]")
_ROLES = ("formula", "relation", "value", "sd")
_SD_HEADERS = ("sd", "std", "stdev", "standard_deviation", "error", "measuring_error", "measurement_error", "sigma")
_LAYOUT = 'a row is a formula, a relation, a value and perhaps an sd, like {"R", ">", 260}'


class Row(NamedTuple):
    #: The row as a message names it.
    where: str
    formula: str
    relation: str
    value: float
    sd: float


def read_evidence(table: Grid) -> tuple[Row, ...]:
    rows = [(number, row) for number, row in enumerate(table, 1) if not all(map(is_blank, row))]
    start = min(next(i for i, cell in enumerate(row) if not is_blank(cell)) for _, row in rows)
    columns = list(range(start, start + len(_ROLES)))
    if _is_header(rows[0][1]):
        columns = _columns(rows.pop(0)[1], columns)
    if not rows:
        raise InputError(f"evidence has only a header, but it needs a row too: {_LAYOUT}.")
    if len(rows) > MAX_ROWS:
        raise RangeError(
            f"evidence has {len(rows):,} rows, but the most is {MAX_ROWS}: give the mean of like readings."
        )
    cells = {number: [row[i] if i < len(row) else None for i in columns] for number, row in rows}
    convention = Convention.of(cell for row in cells.values() for cell in row[2:])
    return tuple(_row(f"row {number} of evidence", convention, *row) for number, row in cells.items())


def _is_header(row: Sequence[Any]) -> bool:
    """Words alone. A cell that starts with a sign or a digit is evidence, however mistyped."""
    cells = [cell for cell in row if not is_blank(cell)]
    return len(cells) >= 3 and all(isinstance(cell, str) and not _SIGN_OR_NUMBER.match(clean(cell)) for cell in cells)


def _columns(header: Sequence[Any], usual: list[int]) -> list[int]:
    """A header that names the columns may have them in any order, and others among them."""
    keys = [name_key(cell.split("(")[0].split(",")[0]) if isinstance(cell, str) else "" for cell in header]
    for cell, key in zip(header, keys, strict=True):
        if key in ("cov", "cv", "variance", "tolerance"):
            raise InputError(
                f"evidence has a column {shown(cell)}, but an error is given as an sd, in the value's unit."
            )
    if not all(role in keys for role in _ROLES[:3]):
        return usual
    named = [keys.index(role) for role in _ROLES[:3]]
    after = named[-1] + 1 if named[-1] + 1 not in named else len(keys)
    return [*named, next((i for i, key in enumerate(keys) if key in _SD_HEADERS), after)]


def _row(where: str, convention: Convention, formula: Any, relation: Any, value: Any, sd: Any) -> Row:
    for role, cell in zip(_ROLES, (formula, relation, value), strict=False):
        if is_blank(cell):
            raise InputError(f"The {role} in {where} is blank, but it is required: {_LAYOUT}.")
    if not isinstance(formula, str):
        raise InputError(
            f'The formula in {where} is {shown(formula)}, but it must be typed as text, like "t - 20*rate".'
        )
    if not isinstance(relation, str) or clean(relation) not in _RELATIONS:
        raise InputError(f"The relation in {where} is {shown(relation)}, but it must be >, < or =.")
    relation = _RELATIONS[clean(relation)]
    if relation == "=" and is_blank(sd):
        raise InputError(f'The sd in {where} is blank, but "=" requires it: give the sd of the measuring error.')
    if isinstance(sd, str) and "%" in sd:
        raise InputError(f"The sd in {where} is {shown(sd)}, but it must be in the unit of the value, not in per cent.")
    error = 0.0 if is_blank(sd) else to_number(f"The sd in {where}", sd, convention)
    if error < 0 or (relation == "=" and not error):
        least = "greater than 0, as no measurement is exact" if relation == "=" else "0 or more"
        raise RangeError(f"The sd in {where} is {error:.10g}, but it must be {least}.")
    return Row(where, formula, relation, to_number(f"The value in {where}", value, convention), error)
