"""What a sheet calls a number: the texts that stand near it."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from xlrel.cells import clean
from xlrel.workbook.addresses import LAST_COLUMN, Address, Area
from xlrel.workbook.book import Book
from xlrel.workbook.tracing.open_books import OpenBook

_LEFT, _UP, _RIGHT = 6, 4, 2
_LONGEST = 60


class Label(NamedTuple):
    """Each part is empty if the sheet has none."""

    left: str
    #: Empty too if a text stands close on the left, since what is above then belongs to another row.
    above: str
    right: str
    defined_name: str

    def __str__(self) -> str:
        return (", ".join(filter(None, (self.left, self.above))) or self.defined_name or self.right)[:_LONGEST]


def labels(host: OpenBook, cells: Sequence[Address]) -> dict[Address, Label]:
    """Only typed texts are read: asking a host for the value of any other formula could make it compute the caller."""
    book = host.book
    lines = {cell: _lines_from(cell) for cell in cells}
    near = dict.fromkeys(other for sides in lines.values() for side in sides for other in side)
    for cell in cells:
        top, left = max(cell.row - _UP, 1), max(cell.column - _LEFT, 1)
        host.need_formulas(Area(cell.sheet, top, left, cell.row, min(cell.column + _RIGHT, LAST_COLUMN)))
    host.need_values(Area.at(cell) for cell in near if not book.formula_cell(cell) and cell not in (host.caller or ()))
    names = {cell: name for name, cell in book.named_cells()}
    return {cell: _label(book, *sides, names.get(cell, "")) for cell, sides in lines.items()}


def _lines_from(cell: Address) -> tuple[list[Address], list[Address], list[Address]]:
    """The cells to the left, above and to the right, the nearest first."""
    sheet, row, column = cell
    return (
        [Address(sheet, row, c) for c in range(column - 1, max(column - _LEFT, 1) - 1, -1)],
        [Address(sheet, r, column) for r in range(row - 1, max(row - _UP, 1) - 1, -1)],
        [Address(sheet, row, c) for c in range(column + 1, min(column + _RIGHT, LAST_COLUMN) + 1)],
    )


def _contents(book: Book, line: list[Address]) -> Iterator[str | None]:
    """The texts along a line, and None for each number or formula."""
    for cell in line:
        value = book.stored(cell)
        if book.formula_cell(cell) or not isinstance(value, str | None):
            yield None
        elif text := clean(value or "").strip(" =:"):
            yield text


def _own_block(book: Book, left: list[Address]) -> list[Address]:
    """A number beyond an empty cell belongs to another block, and so do the unit after it and the texts before it."""
    gap = None
    for i, cell in enumerate(left):
        content = list(_contents(book, [cell]))
        if not content:
            gap = i
        elif content == [None] and gap is not None:
            return left[:gap]
    return left


def _label(book: Book, left: list[Address], above: list[Address], right: list[Address], name: str) -> Label:
    before, after = list(_contents(book, _own_block(book, left))), list(_contents(book, right))
    texts = [text for text in before if text]
    # With another number in the row, the farther texts belong to that one.
    row_label = ", ".join(reversed(texts[:1] if None in before else texts))
    header = "" if before and before[0] else next(filter(None, _contents(book, above)), "")
    return Label(row_label, header, " ".join(text for text in after if text) if after and after[0] else "", name)
