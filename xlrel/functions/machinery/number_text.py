"""The number in a cell, which may have been typed as text in any country's way."""

import math
import re
from collections.abc import Iterable
from datetime import date, time, timedelta
from numbers import Real
from typing import Any, NamedTuple

from xlrel.cells import clean, shown
from xlrel.errors import InputError, RangeError

_NUMBER = re.compile(r"(?P<sign>[-+]?) ?(?P<digits>[0-9.,][0-9.,'’ ]*?)(?P<power>[eE][-+]?[0-9]+)? ?(?P<percent>%?)")
_UNGROUPED = re.compile(r"[0-9]+[.,]?[0-9]*|[.,][0-9]+")
_GROUPED = re.compile(r"([1-9][0-9]{0,2}(?P<mark>[., '’])[0-9]{3}(?:(?P=mark)[0-9]{3})*)(?:(?!(?P=mark))[.,]([0-9]*))?")
_AMBIGUOUS = re.compile(r"[1-9][0-9]{0,2}[.,][0-9]{3}")
_LONGEST_NUMBER = 400
_OTHER_MARK = {".": ",", ",": "."}


class Spelling(NamedTuple):
    """What a text says by itself."""

    #: With a lone point or comma taken for the decimal mark.
    value: float
    #: The decimal mark that it shows, or implies by marking thousands with the other; empty if it does neither.
    mark: str
    #: Where it is like 1.250, whose mark may be that of the thousands: the value then.
    as_thousands: float | None = None
    #: Whether it surely marks thousands with a point or a comma.
    is_grouped: bool = False


def spelling(text: str) -> Spelling | None:
    """None if the text spells no number."""
    text = clean(text)
    match = _NUMBER.fullmatch(text) if len(text) <= _LONGEST_NUMBER else None
    if match is None:
        return None
    digits, power = match["digits"], int((match["power"] or "e0")[1:]) - (2 if match["percent"] else 0)
    if _UNGROUPED.fullmatch(digits):
        plain = match["sign"] + digits.replace(",", ".")
        is_ambiguous = _AMBIGUOUS.fullmatch(digits) and not match["power"]
        as_thousands = float(f"{plain}e{power + 3}") if is_ambiguous else None
        return Spelling(float(f"{plain}e{power}"), re.sub("[0-9]|.$", "", digits), as_thousands)
    if grouped := _GROUPED.fullmatch(digits):
        value = float(f"{match['sign']}{grouped[1].replace(grouped['mark'], '')}.{grouped[3] or ''}e{power}")
        mark = _OTHER_MARK.get(grouped["mark"]) or digits[grouped.end(1) :][:1]
        return Spelling(value, mark, is_grouped=grouped["mark"] in _OTHER_MARK)
    return None


class Convention(NamedTuple):
    """How a list or a table writes its numbers, which settles what 1.250 and 1,250 mean in it."""

    #: An entry that has a decimal point for sure, and one that has a decimal comma; empty if there is none.
    with_point: str = ""
    with_comma: str = ""
    #: For numbers that are never in the thousands, such as a correlation.
    is_small: bool = False

    @classmethod
    def of(cls, cells: Iterable[Any]) -> "Convention":
        spelled = [(found, cell) for cell in cells if isinstance(cell, str) and (found := spelling(cell))]
        spelled.sort(key=lambda pair: pair[0].is_grouped)  # the last is kept, and one with thousands tells most
        sure = {found.mark: cell for found, cell in spelled if found.as_thousands is None}
        return cls(sure.get(".", ""), sure.get(",", ""))

    def value(self, name: str, text: str, spelled: Spelling) -> float:
        if spelled.as_thousands is None or self.is_small:
            return spelled.value
        if self.with_point and self.with_comma:
            reason = f"{shown(self.with_point)} has a decimal point and {shown(self.with_comma)} a decimal comma"
            raise ambiguous(name, text, spelled.value, reason)
        if spelled.mark == "," and not (self.with_point or self.with_comma):
            raise ambiguous(name, text, spelled.value, "the comma may mark thousands or decimals")
        return spelled.value if spelled.mark == ("," if self.with_comma else ".") else spelled.as_thousands


#: That of a cell by itself: a point is the decimal point, and 1,250 is refused.
ALONE = Convention()
SMALL = Convention(is_small=True)


def ambiguous(name: str, cell: Any, smaller: float, reason: str) -> InputError:
    scale, unit = (100, " %") if "%" in str(cell) else (1, "")
    return InputError(
        f"{name} is {shown(cell)}, which is ambiguous because {reason}: "
        f"type {smaller * scale * 1000:.0f}{unit} or {smaller * scale:.4f}{unit}."
    )


def is_number(cell: Any) -> bool:
    """Whether a cell holds a number or spells one, in any convention."""
    return (
        spelling(cell) is not None if isinstance(cell, str) else isinstance(cell, Real) and not isinstance(cell, bool)
    )


def to_number(name: str, cell: Any, convention: Convention = ALONE) -> float:
    """The finite number in a cell that is not blank."""
    if isinstance(cell, date | time | timedelta):
        raise InputError(
            f"{name} is the date or time {cell}, but it must be a number: type it again with a decimal point."
        )
    spelled = spelling(cell) if isinstance(cell, str) else None
    number = convention.value(name, cell, spelled) if spelled else cell
    if isinstance(number, bool) or not isinstance(number, Real):
        raise InputError(f"{name} is {shown(cell)}, but it must be a number.")
    if not math.isfinite(number):
        raise RangeError(f"{name} is {shown(cell)}, but it must be a finite number.")
    return float(number)


def may_be_thousands(cell: Any) -> bool:
    """Whether a number may be what a spreadsheet made of a pasted 1.250 that meant 1250."""
    return isinstance(cell, float) and 1 < abs(cell) < 1000 and cell % 1 != 0 and round(cell, 3) == cell
