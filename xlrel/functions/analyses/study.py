"""A whole analysis of a user's own sheet, with all that a summary or a report says of it."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from scipy import special

from xlrel.cells import Cell
from xlrel.errors import RangeError
from xlrel.functions.analyses.answers import Problem, analysis_table
from xlrel.functions.analyses.items import AnalysisTable
from xlrel.functions.analyses.own_sheet import OwnSheet
from xlrel.functions.analyses.sheet_cliffs import jump_warnings, where_undefined
from xlrel.limit_state.analysis import Analysis, analyze
from xlrel.limit_state.model import Model, Tally
from xlrel.limit_state.sensitivity import Share, shares
from xlrel.workbook.addresses import Address
from xlrel.workbook.tracing.labels import labels
from xlrel.workbook.tracing.typed_numbers import typed_cells

#: What each kind of result is called, and where it fails.
KINDS = {
    "margin": ("margin", "below 0"),
    "utilisation": ("utilisation", "above 1"),
    "safety_factor": ("safety factor", "below 1"),
}


class Settings(NamedTuple):
    method: str = "auto"
    target_cov: float = 0.02
    seed: int = 0
    target_beta: float | None = None


class Constant(NamedTuple):
    cell: Address
    label: str
    value: Cell


@dataclass(frozen=True)
class Study:
    sheet: OwnSheet
    settings: Settings
    model: Model
    analysis: Analysis
    #: Empty if FORM found no design point.
    shares: list[Share]
    #: Those of the sheet and its tables; the analysis has its own.
    sheet_warnings: tuple[str, ...]
    #: How the traced cells compare with the host's own values, and the first that differs.
    agreement: str = "every traced cell agrees with the value that the workbook shows"
    differing: Address | None = None

    @property
    def items(self) -> AnalysisTable:
        return analysis_table(self.model, self.analysis, self.sheet_warnings)

    @property
    def warnings(self) -> tuple[str, ...]:
        return (*self.sheet_warnings, *self.analysis.warnings)

    @property
    def formulas(self) -> int:
        return len(self.sheet.trace.found.formulas)

    @property
    def result_at_means(self) -> float:
        """Of several results, the nearest to failure."""
        return (max if self.sheet.kind == "utilisation" else min)(self.sheet.results_at_means)

    @property
    def beta_range(self) -> tuple[float, float]:
        if self.analysis.interval is None or self.analysis.method == "exact":
            return self.analysis.beta, self.analysis.beta
        low, high = self.analysis.interval
        return -float(special.ndtri(high)), -float(special.ndtri(low))

    @property
    def meets_target(self) -> bool:
        """The whole 95 % interval must meet it."""
        return self.settings.target_beta is None or self.beta_range[0] >= self.settings.target_beta

    @property
    def verdict(self) -> str:
        doubt = f" But {self.differing} differs from its stored value: see the warning." if self.differing else ""
        return self._verdict() + doubt

    def _verdict(self) -> str:
        target, (low, high), beta = self.settings.target_beta, self.beta_range, self.analysis.beta
        found = f"beta is {beta:.3f}" if math.isfinite(beta) else self.analysis.notes[0].split(". ")[0].rstrip(".")
        if target is None:
            return f"No target was given; {found}."
        if low < target <= high:
            return f"NOT SHOWN: {found}, and its interval includes the target of {target:g}; lower --target-cov."
        return f"{'MET' if self.meets_target else 'NOT MET'}: {found}, against a target of {target:g}."

    def constants(self) -> list[Constant]:
        """The typed numbers on the way that are no variables, and the stored values that stood in for formulas."""
        host, trace = self.sheet.host, self.sheet.trace
        kept = [cell for cell in trace.found.formulas if cell in host.kept and cell not in trace.varying]
        named = labels(host, [*typed_cells(trace.found)[0], *kept])
        return [Constant(cell, str(label), host.book.stored(cell)) for cell, label in named.items()]

    def with_warnings(self, more: Sequence[str]) -> "Study":
        return replace(self, sheet_warnings=(*more, *self.sheet_warnings))


def studied(
    sheet: OwnSheet, problem: Problem, settings: Settings, watcher: Callable[[int], None] | None = None
) -> Study:
    model = Model(sheet.model.program, sheet.variables, sheet.correlation, Tally(watcher))
    try:
        analysis = analyze(model, settings.method, settings.target_cov, settings.seed)
    except RangeError as error:
        if "undefined" not in str(error):
            raise
        raise RangeError(f"{error} {where_undefined(sheet.model, problem.model())}".strip()) from None
    rows = shares(model, analysis.design) if analysis.design else []
    if rows:
        sheet.verification.also_at([row.design_value for row in rows])
    jumps = jump_warnings(sheet.model, problem.model(), analysis.beta)
    return Study(sheet, settings, model, analysis, rows, (*problem.warnings, *jumps))
