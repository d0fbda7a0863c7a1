"""The failure probability given evidence, by Bayes' rule.

Two integrals are sampled apart: A, of failing and meeting the evidence, and B, of holding and meeting it. Then
pf = A / (A + B), and the interval is that of the odds A / B, so it covers the error of both.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from scipy import special

from xlrel.arrays import Array
from xlrel.errors import RangeError
from xlrel.formulas.program import Program
from xlrel.limit_state import leads
from xlrel.limit_state.allowance import ASKED_FOR, Allowance
from xlrel.limit_state.chance import Chance
from xlrel.limit_state.estimate import Plan, require_defined
from xlrel.limit_state.evidence import Observation, spreads
from xlrel.limit_state.joint_sampling import NEGLIGIBLE, REACH, Outcome, Sampler, standard_error
from xlrel.limit_state.leads import Leads, ScoreModel
from xlrel.limit_state.measurements import Measurements
from xlrel.limit_state.model import Model
from xlrel.limit_state.modes import series_modes

# Evidence that is less likely than the first says more about the model than about the structure; the second refuses.
SURPRISING, ALL_BUT_IMPOSSIBLE = 0.01, 1e-8
_PILOT = 3000
# With this many of the pilot's samples in an event, there is no need to search for it.
_COMMON = 150
# A search keeps to samples whose log weight is not much more than this below the usual one.
_SLACK = 3.0
# More charts mean a sheet that folds, on which FORM is slow and finds little.
_MOST_CHARTS_FOR_FORM = 2
_FAILS, _HOLDS = 1, -1
# After this share of the work, the target will do in place of the aim.
_EASY_WORK = 0.25
_LEAST_BATCHES = 3


@dataclass(frozen=True)
class Updated:
    chance: Chance
    #: What the evidence was to the model, in a sentence each.
    notes: tuple[str, ...]
    warnings: tuple[str, ...]


@np.errstate(all="ignore")
def update(model: Model, evidence: Sequence[Observation], target_cov: float, seed: int) -> Updated:
    plan = Plan.seeded(model, target_cov, seed)
    posterior = _Posterior(plan, evidence)
    verdicts = []
    if measured := sum(observation.relation == "=" for observation in evidence):
        agreement = float(special.chdtrc(measured, posterior.measurements.distance))
        verdicts.append(_judged(agreement, "measurements as far from its prediction as these"))
    charts = [_Events(posterior, chart) for chart in posterior.measurements.charts]
    fails, holds = ([events.sampler(side) for events in charts] for side in (_FAILS, _HOLDS))
    _refine(plan, fails, holds, posterior.cost)
    (failing, undefined), (holding, _) = _total(fails), _total(holds)
    if posterior.bounds:
        likelihood = (failing[0] + holding[0]) / sum(events.mean_weight for events in charts)
        verdicts.append(_judged(min(likelihood, 1.0), "the inequalities of the evidence"))
    require_defined(undefined[0] / (failing[0] + holding[0]), failing[0] / (failing[0] + holding[0]))
    warnings = [f"The evidence is surprising. {text} {_ADVICE}" for chance, text in verdicts if chance < SURPRISING]
    if not posterior.measurements.is_charted:
        warnings.append("The measurements can be met in more ways than were sampled well, so pf may be further off.")
    if not _bears_on(model, evidence):
        warnings.append("The evidence changes nothing: none of its variables is in the margin or correlated with one.")
    return Updated(_chance(failing, holding), tuple(text for _, text in verdicts), tuple(warnings))


_ADVICE = "Check its units and signs, that its rows agree with one another, and that the sds are not too small."


def _judged(chance: float, what: str) -> tuple[float, str]:
    if not chance >= ALL_BUT_IMPOSSIBLE:
        size = f"{chance:.1g}" if chance > NEGLIGIBLE else "next to 0"
        raise RangeError(
            f"The evidence is all but impossible: the model gives {what} a probability of {size}. {_ADVICE}"
        )
    return chance, f"The model gives {what} a probability of {chance:.2g}."


def _bears_on(model: Model, evidence: Sequence[Observation]) -> bool:
    """Whether the evidence has a variable that is in the margin, or correlated with one that is."""
    linked = np.eye(len(model.variables)) if model.correlation is None else model.correlation
    observed = list(leads.inputs_of(observation.quantity for observation in evidence))
    return bool(linked[np.ix_(model.program.inputs, observed)].any())


def _total(samplers: Sequence[Sampler]) -> Array:
    return np.sum([sampler.replicates for sampler in samplers], axis=0)


def _refine(plan: Plan, fails: list[Sampler], holds: list[Sampler], cost: float) -> None:
    """Draw where it lowers the error of the odds most, until that is small enough."""
    samplers = [*fails, *holds]
    for sampler in samplers * (_LEAST_BATCHES - 1):
        sampler.draw()
    while True:
        totals = [_total(side)[0, 0] for side in (fails, holds) for _ in side]
        if not min(totals) > NEGLIGIBLE * max(totals):
            return
        variances = (standard_error(np.array([sampler.replicates[0] for sampler in samplers])) / totals) ** 2
        cov = standard_error(np.log(_total(fails)[0] / _total(holds)[0]))
        spent = sum(sampler.samples * (cost + sampler.density.cost) for sampler in samplers) / plan.work
        if spent > 1 or cov <= (plan.aim if spent < _EASY_WORK else 0.75 * plan.target_cov):
            return
        samplers[int(np.argmax(variances / [sampler.samples for sampler in samplers]))].draw()


def _chance(failing: Array, holding: Array) -> Chance:
    if not (failing[0] and holding[0]):
        seen = failing + holding
        # The side that was found has the precision of this many plain samples, and they would have met the other.
        effective = min(float(seen[0] / standard_error(seen)) ** 2, _PILOT)
        return Chance.unseen(-math.log(0.025) / max(effective, 1), is_certain=bool(failing[0]))
    log_odds = np.log(failing / holding)
    error = float(standard_error(log_odds))
    pf, low, high = special.expit(log_odds[0] + np.array([0, -REACH * error, REACH * error])).tolist()
    return Chance(pf, -float(special.ndtri_exp(special.log_expit(log_odds[0]))), low, high, error)


class _Posterior:
    """Its dimensions are the scores of the variables, and then those of the errors of the inequalities."""

    def __init__(self, plan: Plan, evidence: Sequence[Observation]) -> None:
        self.plan, model = plan, plan.model
        self.whole = leads.part(model, leads.inputs_of([model.program, *(each.quantity for each in evidence)]))
        self.measurements = Measurements(self.whole, [each for each in evidence if each.relation == "="], plan.rng)
        self.bounds = [observation for observation in evidence if observation.relation != "="]
        self.size = self.whole.size + sum(bound.sd > 0 for bound in self.bounds)
        self.cost = model.program.cost + sum(bound.quantity.cost + 20 for bound in self.bounds)
        self.cost += 3 * self.whole.joint.cost + self.measurements.cost
        samples = 4 * plan.rng.standard_normal((model.size, 64))
        modes = series_modes(model, 1, samples, Allowance.of(model, ASKED_FOR))
        #: The ways to fail, which are searched one by one, as their units may differ.
        self.modes = [mode.program for mode in modes] or [model.program]

    def at(self, chart: int, margin: Program, y: Array, alone: bool = False) -> tuple[Array, Array, Array]:
        """The margin, a row of shortfalls for each inequality, and the log weights."""
        u, log_weights = self.measurements.moved(chart, y[: self.whole.size], alone)
        programs = [margin, *(bound.quantity for bound in self.bounds)]
        rows = leads.outputs(programs, leads.values_at(self.whole, u), y.shape[1])
        errors = iter(y[self.whole.size :])
        for row, bound in zip(rows[1:], self.bounds, strict=True):
            row[:] = bound.shortfall(row, next(errors) if bound.sd else 0.0)
        return rows[0], rows[1:], log_weights


class _Events:
    """Failing and holding, with the evidence met, in the share of the posterior that one chart has."""

    def __init__(self, posterior: _Posterior, chart: int) -> None:
        self.posterior, self.chart, self.plan = posterior, chart, posterior.plan
        self.unit, self.usual = (posterior.measurements.usual_log_weight(i) for i in (0, chart))
        self.pilot = self.plan.rng.standard_normal((posterior.size, _PILOT))
        #: The likelihood of the measurements alone, in the unit of the samplers.
        self.mean_weight = float(np.exp(self.outcome(_HOLDS, self.pilot).log_factor).mean())

    def outcome(self, side: int, y: Array) -> Outcome:
        g, shortfalls, log_weights = self.posterior.at(self.chart, self.plan.model.program, y)
        hit = ((g >= 0) == (side == _HOLDS)) & (shortfalls < 0).all(axis=0)
        return Outcome(hit[None], (hit & np.isnan(g))[None], log_weights - self.unit)

    def sampler(self, side: int) -> Sampler:
        return Sampler(self.plan.rng, partial(self.outcome, side), self._leads(side))

    def _leads(self, side: int) -> Leads:
        found = self.outcome(side, self.pilot)
        weights = found.events[0] * np.exp(found.log_factor)
        if weights.sum() ** 2 > _COMMON * (weights @ weights):
            return Leads(self.pilot[:, :0], [self.pilot[:, weights > 0]])
        margin = self.plan.model.program
        modes = self.posterior.modes if side == _FAILS else [margin]
        points = np.empty((self.posterior.size + 1, 0))
        if len(self.posterior.measurements.charts) <= _MOST_CHARTS_FOR_FORM:
            points = np.hstack([leads.likely_points(self._search(side, mode)) for mode in modes])
        clouds = leads.explored(self._search(side, margin))
        return Leads(points[:-1, np.argsort((points**2).sum(axis=0))], [cloud[:-1] for cloud in clouds])

    def _search(self, side: int, margin: Program) -> Plan:
        """The event as a parallel system. One more score stands for the weight, as in Straub's method."""
        g, shortfalls, _ = self.posterior.at(self.chart, margin, self.pilot[:, : _PILOT // 10])
        scales = spreads([g, *shortfalls])

        def system(y: Array) -> Array:
            g, shortfalls, log_weights = self.posterior.at(self.chart, margin, y[:-1], alone=True)
            g = np.where(np.isnan(g), -scales[0], np.where(g == 0, 1e-9 * scales[0], g))
            kept = special.ndtri_exp(special.log_expit(log_weights - self.usual + _SLACK))
            return np.vstack([np.vstack([side * g, shortfalls]) / scales, y[-1] - kept]).clip(-1e100, 1e100)

        return replace(self.plan, model=ScoreModel(system, self.posterior.size + 1, self.posterior.cost))
