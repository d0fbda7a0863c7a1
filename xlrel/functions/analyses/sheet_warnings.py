"""Slips in pointing an analysis at a sheet, each of which would give a plausible but wrong number."""

import math
import re
from collections.abc import Iterable, Iterator, Sequence

from xlrel.cells import Cell, shown
from xlrel.formulas.excel_math import spelled_number
from xlrel.formulas.syntax import ARITHMETIC, Call, Node
from xlrel.limit_state.variables import Variable
from xlrel.workbook.addresses import Address, Area
from xlrel.workbook.book import Book
from xlrel.workbook.resolving import unwrapped, walk
from xlrel.workbook.tracing.labels import labels
from xlrel.workbook.tracing.trace import Trace

_RATIO = re.compile(
    r"utili[sz]ation|unity|ausnutzung|auslastung|safety[ _]factor|factor[ _]of[ _]safety"
    r"|(?<![a-z])(?:u\.?c|dcr|d/c|f\.?o\.?s|util)(?![a-z])",
    re.IGNORECASE,
)
_MARGIN = re.compile(r"margin|reserve|[-−] ?1|1 ?[-−]|minus|less", re.IGNORECASE)
# Units differ by 100 or 1000, far more than a mean does from a nominal value.
_OTHER_UNITS = 50
# A smaller number is a time or a duration, which is rightly multiplied by 24.
_FIRST_DATE = 1000
_MOST_NAMED = 4


def slips(trace: Trace, variables: Sequence[Variable], kind: str) -> Iterator[str]:
    if kind == "margin":
        yield from _ratio_as_margin(trace)
    if kind == "utilisation":
        yield from list(_negative_utilisations(trace))[:1]
    yield from list(_unlike_their_cells(trace, variables))[:_MOST_NAMED]
    yield from list(_dates_as_numbers(trace))[:_MOST_NAMED]


def _ratio_as_margin(trace: Trace) -> Iterator[str]:
    """Only this mistake of kind looks safe: any other makes the sheet fail at its means."""
    nodes = (node for tree in trace.trees.values() for node in walk(tree))
    subtracts = any(isinstance(node, Call) and node.name == "-" for node in nodes)
    results = [cell for cell in trace.results if cell in trace.trees and not _is_a(trace.trees[cell], "-", "+")]
    for cell, label in labels(trace.host, results[:_MOST_NAMED]).items():
        is_called_so = _RATIO.search(f"{label} {label.defined_name}") or (
            _is_a(trace.trees[cell], "/") and not subtracts
        )
        if is_called_so and not _MARGIN.search(f"{label} {label.defined_name}"):
            yield (
                f"{cell} looks like a utilisation or a safety factor, but it is analysed as a margin, which fails only "
                "below 0: if it fails at 1, choose that kind."
            )
            return


def _negative_utilisations(trace: Trace) -> Iterator[str]:
    for cell in trace.results:
        if type(value := trace.book.stored(cell)) is float and value < 0 and cell in trace.trees:
            yield (
                f"{cell} is {value:.4g}, but a utilisation fails only above +1, never below -1: if its sign only marks "
                "compression or hogging, take its ABS."
            )


def _is_a(tree: Node, *names: str) -> bool:
    return isinstance(tree, Call) and unwrapped(tree).name in names


def _unlike_their_cells(trace: Trace, variables: Sequence[Variable]) -> Iterator[str]:
    for variable, cell in zip(variables, trace.inputs, strict=True):
        held = trace.book.stored(cell)
        if trace.reaches(cell) and (remedy := _mismatch(variable, held)):
            yield f"{variable.name} has a mean of {variable.moments[0]:.6g}, but {cell} holds {shown(held)}: {remedy}."


def _mismatch(variable: Variable, held: Cell) -> str:
    if isinstance(held, str) and held.strip() and math.isnan(spelled_number(held.replace(",", "."))):
        return "check that it is the right cell"
    mean, sd = variable.moments
    # 0 and 1 are what a cell holds when it only waits for a value, and what takes the place of a factor.
    if type(held) is not float or {abs(held), abs(mean)} & {0, 1} or not sd < abs(mean):
        return ""
    if not 1 / _OTHER_UNITS < abs(mean / held) < _OTHER_UNITS:
        return "check the units"
    return "check the sign" if mean * held < 0 else ""


def _dates_as_numbers(trace: Trace) -> Iterator[str]:
    """Many locales turn a typed 27.5 into 27 May."""
    book = trace.host.book
    if not any(sheet.dates for sheet in book.sheets.values()):
        return
    named = set(trace.inputs)
    for reader, tree in trace.found.trees.items():
        for cell in _misused_dates(book, reader, tree):
            if cell not in named and not book.formula_cell(cell):
                named.add(cell)
                yield (
                    f"{cell} holds a date, which {reader} takes for the number {book.stored(cell):g}: if a number was "
                    "meant, give the cell a number format and type it again."
                )


def _misused_dates(book: Book, reader: Address, tree: Node) -> list[Address]:
    """A true date is never a factor. In plain arithmetic it meets another date, or gives one."""

    def is_date(cell: Address) -> bool:
        value = book.stored(cell)
        return cell[1:] in book.sheet(cell.sheet).dates and type(value) is float and value > _FIRST_DATE

    def dates_among(nodes: Iterable[Node]) -> list[Address]:
        return [node.first for node in nodes if isinstance(node, Area) and node.size == 1 and is_date(node.first)]

    calls, dates = [node for node in walk(tree) if isinstance(node, Call)], dates_among(walk(tree))
    if len(dates) == 1 and calls and all(call.name in ARITHMETIC for call in calls) and not is_date(reader):
        return dates
    return dates_among(arg for call in calls if call.name in ("*", "/", "^") for arg in call.args)
