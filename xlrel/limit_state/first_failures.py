"""The chance of failing in each of a span of years, given no failure before: the hazard.

A sample holds the fixed variables and one year's renewed ones. It is tried as each year of the span, and counts for a
year if it fails in it and if the same fixed variables survive a history of all earlier years, whose renewed variables
are drawn plainly. So only the year of failure is importance-sampled, and the years keep their dependence.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from xlrel.arrays import Array, Mask
from xlrel.formulas.program import Program
from xlrel.limit_state import leads
from xlrel.limit_state.estimate import Plan
from xlrel.limit_state.joint_sampling import NEGLIGIBLE, Outcome, Sampler, standard_error
from xlrel.limit_state.leads import Leads, ScoreModel, outputs, values_at

_PILOT = 1000
# Above this chance of failure, one minus it is too rough for the chance of survival, which is then sampled too.
_OFTEN = 0.3
# Years in which fewer than this share of structures still stand are not worth more samples.
_EXTINCT = 1e-9
_SCATTER, _WIDEST_SCATTER, _MOST_ODD_YEARS = 2000, 6.0, 4
# Shares of a plan's work: after the first, the target will do in place of the aim. After the second, only the chance
# of failing within the span is worth more, as a year in which next to nothing new can fail is never sampled well.
_EASY_WORK, _HARD_WORK = 0.08, 0.25
_LEAST_SAMPLES = 8000


@dataclass(frozen=True)
class Span:
    """A row for each year. `hazards` has the replicates of `joint_sampling`, and is NaN once no survivor is found."""

    hazards: Array
    #: The part of each hazard in which the margin is undefined.
    undefined: Array
    #: The upper bound on the probability of what no sample met.
    unseen: float


def simulate(plan: Plan, programs: Sequence[Program], first: int, standing: Array) -> Span:
    """`programs` are the margins from year 1 to the span's end. `standing` is the chance to survive `first` years."""
    years = _Years(plan, programs, first)
    sampler = Sampler(plan.rng, years.outcome, years.leads())
    work = plan.work / (years.cost + sampler.density.cost)
    while True:
        span, before = years.span(sampler, standing)
        if sampler.samples >= _LEAST_SAMPLES and _is_enough(plan, span.hazards, before, sampler.samples / work):
            return span
        sampler.draw()


def _is_enough(plan: Plan, hazards: Array, before: Array, spent: float) -> bool:
    hazards = hazards[(hazards[:, 0] > NEGLIGIBLE) & (before > _EXTINCT)]
    if not hazards.size:
        return spent > _EASY_WORK
    watched = hazards if spent < _HARD_WORK else np.cumsum(hazards, axis=0)
    cov = (standard_error(watched) / watched[:, 0]).max()
    return bool(spent > 1 or cov <= (plan.aim if spent < _EASY_WORK else plan.target_cov))


class _Years:
    def __init__(self, plan: Plan, programs: Sequence[Program], first: int) -> None:
        self.plan, self.programs, self.first = plan, programs, first
        variables = plan.model.variables
        # Years whose margin is a constant still need a dimension to sample.
        inputs = leads.inputs_of(programs) or {next(i for i, variable in enumerate(variables) if variable.is_random)}
        self.whole = whole = leads.part(plan.model, inputs)
        self.renewed = leads.part(whole, [i for i in inputs if variables[i].renewed])
        self.counts_survivors = True
        pilot = self.outcome(plan.rng.standard_normal((whole.size, _PILOT)))
        self.counts_survivors = bool(pilot.events[-1].mean() < 1 - _OFTEN)
        margins = sum(program.cost + 2 for program in programs)
        history = margins + len(programs) * self.renewed.joint.cost
        #: The work for one sample, in simple operations.
        self.cost = 3 * whole.joint.cost + history + (margins / len(programs) + 6) * (len(programs) - first)

    def outcome(self, u: Array) -> Outcome:
        """The events are a first failure in each year and then, if survivors are counted, survival of each."""
        values = values_at(self.whole, u)
        margins = outputs(self.programs[self.first :], values, u.shape[1])
        holds = margins >= 0
        standing = np.zeros_like(holds)
        followed = np.flatnonzero(self.counts_survivors | ~holds.all(axis=0))
        if followed.size:
            own = {i: row[followed] for i, row in values.items()}
            standing[:, followed] = self._standing(own, holds[:, followed])
        fails = standing & ~holds
        events = np.vstack([fails, standing & holds]) if self.counts_survivors else fails
        return Outcome(events, fails & np.isnan(margins))

    def _standing(self, values: dict[int, Array], holds: Mask) -> Mask:
        """Whether each sample's fixed variables reach the start of each year of the span, in a history of its own."""
        count = holds.shape[1]
        reached = [np.ones(count, dtype=bool)]
        for index, program in enumerate(self.programs[:-1]):
            if self.renewed.size:
                values.update(
                    zip(self.renewed.program.inputs, self.renewed.joint.draw(self.plan.rng, count), strict=True)
                )
            is_known = index >= self.first and not self.renewed.size
            reached.append(
                reached[-1] & (holds[index - self.first] if is_known else outputs([program], values, count)[0] >= 0)
            )
        return np.array(reached[self.first :])

    def span(self, sampler: Sampler, standing: Array) -> tuple[Span, Array]:
        """What the samples so far give, and the chance of reaching each year."""
        fails, *survives, undefined = np.split(sampler.replicates, 3 if self.counts_survivors else 2)
        before = fails + survives[0] if survives else standing - (np.cumsum(fails, axis=0) - fails)
        return Span(fails / before, undefined[:, 0] / before[:, 0], sampler.unseen), before[:, 0]

    def model(self, index: int, cost: float) -> ScoreModel:
        """One year's margin, in the space of all the years."""
        return ScoreModel(
            lambda u: outputs([self.programs[index]], values_at(self.whole, u), u.shape[1]), self.whole.size, cost
        )

    def leads(self) -> Leads:
        worst = self._worst_years()
        last = len(self.programs) - 1
        # A margin changes fastest at first, so the years that are searched lie closer there.
        spread = np.geomspace(self.first + 1, last + 1, 2 if self.first else 5).round().astype(int) - 1
        points: list[Array] = [np.empty((self.whole.size, 0))]
        for index in sorted({*spread.tolist(), *worst}):
            year = self.whole.running(self.programs[index])
            if (found := leads.likely_points(replace(self.plan, model=year))).size:
                points.append(self.whole.lifted(year, found))
        clouds = []
        for index in worst or [last]:
            model = self.model(index, self.whole.joint.cost + self.programs[index].cost)
            clouds += leads.explored(replace(self.plan, model=model))
        return Leads(np.hstack(points), clouds)

    def _worst_years(self) -> list[int]:
        """A few years that between them fail wherever any year of the span does, to judge by scattered samples."""
        u = self.plan.rng.standard_normal((self.whole.size, _SCATTER)) * np.geomspace(1, _WIDEST_SCATTER, _SCATTER)
        fails = ~(outputs(self.programs[self.first :], values_at(self.whole, u), _SCATTER) >= 0)
        worst: list[int] = []
        while fails.any() and len(worst) < _MOST_ODD_YEARS:
            row = int(fails.sum(axis=1).argmax())
            worst.append(self.first + row)
            fails = fails[:, ~fails[row]]
        return worst
