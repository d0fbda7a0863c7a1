"""Which simulation estimates a probability, and which takes over when that one does not do well."""

from dataclasses import replace

import numpy as np
from scipy import special

from xlrel.arrays import Array
from xlrel.errors import RangeError
from xlrel.limit_state import particles
from xlrel.limit_state.estimate import Estimate, Plan
from xlrel.limit_state.importance import importance_sampling
from xlrel.limit_state.monte_carlo import MonteCarlo
from xlrel.limit_state.particles import Explorer, Population
from xlrel.limit_state.scouting import is_all_in_sight

# A count below ten says too little about its probability to decide anything by.
_FEWEST_HITS = 10
# With this share of the pilot's hits undefined the result will be refused, so more samples would be wasted.
_HOPELESSLY_UNDEFINED = 0.1
# In budgets: what Monte Carlo gets when it is asked for, what it may need for auto to prefer it, and what it gets to
# bound a probability for which nothing else has found a failure.
_ASKED_FOR, _CHEAP, _LAST_RESORT = 4, 0.2, 0.25
# The samples of an explorer: an eighth of them go on from each level, enough to follow several regions at once.
_EXPLORING = 3000
# The work of one step of a chain, for each variable, in simple operations.
_CHAIN_WORK = 30
# Single runs of the explorers scatter by about this factor, and subset simulation is the cheaper one to repeat.
_SUBSET_HANDICAP = 3
# An estimate has missed a region if sampling elsewhere finds this many times its upper bound.
_CLEARLY_MORE = 1.1


def simulate(plan: Plan, method: str, points: Array, sign: int) -> tuple[Estimate, bool]:
    """The rarer of failure and survival, on which beta depends; and whether that is survival.

    `points` are design points, and `sign` is -1 if they bound the safe region.
    """
    plain = MonteCarlo(plan)
    plain.pilot()
    if is_reversed := plain.mostly_fails:
        plan = replace(plan, model=plan.model.reversed())
        plain.reverse(plan)
    if (sign < 0) != is_reversed:
        points = points[:, :0]
    hits = plain.failures + plain.undefined
    if plain.undefined >= _FEWEST_HITS and plain.undefined > _HOPELESSLY_UNDEFINED * hits:
        estimate = plain.estimate()
    elif method == "mc":
        estimate = plain.run(_ASKED_FOR * plan.budget())
    elif method == "auto" and hits >= _FEWEST_HITS and plain.needed() < _CHEAP * plan.budget():
        estimate = plain.run(plan.budget())
    else:
        rare = _by_subsets(plan, points) if method == "subset" else _by_importance(plan, points, plain, method)
        estimate = rare or plain.run(int(_LAST_RESORT * plan.budget()))
    return estimate, is_reversed


def _by_subsets(plan: Plan, points: Array) -> Estimate | None:
    estimate = particles.repeated(plan, particles.subset, _chain_budget(plan))
    if estimate and _missed(plan, points, estimate):
        raise RangeError(
            "Subset simulation missed a way to fail, as it can where modes differ in units; use the method auto."
        )
    return estimate


def _by_importance(plan: Plan, points: Array, plain: MonteCarlo, method: str) -> Estimate | None:
    """Explore, and sample around all that was found. If that misses the target, auto gets a second estimate."""
    if is_all_in_sight(plan, points):
        sampled = importance_sampling(plan, points, [], most_clusters=points.shape[1])
        if sampled and sampled.cov <= plan.target_cov:
            return sampled
    count = plan.population(_EXPLORING)
    explorers: list[Explorer] = [particles.subset, particles.anneal]
    found = {explore: population for explore in explorers if (population := explore(plan, count))}
    sampled = importance_sampling(plan, points, list(found.values()))
    if method != "auto" or not found or (sampled and sampled.cov <= plan.target_cov):
        return sampled
    second = _second_estimate(plan, found, plain)
    if second is None or not second.pf:
        return sampled
    return _reconciled(sampled, second) if sampled else _with_what_it_missed(plan, points, second)


def _second_estimate(plan: Plan, found: dict[Explorer, Population], plain: MonteCarlo) -> Estimate | None:
    """Monte Carlo, if it can nearly reach the target. Otherwise the explorer that found most, and so missed least."""
    explore = max(found, key=lambda key: found[key].pf * (_SUBSET_HANDICAP if key is particles.subset else 1))
    needed = 1 / (found[explore].pf * plan.target_cov**2)
    if needed < 2 * plan.budget():
        return plain.run(plan.budget())
    return particles.repeated(plan, explore, _chain_budget(plan) // 2)


def _chain_budget(plan: Plan) -> int:
    return plan.budget(_CHAIN_WORK * plan.model.size)


def _reconciled(*estimates: Estimate) -> Estimate:
    """The more precise one; but if another is clearly higher, that one, with an interval that holds both."""
    best = min(estimates, key=lambda estimate: estimate.cov)
    if any(other.low > best.high for other in estimates):
        return max(estimates, key=lambda estimate: estimate.pf)._replace(low=best.low)
    return best


def _with_what_it_missed(plan: Plan, points: Array, estimate: Estimate) -> Estimate:
    if (missed := _missed(plan, points, estimate)) is None:
        return estimate
    return missed._replace(high=min(missed.high + estimate.high, 1.0), cov=max(missed.cov, estimate.pf / missed.pf))


def _missed(plan: Plan, points: Array, estimate: Estimate) -> Estimate | None:
    """The probability around the design points, if that alone is clearly more than the estimate."""
    bound = _CLEARLY_MORE * estimate.high
    if special.ndtr(-np.linalg.norm(points, axis=0)).sum() <= bound:
        return None
    sampled = importance_sampling(plan, points, [])
    return sampled if sampled and sampled.low > bound else None
