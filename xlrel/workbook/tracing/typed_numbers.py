"""The typed numbers that feed a result, and how much each of them moves it."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from xlrel.cells import CellError
from xlrel.errors import InputError
from xlrel.formulas.syntax import Call, Node
from xlrel.workbook.addresses import Address, Area
from xlrel.workbook.book import positions_in
from xlrel.workbook.engine import running
from xlrel.workbook.engine.values import from_engine
from xlrel.workbook.resolving import NotComputable, Place, walk
from xlrel.workbook.tracing.computed_references import engine_text
from xlrel.workbook.tracing.labels import labels
from xlrel.workbook.tracing.open_books import OpenBook, extract
from xlrel.workbook.tracing.precedents import Precedents, Step
from xlrel.workbook.tracing.trace import not_a_number, precedents_of

_LOOKUPS = ("VLOOKUP", "HLOOKUP", "XLOOKUP", "LOOKUP", "INDEX", "MATCH", "XMATCH", "SUMIF", "SUMIFS", "COUNTIF")
_STEP = 0.01
_MOST_TRIED = 20_000


class TypedNumber(NamedTuple):
    cell: Address
    label: str
    value: float
    #: The per cent change of the result when this grows by 1 %; None if that cannot be computed.
    effect: float | None


def typed_cells(found: Precedents) -> tuple[list[Address], list[Address]]:
    """The typed numbers that formulas compute with, and those that only stand in a table that they look up."""
    looked_up = {area for tree in found.trees.values() for area in _lookup_tables(tree)}
    own = {sheet.name: sheet for sheet in found.book.sheets.values()}
    in_a_table: dict[Address, bool] = {}
    for area in found.areas:
        values = own[area.sheet].values if area.sheet in own else {}
        for position in positions_in(area, values):
            cell = Address(area.sheet, *position)
            if type(values[position]) is float and cell not in found.inputs and not found.book.formula_cell(cell):
                in_a_table[cell] = in_a_table.get(cell, True) and area in looked_up
    order = list(own)
    cells = sorted(in_a_table, key=lambda cell: (order.index(cell.sheet), cell.row, cell.column))
    return [cell for cell in cells if not in_a_table[cell]], [cell for cell in cells if in_a_table[cell]]


def _lookup_tables(tree: Node) -> Iterator[Area]:
    for node in walk(tree):
        if isinstance(node, Call) and node.name in _LOOKUPS:
            yield from (arg for arg in node.args if isinstance(arg, Area) and arg.size > 1)


def typed_numbers(host: OpenBook, result: Sequence[Area]) -> list[TypedNumber]:
    """The largest effect first. Of a lookup table, only the entries that move the result are listed."""
    found, pins = precedents_of(host, result)
    results = _numeric_results(found, result)
    direct, in_tables = typed_cells(found)
    trial = _Trial(found, {cell: found.trees[cell] for cell in pins.steering} | _unrounded(found, results), results)
    effects = {cell: trial.effect(cell) for cell in (*direct, *in_tables)[:_MOST_TRIED]}
    cells = [*direct, *(cell for cell in in_tables if effects.get(cell))]
    names = labels(host, cells)
    numbers = [TypedNumber(cell, str(names[cell]), trial.value(cell), effects.get(cell)) for cell in cells]
    # An effect that is not known may be large, so it goes before those that are known to be none.
    return sorted(numbers, key=lambda number: -1e-300 if number.effect is None else -float(f"{abs(number.effect):.9g}"))


def _unrounded(found: Precedents, results: list[Address]) -> dict[Address, Node]:
    """A result that is rounded for show would hide the effect of 1 %."""
    trees = {cell: found.trees.get(cell) for cell in results}
    return {
        cell: tree.args[0]
        for cell, tree in trees.items()
        if isinstance(tree, Call) and tree.name in ("ROUND", "ROUNDUP", "ROUNDDOWN") and tree.args
    }


def _numeric_results(found: Precedents, result: Sequence[Area]) -> list[Address]:
    cells = [Address(a.sheet, *at) for a in result for at in positions_in(a, found.book.sheet(a.sheet).values)]
    cells = [cell for cell in cells if found.book.formula_cell(cell)]
    if not cells:
        raise InputError(
            f"{result[0]} holds no formula with a value, but it must be the cell with the result of the calculation."
        )
    numbers = [cell for cell in cells if type(found.book.stored(cell)) is float]
    if not numbers:
        value = found.book.stored(cells[0])
        if isinstance(value, CellError):
            raise InputError(f"{cells[0]} holds {value}: mend that first. {value.message}".strip())
        raise not_a_number(cells[0], value)
    return numbers


class _Trial:
    """The calculation in the engine. A formula that the engine cannot compute keeps the host's value."""

    def __init__(self, found: Precedents, pinned: dict[Address, Node], results: list[Address]) -> None:
        self.book, self.results = found.book, results
        formulas = dict(self._computable(found, pinned))
        self.hidden = _read_by(found, [cell for cell in found.formulas if cell not in formulas])
        filled = (self.book.formula(cell).extent or Area.at(cell) for cell in found.formulas)
        part = extract(self.book, (*found.areas, *filled), formulas)
        self.engine = running.load(part, formulas)
        self.before = self._results()

    def _computable(self, found: Precedents, pinned: dict[Address, Node]) -> Iterator[tuple[Address, str]]:
        in_circles = {cell for circle in found.circles for cell in circle}
        for cell, tree in found.trees.items():
            if cell not in in_circles and not any(isinstance(node, Place) for node in walk(tree)):
                try:
                    yield cell, engine_text(self.book, cell, pinned.get(cell))
                except NotComputable:
                    continue

    def value(self, cell: Address) -> Any:
        return self.book.stored(cell)

    def _results(self) -> list[Any]:
        self.engine.evaluate_all()
        return [from_engine(self.engine.get_value(*cell)) for cell in self.results]

    def effect(self, cell: Address) -> float | None:
        """On the result that it moves most."""
        if cell in self.hidden:
            return None
        self.engine.set_value(*cell, self.value(cell) * (1 + _STEP))
        pairs = list(zip(self.before, self._results(), strict=True))
        self.engine.set_value(*cell, self.value(cell))
        if not all(type(old) is float is type(new) and (old or not new) for old, new in pairs):
            return None
        return max((100 * (new - old) / abs(old or 1) for old, new in pairs), key=abs)


def _read_by(found: Precedents, formulas: list[Address]) -> set[Address]:
    """The cells that these formulas depend on."""
    pending: list[Step] = list(formulas)
    reached = set(pending)
    while pending:
        new = [step for step in found.reads[pending.pop()] if step not in reached]
        reached.update(new)
        pending += new
    areas = (step for step in reached if isinstance(step, Area))
    return {Address(a.sheet, *at) for a in areas for at in positions_in(a, found.book.sheet(a.sheet).values)}
