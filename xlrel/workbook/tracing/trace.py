"""The formulas that lead from a sheet's inputs to its result, cut out of the workbook."""

import hashlib
from collections.abc import Sequence

from xlrel.cells import CellError, is_blank, shown
from xlrel.errors import InputError
from xlrel.formulas.syntax import Call, Node
from xlrel.workbook.addresses import Address, Area
from xlrel.workbook.book import positions_in
from xlrel.workbook.resolving import Place, walk
from xlrel.workbook.signatures import DICE
from xlrel.workbook.tracing.computed_references import Pins
from xlrel.workbook.tracing.open_books import OpenBook, calling_cell_error, extract
from xlrel.workbook.tracing.precedents import Precedents

_MOST_RESULTS = 10_000


def _walked(host: OpenBook, result: Sequence[Area], inputs: Sequence[Address]) -> tuple[Precedents, Pins]:
    """An OFFSET that turns out to be steered by an input may read more cells, so the walk is made again."""
    moving: set[Address] = set()
    while True:
        pins = Pins(host, moving)
        found = Precedents(host.book, result, inputs, host.need_formulas, pins.pinned)
        steered = {cell for cell, areas in pins.steering.items() if not found.varying.isdisjoint(areas)}
        if steered <= moving:
            return found, pins
        moving |= steered


def precedents_of(host: OpenBook, result: Sequence[Area], inputs: Sequence[Address] = ()) -> tuple[Precedents, Pins]:
    """Everything that the result depends on, with the host's values for it."""
    host.refuse_the_caller(result)
    host.prepare(result)
    found, pins = _walked(host, result, inputs)
    host.refuse_the_caller(found.areas)
    for cell, tree in found.trees.items():
        for node in walk(tree):
            if isinstance(node, Place) and node.areas == tuple(result):  # from a host that does not name the caller
                raise calling_cell_error(cell)
            if isinstance(node, Call) and node.name in DICE:
                raise InputError(f"{cell} draws a random number of its own: replace that by a variable.")
    host.need_values([*found.areas, *(host.book.formula(cell).extent or Area.at(cell) for cell in found.formulas)])
    return found, pins


class Trace:
    """A formula that no input feeds is a constant here, with the host's value."""

    def __init__(self, host: OpenBook, result: Sequence[Area], inputs: Sequence[Address]) -> None:
        self.host, self.inputs = host, list(inputs)
        self.name = ", ".join(map(str, result))
        self.found, pins = precedents_of(host, result, inputs)
        self.varying = varying = self.found.varying
        self._refuse_what_cannot_be_followed(pins)
        #: The tree of each formula that an input feeds, after those of the formulas that it reads.
        self.trees: dict[Address, Node] = {c: self.found.trees[c] for c in self.found.formulas if c in varying}
        #: Those of them that had a computed reference.
        self.pinned = self.trees.keys() & pins.steering.keys()
        read = [area for cell in self.trees for area in self.found.reads[cell] if isinstance(area, Area)]
        host.need_values(map(Area.at, inputs))
        #: Those formulas, and the host's values of them and of all that they read.
        self.book = extract(host.book, dict.fromkeys((*result, *read, *map(Area.at, inputs))), self.trees)
        #: Among several results, the checks that do not apply at present, with the text by which each says so.
        self.idle: dict[Address, str] = {}
        self.results = self._results(result)
        if not any(area in varying for area in result):
            raise InputError(
                f"{self.name} depends on none of the variables: check that it is the result of the calculation, and "
                "that each row of the table points at one of its inputs."
            )

    def _refuse_what_cannot_be_followed(self, pins: Pins) -> None:
        found, varying = self.found, self.varying
        for circle in found.circles:
            if circle[0] in varying:
                raise InputError(
                    f"{circle[0]} is in a circular reference ({', '.join(map(str, circle[:6]))}) that a variable "
                    "feeds: break the circle, or write its iterations out in rows."
                )
            if circle[0] in self.host.unknown:
                raise InputError(
                    f"{circle[0]} is in a circular reference ({', '.join(map(str, circle[:6]))}), and the file stores "
                    "no value for it: save the workbook in Excel or Calc, or break the circle."
                )
        for cell in found.formulas:
            if cell in varying and cell in found.unreadable:
                raise InputError(
                    f"{cell} cannot be computed: {found.unreadable[cell]}; a variable feeds it, so move that part to a "
                    "cell of its own."
                )
            if cell not in varying and cell in self.host.unknown:
                raise InputError(
                    f"{cell} cannot be computed: {self.host.unknown[cell]}, and the file stores no value for it; "
                    "save the workbook in Excel or Calc, or type the value in."
                )
            if not varying.isdisjoint(pins.steering.get(cell, ())):
                raise InputError(
                    f"{cell} cannot be analysed: OFFSET and INDIRECT are not supported where a variable decides which "
                    "cells they give, except OFFSET through MATCH; use INDEX."
                )
            for area in varying.intersection(pins.named_in_text.get(cell, ())):
                raise InputError(
                    f"{cell} does not match its own references: it reads {area}, which a variable feeds, through "
                    "INDIRECT; refer to it directly."
                )

    def _results(self, result: Sequence[Area]) -> list[Address]:
        """Among several cells, those that are blank and stay so are passed over."""
        cells = []
        for area in result:
            sheet = self.book.sheet(area.sheet)
            filled = positions_in(area, {*sheet.values, *sheet.formulas, *sheet.array_anchors})
            cells += [Address(area.sheet, *position) for position in filled]
        cells = [
            cell
            for cell in dict.fromkeys((*cells, *(c for c in self.inputs if any(c in area for area in result))))
            if self.book.formula_cell(cell) or cell in self.inputs or not is_blank(self.book.stored(cell))
        ]
        idle = {cell for cell in cells if _is_a_dash(self.book.stored(cell)) and cell not in self.inputs}
        if len(idle) < len(cells):
            self.idle = {cell: str(self.book.stored(cell)) for cell in idle if self.book.formula_cell(cell)}
            cells = [cell for cell in cells if cell not in idle or cell in self.idle]
        if not cells:
            raise InputError(f"{self.name} holds nothing, but it must be the cell with the result of the calculation.")
        if len(cells) > _MOST_RESULTS:
            raise InputError(f"{self.name} has {len(cells):,} results, but the most is {_MOST_RESULTS:,}.")
        for cell in cells:
            value = self.book.stored(cell)
            is_fixed = not self.book.formula_cell(cell) and cell not in self.inputs
            if is_fixed and not isinstance(value, float | CellError):
                raise not_a_number(cell, value)
        return cells

    def reaches(self, cell: Address) -> bool:
        return any(cell in area for area in self.varying if isinstance(area, Area))

    def fingerprint(self) -> bytes:
        """The same for two traces only if they compute the same, from the same values."""
        nodes = [
            (
                cell,
                self.book.formula(cell).extent,
                [(n.name, len(n.args)) if isinstance(n, Call) else n for n in walk(tree)],
            )
            for cell, tree in self.trees.items()
        ]
        values = [(s.name, s.values) for s in (*self.book.sheets.values(), *self.book.linked.values()) if s.values]
        content = (self.name, self.inputs, self.results, self.book.date_1904, nodes, values)
        return hashlib.sha256(repr(content).encode(errors="surrogatepass")).digest()


def _is_a_dash(value: object) -> bool:
    return isinstance(value, str) and value.strip(" -–—").casefold() in ("", "n/a", "n.a.", "na")


def not_a_number(cell: Address, value: object) -> InputError:
    return InputError(
        f"{cell} holds {'nothing' if value is None else shown(value)}, but the result must be a number: point at the "
        "margin, the utilisation or the safety factor itself, not at a verdict."
    )
