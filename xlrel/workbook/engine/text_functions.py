"""Excel's text functions, where formualizer prints numbers with 17 digits or knows the case of ASCII letters only."""

import re
from collections.abc import Callable
from decimal import ROUND_HALF_UP, Decimal
from itertools import chain

from xlrel.cells import Cell, CellError, Value, first_error, to_grid
from xlrel.workbook.engine.values import NOT_COMPUTED

_SCIENTIFIC = re.compile(r"0(?:\.(0+))?([Ee])\+(0+)")
_FIXED = re.compile(r"(#,##)?(0+)(?:\.(0+))?( ?%)?")
_DATE = re.compile(r"(?:yyyy|yy|mm|dd|[-/. ])+", re.IGNORECASE)


def as_text(cell: Cell) -> str:
    """A value as Excel turns it into text: numbers have 15 digits."""
    if isinstance(cell, bool):
        return str(cell).upper()
    if isinstance(cell, float):
        digits = Decimal(f"{cell + 0.0:.15g}")
        plain = f"{digits:f}"
        return plain if len(plain.lstrip("-")) <= 20 else f"{cell:.15G}"
    return "" if cell is None else str(cell)


def join(*cells: Cell) -> Cell:
    return first_error(cells) or "".join(map(as_text, cells))


def _rounded(number: Decimal, places: int) -> Decimal:
    return number if number.adjusted() + places > 20 else number.quantize(Decimal(1).scaleb(-places), ROUND_HALF_UP)


def formatted(as_date: Callable[[Cell, str], Cell], value: Cell, pattern: Cell) -> Cell:
    """TEXT for the usual formats. Any other is not computed, because the engine gets some silently wrong."""
    if error := first_error((value, pattern)):
        return error
    pattern = as_text(pattern)
    if isinstance(value, str):
        try:
            value = float(value)
        except ValueError:
            return value
    if isinstance(value, bool) or pattern.lower() in ("general", "@"):
        return as_text(value)
    number = Decimal(as_text(value) or 0)
    if match := _SCIENTIFIC.fullmatch(pattern):
        places = len(match[1] or "")
        power = _rounded(number, places - number.adjusted()).adjusted() if number else 0
        return f"{_rounded(number.scaleb(-power), places):f}{match[2]}{power:+0{len(match[3]) + 1}}"
    if match := _FIXED.fullmatch(pattern):
        places = len(match[3] or "")
        rounded = _rounded(number * (100 if match[4] else 1), places)
        digits = f"{abs(rounded):0{len(match[2]) + places + bool(places)}{',' if match[1] else ''}.{places}f}"
        return "-" * (rounded < 0) + digits + (match[4] or "")
    if _DATE.fullmatch(pattern):
        return as_date(value, pattern)
    return CellError(NOT_COMPUTED)


def cased(change: Callable[[str], str], cell: Cell) -> Cell:
    return cell if isinstance(cell, CellError) else change(as_text(cell))


def join_ranges(between: Cell, skip_empty: Cell, *values: Value) -> Cell:
    cells = [cell for value in values for cell in chain.from_iterable(to_grid(value))]
    error = first_error((between, skip_empty, *cells))
    if isinstance(between, list):
        return CellError(NOT_COMPUTED)
    return error or as_text(between).join(text for text in map(as_text, cells) if text or not skip_empty)
