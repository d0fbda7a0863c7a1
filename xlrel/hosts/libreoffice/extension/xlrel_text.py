"""Finds calls and references in a formula as Calc's API spells it: `=F($Beam.A1;{1;2|3;4})`."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import NamedTuple

#: What Calc puts before the name of a function that it has bound to the extension.
LONG_PREFIX = "ORG.XLREL.FUNCTIONS."
LAST_ROW, LAST_COLUMN = 1_048_576, 16_384

_QUOTED = r"'(?:[^']|'')*'"
_TEXT = r'"(?:[^"]|"")*"'
_NUMBER = re.compile(r"-?[0-9]+\.?[0-9]*(?:E[-+]?[0-9]+)?")
_BRACKETS = r"\[(?:[^\[\]]|\[[^\[\]]*\])*\]"
_TOKENS = re.compile(rf"""{_TEXT}|{_QUOTED}|{_BRACKETS}|[(){{}};]|[^"'\[(){{}};]+""")
_WORDS = re.compile(rf"{_TEXT}|((?:{_QUOTED}|{_BRACKETS}|[\w$.:])+)(\()?")
_CORNER = rf"(?:\$?({_QUOTED}|\w+)\.)?(?:\$?([A-Z]{{1,3}}))?(?:\$?([0-9]+))?"
_AREA = re.compile(rf"{_CORNER}(:{_CORNER})?")


class Area(NamedTuple):
    """Rows and columns count from 1."""

    sheet: str
    top: int
    left: int
    bottom: int
    right: int

    @property
    def shape(self) -> tuple[int, int]:
        return self.bottom - self.top + 1, self.right - self.left + 1

    def holds(self, sheet: str, row: int, column: int) -> bool:
        return sheet == self.sheet and self.top <= row <= self.bottom and self.left <= column <= self.right


def cell_name(sheet: str, row: int, column: int) -> str:
    letters = ""
    while column:
        column, letter = divmod(column - 1, 26)
        letters = chr(ord("A") + letter) + letters
    return f"{sheet}.{letters}{row}"


def area_of(text: str, home: str) -> Area | None:
    """The cells that A1, A1:B2, A:B or 1:2 stands for, on the sheet `home` unless it names another."""
    match = _AREA.fullmatch(text)
    if match is None:
        return None
    sheet, left, top, second, other_sheet, right, bottom = match.groups()
    if not (left or top if second else left and top) or other_sheet not in (None, sheet):
        return None
    if sheet and sheet.startswith("'"):
        sheet = sheet[1:-1].replace("''", "'")
    rows = sorted((int(top or 1), int(bottom or top or LAST_ROW)))
    columns = sorted((_column(left or "A"), _column(right or left) if left else LAST_COLUMN))
    return Area(sheet or home, rows[0], columns[0], rows[1], columns[1])


def _column(letters: str) -> int:
    return sum((ord(letter) - ord("A") + 1) * 26**power for power, letter in enumerate(reversed(letters)))


def literal(argument: str) -> float | str | None:
    """The number or the text that an argument spells; None if it is neither."""
    if re.fullmatch(_TEXT, argument):
        return argument[1:-1].replace('""', '"')
    return float(argument) if _NUMBER.fullmatch(argument) else None


def operands(formula: str) -> list[str]:
    """The references, names and numbers in a formula."""
    return [word for word, opening in _WORDS.findall(formula) if word and not opening]


def called(formula: str) -> Iterator[tuple[str, int]]:
    """Each function that a formula calls, in capitals, and where its arguments start."""
    return ((match[1].upper(), match.end()) for match in _WORDS.finditer(formula) if match[2])


def arguments(text: str) -> list[str]:
    """The arguments that a text starts with, up to their closing bracket."""
    found, depth = [""], 0
    for token in _TOKENS.findall(text):
        depth += (token in ("(", "{")) - (token in (")", "}"))
        if depth < 0:
            break
        if token == ";" and not depth:
            found.append("")
        else:
            found[-1] += token
    return [argument.strip() for argument in found]


def bare(argument: str) -> str:
    """Without the brackets and plus signs around it, through which a reference stays a reference."""
    while argument.startswith(("+", "@")) or (
        argument.startswith("(") and arguments(argument[1:]) == [argument[1:-1].strip()]
    ):
        argument = argument[1:-1].strip() if argument.startswith("(") else argument[1:].strip()
    return argument
