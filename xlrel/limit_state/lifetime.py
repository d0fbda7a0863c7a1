"""The reliability of a structure over its years, from the hazard of each."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from xlrel.arrays import Array, Floats
from xlrel.errors import RangeError, count, require
from xlrel.formulas.program import Program
from xlrel.limit_state import first_failures, poles
from xlrel.limit_state.chance import Chance
from xlrel.limit_state.estimate import Plan, require_defined
from xlrel.limit_state.first_failures import Span
from xlrel.limit_state.joint_sampling import GROUPS, REACH, standard_error
from xlrel.limit_state.leads import inputs_of
from xlrel.limit_state.model import Model

MAX_YEARS = 200
# Years are simulated in fixed spans, so that a year's result is the same however many years are asked for.
_SPAN = 25
# A year in which all survivors fail, or none, says nothing if they are so few that its interval is wider than this.
_VAGUEST = 0.1
# Where no failure was found, a pole is weighed against this probability.
_RAREST = 1e-12


@dataclass(frozen=True)
class Period:
    #: Of failing in the years asked for.
    total: Chance
    #: Of failing in the last of them; None if too few structures were found to reach it.
    annual: Chance | None


def check_years(years: Floats, survived: Floats) -> None:
    count(years=years)
    require(years <= MAX_YEARS, f"years is {{x:.10g}}, but the most is {MAX_YEARS}.", x=years)
    message = "survived is {x:.10g}, but it must be a whole number of years, 0 or more."
    require((survived >= 0) & (survived == np.floor(survived)), message, x=survived)
    message = "survived is {x:.10g}, but it must be below years, {years:.10g}, which counts from when it was new."
    require(survived < years, message, x=survived, years=years)


class Lifetime:
    """`program_in` gives the margin in a year. Years are simulated when they are first needed, and then kept."""

    def __init__(self, model: Model, program_in: Callable[[int], Program], target_cov: float, seed: int) -> None:
        if not any(variable.is_random for variable in model.variables):
            raise RangeError("variables are all constants, so nothing is uncertain: give at least one of them an sd.")
        _require_independent_renewal(model)
        self._plan, self._seed = Plan.seeded(model, target_cov, seed), int(seed)
        self._program_in = program_in
        self._programs: list[Program] = []
        self._spans: list[Span] = []

    def inputs(self, years: int) -> set[int]:
        """The variables that the margin reads in any of the years, once those are simulated."""
        return inputs_of(self._programs[:years])

    def pole_warnings(self, years: int) -> list[str]:
        """Of the first and the last year's margin, beside the probability of an average year."""
        hazard = np.nan_to_num(self._hazards(years)[:, 0], nan=1.0).mean()
        beta = -float(special.ndtri(np.clip(hazard, _RAREST, 0.5)))
        models = (self._plan.model.running(self._programs[year - 1]) for year in dict.fromkeys((years, 1)))
        return next(filter(None, (poles.pole_warnings(model, beta) for model in models)), [])

    def simulate(self, years: int) -> None:
        self._hazards(years)

    @np.errstate(all="ignore")
    def _hazards(self, years: int) -> Array:
        while (first := _SPAN * len(self._spans)) < years:
            programs = self._programs + [self._program_in(first + k + 1) for k in range(_SPAN)]
            standing = np.prod(1 - self._hazards(first), axis=0)
            plan = replace(self._plan, rng=np.random.Generator(np.random.SFC64([self._seed, first])))
            self._spans.append(first_failures.simulate(plan, programs, first, standing))
            self._programs = programs
        return np.vstack([np.empty((0, GROUPS + 1)), *(span.hazards for span in self._spans)])[:years]

    @np.errstate(all="ignore")
    def period(self, years: int, survived: int) -> Period:
        hazards = self._hazards(years)
        hazards = np.where(np.isnan(hazards), 1.0, hazards)
        reaches = np.cumprod([1.0, *(1 - hazards[:, 0])])
        if not reaches[survived]:
            raise RangeError(
                f"survived is {survived}, but the model finds it all but impossible to stand so long: check the "
                "margin and the variables."
            )
        spans = self._spans[: math.ceil(years / _SPAN)]
        undefined = np.nan_to_num(np.concatenate([span.undefined for span in spans])[:years])
        for start in (survived, years - 1):
            shares = reaches[start:years] / (reaches[survived] or 1)
            require_defined(shares @ undefined[start:], shares @ hazards[start:, 0], f" by year {years}")
        unseen = sum(span.unseen for span in spans[survived // _SPAN :])
        total = _chance(hazards[survived:], unseen / reaches[survived])
        annual = _chance(hazards[-1:], unseen / reaches[-2])
        is_known = reaches[-2] and (math.isfinite(annual.beta) or annual.high - annual.low < _VAGUEST)
        return Period(total, annual if is_known else None)

    def life(self, years: int, survived: int, target_beta: float) -> int:
        """The last year through which the annual index of the years to come stays at or above the target."""
        short = ~(-special.ndtri(self._hazards(years)[survived:, 0]) >= target_beta)
        return survived + int(short.argmax()) if short.any() else years


def _chance(hazards: Array, unseen: float) -> Chance:
    """Of failing in any of these years. The interval is that of the cumulative hazard, so it stays within 0 and 1."""
    cumulative = -np.log1p(-hazards).sum(axis=0)
    if not 0 < cumulative[0] < math.inf:
        return Chance.unseen(unseen, is_certain=bool(cumulative[0]))
    cov = float(standard_error(cumulative) / cumulative[0])
    pf, low, high = -np.expm1(-cumulative[0] * np.exp([0, -REACH * cov, REACH * cov]))
    return Chance(float(pf), float(special.ndtri_exp(-cumulative[0])), float(low), float(high), cov)


def _require_independent_renewal(model: Model) -> None:
    if model.correlation is None:
        return
    renewed = np.array([variable.renewed for variable in model.variables])
    for i, j in np.argwhere(np.outer(renewed, ~renewed) & (model.correlation != 0)):
        raise RangeError(
            f"correlation ties {model.variables[i].name}, which is renewed yearly, to {model.variables[j].name}, which "
            "is fixed, so it would not be drawn afresh: write what they share as a fixed variable of its own."
        )
