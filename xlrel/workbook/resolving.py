"""A cell's formula as a tree in which every reference is a rectangle: names, tables and links are looked up."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import lru_cache

from xlrel.errors import InputError, suggestion
from xlrel.formulas.syntax import Call, Error, Literal, Matrix, Name, Node, parse
from xlrel.workbook.addresses import LAST_COLUMN, LAST_ROW, Address, Area, parse_area, split_sheet
from xlrel.workbook.book import Book, Position, Table
from xlrel.workbook.signatures import REDUCING, forces_arrays, takes_one_value

_parse = lru_cache(maxsize=4096)(parse)
#: A call on a computed range, a row and a column: the cell of that range which is in line with them.
IN_LINE = "the cell in line of a computed range"
_MAX_NAME_USES = 20_000


class NotComputable(Exception):
    """A formula that Excel may well compute, but that cannot be computed here. The message is a clause."""


@dataclass(frozen=True, slots=True)
class Place(Node):
    """Cells that a function takes by reference and computes for itself, so that they are no precedents of the call."""

    areas: tuple[Area, ...]
    caller: Area


def _not_saved(reference: str) -> NotComputable:
    return NotComputable(f"it reads {reference} in another workbook, whose values are not saved in this one")


def resolve(book: Book, cell: Address) -> Node:
    formula = book.formula(cell)
    if formula.obstacle:
        raise NotComputable(formula.obstacle)
    shift = (cell.row - formula.origin[0], cell.column - formula.origin[1])
    try:
        tree = _Resolver(book, cell).text(formula.text, shift)
        return tree if formula.extent else _intersect(book, tree, cell, one_value=True)
    except RecursionError:
        raise NotComputable("it is nested too deeply") from None


def resolve_text(book: Book, text: str, cell: Address) -> Node:
    """A reference or an expression as if it stood in that cell."""
    return _Resolver(book, cell).text(text, (0, 0))


def walk(tree: Node) -> Iterator[Node]:
    pending = [tree]
    while pending:
        yield (node := pending.pop())
        if isinstance(node, Call):
            pending.extend(reversed(node.args))


def unwrapped(node: Call) -> Call:
    """The call inside any brackets."""
    while node.name == "()" and isinstance(node.args[0], Call):
        node = node.args[0]
    return node


class _Resolver:
    def __init__(self, book: Book, cell: Address) -> None:
        self.book = book
        self.cell = cell
        self.open_names: list[str] = []
        self.name_uses = 0
        self.locals: set[str] = set()

    def text(self, formula: str, shift: Position) -> Node:
        try:
            return self.node(_parse(formula), shift)
        except InputError as error:
            raise NotComputable(f"its formula cannot be read, as {error}") from None

    def node(self, node: Node, shift: Position) -> Node:
        if isinstance(node, Name):
            return node if node.text.casefold() in self.locals else self.reference(node.text, shift)
        if not isinstance(node, Call):
            return node
        name = node.name
        if name in ("LET", "LAMBDA"):
            declared = node.args[: -1 : 2 if name == "LET" else 1]
            self.locals |= {arg.text.casefold() for arg in declared if isinstance(arg, Name)}
        if name.rpartition("!")[2] in self.book.add_in.functions:  # bound to the add-in, wherever that was installed
            name = name.rpartition("!")[2]
        args = tuple([self.node(arg, shift) for arg in node.args])
        if (function := self.book.add_in.functions.get(name)) and function.references:
            return Call(name, tuple(self.place(arg) if i in function.references else arg for i, arg in enumerate(args)))
        if name in (":", " ") and isinstance(args[0], Area) and isinstance(args[1], Area):
            if name == " ":
                return args[0].overlap(args[1]) or Error("#NULL!", "Its two ranges have no cell in common.")
            return args[0].hull(args[1])
        if name in ("@", "SINGLE") and len(args) == 1:
            return (
                _one_cell(args[0], self.cell)
                if isinstance(args[0], Area)
                else _in_line(args[0], self.cell) or Call("@", args)
            )
        if name in ("ROW", "COLUMN") and not args:
            return self.own_position(name)
        if args and isinstance(args[0], Area) and (known := _without_reading(name, args[0], args[1:])):
            return known
        if name in REDUCING:
            args = tuple(part for arg in args for part in self.parts(arg))
        return Call("ANCHORARRAY" if name == "#" else name, args)

    def place(self, node: Node) -> Node:
        areas = tuple(part for part in self.parts(node) if isinstance(part, Area))
        return Place(areas, Area.at(self.cell)) if len(areas) == len(self.parts(node)) else node

    def own_position(self, name: str) -> Node:
        formula = self.book.sheet(self.cell.sheet).formulas.get(self.cell[1:])
        area = formula.extent if formula and formula.extent and not formula.dynamic else Area.at(self.cell)
        if name == "ROW":
            rows = tuple((Literal(float(row)),) for row in range(area.top, area.bottom + 1))
            return Matrix(rows) if area.height > 1 else rows[0][0]
        columns = tuple(Literal(float(column)) for column in range(area.left, area.right + 1))
        return Matrix((columns,)) if area.width > 1 else columns[0]

    def parts(self, node: Node) -> list[Node]:
        """The areas of a union or of a reference across sheets."""
        if isinstance(node, Call) and node.name == ",":
            return [part for arg in node.args for part in self.parts(arg)]
        return [node]

    def reference(self, text: str, shift: Position) -> Node:
        sheet, rest = split_sheet(text)
        if sheet is not None and sheet.startswith("[0]"):
            sheet = sheet[3:] or None
        key = (self.cell.sheet if sheet is None else sheet).casefold()
        if "[" in rest:
            if "[" in key or "!" in rest:
                raise _not_saved(text)
            return self.table_part(rest)
        area = parse_area(rest, self.cell.sheet, *shift)
        if area is None:
            return self.defined_name(key, rest, text)
        if found := self.book.sheets.get(key) or self.book.linked.get(key):
            return replace(area, sheet=found.name)
        if "[" in key:
            raise _not_saved(text)
        order = list(self.book.sheets)
        if ":" in key and all(end in order for end in key.split(":")):
            ends = sorted(order.index(end) for end in key.split(":"))
            return Call(
                ",", tuple(replace(area, sheet=self.book.sheets[k].name) for k in order[ends[0] : ends[-1] + 1])
            )
        return Error("#REF!", f"There is no sheet named {sheet}.")

    def defined_name(self, scope: str, name: str, text: str) -> Node:
        key, names = name.casefold(), self.book.names
        elsewhere = "[" in scope or scope not in self.book.sheets
        definition = names.get((scope, key)) or (None if elsewhere else names.get((None, key)))
        if definition is None:
            if elsewhere:
                raise _not_saved(text)
            if key in self.book.tables:
                return self.table_part(name + "[]")
            if ":" in name:
                first, _, last = name.partition(":")
                return self.node(Call(":", (Name(first), Name(last))), (0, 0))
            return Error("#NAME?", f"{name} is not a defined name{suggestion(name, (known for _, known in names))}.")
        self.name_uses += 1
        if definition in self.open_names or self.name_uses > _MAX_NAME_USES:
            raise NotComputable(f"the name {name} is circular or expands without end")
        self.open_names.append(definition)
        # A name's relative references are stored as seen from A1.
        tree = self.text(definition, (self.cell.row - 1, self.cell.column - 1))
        self.open_names.pop()
        # Excel computes a named formula as an array, even for a plain cell.
        return Call("()", (tree,)) if isinstance(tree, Call) and tree.name != "," else tree

    def table_part(self, text: str) -> Node:
        name, _, inside = text[:-1].partition("[")
        tables = self.book.tables
        table = tables.get(name.casefold()) if name else next((t for t in tables.values() if self.cell in t.area), None)
        if table is None:
            return Error("#REF!", f"There is no table for {text}.")
        this_row = inside.startswith("@")
        inside = inside.removeprefix("@")
        items = (
            re.findall(r"\[((?:'.|[^\]'])*)\]", inside) if inside.lstrip().startswith("[") else [inside] * bool(inside)
        )
        specials = {item.casefold() for item in items if item.startswith("#")} | ({"#this row"} if this_row else set())
        columns = [re.sub(r"'(.)", r"\1", item).casefold() for item in items if not item.startswith("#")]
        rows = _table_rows(table, specials or {"#data"}, self.cell.row)
        if not rows or not set(columns) <= set(table.columns):
            return Error("#VALUE!" if "#this row" in specials and not rows else "#REF!", f"The table has no {text}.")
        offsets = [table.columns.index(column) for column in columns] or [0, table.area.width - 1]
        return Area(
            table.area.sheet, min(rows), table.area.left + min(offsets), max(rows), table.area.left + max(offsets)
        )


def _without_reading(name: str, area: Area, rest: tuple[Node, ...]) -> Node | None:
    """What follows from a range's place and size alone. ROWS(A$1:A5) in A5 is then no circular reference."""
    if name in ("ROWS", "COLUMNS") and not rest:
        return Literal(float(area.height if name == "ROWS" else area.width))
    if (name, area.height) == ("ROW", 1) or (name, area.width) == ("COLUMN", 1):
        return Literal(float(area.top if name == "ROW" else area.left))
    if name in ("SUMIF", "AVERAGEIF") and len(rest) == 2 and isinstance(rest[1], Area):
        # Excel stretches the last range to the size of the first.
        height, width = min(area.height, LAST_ROW + 1 - rest[1].top), min(area.width, LAST_COLUMN + 1 - rest[1].left)
        return Call(name, (Area.at(area.first, height, width), rest[0], Area.at(rest[1].first, height, width)))
    return None


def _table_rows(table: Table, specials: set[str], row: int) -> list[int]:
    area = table.area
    first, last = area.top + table.header_rows, area.bottom - table.total_rows
    rows = {
        "#all": [area.top, area.bottom],
        "#data": [first, last],
        "#headers": [area.top] * table.header_rows,
        "#totals": [area.bottom] * table.total_rows,
        "#this row": [row] * (first <= row <= last),
    }
    return [number for special in specials for number in rows.get(special, [])]


def _one_cell(area: Area, cell: Address) -> Node:
    """The cell of a range that is in the formula's own row or column."""
    row = area.top if area.height == 1 else cell.row
    column = area.left if area.width == 1 else cell.column
    if Address(area.sheet, row, column) in area:
        return Area(area.sheet, row, column, row, column)
    return Error("#VALUE!", f"{area} stands where one value is expected: enter the formula as an array formula.")


def _in_line(node: Node, cell: Address) -> Node | None:
    """Intersection with a call that may give a range of several cells; None for any other node."""
    if not isinstance(node, Call):
        return None
    inner = unwrapped(node)
    whole_line = any(isinstance(arg, Literal) and not arg.value for arg in inner.args[1:3])
    if inner.name in ("OFFSET", "INDIRECT", ":") or (
        inner.name == "INDEX" and whole_line and isinstance(inner.args[0], Area)
    ):
        return Call(IN_LINE, (inner, Literal(float(cell.row)), Literal(float(cell.column))))
    return None


def _intersect(book: Book, node: Node, cell: Address, one_value: bool) -> Node:
    """Excel's implicit intersection: in a plain formula, a range in place of one value gives the cell in line."""
    if isinstance(node, Area):
        return _one_cell(node, cell) if one_value and node.size > 1 else node
    if not isinstance(node, Call):
        return node
    passes_on = one_value and node.name in ("IF", "CHOOSE")
    args = [
        arg
        if node.name not in book.add_in.functions and forces_arrays(node.name, i)
        else _intersect(book, arg, cell, passes_on or takes_one_value(node.name, i))
        for i, arg in enumerate(node.args)
    ]
    node = Call(node.name, tuple(args))
    return (one_value and _in_line(node, cell)) or node
