"""An OFFSET that MATCH steers, as INDEX in the cells that it can reach. It is the usual way to interpolate a table."""

from collections.abc import Callable
from typing import Any, NamedTuple

from xlrel.formulas.syntax import Call, Literal, Matrix, Node
from xlrel.workbook.addresses import LAST_COLUMN, LAST_ROW, Area
from xlrel.workbook.resolving import NotComputable, resolve
from xlrel.workbook.tracing.open_books import OpenBook

#: Through how many cells a position is followed back to its MATCH.
_DEEPEST = 4
_OMITTED = Literal(None)


class _Span(NamedTuple):
    """The least and the greatest whole number that a part of a formula can come to."""

    least: int
    most: int


class _Axis(NamedTuple):
    """The rows or the columns that can be reached, and the positions among them at which the range starts and ends."""

    first: int
    last: int
    start: Node
    end: Node


class MovingRanges:
    def __init__(self, host: OpenBook, fixed_value: Callable[[Node], Any]) -> None:
        """`fixed_value` gives the present value of a part, which no variable may then feed."""
        self.host, self._fixed_value = host, fixed_value

    def as_index(self, base: Area, args: tuple[Node, ...]) -> Node | None:
        """None unless the reach of the OFFSET is known, and is more than one place."""
        down, across, height, width = (*args, _OMITTED, _OMITTED)[:4]
        try:
            rows = self._axis(base.top, down, Literal(float(base.height)) if height == _OMITTED else height)
            columns = self._axis(base.left, across, Literal(float(base.width)) if width == _OMITTED else width)
        except NotComputable:
            return None
        axes = [axis for axis in (rows, columns) if axis.first < axis.last]
        if not axes:
            return None
        reach = Area(base.sheet, rows.first, columns.first, min(rows.last, LAST_ROW), min(columns.last, LAST_COLUMN))
        start = Call("INDEX", (reach, *(axis.start for axis in axes)))
        end = Call("INDEX", (reach, *(axis.end for axis in axes)))
        return start if start == end else Call(":", (start, end))

    def _axis(self, origin: int, shift: Node, size: Node) -> _Axis:
        shift = Literal(0.0) if shift == _OMITTED else shift
        shifts, sizes = self._span(shift), self._span(size)
        if origin + shifts.least < 1 or sizes.least < 1:
            raise NotComputable("it may leave the sheet")
        start = Call("+", (shift, Literal(1.0 - shifts.least)))
        if sizes.least == sizes.most:
            end = Call("+", (shift, Literal(float(sizes.most - shifts.least))))
        else:
            end = Call("+", (Call("-", (start, Literal(1.0))), size))
        return _Axis(origin + shifts.least, origin + shifts.most + sizes.most - 1, start, end)

    def _span(self, node: Node, depth: int = 0) -> _Span:
        if found := self._span_of_a_match(node, depth):
            return found
        value = self._fixed_value(node) or 0.0
        if not (isinstance(value, float) and value.is_integer()):
            raise NotComputable("it is no whole number")
        return _Span(int(value), int(value))

    def _span_of_a_match(self, node: Node, depth: int) -> _Span | None:
        match node:
            case Call("MATCH" | "XMATCH", (_, Area() as entries, *_)):
                return _Span(1, entries.size)
            case Call("MATCH" | "XMATCH", (_, Matrix(rows), *_)):
                return _Span(1, len(rows) * len(rows[0]))
            case Call("()" | "+", (inner,)):
                return self._span(inner, depth)
            case Call("+" | "-" as sign, (left, right)):
                a, b = self._span(left, depth), self._span(right, depth)
                b = b if sign == "+" else _Span(-b.most, -b.least)
                return _Span(a.least + b.least, a.most + b.most)
            case Call("MIN" | "MAX" as name, args) if not any(isinstance(a, Area) and a.size > 1 for a in args):
                ends = zip(*(self._span(arg, depth) for arg in args), strict=True)
                return _Span(*map(min if name == "MIN" else max, ends))
            case Call("IF" | "IFERROR" | "IFNA" as name, args) if len(args) == 2 + (name == "IF"):
                a, b = (self._span(arg, depth) for arg in args[-2:])
                return _Span(min(a.least, b.least), max(a.most, b.most))
            case Area() if node.size == 1 and depth < _DEEPEST:
                self.host.need_formulas(node)
                book, cell = self.host.book, node.first
                if book.formula_cell(cell) == cell and "MATCH(" in book.formula(cell).text.upper():
                    return self._span(resolve(book, cell), depth + 1)
        return None
