"""The number in a cell, which may have been typed as text in any country's way."""

import math
import re
from datetime import date, time, timedelta
from numbers import Real
from typing import Any

from xlrel.cells import clean, shown
from xlrel.errors import InputError, RangeError

_NUMBER = re.compile(r"(?P<sign>[-+]?) ?(?P<digits>[0-9.,][0-9.,'’ ]*?)(?P<power>[eE][-+]?[0-9]+)? ?(?P<percent>%?)")
_UNGROUPED = re.compile(r"[0-9]+[.,]?[0-9]*|[.,][0-9]+")
_GROUPED = re.compile(r"([1-9][0-9]{0,2}(?P<mark>[., '’])[0-9]{3}(?:(?P=mark)[0-9]{3})*)(?:(?!(?P=mark))[.,]([0-9]*))?")
_AMBIGUOUS = re.compile(r"[1-9][0-9]{0,2},[0-9]{3}")
_LONGEST_NUMBER = 400


def parse_number(name: str, text: str) -> float | None:
    """The number that a text spells, in either decimal convention; None if it spells none."""
    text = clean(text)
    match = _NUMBER.fullmatch(text) if len(text) <= _LONGEST_NUMBER else None
    if match is None:
        return None
    digits = match["digits"]
    if _AMBIGUOUS.fullmatch(digits):
        raise InputError(
            f"{name} is {shown(text)}, which is ambiguous because the comma may mark thousands or decimals: "
            f"type {digits.replace(',', '')} or {digits.replace(',', '.')}."
        )
    if _UNGROUPED.fullmatch(digits):
        digits = digits.replace(",", ".")
    elif grouped := _GROUPED.fullmatch(digits):
        digits = grouped[1].replace(grouped["mark"], "") + "." + (grouped[3] or "")
    else:
        return None
    power = int((match["power"] or "e0")[1:]) - (2 if match["percent"] else 0)
    return float(f"{match['sign']}{digits}e{power}")


def to_number(name: str, cell: Any) -> float:
    """The finite number in a cell that is not blank."""
    if isinstance(cell, date | time | timedelta):
        raise InputError(
            f"{name} is the date or time {cell}, but it must be a number: type it again with a decimal point."
        )
    number = parse_number(name, cell) if isinstance(cell, str) else cell
    if isinstance(number, bool) or not isinstance(number, Real):
        raise InputError(f"{name} is {shown(cell)}, but it must be a number.")
    if not math.isfinite(number):
        raise RangeError(f"{name} is {shown(cell)}, but it must be a finite number.")
    return float(number)
