"""Which formulas read which cells."""

from collections import defaultdict, deque
from collections.abc import Iterable, Iterator
from functools import cached_property

import numpy as np

from xlrel.workbook.addresses import Address, Area
from xlrel.workbook.book import Book
from xlrel.workbook.resolving import NotComputable, Place, resolve, walk


def areas_read(book: Book, cell: Address, *, also_by_reference: bool = False) -> list[Area]:
    """REL_SHEET takes cells by reference, and does not need their values."""
    try:
        nodes = list(walk(resolve(book, cell)))
    except NotComputable:
        return []
    referred = [area for node in nodes if also_by_reference and isinstance(node, Place) for area in node.areas]
    return [node for node in nodes if isinstance(node, Area)] + referred


class Readers:
    """The formulas that read each cell. It resolves every formula, so it is built only when something asks."""

    def __init__(self, book: Book) -> None:
        self.book = book

    @cached_property
    def _index(self) -> tuple[dict[Address, list[Address]], dict[str, tuple[np.ndarray, list[list[Address]]]]]:
        of_cell: dict[Address, list[Address]] = defaultdict(list)
        of_range: dict[str, dict[Area, list[Address]]] = defaultdict(lambda: defaultdict(list))
        for cell, _ in self.book.formulas():
            for area in areas_read(self.book, cell):
                (of_cell[area.first] if area.size == 1 else of_range[area.sheet][area]).append(cell)
        return of_cell, {
            sheet: (np.array([(a.top, a.left, a.bottom, a.right) for a in areas]).T, list(areas.values()))
            for sheet, areas in of_range.items()
        }

    def _direct(self, cell: Address) -> Iterator[Address]:
        of_cell, of_range = self._index
        area = self.book.formula(cell).extent or Area.at(cell)
        for member in area:
            yield from of_cell.get(member, ())
        if cell.sheet in of_range:
            (top, left, bottom, right), readers = of_range[cell.sheet]
            for i in np.flatnonzero(
                (top <= area.bottom) & (bottom >= area.top) & (left <= area.right) & (right >= area.left)
            ):
                yield from readers[i]

    def downstream(self, sources: Iterable[Address]) -> dict[Address, Address]:
        """Every formula that depends on one of these formulas, with the one that it depends on."""
        reached = {source: source for source in sources}
        pending = deque(reached)
        while pending:
            cell = pending.popleft()
            for reader in self._direct(cell):
                if reader not in reached:
                    reached[reader] = reached[cell]
                    pending.append(reader)
        return reached
