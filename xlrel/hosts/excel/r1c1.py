"""A defined name's formula from R1C1 style, the only one in which Excel gives it regardless of the active cell."""

import re

from xlrel.workbook.addresses import LAST_COLUMN, LAST_ROW, column_letters

_PART = r"(?:\d+|\[-?\d+\])?"
_CORNER = rf"(?:R{_PART}C{_PART}|R{_PART}|C{_PART})"
_TOKEN = re.compile(
    # Text, a quoted sheet and a table's column are passed over.
    r""""[^"]*"|'[^']*'|\[(?:'.|[^\[\]']|\[(?:'.|[^\]'])*\])*\]|"""
    rf"(?<![\w.\\])(?P<area>{_CORNER}(?::{_CORNER})?)(?![\w.(!\[])"
)
_PARTS = re.compile(rf"(?:R(?P<row>{_PART}))?(?:C(?P<column>{_PART}))?")


def as_seen_from_a1(formula: str) -> str:
    return _TOKEN.sub(lambda match: _area(match["area"]) if match["area"] else match[0], formula)


def _area(text: str) -> str:
    corners = [_corner(corner) for corner in text.split(":")]
    is_one_line = len(corners) == 1 and not ("R" in text and "C" in text)
    return ":".join(corners * 2 if is_one_line else corners)


def _corner(text: str) -> str:
    parts = _PARTS.fullmatch(text)
    assert parts
    corner = ""
    if (column := parts["column"]) is not None:
        corner += "$" * column.isdigit() + column_letters(_number(column, LAST_COLUMN))
    if (row := parts["row"]) is not None:
        corner += "$" * row.isdigit() + str(_number(row, LAST_ROW))
    return corner


def _number(part: str, last: int) -> int:
    """Above the first row comes the last, and likewise for columns."""
    return int(part) if part.isdigit() else int(part.strip("[]") or 0) % last + 1
