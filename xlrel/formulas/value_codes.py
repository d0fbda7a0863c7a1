"""Text, logical values and blanks among samples. Each is a reserved huge number, so that any value is a float."""

from typing import Any

import numpy as np

from xlrel.arrays import Floats
from xlrel.formulas.excel_math import spelled_number
from xlrel.formulas.program import Kind, Term

_FIRST, _STEP = 2.0**1020, 2.0**990
BLANK, FALSE, TRUE, EMPTY_TEXT = (_FIRST + index * _STEP for index in range(4))
# #N/A is a NaN with a mark of its own, which arithmetic passes on.
_NA_MARK = 0x7FF8_0000_0000_0007
NOT_AVAILABLE = float(np.array(_NA_MARK, dtype=np.uint64).view(float))


def is_not_available(x: Floats) -> Any:
    return np.abs(np.asarray(x, dtype=float)).view(np.uint64) == _NA_MARK


def is_coded(x: Floats) -> Any:
    return x >= _FIRST


def is_text(x: Floats) -> Any:
    return x >= EMPTY_TEXT


def is_logical(x: Floats) -> Any:
    return (x == FALSE) | (x == TRUE)


def code_logical(x: Floats) -> Floats:
    return FALSE + _STEP * x


def type_rank(x: Floats) -> Any:
    """0 for a number, 1 for text and 2 for a logical value, the order in which Excel sorts them."""
    return is_text(x) + 2 * is_logical(x)


class Coding:
    """The texts of one model."""

    def __init__(self) -> None:
        self._values: list[Any] = [None, False, True, ""]
        self._codes = {"": EMPTY_TEXT}
        self._numbers = [0.0, 0.0, 1.0, np.nan]
        self._order = np.empty(0)

    def term(self, value: float | str | bool | None) -> Term:
        if isinstance(value, bool):
            return Term(Kind.LOGICAL, float(value))
        if value is None:
            return Term(Kind.ANY, BLANK)
        if not isinstance(value, str):
            return Term(Kind.NUMBER, value)
        if value not in self._codes:
            self._codes[value] = _FIRST + len(self._values) * _STEP
            self._values.append(value)
            self._numbers.append(spelled_number(value))
        return Term(Kind.ANY, self._codes[value])

    def value(self, kind: Kind, x: float) -> float | str | bool | None:
        """One sample as a Python value; an error stays NaN."""
        if kind is Kind.ANY and is_coded(x):
            return self._values[int((x - _FIRST) / _STEP)]
        return bool(x) if kind is Kind.LOGICAL and not np.isnan(x) else float(x)

    def _replace(self, x: Floats, table: Any) -> Floats:
        if not np.any(coded := is_coded(x)):
            return x
        index = (np.where(coded, x, _FIRST) - _FIRST) / _STEP
        return np.where(coded, np.take(table, index.astype(int), mode="clip"), x)

    def to_number(self, x: Floats) -> Floats:
        """As in arithmetic: a blank is 0, TRUE is 1, and text is an error unless it spells a number."""
        return self._replace(x, self._numbers)

    def to_order(self, x: Floats) -> Floats:
        """Numbers that sort as Excel sorts the values, with no regard to case."""
        if len(self._order) != len(self._values):
            texts = [text.lower() for text in self._values[3:]]
            ranks = {text: rank for rank, text in enumerate(sorted(set(texts)), 3)}
            last = len(self._values)
            self._order = _FIRST + _STEP * np.array([0, last, last + 1, *(ranks[text] for text in texts)], dtype=float)
        return self._replace(x, self._order)
