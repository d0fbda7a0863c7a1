"""Cell addresses and rectangles. Rows and columns count from 1."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

from xlrel.formulas.syntax import Node

LAST_ROW, LAST_COLUMN = 1_048_576, 16_384
_CORNER = re.compile(r"(?:(\$?)([A-Za-z]{1,3}))?(?:(\$?)([0-9]{1,7}))?")


@cache
def column_number(letters: str) -> int:
    number = 0
    for letter in letters.upper():
        number = 26 * number + ord(letter) - 64
    return number


@cache
def column_letters(number: int) -> str:
    return column_letters((number - 1) // 26) + chr(65 + (number - 1) % 26) if number else ""


@cache
def sheet_prefix(sheet: str) -> str:
    return f"{sheet}!" if re.fullmatch(r"[^\W\d]\w*", sheet) else quoted(sheet) + "!"


def quoted(sheet: str) -> str:
    return "'" + sheet.replace("'", "''") + "'"


def split_sheet(reference: str) -> tuple[str | None, str]:
    """The sheet that a reference names, without quotes, and the rest."""
    match = re.fullmatch(r"(?:'((?:[^']|'')*)'|((?:\[\d+\])?[^'!\[]*))!(.*)", reference, re.DOTALL)
    if match is None:
        return None, reference
    return (match[2] if match[1] is None else match[1].replace("''", "'")), match[3]


class Address(NamedTuple):
    sheet: str
    row: int
    column: int

    def __str__(self) -> str:
        return f"{sheet_prefix(self.sheet)}{column_letters(self.column)}{self.row}"


@dataclass(frozen=True, slots=True)
class Area(Node):
    sheet: str
    top: int
    left: int
    bottom: int
    right: int

    @classmethod
    def at(cls, cell: Address, height: int = 1, width: int = 1) -> "Area":
        return cls(cell.sheet, cell.row, cell.column, cell.row + height - 1, cell.column + width - 1)

    @property
    def height(self) -> int:
        return self.bottom - self.top + 1

    @property
    def width(self) -> int:
        return self.right - self.left + 1

    @property
    def size(self) -> int:
        return self.height * self.width

    @property
    def first(self) -> Address:
        return Address(self.sheet, self.top, self.left)

    @property
    def cells_text(self) -> str:
        start = f"{column_letters(self.left)}{self.top}"
        return start if self.size == 1 else f"{start}:{column_letters(self.right)}{self.bottom}"

    def __str__(self) -> str:
        return sheet_prefix(self.sheet) + self.cells_text

    def __iter__(self) -> Iterator[Address]:
        for row in range(self.top, self.bottom + 1):
            for column in range(self.left, self.right + 1):
                yield Address(self.sheet, row, column)

    def __contains__(self, cell: Address) -> bool:
        return (
            cell.sheet == self.sheet and self.top <= cell.row <= self.bottom and self.left <= cell.column <= self.right
        )

    def overlap(self, other: "Area") -> "Area | None":
        top, left = max(self.top, other.top), max(self.left, other.left)
        bottom, right = min(self.bottom, other.bottom), min(self.right, other.right)
        return (
            Area(self.sheet, top, left, bottom, right)
            if self.sheet == other.sheet and top <= bottom and left <= right
            else None
        )

    def hull(self, other: "Area") -> "Area":
        top, left = min(self.top, other.top), min(self.left, other.left)
        return Area(self.sheet, top, left, max(self.bottom, other.bottom), max(self.right, other.right))


def parse_area(text: str, sheet: str, down: int = 0, across: int = 0) -> Area | None:
    """A1, A1:B2, A:B or 1:2, with its relative parts moved; None if the text is none of these."""
    corners = [_CORNER.fullmatch(corner) for corner in text.split(":")]
    rows, columns, forms = [], [], set()
    for corner in corners:
        if corner is None:
            return None
        fixed_column, letters, fixed_row, digits = corner.groups()
        forms.add((letters is None, digits is None))
        if (letters and column_number(letters) > LAST_COLUMN) or (digits and not 0 < int(digits) <= LAST_ROW):
            return None
        if letters:
            columns.append((column_number(letters) - 1 + (0 if fixed_column else across)) % LAST_COLUMN + 1)
        if digits:
            rows.append((int(digits) - 1 + (0 if fixed_row else down)) % LAST_ROW + 1)
    if len(forms) > 1 or len(rows) + len(columns) < 2:
        return None
    rows, columns = rows or [1, LAST_ROW], columns or [1, LAST_COLUMN]
    return Area(sheet, min(rows), min(columns), max(rows), max(columns))
