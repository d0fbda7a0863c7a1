"""A user's own calculation sheet as a problem for the reliability methods, whichever host holds it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from xlrel.cells import Grid
from xlrel.formulas.program import Program
from xlrel.functions.analyses.answers import Problem
from xlrel.functions.analyses.correlation_table import read_correlation
from xlrel.functions.analyses.sheet_warnings import slips
from xlrel.functions.analyses.variable_table import read_table
from xlrel.limit_state.variables import Variable
from xlrel.workbook.addresses import Area
from xlrel.workbook.tracing import locating
from xlrel.workbook.tracing.open_books import OpenBook
from xlrel.workbook.tracing.partial_factors import partial_factor_warnings
from xlrel.workbook.tracing.sheet_model import SheetEngine, SheetModel
from xlrel.workbook.tracing.trace import Trace
from xlrel.workbook.tracing.verifying import Verification

_MOST_NAMED = 4


@dataclass(frozen=True)
class Tables:
    variables: Grid
    #: Where the table of variables stands, if it is in the workbook.
    place: Area | None = None
    correlation: Grid | None = None


class OwnSheet:
    """Making one only traces it, which is enough to tell whether it was analysed before."""

    def __init__(self, host: OpenBook, result: Sequence[Area], kind: str, tables: Tables) -> None:
        self.host, self.kind, home = host, kind, result[0].sheet

        def sheet_value(name: str, cell: str) -> Any:
            return host.grid(Area.at(locating.input_cell(host, name, cell, tables.place, home)))[0][0]

        self.table = read_table(tables.variables, sheet_value)
        self.variables = self.table.variables
        self.correlation = None if tables.correlation is None else read_correlation(tables.correlation, self.variables)
        self.trace = Trace(host, result, locating.input_cells(host, self.variables, tables.place, home))
        self._warnings = (*self.table.warnings, *self._warnings_of_the_trace())

    def key(self) -> tuple[Any, ...]:
        matrix = None if self.correlation is None else self.correlation.tobytes()
        return self.trace.fingerprint(), self.kind, self.variables, matrix, self._warnings

    def _warnings_of_the_trace(self) -> Iterator[str]:
        trace, host = self.trace, self.host
        for variable, cell in zip(self.variables, trace.inputs, strict=True):
            if trace.reaches(cell) and host.book.formula_cell(cell):
                yield f"{variable.name} takes the place of the formula in {cell}."
                source = locating.pointed_at(host.book, cell)
                if source and any(source.first in area for area in trace.found.areas):
                    yield f"{cell} only repeats {source}, which the result also reads by another way: point at that."
        if kept := [cell for cell in trace.found.formulas if cell in host.kept and cell not in trace.varying]:
            listed = "; ".join(f"{cell}, as {host.kept[cell]}" for cell in kept[:_MOST_NAMED])
            more = f"; and {len(kept) - _MOST_NAMED:,} more" if len(kept) > _MOST_NAMED else ""
            yield f"The value stored in the file is used for what cannot be computed here: {listed}{more}."
        for cell in [cell for cell in trace.found.formulas if cell in host.warnings][:_MOST_NAMED]:
            yield f"{cell}: {' '.join(host.warnings[cell])}"
        yield from partial_factor_warnings(trace)
        yield from slips(trace, self.variables, self.kind)

    @cached_property
    def model(self) -> SheetModel:
        return SheetModel(SheetEngine(self.trace), self.variables, self.kind)

    @cached_property
    def results_at_means(self) -> list[float]:
        return self.model.results_at_means()

    @cached_property
    def verification(self) -> Verification:
        return Verification(self.model)

    def problem(self) -> Problem:
        """It raises unless the result is a number at the means, and the compiled formulas match the engine's."""
        _ = self.results_at_means, self.verification
        used, idle = set(), []
        for i, (variable, cell) in enumerate(zip(self.variables, self.trace.inputs, strict=True)):
            if self.trace.reaches(cell):
                used.add(variable.name)
            if variable.name not in used or (variable.is_random and i not in self.model.program.inputs):
                idle.append(f"{variable.name} ({cell}) does not reach the margin, so it has no effect.")
        return Problem(self._program_of, self.variables, self.correlation, used, (*self._warnings, *idle))

    def model_for(self, variables: Sequence[Variable]) -> SheetModel:
        return SheetModel(self.model.engine, variables, self.kind)

    def _program_of(self, variables: Sequence[Variable]) -> Program:
        """Only a constant is compiled into the program."""

        def constants(group: Sequence[Variable]) -> list[float | None]:
            return [None if variable.is_random else variable.mean for variable in group]

        return (self.model if constants(variables) == constants(self.variables) else self.model_for(variables)).program
