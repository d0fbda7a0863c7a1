"""Dates that a calculation takes for numbers. Many locales turn a typed 27.5 into 27 May."""

import re
from collections.abc import Iterable, Iterator

from xlrel.formulas.syntax import Call, Node
from xlrel.workbook.addresses import Address, Area
from xlrel.workbook.book import Book, positions_in
from xlrel.workbook.resolving import walk
from xlrel.workbook.tracing.locating import pointed_at
from xlrel.workbook.tracing.trace import Trace

# A smaller number is a time or a duration, which is rightly multiplied by 24.
_FIRST_DATE = 1000
_ON_DATES = re.compile(r"E?DATE.*|DAYS?(360)?|(EO)?MONTH|YEAR(FRAC)?|.*WEEK.*|.*WORKDAY.*|NOW|TODAY|TEXT")


def dates_as_numbers(trace: Trace) -> Iterator[str]:
    book = trace.host.book
    if not any(sheet.dates for sheet in book.sheets.values()):
        return
    named = set(trace.inputs)
    for reader, tree in trace.found.trees.items():
        gives_a_date = _is_date(book, reader) and reader not in trace.results
        for used in (*_misused(book, tree, gives_a_date), *_strays(book, tree)):
            cell = _origin(book, used, named)
            if cell not in named and not book.formula_cell(cell):
                named.add(cell)
                yield (
                    f"{cell} holds a date, which {reader} takes for the number {book.stored(cell):g}: if a number was "
                    "meant, give the cell a number format and type it again."
                )


def _is_date(book: Book, cell: Address) -> bool:
    value = book.stored(cell)
    return cell[1:] in book.sheet(cell.sheet).dates and type(value) is float and value > _FIRST_DATE


def _origin(book: Book, cell: Address, settled: set[Address]) -> Address:
    """Through the cells that only repeat a date."""
    seen = {*settled}
    while cell not in seen and (source := pointed_at(book, cell)) and _is_date(book, source.first):
        seen.add(cell)
        cell = source.first
    return cell


def _dates_in(book: Book, area: Area) -> list[Address]:
    cells = (Address(area.sheet, *at) for at in positions_in(area, book.sheet(area.sheet).dates))
    return [cell for cell in cells if _is_date(book, cell)]


def _misused(book: Book, tree: Node, gives_a_date: bool) -> list[Address]:
    """A true date is never a factor. Otherwise it meets another date or a function of dates, or gives a date."""

    def single(nodes: Iterable[Node]) -> list[Address]:
        return [
            node.first for node in nodes if isinstance(node, Area) and node.size == 1 and _is_date(book, node.first)
        ]

    calls = [node for node in walk(tree) if isinstance(node, Call)]
    dates = {date for node in walk(tree) if isinstance(node, Area) for date in _dates_in(book, node)}
    if len(dates) == 1 and calls and not gives_a_date and not any(_ON_DATES.fullmatch(call.name) for call in calls):
        return single(walk(tree))
    return single(arg for call in calls if call.name in ("*", "/", "^") for arg in call.args)


def _strays(book: Book, tree: Node) -> Iterator[Address]:
    """In a range, a true date stands in a column or a row of dates."""
    for area in (node for node in walk(tree) if isinstance(node, Area) and node.size > 1):
        dates = _dates_in(book, area)
        for date in dates if len(dates) <= 2 else ():
            if not any(other != date and (other.row == date.row or other.column == date.column) for other in dates):
                yield date
