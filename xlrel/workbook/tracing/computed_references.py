"""OFFSET, INDIRECT and spill references as the plain ranges that they stand for at the sheet's present values."""

import re
from collections.abc import Collection, Iterator
from functools import partial
from itertools import pairwise
from typing import Any

from xlrel.cells import CellError, to_grid
from xlrel.errors import InputError
from xlrel.formulas.syntax import Call, Error, Literal, Name, Node
from xlrel.workbook.addresses import LAST_COLUMN, LAST_ROW, Address, Area
from xlrel.workbook.book import Book, Formula, Sheet, positions_in
from xlrel.workbook.engine import running
from xlrel.workbook.engine.rewriting import Writer, rewrite
from xlrel.workbook.engine.values import from_engine
from xlrel.workbook.resolving import IN_LINE, NotComputable, resolve_text, walk
from xlrel.workbook.tracing.moving_ranges import MovingRanges
from xlrel.workbook.tracing.open_books import OpenBook, extract
from xlrel.workbook.tracing.precedents import areas_in

_NAMES = ("OFFSET", "INDIRECT", "ANCHORARRAY", "SUBTOTAL", ":")
_SUBTOTAL = re.compile(r"\b(?:SUBTOTAL|AGGREGATE)\(", re.IGNORECASE)
_SCRATCH = Address("xlrel*expression", 1, 1)


def present_value(host: OpenBook, tree: Node) -> Any:
    """What a part of a formula comes to, as rows if it is an array. It raises NotComputable."""
    if isinstance(tree, Literal):
        return tree.value
    areas = areas_in(tree)
    host.need_values(areas)
    if isinstance(tree, Area) and tree.size == 1:
        return host.book.stored(tree.first)
    book = extract(host.book, areas, ())
    book.sheets[_SCRATCH.sheet] = Sheet(_SCRATCH.sheet)
    engine = running.load(book, {_SCRATCH: f"XLREL.KEEP({Writer(book).write(tree)[0]})"})
    kept = [CellError("#VALUE!")]
    engine.register_function("XLREL.KEEP", lambda value: kept.append(from_engine(value)))
    engine.evaluate_all()
    return kept[-1]


def engine_text(book: Book, cell: Address, pinned: Node | None) -> str:
    """A formula for the engine: as it stands, or with the plain ranges of its pinned tree."""
    formula = book.formula(cell)
    if pinned is None:
        return rewrite(book, cell, formula).text
    extent = formula.extent or Area.at(cell)
    return f"XLREL.FIT({Writer(book).write(pinned)[0]},{extent.height},{extent.width})"


def _heads(cell: Area, entries: Area) -> bool:
    return cell == Area.at(entries.first) and 1 in (entries.height, entries.width)


def _is_offset(node: Node) -> bool:
    return isinstance(node, Call) and node.name == "OFFSET"


class Pins:
    def __init__(self, host: OpenBook, moving: Collection[Address] = ()) -> None:
        """In the `moving` formulas, a variable steers an OFFSET."""
        self.host, self.moving = host, moving
        #: For each formula that has a computed reference: the areas from which that was computed.
        self.steering: dict[Address, list[Area]] = {}
        #: The areas that each formula reads through INDIRECT.
        self.named_in_text: dict[Address, list[Area]] = {}

    def pinned(self, cell: Address, tree: Node) -> tuple[Node, list[Area]]:
        if not any(isinstance(node, Call) and node.name in _NAMES for node in walk(tree)):
            return tree, []
        self.steering[cell] = []
        try:
            return self._pin(cell, tree), self.steering[cell]
        except NotComputable as obstacle:
            raise InputError(f"{cell} cannot be traced: {obstacle}; refer to the cells directly.") from None

    def _pin(self, cell: Address, node: Node) -> Node:
        if not isinstance(node, Call):
            return node
        args = tuple(self._pin(cell, arg) for arg in node.args)
        match node.name, args:
            case "ANCHORARRAY", (Area() as anchor,):
                return self._spill(anchor)
            case "OFFSET", (base, _, _, *_):
                return self._moving_offset(cell, base, args[1:]) or self._offset(cell, base, args[1:])
            case "SUBTOTAL", (kind, *ranges):
                parts = [part for arg in ranges for part in self._without_subtotals(arg)]
                return Call("SUBTOTAL", (kind, *(parts or ranges)))
            case ":", (Area() as first, Call("INDEX", (Area() as entries, _)) as last) if _heads(first, entries):
                return Call(":", (Call("INDEX", (entries, Literal(1.0))), last))
            case "INDIRECT", (text, *style):
                return self._indirect(cell, text, style)
            case ":", (Area() as first, Area() as last) if first.sheet == last.sheet:
                return first.hull(last)
            case "()", (Area() as area,):
                return area
            case name, (Area() as area, Literal(float(row)), Literal(float(column))) if name == IN_LINE:
                at = Address(
                    area.sheet, int(row) if area.height > 1 else area.top, int(column) if area.width > 1 else area.left
                )
                return Area.at(at) if at in area else Error("#VALUE!")
            case name, (Call("INDEX", _) as one, *_) if name == IN_LINE and _is_offset(node.args[0]):
                return one
        return Call(node.name, args)

    def _without_subtotals(self, arg: Node) -> Iterator[Node]:
        """SUBTOTAL passes over others, which it could not tell from constants once they are cut out of the workbook."""
        if not isinstance(arg, Area):
            yield arg
            return
        self.host.need_formulas(arg)
        formulas = self.host.book.sheet(arg.sheet).formulas
        top, left, right = arg.top, arg.left, arg.right
        nested = [at for at in positions_in(arg, formulas) if _SUBTOTAL.search(formulas[at].text)]
        pieces = []
        for row in sorted({row for row, _ in nested}):
            gaps = [left - 1, *(column for r, column in nested if r == row), right + 1]
            pieces += [(top, left, row - 1, right), *((row, a + 1, row, b - 1) for a, b in pairwise(gaps))]
            top = row + 1
        areas = (Area(arg.sheet, *corners) for corners in (*pieces, (top, left, arg.bottom, right)))
        yield from (area for area in areas if area.height > 0 < area.width)

    def _moving_offset(self, cell: Address, base: Node, rest: tuple[Node, ...]) -> Node | None:
        if cell in self.moving and isinstance(base, Area):
            return MovingRanges(self.host, partial(self._value, cell)).as_index(base, rest)
        return None

    def _spill(self, anchor: Area) -> Node:
        self.host.need_formulas(anchor)
        self.host.need_values([anchor])
        formula: Formula | None = self.host.book.sheet(anchor.sheet).formulas.get(anchor.first[1:])
        return Error("#REF!") if formula is None else formula.extent or anchor

    def _value(self, cell: Address, tree: Node) -> Any:
        self.steering[cell] += areas_in(tree)
        grid = to_grid(present_value(self.host, tree))
        if len(grid) > 1 or len(grid[0]) > 1 or any(isinstance(node, Name) for node in walk(tree)):
            raise NotComputable("it works out its ranges from an array or from a name of LET")
        return grid[0][0]

    def _offset(self, cell: Address, base: Node, rest: tuple[Node, ...]) -> Node:
        if isinstance(base, Area):
            start: list[Any] = [base.top, base.left, base.height, base.width]
        elif areas_in(base):
            start = [self._value(cell, Call(name, (base,))) for name in ("ROW", "COLUMN", "ROWS", "COLUMNS")]
        else:
            return Error("#REF!")
        given = [0.0, 0.0, *start[2:]]
        for i, arg in enumerate(rest[:4]):
            if arg != Literal(None):
                given[i] = self._value(cell, arg) or 0.0
        if not all(isinstance(number, float | int) for number in (*start, *given)):
            return Error(next((x.code for x in given if isinstance(x, CellError)), "#VALUE!"))
        down, across, height, width = map(int, given)
        top, left = int(start[0]) + down, int(start[1]) + across
        # A negative size reaches backwards.
        rows, columns = (
            sorted((at, at + size - (1 if size > 0 else -1))) for at, size in ((top, height), (left, width))
        )
        if not (height and width and rows[0] > 0 < columns[0] and rows[1] <= LAST_ROW and columns[1] <= LAST_COLUMN):
            return Error("#REF!")
        return Area(areas_in(base)[0].sheet, rows[0], columns[0], rows[1], columns[1])

    def _indirect(self, cell: Address, text: Node, style: list[Node]) -> Node:
        if style and not self._value(cell, style[0]):
            raise NotComputable("it uses INDIRECT in the R1C1 style")
        address = self._value(cell, text)
        if isinstance(address, CellError):
            return Error(address.code)
        target = resolve_text(self.host.book, address, cell) if isinstance(address, str) and address else None
        if not isinstance(target, Area):
            return Error("#REF!")
        self.named_in_text.setdefault(cell, []).append(target)
        return target
