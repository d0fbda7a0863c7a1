"""A traced calculation compiled to NumPy, beside the same formulas in the spreadsheet engine."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from xlrel.cells import CellError, to_grid
from xlrel.errors import InputError, RangeError
from xlrel.formulas import totals, value_codes
from xlrel.formulas.compiler import Compiler
from xlrel.formulas.operands import ERROR, NOT_AVAILABLE, ONE, Block, Operand, as_block
from xlrel.formulas.program import Kind, Program, Term
from xlrel.formulas.syntax import ARITHMETIC, Call, Name, Node
from xlrel.limit_state.variables import Variable
from xlrel.workbook.addresses import Address, Area
from xlrel.workbook.book import Sheet
from xlrel.workbook.engine import running
from xlrel.workbook.engine.rewriting import Writer
from xlrel.workbook.engine.values import as_result, from_engine
from xlrel.workbook.recalculation import ENGINE_OBSTACLES
from xlrel.workbook.resolving import IN_LINE, NotComputable
from xlrel.workbook.tracing.computed_references import engine_text
from xlrel.workbook.tracing.trace import Trace, not_a_number

_SCRATCH = "xlrel*constants"
_FAR_FROM_FAILURE = 1e12


class SheetEngine:
    """The traced formulas in the engine. It also computes, once, the parts of them that depend on no variable."""

    def __init__(self, trace: Trace) -> None:
        self.trace, self.book = trace, trace.book
        #: The cells that the formulas fill.
        self.cells = [member for cell in trace.trees for member in self.book.formula(cell).extent or (cell,)]
        #: A number for each constant part, by the identity of its node; and their values, by that number.
        self._parts: dict[int, int] = {}
        self._part_values: dict[int, Any] = {}
        self._texts: dict[str, int] = {}
        formulas = {cell: self._text(cell, tree) for cell, tree in trace.trees.items()}
        formulas |= {Address(_SCRATCH, n, 1): f"XLREL.KEEP({n},{text})" for text, n in self._texts.items()}
        self.book.sheets[_SCRATCH] = Sheet(_SCRATCH)
        self._engine = running.load(self.book, formulas)
        kept = self._part_values
        self._engine.register_function("XLREL.KEEP", lambda n, value: kept.update({int(n): from_engine(value)}))
        self._engine.evaluate_all()
        #: What they come to at the sheet's own inputs.
        self.present = self._read()
        for cell, value in zip(self.cells, self.present, strict=True):
            if isinstance(value, CellError) and value.code in ENGINE_OBSTACLES:
                raise InputError(f"{cell} cannot be computed: {ENGINE_OBSTACLES[value.code]}.")

    def _text(self, cell: Address, tree: Node) -> str:
        try:
            for part in self._constant_parts(tree)[1]:
                self._parts[id(part)] = self._texts.setdefault(Writer(self.book).write(part)[0], len(self._texts) + 1)
            return engine_text(self.book, cell, tree if cell in self.trace.pinned else None)
        except NotComputable as obstacle:
            raise InputError(
                f"{cell} cannot be computed: {obstacle}. A variable feeds this cell, so write it with plainer "
                "functions, or move the part that no variable feeds to a cell of its own."
            ) from None

    def _constant_parts(self, node: Node) -> tuple[bool, list[Node]]:
        """Whether a node varies, and the largest calls in it that do not."""
        if not isinstance(node, Call):
            return isinstance(node, Name) or (isinstance(node, Area) and node in self.trace.varying), []
        inner = [self._constant_parts(arg) for arg in node.args]
        varies = any(varies for varies, _ in inner)
        if not varies and node.name not in ARITHMETIC:
            return False, [node]
        return varies, [part for _, parts in inner for part in parts]

    def is_constant(self, node: Node) -> bool:
        return id(node) in self._parts

    def constant(self, node: Node) -> Any:
        return self._part_values.get(self._parts[id(node)], CellError("#VALUE!"))

    def at(self, point: Iterable[float]) -> list[Any]:
        """The values of `cells` with these numbers as the inputs."""
        for cell, value in zip(self.trace.inputs, point, strict=True):
            self._engine.set_value(*cell, float(value))
        self._engine.evaluate_all()
        return self._read()

    def _read(self) -> list[Any]:
        return [as_result(self._engine.get_value(*cell)) for cell in self.cells]


class SheetModel(Compiler):
    """The margin of a traced calculation: below zero where any of its results fails."""

    def __init__(self, engine: SheetEngine, variables: Sequence[Variable], kind: str = "margin") -> None:
        super().__init__(len(variables), engine.book.add_in.sample_rules())
        self.engine, self.trace, self.book, self.variables = engine, engine.trace, engine.book, variables
        self._terms: dict[Address, Term] = {
            cell: Term(Kind.NUMBER, register=i) if variable.is_random else Term(Kind.NUMBER, variable.mean)
            for i, (cell, variable) in enumerate(zip(self.trace.inputs, variables, strict=True))
        }
        self._blocks: dict[Area, Block] = {}
        for cell, tree in self.trace.trees.items():
            self._compile_cell(cell, tree)
        margins = [self._margin(cell, kind) for cell in self.trace.results]
        self.program = Program(self, [totals.total(np.minimum, 0.0, self, *margins)])

    def results_at_means(self) -> list[float]:
        means = [variable.moments[0] for variable in self.variables]
        values = dict(zip((*self.engine.cells, *self.trace.inputs), (*self.engine.at(means), *means), strict=True))
        results = []
        for cell in self.trace.results:
            value = values.get(cell, self.book.stored(cell))
            if isinstance(value, CellError):
                source = self._source(value.code, values) or cell
                raise RangeError(f"{cell} holds {value} with the variables at their means; it starts in {source}.")
            if isinstance(value, float):
                results.append(value)
            elif value != self.trace.idle.get(cell, 0.0):
                raise not_a_number(cell, value)
        return results

    def _source(self, code: str, values: dict[Address, Any]) -> Address | None:
        """The first cell on the way that holds this error."""
        held = ((cell, values.get(cell, self.trace.host.book.stored(cell))) for cell in self.trace.found.formulas)
        return next((cell for cell, value in held if getattr(value, "code", "") == code), None)

    def _constant(self, value: Any) -> Term:
        if isinstance(value, CellError):
            return NOT_AVAILABLE if value.code == "#N/A" else ERROR
        return self.coding.term(value)

    def is_computed(self, node: Node) -> bool:
        return self.engine.is_constant(node)

    def remedy(self, function: str) -> str:
        """The engine knows the function, so it is not misspelled."""
        return "; write it with plainer functions, or give this cell a row in the table of variables"

    def compile(self, node: Node) -> Operand:
        if self.is_computed(node):
            value = self.engine.constant(node)
            if isinstance(value, list) or value is None:
                return Block([[self._constant(cell) for cell in row] for row in to_grid(value)])
            return self._constant(value)
        if isinstance(node, Call) and node.name == IN_LINE:
            raise InputError("ranges of varying size are not supported on random values")
        return super().compile(node)

    def leaf(self, node: Node) -> Operand:
        if not isinstance(node, Area):
            raise InputError("it uses a name that cannot be followed")
        if node not in self._blocks:
            area = self.book.clipped(node)
            columns = range(area.left, area.right + 1)
            rows = range(area.top, area.bottom + 1)
            self._blocks[node] = Block([[self.term(Address(area.sheet, row, c)) for c in columns] for row in rows])
        return self._blocks[node]

    def term(self, cell: Address) -> Term:
        return self._terms.get(cell) or self._constant(self.book.stored(cell))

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

    def _margin(self, cell: Address, kind: str) -> Term:
        term = self.term(cell)
        if cell in self.trace.idle:
            dash = self.coding.term(self.trace.idle[cell]).constant
            safe = 0.0 if kind == "utilisation" else _FAR_FROM_FAILURE
            term = self.emit(lambda x: np.where(x == dash, safe, x), self.coded(term), kind=Kind.ANY)
        if term.kind is Kind.ANY:  # text or a logical value in place of the number must not pass for a result
            term = self.emit(lambda x: np.where(value_codes.is_coded(x), np.nan, x), term)
        if kind == "margin":
            return term
        return self.emit(np.subtract, *((ONE, term) if kind == "utilisation" else (term, ONE)))
