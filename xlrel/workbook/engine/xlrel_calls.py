"""The engine's calls of xlrel's functions."""

import marshal
import math
from collections import defaultdict
from functools import partial
from typing import Any

import formualizer

from xlrel.cells import CellError, Value, to_grid
from xlrel.workbook.add_in import Declared
from xlrel.workbook.book import Book
from xlrel.workbook.engine import dates, places
from xlrel.workbook.engine.values import from_engine, to_engine

_LONGEST_KEY = 2000
_PENDING = to_engine(CellError("#N/A"))


class XlrelCalls:
    """Answers the engine's calls of xlrel, and keeps the reasons for errors, and the warnings.

    The engine calls cell by cell. When the calls are many, a pass only collects them, each function computes its
    calls as one range, and the next pass finds the answers waiting.
    """

    def __init__(self, book: Book) -> None:
        self.book, self.add_in = book, book.add_in
        #: Results that may hold errors, by the site number that their formula passed, if it passed one.
        self.failures: dict[int, list[tuple[str, Value]]] = defaultdict(list)
        self.warnings: dict[int, list[str]] = defaultdict(list)
        #: Whether a plain formula has dropped part of a result.
        self.has_dropped = False
        self._warned: dict[bytes, list[str]] = {}
        self._answers: dict[str, dict[bytes, Value]] = defaultdict(dict)
        self._deferred: dict[str, dict[bytes, tuple[Any, ...]]] = defaultdict(dict)
        self._has_dates = False
        #: How many more calls are computed one by one in this pass.
        self.allowance = math.inf

    def register(self, workbook: formualizer.Workbook) -> None:
        for name, function in self.add_in.functions.items():
            workbook.register_function(name, partial(self._answer, function, self._answers[name]))
        workbook.register_function("XLREL.FIRST", self._first)
        workbook.register_function("XLREL.DATED", self._dated)

    def _dated(self, values: Any, sheet: str, top: float, left: float) -> Any:
        self._has_dates = True
        grid = dates.marked(self.book, values, sheet, top, left)
        return grid if type(values) is list else grid[0][0]

    def _first(self, site: float, value: Any) -> Any:
        """What a plain formula shows of its results."""
        grid = to_grid(value)
        if (count := len(grid) * len(grid[0])) > 1:
            self.has_dropped = True
            self.warnings[int(site)].append(
                f"The formula has {count:,} results, but as a plain formula it shows only the first, in every cell "
                "that it is filled into: give it single cells or name an item, or enter it as an array formula."
            )
        return grid[0][0]

    def _answer(self, function: Declared, answers: dict[bytes, Value], site: float, *arguments: Any) -> Any:
        key = marshal.dumps(arguments, 2)  # unlike a tuple, this tells TRUE from 1
        result = answers.get(key)
        if result is None:
            if (
                function.takes_only_cells
                and self.add_in.fits_in_a_range(function, arguments)
                and dates.MARK_BYTES not in key
            ):
                self.allowance -= 1
                if self.allowance < 0:
                    self._deferred[function.name][key] = arguments
                    return _PENDING
            result = self.add_in.call(function, self._cells(function, arguments))
            if len(key) < _LONGEST_KEY:
                answers[key] = result
        if site > 0 and function.can_warn:
            self.warnings[int(site)] += self._warnings_of(function, arguments)
        if type(result) is float:
            return result
        if site > 0 and type(result) is not str:
            self.failures[int(site)].append((function.name, result))
        return to_engine(result)

    def _warnings_of(self, function: Declared, arguments: tuple[Any, ...]) -> list[str]:
        """Cells that ask for different items of one analysis share them."""
        at = function.item_position or 0
        key = marshal.dumps((function.name, arguments[:at], arguments[at + 1 :]), 2)
        if key not in self._warned:
            self._warned[key] = self.add_in.warnings_of(function, self._cells(function, arguments))
        return self._warned[key]

    def _cells(self, function: Declared, arguments: tuple[Any, ...]) -> list[Any]:
        cells = [from_engine(argument) for argument in arguments]
        cells = dates.restored(self.book, cells) if self._has_dates else cells
        return [places.as_reference(self.book, cell) for cell in cells] if function.references else cells

    def compute_deferred(self) -> int:
        total = 0
        for name, waiting in self._deferred.items():
            results = self.add_in.call_each(self.add_in.functions[name], list(waiting.values()))
            self._answers[name].update(zip(waiting, results, strict=True))
            total += len(waiting)
        self._deferred.clear()
        return total
