"""The engine knows no formats, so a date on its way to an xlrel function goes through it as a marked text."""

from typing import Any

from xlrel.cells import Grid, to_grid
from xlrel.workbook.addresses import Area
from xlrel.workbook.book import Book, positions_in

_MARK = "xlrel.date:"
MARK_BYTES = _MARK.encode()


def holds_a_date(book: Book, area: Area) -> bool:
    dates = book.sheet(area.sheet).dates
    return bool(dates) and bool(positions_in(area, dates))


def marked(book: Book, values: Any, sheet: str, top: float, left: float) -> Grid:
    """The values of the area that starts at this cell."""
    dates = book.sheet(sheet).dates
    return [
        [f"{_MARK}{x}" if type(x) in (float, int) and (r, c) in dates else x for c, x in enumerate(row, int(left))]
        for r, row in enumerate(to_grid(values), int(top))
    ]


def restored(book: Book, value: Any) -> Any:
    if type(value) is list:
        return [restored(book, part) for part in value]
    return book.as_date(float(value.removeprefix(_MARK))) if type(value) is str and value.startswith(_MARK) else value
