"""The reliability of a user's own calculation sheet: the work of `xlrel analyze`."""

import hashlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

from scipy import special

from xlrel.errors import InputError
from xlrel.functions import CellError
from xlrel.functions.analyses.answers import analysis_table
from xlrel.functions.analyses.items import AnalysisTable
from xlrel.functions.analyses.variable_table import read_correlation, read_variables
from xlrel.hosts.headless.calculating import read_book
from xlrel.hosts.headless.listing import counted, display, note_lines
from xlrel.limit_state.analysis import Analysis, analyze
from xlrel.limit_state.model import Model, Tally
from xlrel.limit_state.sensitivity import Share, shares
from xlrel.workbook.addresses import Address
from xlrel.workbook.memory import without_garbage_collection
from xlrel.workbook.tracing import locating
from xlrel.workbook.tracing.sheet_model import SheetModel
from xlrel.workbook.xlsx.package import Package


@dataclass(frozen=True)
class Request:
    book: Path
    margin: str
    variables: str
    correlation: str | None = None
    method: str = "auto"
    target_cov: float = 0.02
    seed: int = 0
    target_beta: float | None = None


@dataclass(frozen=True)
class Study:
    request: Request
    sha256: str
    margin: Address
    margin_at_means: float
    cells: list[Address]
    formulas: int
    points_verified: int
    model: Model
    analysis: Analysis
    #: Empty if FORM found no design point.
    shares: list[Share]
    warnings: list[str]

    @property
    def items(self) -> AnalysisTable:
        return analysis_table(self.model, self.analysis)

    @property
    def beta_range(self) -> tuple[float, float]:
        if self.analysis.interval is None or self.analysis.method == "exact":
            return self.analysis.beta, self.analysis.beta
        low, high = self.analysis.interval
        return -float(special.ndtri(high)), -float(special.ndtri(low))

    @property
    def meets_target(self) -> bool:
        """The whole 95 % interval must meet it."""
        return self.request.target_beta is None or self.beta_range[0] >= self.request.target_beta

    @property
    def verdict(self) -> str:
        target, (low, high), beta = self.request.target_beta, self.beta_range, self.analysis.beta
        found = f"beta is {beta:.3f}" if abs(beta) < float("inf") else self.analysis.notes[0].rstrip(".")
        if target is None:
            return f"No target was given; {found}."
        if low < target <= high:
            return f"NOT SHOWN: {found}, and its interval includes the target of {target:g}; lower --target-cov."
        return f"{'MET' if self.meets_target else 'NOT MET'}: {found}, against a target of {target:g}."


def study(request: Request, watcher: Callable[[int], None] | None = None) -> Study:
    package = Package.open(request.book)
    with without_garbage_collection():
        book = read_book(package)
        margin = locating.locate_cell(book, request.margin, "--margin")
        table = locating.locate(book, request.variables, "--variables")
        variables = read_variables(locating.table_values(book, table))
        correlation = None
        if request.correlation:
            area = locating.locate(book, request.correlation, "--correlation")
            correlation = read_correlation(locating.table_values(book, area), variables)
        cells = locating.input_cells(book, variables, table, margin)
        sheet = SheetModel(book, margin, variables, cells)
    model = Model(sheet.program, variables, correlation, Tally(watcher))
    verified = sheet.verify()
    reached = [any(cell in area for area in sheet.traced.areas) for cell in cells]
    if not any(reached):
        raise InputError(f"{margin} depends on none of the variables: check --margin and the cells in the table.")
    warnings = [line.removeprefix("Note: ") for line in note_lines(book)]
    for i, (variable, cell) in enumerate(zip(variables, cells, strict=True)):
        if not reached[i] or (variable.is_random and i not in sheet.program.inputs):
            warnings.append(f"{variable.name} ({cell}) does not reach the margin, so it has no effect.")
        elif book.formula_cell(cell):
            warnings.append(f"{variable.name} takes the place of the formula in {cell}.")

    analysis = analyze(model, request.method, request.target_cov, request.seed)
    rows = shares(model, analysis.design) if analysis.design else []
    if rows:  # the design point is where a difference would matter most
        verified = sheet.verify(
            [[row.design_value * (1 + 1e-6) if v.is_random else v.mean for row, v in zip(rows, variables, strict=True)]]
        )
    digest = hashlib.sha256(package.content).hexdigest()
    formulas = len(sheet.traced.trees)
    return Study(
        request, digest, margin, sheet.margin_at_means, cells, formulas, verified, model, analysis, rows, warnings
    )


def summary_lines(found: Study) -> Iterator[str]:
    items, analysis = found.items, found.analysis
    yield f"Margin     {found.margin} = {found.margin_at_means:.6g} with the variables at their means"
    yield (
        f"Model      {counted(found.formulas, 'formula')}, which match the spreadsheet engine at "
        f"{found.points_verified} points"
    )
    interval = (
        " (95 % interval {:.3e} to {:.3e})".format(*analysis.interval)
        if analysis.interval and analysis.method != "exact"
        else ""
    )
    yield f"pf         {items.pf:.3e}{interval}"
    beta = "not finite" if isinstance(items.beta, CellError) else f"{items.beta:.3f}"
    yield f"beta       {beta}" + (f" (FORM: {analysis.design.beta:.3f})" if analysis.design else "")
    yield f"Method     {items.method}, {counted(items.evaluations, 'evaluation')}"
    yield f"Note       {display(items.note)}"
    if found.shares:
        labels = [display(f"{row.name} ({cell})") for row, cell in zip(found.shares, found.cells, strict=True)]
        width = max(*map(len, labels), 8)
        yield ""
        yield f"{'Variable':{width}}  {'Mean':>11}  {'Design value':>12}  {'Alpha':>6}  {'Importance':>10}"
        for label, row, variable in zip(labels, found.shares, found.model.variables, strict=True):
            yield (
                f"{label:{width}}  {variable.mean:11.5g}  {row.design_value:12.5g}  {row.alpha:6.3f}  "
                f"{row.importance:10.1%}"
            )
    if found.request.target_beta is not None:
        yield from ("", f"Verdict    {found.verdict}")
