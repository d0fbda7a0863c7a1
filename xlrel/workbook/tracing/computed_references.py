"""OFFSET, INDIRECT and spill references as the plain ranges that they stand for at the sheet's present values."""

from typing import Any

from xlrel.cells import CellError, to_grid
from xlrel.errors import InputError
from xlrel.formulas.syntax import Call, Error, Literal, Name, Node
from xlrel.workbook.addresses import LAST_COLUMN, LAST_ROW, Address, Area
from xlrel.workbook.book import Book, Formula, Sheet
from xlrel.workbook.engine import running
from xlrel.workbook.engine.rewriting import Writer, rewrite
from xlrel.workbook.engine.values import from_engine
from xlrel.workbook.resolving import IN_LINE, NotComputable, resolve_text, walk
from xlrel.workbook.tracing.open_books import OpenBook, extract
from xlrel.workbook.tracing.precedents import areas_in

_NAMES = ("OFFSET", "INDIRECT", "ANCHORARRAY")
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


class Pins:
    def __init__(self, host: OpenBook) -> None:
        self.host = host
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
                return self._offset(cell, base, args[1:])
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
        return Call(node.name, args)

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
