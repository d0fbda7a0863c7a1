"""What a cell can hold, as every host passes it, and how its text is compared and quoted."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from functools import lru_cache
from typing import Any, TypeAlias

from xlrel.errors import InputError, RangeError


@dataclass(frozen=True)
class CellError:
    """An error value such as #NUM!. One that xlrel made carries its reason."""

    code: str
    message: str = ""

    def __str__(self) -> str:
        return self.code

    @classmethod
    def of(cls, error: ValueError) -> "CellError":
        return cls(
            "#NUM!" if isinstance(error, RangeError) and not isinstance(error, InputError) else "#VALUE!", str(error)
        )

    def as_json(self) -> dict[str, str]:
        return {"error": self.code, "message": self.message}


class NotApplicable(CellError):
    """An item that does not apply to these arguments: an error when it is asked for, and an empty cell in the table."""


def first_error(cells: Iterable[Any]) -> CellError | None:
    return next((cell for cell in cells if isinstance(cell, CellError)), None)


#: Each error value, with the number that VBA's CVErr takes for it.
EXCEL_ERROR_NUMBERS = {
    "#NULL!": 2000,
    "#DIV/0!": 2007,
    "#VALUE!": 2015,
    "#REF!": 2023,
    "#NAME?": 2029,
    "#NUM!": 2036,
    "#N/A": 2042,
    "#GETTING_DATA": 2043,
    "#SPILL!": 2045,
    "#CONNECT!": 2046,
    "#BLOCKED!": 2047,
    "#UNKNOWN!": 2048,
    "#FIELD!": 2049,
    "#CALC!": 2050,
}

# None is a blank cell or an omitted argument.
Cell: TypeAlias = float | str | bool | CellError | date | None
Grid: TypeAlias = list[list[Any]]
Value: TypeAlias = Cell | Grid

_INVISIBLE = dict.fromkeys(map(ord, "\u00ad\u200b\u200c\u200d\u200e\u200f\u2060\ufeff"))
_DASHES = dict.fromkeys(map(ord, "\u2010\u2011\u2012\u2013\u2212\uff0d"), "-")
_FULL_WIDTH = {ord(character) + 0xFEE0: character for character in "0123456789.,+%"}
_CLEAN = _INVISIBLE | _DASHES | _FULL_WIDTH


@lru_cache(maxsize=1024)  # a table asks for the same few many times
def clean(text: str) -> str:
    """Text with plain digits and minus signs, no invisible characters, and single plain spaces inside it only."""
    return " ".join(text.translate(_CLEAN).split())


@lru_cache(maxsize=1024)
def name_key(text: str) -> str:
    """The form in which names are compared: case, outer spaces, and space against _ or - do not count."""
    return "_".join(clean(text).casefold().replace("-", " ").replace("_", " ").split())


def is_blank(cell: Any) -> bool:
    return cell is None or (isinstance(cell, str) and not clean(cell))


def shown(cell: Any) -> str:
    """A cell as a message quotes it."""
    if isinstance(cell, bool):
        return str(cell).upper()
    if isinstance(cell, str):
        text = " ".join(cell.split())
        return f'"{text}"' if len(text) <= 40 else f'"{text[:37]}..."'
    return f"{cell:.10g}" if isinstance(cell, float) else str(cell)


def to_grid(value: Any) -> Grid:
    """Any argument as rows of cells. A flat list is a row."""
    if hasattr(value, "tolist"):
        value = value.tolist()
    if not isinstance(value, list | tuple):
        return [[value]]
    if not value or not isinstance(value[0], list | tuple):
        return [list(value) or [None]]
    widths = set(map(len, value))
    if len(widths) == 1 and 0 not in widths:
        return list(value)
    width = max(*widths, 1)
    return [[*row, *[None] * (width - len(row))] for row in value]
