"""The failure probability of a model, by the method asked for or by one that suits it."""

import math
from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from xlrel.arrays import Array
from xlrel.errors import RangeError
from xlrel.limit_state import DEFAULT_TARGET_COV, particles
from xlrel.limit_state.estimate import Estimate, Plan, require_defined
from xlrel.limit_state.exact import exact_beta
from xlrel.limit_state.form import DesignPoints, NoDesignPoint, design_points
from xlrel.limit_state.importance import importance_sampling
from xlrel.limit_state.model import Model
from xlrel.limit_state.monte_carlo import MonteCarlo
from xlrel.limit_state.sorm import sorm_beta

_FORM_TOLERANCE = 0.2
_CLEARLY_MORE = 1.1


@dataclass(frozen=True)
class Analysis:
    pf: float
    #: Infinite if no failure, or nothing but failure, was found.
    beta: float
    #: The 95 % interval; None for an approximation, whose error is not known.
    interval: tuple[float, float] | None
    method: str
    notes: tuple[str, ...]
    evaluations: int = 0
    #: None if FORM did not converge.
    design: DesignPoints | None = None
    #: What may make the result mean other than the user thinks, a sentence each.
    warnings: tuple[str, ...] = ()


@np.errstate(all="ignore")
def analyze(model: Model, method: str = "auto", target_cov: float = DEFAULT_TARGET_COV, seed: int = 0) -> Analysis:
    plan = Plan.seeded(model, target_cov, seed)
    if not model.size and np.isnan(model.margin(np.empty((0, 1)))[0]):
        raise RangeError("The margin is undefined at the values given: look for a division by zero or a negative root.")
    start = model.tally.count
    design: DesignPoints | None = None
    if method in ("form", "sorm"):
        design = design_points(model, thorough=method == "sorm")
        beta = design.beta if method == "form" else sorm_beta(model, design)
        note = f"{method.upper()} is an approximation that has not been verified; the method auto verifies it."
        result = Analysis(float(special.ndtr(-beta)), beta, None, method, (note,))
    else:
        exact = exact_beta(model) if method == "auto" or not model.size else None
        points: Array = np.empty((model.size, 0))
        sign = 1
        try:
            if exact is None or math.isfinite(exact):
                design = design_points(model, thorough=exact is None)
                points, sign = design.points, design.sign
        except NoDesignPoint as failure:
            points, sign = failure.points, failure.sign
        result = _simulate(plan, method, points, sign) if exact is None else _exact_result(exact)
    notes = (*result.notes, *_form_notes(result, design))
    return replace(result, notes=notes, design=design, evaluations=model.tally.count - start)


def _exact_result(beta: float) -> Analysis:
    pf = float(special.ndtr(-beta))
    notes = {
        math.inf: "No failure is possible: the margin is never below zero, so the upper bound on pf is 0.",
        -math.inf: "Failure is certain: the margin is always below zero.",
    }
    return Analysis(pf, beta, (pf, pf), "exact", (notes.get(beta, "Exact: the margin is linear."),))


def _simulate(plan: Plan, method: str, points: Array, sign: int) -> Analysis:
    plain = MonteCarlo(plan)
    plain.pilot()
    # Estimate the rarer of failure and survival: that is the one on which beta depends.
    is_reversed = plain.mostly_fails
    if is_reversed:
        plan = replace(plan, model=plan.model.reversed())
        plain.reverse(plan)
    if (sign < 0) != is_reversed:
        points = points[:, :0]
    hits = plain.failures + plain.undefined
    if plain.undefined >= 10 and plain.undefined > 0.1 * hits:
        estimate = plain.estimate()
    elif method == "mc":
        estimate = plain.run(plan.budget() * 4)
    elif method == "auto" and hits >= 10 and plain.needed() < plan.budget() / 5:
        estimate = plain.run(plan.budget())
    else:
        estimate = _rare_event(plan, method, points, plain)
    return _simulated_result(estimate, plan.target_cov, is_reversed)


def _rare_event(plan: Plan, method: str, points: Array, plain: MonteCarlo) -> Estimate:
    estimates: list[Estimate | None] = []
    if method == "subset":
        estimates.append(particles.repeated(plan, particles.subset, plan.budget(30 * plan.model.size)))
    else:
        count = plan.population(3000)
        explorers = {explore: explore(plan, count) for explore in (particles.subset, particles.anneal)}
        found = {explore: population for explore, population in explorers.items() if population}
        estimates.append(sampled := importance_sampling(plan, points, list(found.values())))
        if method == "auto" and found and (sampled is None or sampled.cov > plan.target_cov):
            # An explorer that misses a region finds too little, so the one that found most is trusted.
            explore = max(found, key=lambda key: found[key].pf * (3 if key is particles.subset else 1))
            if found[explore].pf * plan.budget() * plan.target_cov**2 > 0.5:
                estimates.append(plain.run(plan.budget()))
            else:
                estimates.append(particles.repeated(plan, explore, plan.budget(30 * plan.model.size) // 2))
    usable = [estimate for estimate in estimates if estimate and estimate.pf > 0]
    if not usable:
        return plain.run(plan.budget() // 4)
    best = min(usable, key=lambda estimate: estimate.cov)
    if not any(estimate.method == "importance" for estimate in usable) and (missed := _missed(plan, points, best)):
        if method == "subset":
            raise RangeError(
                "Subset simulation missed a way to fail, as it can where modes differ in units; use the method auto."
            )
        return missed._replace(high=min(missed.high + best.high, 1.0), cov=max(missed.cov, best.pf / missed.pf))
    # Two estimates that disagree cannot both be right, and the interval must not hide that.
    if any(other.low > best.high for other in usable):
        return max(usable, key=lambda estimate: estimate.pf)._replace(low=best.low)
    return best


def _missed(plan: Plan, points: Array, estimate: Estimate) -> Estimate | None:
    """The probability around the design points, if that alone is clearly more than the estimate."""
    bound = _CLEARLY_MORE * estimate.high
    if special.ndtr(-np.linalg.norm(points, axis=0)).sum() <= bound:
        return None
    sampled = importance_sampling(plan, points, [])
    return sampled if sampled and sampled.low > bound else None


def _simulated_result(estimate: Estimate, target_cov: float, is_reversed: bool) -> Analysis:
    method, pf, low, high, cov, undefined_pf, undefined = estimate
    require_defined(undefined_pf, pf)
    event = "survival" if is_reversed else "failure"
    if not pf:
        bound = f"pf is above {1 - high:.10g}" if is_reversed else f"pf is below the upper bound {high:.2g}"
        notes = [f"No {event} was found: {bound}, at 95 % confidence. The target was not reached."]
    elif cov > target_cov:
        notes = [
            f"The target was not reached: the coefficient of variation is {100 * cov:.2g} %, not "
            f"{100 * target_cov:.2g} %."
        ]
    else:
        notes = [f"Simulated to a coefficient of variation of {100 * cov:.2g} %."]
    warnings = tuple(notes) if cov > target_cov or not pf else ()
    if undefined:
        notes.append(
            f"The margin was undefined at {undefined:,} samples (probability {undefined_pf:.1g}), counted as failures."
        )
    if is_reversed:
        pf -= undefined_pf
        return Analysis(1 - pf, float(special.ndtri(pf)), (1 - high, 1 - low), method, tuple(notes), warnings=warnings)
    return Analysis(pf, -float(special.ndtri(pf)), (low, high), method, tuple(notes), warnings=warnings)


def _form_notes(result: Analysis, design: DesignPoints | None) -> list[str]:
    if design is None:
        return ["FORM found no design point."] if math.isfinite(result.beta) else []
    notes = []
    tails = special.log_ndtr(-design.distances)
    if (several := int(np.sum(tails > tails[0] + np.log(0.001)))) > 1:
        notes.append(f"There are several design points ({several} found); FORM uses only the nearest.")
    if result.interval and result.pf > 0:
        ratio = float(np.exp(special.log_ndtr(-design.beta) - special.log_ndtr(-result.beta)))
        is_noise = result.interval[0] <= special.ndtr(-design.beta) <= result.interval[1] and result.method != "exact"
        if abs(ratio - 1) > _FORM_TOLERANCE and not is_noise:
            notes.append(
                f"FORM is off by more than 20 %: it gives {special.ndtr(-design.beta):.3g}, {ratio:.3g} times pf."
            )
    return notes
