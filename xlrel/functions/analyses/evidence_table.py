"""Reading the table of evidence: rows of formula, relation, value and the sd of the measuring error."""

import re
from collections.abc import Sequence
from typing import Any, NamedTuple

from xlrel.cells import Grid, clean, is_blank, name_key, shown
from xlrel.errors import InputError, RangeError
from xlrel.functions.analyses.table_columns import Columns
from xlrel.functions.machinery.number_text import Convention, is_number, to_number

MAX_ROWS = 100
_RELATIONS = {">": ">", "<": "<", "=": "=", ">=": ">=", "<=": "<=", "≥": ">=", "≤": "<="}
_SIGN_OR_NUMBER = re.compile(r"[-+.<>=≤≥\d]")
_ROLES = ("formula", "relation", "value", "sd")
_SD_HEADER = re.compile(r"(?:^|_)(?:s|sd|std|stdev|deviation|error|sigma|σ)(?:$|_)")
_NOT_AN_SD = ("cov", "cv", "variance", "tolerance", "uncertainty", "accuracy", "precision", "scatter", "±", "+/_")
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
    header_at = next((i for i, (_, row) in enumerate(rows) if not _is_title(row)), 0)
    rows = rows[header_at if _is_header(rows[header_at][1]) else 0 :]
    start = min(next(i for i, cell in enumerate(row) if not is_blank(cell)) for _, row in rows)
    columns = list(range(start, start + len(_ROLES)))
    if _is_header(rows[0][1]):
        titles = [clean(cell) if isinstance(cell, str) else "" for cell in rows.pop(0)[1]]
        columns = _columns(titles, columns)
        header = Columns(
            {role: i for role, i in zip(("mean", "sd"), columns[2:], strict=True) if i < len(titles)}, titles
        )
        if rows and _is_units(rows[0][1], columns):
            header = header.with_units(rows.pop(0)[1], [])
        if header.remedy("sd"):
            raise InputError(_not_an_sd(header.titles[columns[-1]]))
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


def _is_title(row: Sequence[Any]) -> bool:
    return [type(cell) for cell in row if not is_blank(cell)] == [str]


def _is_units(row: Sequence[Any], columns: list[int]) -> bool:
    return all(is_blank(row[i]) for i in columns[:2] if i < len(row)) and not any(map(is_number, row))


def _not_an_sd(title: str) -> str:
    return f"evidence has a column {shown(title)}, but an error is given as an sd, in the value's unit."


def _columns(titles: Sequence[str], usual: list[int]) -> list[int]:
    """A header that names the columns may have them in any order, and others among them."""
    keys = [name_key(re.split(r"[(\[,%]", title)[0]) for title in titles]
    for title, key in zip(titles, keys, strict=True):
        if key in _NOT_AN_SD:
            raise InputError(_not_an_sd(title))
    if not all(role in keys for role in _ROLES[:3]):
        return usual
    named = [keys.index(role) for role in _ROLES[:3]]
    untitled = named[-1] + 1 if titles[named[-1] + 1 : named[-1] + 2] == [""] else len(keys)
    return [*named, next((i for i, key in enumerate(keys) if _SD_HEADER.search(key)), untitled)]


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
