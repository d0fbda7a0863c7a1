"""Sees through numbers that are none: Calc passes a date as its serial number, and nothing as 0.

An add-in gets that 0 for a blank cell, and a Basic function for an omitted argument. Calc does not say which cell is
calling. So every call of the function is looked at: those that agree with the arguments wherever they hold constants
may be the caller, and they must all say the same.
"""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import xlrel_cells
import xlrel_text
from xlrel_survey import Call, Place, Survey
from xlrel_text import Area

_PASSES_CELLS_ON = re.compile(
    r"(?:[A-Z.]+\.)?(?:INDEX|OFFSET|INDIRECT|IFS?|IFERROR|IFNA|CHOOSE|SWITCH|LET|[VHX]?LOOKUP)\(.*\)|[\w.]+\[.*\]",
    re.DOTALL,
)
_READS_ANY_CELL = re.compile(r"OFFSET\(|INDIRECT\(|\[")
NOTHING, DATE = "nothing", "date"


class Question(NamedTuple):
    """A call as Calc made it. A range is a tuple of rows."""

    name: str
    by_basic: bool
    arguments: tuple[Any, ...]
    #: The positions at which 0 and nothing mean different things.
    zero_matters: frozenset[int]
    #: The positions whose cells are known by other means.
    passed_over: frozenset[int]


class Spot(NamedTuple):
    """An argument, and the row and column within it."""

    position: int
    row: int = 0
    column: int = 0


class Disguise(NamedTuple):
    kind: str
    spot: Spot
    #: The number that it arrives as; None if a formula decides.
    number: float | None
    is_certain: bool


class Doubt(NamedTuple):
    position: int
    kind: str
    #: A clause that names the cell to blame; empty if no cell holds such a call.
    cause: str


class Finding(NamedTuple):
    """What to pass in place of some numbers, or else why that cannot be said."""

    changes: dict[Spot, Any]
    doubt: Doubt | None = None


class _Caller(NamedTuple):
    #: Each with a clause that names its cell.
    disguises: dict[Disguise, str]
    document: Any
    #: The positions that surely arrive as None.
    omits: frozenset[int]


def _key(value: Any) -> Any:
    """What is compared of an argument: of a range its shape, and of a number the digits that a formula shows."""
    if isinstance(value, tuple):
        return (len(value), len(value[0])) if len(value) + len(value[0]) > 2 else _key(value[0][0])
    return value if isinstance(value, str) and value else float(f"{value or 0:.15g}")


def _at(question: Question, spot: Spot) -> Any:
    value = question.arguments[spot.position]
    return value[spot.row][spot.column] if isinstance(value, tuple) else value


def _numbers(question: Question) -> Iterator[Any]:
    for value in question.arguments:
        for row in value if isinstance(value, tuple) else ((value,),):
            yield from row


class Calls:
    """The calls of one document, filed by their constants, so that thousands can each be looked up at once."""

    def __init__(self, document: Any) -> None:
        self.survey = Survey(document)
        self._files: dict[tuple[str, bool], dict[Any, Any]] = {}
        self._dates: dict[Area, list[Place]] = {}

    def may_pass_a_date(self, question: Question) -> bool:
        serials = self.survey.serials
        return bool(serials) and (None in serials or not serials.isdisjoint(_numbers(question)))

    def like(self, question: Question) -> Iterator[_Caller]:
        if question[:2] not in self._files:
            self._files[question[:2]] = self._file(question)
        keys = list(map(_key, question.arguments))
        for positions, by_keys in self._files[question[:2]].items():
            yield from by_keys.get(tuple(keys[i] for i in positions), {}).values()

    def _file(self, question: Question) -> dict[Any, Any]:
        """By the positions of their constants, then by the constants. Of callers that say the same, one is kept."""
        filed: dict[Any, Any] = defaultdict(lambda: defaultdict(dict))
        for call in self.survey.calls(question.name):
            if call.by_basic != question.by_basic:
                continue
            keys, disguises = {}, {}
            for position in set(range(len(question.arguments))) - question.passed_over:
                key, found = self._argument(call, position)
                keys.update({} if key is None else {position: key})
                disguises.update(found)
            omits = frozenset(i for i in keys if not call.by_basic and not "".join(call.arguments[i : i + 1]))
            caller = _Caller(disguises, self.survey.document, omits)
            filed[tuple(keys)][tuple(keys.values())].setdefault((frozenset(disguises), omits), caller)
        return filed

    def _argument(self, call: Call, position: int) -> tuple[Any, dict[Disguise, str]]:
        """Its key, or None if only computing it would tell; and what it may disguise."""
        if position >= len(call.arguments):
            return _key(None), {}
        text = self.survey.spelled_out(call.arguments[position], call.place)
        if text == "":
            omitted = {Disguise(NOTHING, Spot(position), 0.0, True): f"{call.place} omits it"}
            return _key(None), omitted if call.by_basic else {}
        if text and (typed := xlrel_text.literal(text)) is not None:
            return _key(typed), {}
        if text and (area := self.survey.area(text, call.place)):
            return self._reference(call, position, area)
        if text is None or _PASSES_CELLS_ON.fullmatch(text):
            return None, self._lookup(call, position, text)
        return None, {}

    def _reference(self, call: Call, position: int, area: Area) -> tuple[Any, dict[Disguise, str]]:
        survey, cell = self.survey, Place(*area[:3])
        disguises = {
            Disguise(DATE, Spot(position, date.row - area.top, date.column - area.left), survey.dates[date], True): (
                f"{call.place} takes it from the date in {date}"
            )
            for date in self._dates_in(area)
        }
        if area.shape != (1, 1):
            return area.shape, disguises
        if cell[1:] in survey.typed(cell.sheet):
            return None if survey.rounds_as_shown else _key(survey.typed(cell.sheet)[cell[1:]]), disguises
        if cell[1:] in survey.formulas(cell.sheet):
            return None, disguises
        blank = {Disguise(NOTHING, Spot(position), 0.0, True): f"{call.place} takes it from {cell}, which is blank"}
        return _key(None), {} if call.by_basic else blank

    def _lookup(self, call: Call, position: int, text: str | None) -> dict[Disguise, str]:
        """A lookup or a choice may come up with any of the cells that it reads."""
        areas = list(self.survey.areas_read(text or "", call.place))
        disguises = {
            Disguise(DATE, Spot(position), serial, False): f"{call.place} may take it from the date in {date}"
            for area in areas
            for date in self._dates_in(area)
            if (serial := self.survey.dates[date]) is not None
        }
        blank = next(filter(None, map(self.survey.first_blank, areas)), None)
        if not call.by_basic and (blank or text is None or _READS_ANY_CELL.search(text)):
            cell = f"{blank}, which is blank" if blank else "a blank cell"
            disguises[Disguise(NOTHING, Spot(position), 0.0, False)] = f"{call.place} may take it from {cell}"
        return disguises

    def _dates_in(self, area: Area) -> list[Place]:
        dates = self.survey.dates
        if area.shape == (1, 1):
            return [Place(*area[:3])] if area[:3] in dates else []
        if area not in self._dates:
            self._dates[area] = [date for date in dates if area.holds(*date)]
        return self._dates[area]


def unmask(documents: Sequence[Calls], question: Question) -> Finding:
    zeros = [i for i in sorted(question.zero_matters) if question.arguments[i] == 0]
    if not zeros and not any(calls.may_pass_a_date(question) for calls in documents):
        return Finding({})
    callers = [caller for calls in documents for caller in calls.like(question) if _fits(caller, question)]
    if not callers:
        return Finding({}, Doubt(zeros[0], NOTHING, "") if zeros else None)
    changes = {}
    for caller in callers:
        for disguise, cause in caller.disguises.items():
            kind, spot, number, is_certain = disguise
            given = _at(question, spot)
            if spot.position not in zeros if kind == NOTHING else not _may_be(given, number):
                continue
            if not is_certain or not all(disguise in other.disguises for other in callers):
                return Finding({}, Doubt(spot.position, kind, cause))
            changes[spot] = None if kind == NOTHING else xlrel_cells.as_date(caller.document, given)
    return Finding(changes)


def _may_be(given: Any, number: float | None) -> bool:
    return isinstance(given, (int, float)) and given == given and number in (None, given)  # an error is a NaN


def _fits(caller: _Caller, question: Question) -> bool:
    """A range with a typed date is the one that was passed only if that date's number was."""
    if any(question.arguments[position] is not None for position in caller.omits):
        return False
    typed_dates = (d for d in caller.disguises if d.kind == DATE and d.is_certain and d.number is not None)
    return all(_at(question, date.spot) == date.number for date in typed_dates)
