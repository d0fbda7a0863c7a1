"""A margin cell of a calculation sheet, compiled to NumPy and checked against the spreadsheet engine."""

import math
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from xlrel.arrays import Array
from xlrel.cells import CellError, shown, to_grid
from xlrel.errors import InputError, RangeError
from xlrel.formulas import value_codes
from xlrel.formulas.compiler import Compiler
from xlrel.formulas.operands import ERROR, NOT_AVAILABLE, Block, Operand, as_block
from xlrel.formulas.program import Kind, Program, Term
from xlrel.formulas.syntax import ARITHMETIC, Call, Name, Node
from xlrel.limit_state.variables import Variable
from xlrel.workbook.addresses import Address, Area
from xlrel.workbook.book import Book, Sheet
from xlrel.workbook.engine import running
from xlrel.workbook.engine.rewriting import UNCOMPUTED, Writer, rewrite
from xlrel.workbook.engine.values import from_engine
from xlrel.workbook.recalculation import ENGINE_OBSTACLES
from xlrel.workbook.resolving import IN_LINE, NotComputable, walk
from xlrel.workbook.signatures import DICE
from xlrel.workbook.tracing.precedents import Precedents

_SCRATCH = "xlrel.constants"
_RANDOM_POINTS = 24


class SheetModel(Compiler):
    """Cells and parts of formulas that depend on no variable are computed once, by the engine."""

    def __init__(self, book: Book, margin: Address, variables: Sequence[Variable], cells: Sequence[Address]) -> None:
        super().__init__(len(variables), book.add_in.sample_rules())
        self.margin, self.variables, self.cells = margin, variables, cells
        self.traced = Precedents(book, [Area.at(margin)], set(cells))
        self.book = self.traced.extract()
        self._terms: dict[Address, Term] = {
            cell: Term(Kind.NUMBER, register=i) if variable.is_random else Term(Kind.NUMBER, variable.mean)
            for i, (cell, variable) in enumerate(zip(cells, variables, strict=True))
        }
        self._blocks: dict[Area, Block] = {}
        #: The constant parts of varying formulas, by the identity of their nodes: a number for each, and its cell.
        self._parts: dict[int, tuple[int, Address]] = {}
        self._part_values: dict[int, Any] = {}
        self._engine = self._start_engine()
        self._set_point([variable.mean for variable in variables])
        self._refuse_uncomputed()
        self.margin_at_means = self._engine_value(margin)
        for cell, tree in self.traced.trees.items():
            if cell in self.traced.varying:
                self._compile_cell(cell, tree)
        self.program = Program(self, [self._margin_term()])

    def _start_engine(self) -> Any:
        formulas: dict[Address, str] = {}
        for cell, formula in self.book.formulas():
            try:
                formulas[cell] = rewrite(self.book, cell, formula)[0]
            except NotComputable as obstacle:
                if cell in self.traced.trees:
                    raise InputError(f"{cell} cannot be computed: {obstacle}.") from None
                formulas[cell] = UNCOMPUTED
        numbers: dict[str, int] = {}
        for cell, tree in self.traced.trees.items():
            if any(isinstance(node, Call) and node.name in DICE for node in walk(tree)):
                raise InputError(f"{cell} draws a random number of its own: replace that by a variable.")
            for part in self._constant_parts(tree)[1] if cell in self.traced.varying else ():
                text = Writer(self.book).write(part)[0]
                self._parts[id(part)] = (number := numbers.setdefault(text, len(numbers) + 1), cell)
                formulas[Address(_SCRATCH, number, 1)] = f"XLREL.KEEP({number},{text})"
        self.book.sheets[_SCRATCH] = Sheet(_SCRATCH)
        workbook = running.load(self.book, formulas, running.XlrelCalls(self.book))
        kept = self._part_values
        workbook.register_function("XLREL.KEEP", lambda number, value: kept.update({int(number): from_engine(value)}))
        return workbook

    def _constant_parts(self, node: Node) -> tuple[bool, list[Node]]:
        """Whether a node varies, and the largest calls in it that do not."""
        if not isinstance(node, Call):
            return isinstance(node, Name) or (isinstance(node, Area) and node in self.traced.varying), []
        inner = [self._constant_parts(arg) for arg in node.args]
        varies = any(varies for varies, _ in inner)
        if not varies and node.name not in ARITHMETIC:
            return False, [node]
        return varies, [part for _, parts in inner for part in parts]

    def _set_point(self, values: Iterable[float]) -> None:
        for cell, value in zip(self.cells, values, strict=True):
            self._engine.set_value(*cell, float(value))
        self._engine.evaluate_all()

    def _engine_value(self, cell: Address) -> Any:
        return from_engine(self._engine.get_value(*cell))

    def _refuse_uncomputed(self) -> None:
        for cell in self.traced.trees:
            if isinstance(value := self._engine_value(cell), CellError) and value.code in ENGINE_OBSTACLES:
                raise InputError(f"{cell} cannot be computed: {ENGINE_OBSTACLES[value.code]}.")

    def _constant(self, value: Any) -> Term:
        if isinstance(value, CellError):
            return NOT_AVAILABLE if value.code == "#N/A" else ERROR
        return self.coding.term(value)

    def compile(self, node: Node) -> Operand:
        if id(node) in self._parts:
            value = self._part_values.get(self._parts[id(node)][0], CellError("#VALUE!"))
            if isinstance(value, list) or value is None:
                return Block([[self._constant(cell) for cell in row] for row in to_grid(value)])
            return self._constant(value)
        if isinstance(node, Call) and node.name == IN_LINE:
            raise InputError("OFFSET, INDIRECT and ranges of varying size are not supported on random values")
        return super().compile(node)

    def leaf(self, node: Node) -> Operand:
        if not isinstance(node, Area):
            raise InputError("it uses a name that cannot be followed")
        if node not in self._blocks:
            area = self.book.clipped(node)
            columns = range(area.left, area.right + 1)
            rows = range(area.top, area.bottom + 1)
            self._blocks[node] = Block([[self._term(Address(area.sheet, row, c)) for c in columns] for row in rows])
        return self._blocks[node]

    def _term(self, cell: Address) -> Term:
        if cell in self._terms:
            return self._terms[cell]
        return self._constant(self._engine_value(cell) if self.book.formula_cell(cell) else self.book.stored(cell))

    def _compile_cell(self, cell: Address, tree: Node) -> None:
        try:
            block = as_block(self.compile(tree))
        except InputError as error:
            raise InputError(f"{cell} cannot be analysed: {error}.") from None
        except RecursionError:
            raise InputError(f"{cell} cannot be analysed: it is nested too deeply.") from None
        for member in self.book.formula(cell).extent or (cell,):
            term = block.element(member.row - cell.row, member.column - cell.column)
            if term.kind is Kind.ANY:  # a formula that gives a blank shows 0
                term = self.emit(lambda x: np.where(x == value_codes.BLANK, 0.0, x), term, kind=Kind.ANY)
            self._terms[member] = term

    def _margin_term(self) -> Term:
        value, term = self.margin_at_means, self._term(self.margin)
        if isinstance(value, CellError):
            source = next((cell for cell in self.traced.trees if self._engine_value(cell) == value), self.margin)
            raise RangeError(f"{self.margin} holds {value} with the variables at their means; it starts in {source}.")
        if not isinstance(value, float):
            raise InputError(
                f"{self.margin} holds {'nothing' if value is None else shown(value)}, "
                "but the margin must be a number that is below zero at failure."
            )
        # Text or a logical value in place of the number must not pass for a margin.
        return (
            self.emit(lambda x: np.where(value_codes.is_coded(x), np.nan, x), term) if term.kind is Kind.ANY else term
        )

    @np.errstate(all="ignore")
    def verify(self, more_points: Sequence[Sequence[float]] = ()) -> int:
        """Compare every formula with the engine at the means and at random points, half of them far out."""
        scores = np.random.default_rng(0).standard_normal((len(self.variables), _RANDOM_POINTS))
        scores[:, ::2] *= 2.5
        points = np.array([[v.mean, *np.ravel(v.law.value(u))] for v, u in zip(self.variables, scores, strict=True)])
        points = np.column_stack([points, *more_points])
        self._set_point(points[:, 0])
        watched = [member for cell in self.traced.trees for member in self.book.formula(cell).extent or (cell,)]
        terms = [self._term(cell) for cell in watched]
        program = Program(self, terms)
        ours = [np.broadcast_to(row, points.shape[1]) for row in program.run(points[program.inputs])]
        theirs: list[list[Any]] = []
        for point in points.T:
            self._set_point(point)
            theirs.append([self._engine_value(cell) for cell in watched])
        rows = list(zip(*theirs, strict=True))
        sizes = [max((abs(x) for x in row if isinstance(x, float)), default=0.0) for row in rows]
        # An intermediate difference may be all rounding noise, which counts only if it shows in the margin.
        noise = 1e-13 * max(sizes, default=0.0)
        for cell, term, compiled, row, size in zip(watched, terms, ours, rows, sizes, strict=True):
            self._compare(cell, term.kind, compiled, row, 1e-7 * size + noise * (cell != self.margin), points)
        return points.shape[1]

    def _compare(
        self, cell: Address, kind: Kind, compiled: Array, row: Sequence[Any], tolerance: float, points: Array
    ) -> None:
        for k, (x, expected) in enumerate(zip(compiled.tolist(), row, strict=True)):
            value: Any = CellError("an error") if math.isnan(x) else self.coding.value(kind, x)
            if isinstance(value, float) and isinstance(expected, float):
                agree = abs(value - expected) <= tolerance
            else:
                agree = type(value) is type(expected) and (isinstance(value, CellError) or value == expected)
            if not agree:
                at = ", ".join(f"{v.name} = {points[i, k]:.6g}" for i, v in enumerate(self.variables[:8]))
                raise InputError(
                    f"{cell} does not match: compiled it gives {shown(value)}, in the spreadsheet engine "
                    f"{shown(expected)} "
                    f"(at {at}); rewrite it more plainly, without INDIRECT or OFFSET."
                )
