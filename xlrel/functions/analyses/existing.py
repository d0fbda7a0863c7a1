"""The items of the analyses of an existing structure: updating with evidence, and the lifetime."""

import math
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from xlrel.arrays import Floats, flatten
from xlrel.cells import CellError, Grid, NotApplicable
from xlrel.errors import InputError, RangeError
from xlrel.formulas.margin_text import compile_formula
from xlrel.formulas.program import Builder, Kind, Program, Term
from xlrel.functions.analyses import answers, typed_margins
from xlrel.functions.analyses.answers import Problem
from xlrel.functions.analyses.evidence_table import Row, read_evidence
from xlrel.functions.analyses.items import LifetimeTable, UpdateTable
from xlrel.limit_state import lifetime, updating
from xlrel.limit_state.chance import Chance
from xlrel.limit_state.evidence import Observation
from xlrel.limit_state.poles import pole_warnings
from xlrel.limit_state.variables import Variable

_YEAR = Variable("year", "constant", 1.0, 0.0)
_EXTREME_VALUES = ("gumbel", "frechet", "gev")
# As maxima_of these are likely to count years, unlike 12, 52 or 365.
_WORKING_LIVES = (10, 15, 20, 25, 30, 40, 50, 60, 75, 80, 100, 120)
# One year's share is harder to sample than the total. At the default target this is 5 %, or about 0.01 in beta.
_ANNUAL_SLACK = 2.5


def update_table(
    limit_state: Grid, variables: Grid, evidence: Grid, correlation: Grid | None, target_cov: float, seed: int
) -> UpdateTable:
    lines, rows = typed_margins.margin_lines(limit_state), read_evidence(evidence)
    options, formulas = (lines, rows, target_cov, seed), tuple(row.formula for row in rows)
    return typed_margins.remembered(_update, limit_state, variables, correlation, *options, formulas=formulas)


def _update(problem: Problem, lines: Sequence[str], rows: Sequence[Row], target_cov: float, seed: int) -> UpdateTable:
    evidence = [_observation(row, lines, problem.variables) for row in rows]
    found = updating.update(problem.model(), evidence, target_cov, seed)
    remark = found.chance.remark("pf", target_cov)
    warnings = [*problem.warnings, *found.warnings, *[remark] * found.chance.falls_short(target_cov)]
    prior_pf: float | CellError
    try:
        prior = answers.analyze(replace(problem, warnings=()), "auto", target_cov, seed)
        prior_pf, prior_beta = prior.pf, prior.beta
        warnings += [f"Before the evidence: {prior.warnings}"] * bool(prior.warnings)
    except RangeError as error:  # the evidence may rule out the values at which the margin is undefined
        prior_pf = prior_beta = CellError.of(error)
    if math.isfinite(beta := found.chance.beta) and not any("through a pole" in warning for warning in warnings):
        warnings += pole_warnings(problem.model(), beta)  # it may matter only beside the smaller pf
    note = " ".join((remark, *found.notes))
    return UpdateTable(*_items(found.chance, "pf"), prior_pf, prior_beta, note, " ".join(warnings))


def _observation(row: Row, lines: Sequence[str], variables: Sequence[Variable]) -> Observation:
    where = f"The formula in {row.where}"
    quantity = compile_formula(row.formula, where, lines, variables, typed_margins.rules())
    if not quantity.inputs:
        raise InputError(f"{where} depends on no random variable, so it can teach nothing: give one of them an sd.")
    return Observation(quantity, row.relation, row.value, row.sd)


def _items(chance: Chance, item: str) -> tuple[float, float | CellError, float, float]:
    no_index = CellError("#NUM!", f"The index has no finite value: use {item}. {chance.remark(item, math.inf)}")
    return chance.pf, chance.beta if math.isfinite(chance.beta) else no_index, chance.low, chance.high


def lifetime_table(
    limit_state: Grid,
    variables: Grid,
    years: Floats,
    correlation: Grid | None,
    target_beta: float | None,
    survived: Floats,
    target_cov: float,
    seed: int,
) -> LifetimeTable:
    """For arrays of years, each item is an array, in which a year that is refused holds its error."""
    lifetime.check_years(years, survived)
    study = typed_margins.remembered(_study, limit_state, variables, correlation, target_cov, seed, built_in=(_YEAR,))
    study.life.simulate(int(np.max(years)))
    poles = study.life.pole_warnings(int(np.max(years)))
    shape, columns = flatten(years, survived)
    tables = []
    for last, first in zip(*columns, strict=True):
        try:
            tables.append(study.table(int(last), int(first), target_beta, poles))
        except RangeError as error:
            if not shape:
                raise
            tables.append(LifetimeTable(*[CellError.of(error)] * len(LifetimeTable._fields)))
    return LifetimeTable(*np.array(tables, dtype=object).T.reshape(-1, *shape))


@dataclass(frozen=True)
class _Study:
    problem: Problem
    life: lifetime.Lifetime
    target_cov: float

    def table(self, years: int, survived: int, target_beta: float | None, poles: Sequence[str]) -> LifetimeTable:
        period = self.life.period(years, survived)
        notes = [period.total.remark("pf", self.target_cov)]
        warnings = [*self.problem.warnings, *poles, *self._doubts(self.life.inputs(years))]
        warnings += notes * period.total.falls_short(self.target_cov)
        annual_pf: float | CellError
        annual_beta: float | CellError
        if period.annual is None:
            annual_pf = annual_beta = CellError("#NUM!", f"Next to none survive to year {years}: ask for fewer years.")
        else:
            annual_pf, annual_beta, _, _ = _items(period.annual, "annual_pf")
            notes.append(period.annual.remark("annual_pf", self.target_cov))
            if math.isfinite(period.annual.beta) and period.annual.falls_short(_ANNUAL_SLACK * self.target_cov):
                warnings.append(notes[-1])
        life: float | CellError = NotApplicable("#NUM!", "life needs target_beta, the annual index to keep: give one.")
        if target_beta is not None:
            warnings += answers.target_warnings(target_beta)
            life = self.life.life(years, survived, target_beta)
            notes += [f"The target is still met in year {years}, so the life may be longer."] * (life == years)
        return LifetimeTable(
            *_items(period.total, "pf"), annual_pf, annual_beta, life, " ".join(notes), " ".join(warnings)
        )

    def _doubts(self, inputs: Collection[int]) -> Iterator[str]:
        used = [variable for i, variable in enumerate(self.problem.variables) if i in inputs]
        for variable in used:
            if variable.dist in _EXTREME_VALUES and not variable.renewed:
                yield (
                    f"{variable.name} is {variable.dist} but not renewed, so it keeps one value for life: if it is a "
                    'yearly maximum, write "yearly" in a column headed renewed.'
                )
            if variable.renewed and variable.maxima_of in _WORKING_LIVES:
                yield (
                    f"{variable.name} is the largest of {variable.maxima_of:g} and is drawn afresh each year: if those "
                    "are years, leave maxima_of blank, since a renewed variable describes one year."
                )
        if _YEAR.name not in self.problem.used and not any(variable.renewed for variable in used):
            yield "Every year is like the first: the margin does not use year, and no variable in it is renewed."


def _study(problem: Problem, target_cov: float, seed: int) -> _Study:
    for variable in problem.variables:
        if variable.name.casefold() == _YEAR.name:
            raise InputError(f"variables has a row {variable.name}, but REL_LIFETIME sets year itself: remove the row.")

    def program_in(year: int) -> Program:
        try:
            return problem.program_of([*problem.variables, replace(_YEAR, mean=float(year))])
        except InputError:  # a function refuses this year, which may lie beyond those that are asked for
            return Program(Builder(0), [Term(Kind.NUMBER, math.nan)])

    return _Study(problem, lifetime.Lifetime(problem.model(), program_in, target_cov, seed), target_cov)
