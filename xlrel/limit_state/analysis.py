"""The failure probability of a model, by the method asked for or by one that suits it."""

import math
from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from xlrel.errors import RangeError
from xlrel.limit_state import DEFAULT_TARGET_COV
from xlrel.limit_state.allowance import ASKED_FOR
from xlrel.limit_state.estimate import Estimate, Plan, require_defined
from xlrel.limit_state.exact import exact_beta
from xlrel.limit_state.form import DesignPoints, NoDesignPoint, design_points
from xlrel.limit_state.model import Model
from xlrel.limit_state.poles import pole_warnings
from xlrel.limit_state.simulation import simulate
from xlrel.limit_state.sorm import sorm_beta

# The note says when FORM's pf is off by more than this share, which is about 0.05 in beta.
_FORM_TOLERANCE = 0.2
# The note counts the design points that have at least this share of the nearest one's probability.
_COUNTED_SHARE = 0.001
# FORM warns if the other design points add this share to its pf.
_OTHERS_MATTER = 0.1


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
    result = _approximated(model, method) if method in ("form", "sorm") else _verified(plan, method)
    poles = pole_warnings(model, _finite_beta(result))
    # Beside a pole it is the formula that is at fault, not FORM.
    notes = (*result.notes, *(poles or _form_notes(result)))
    return replace(result, notes=notes, evaluations=model.tally.count - start, warnings=(*poles, *result.warnings))


def form_warnings(model: Model, design: DesignPoints) -> list[str]:
    return pole_warnings(model, design.beta) + _other_points(design) + _cut_short(design)


def _approximated(model: Model, method: str) -> Analysis:
    design = design_points(model, thorough=method == "sorm", effort=ASKED_FOR)
    beta, others = (design.beta, _other_points(design)) if method == "form" else (sorm_beta(model, design), [])
    warnings = (*others, *_cut_short(design))
    note = f"{method.upper()} is an approximation that has not been verified; the method auto verifies it."
    return Analysis(float(special.ndtr(-beta)), beta, None, method, (note,), design=design, warnings=warnings)


def _verified(plan: Plan, method: str) -> Analysis:
    """An exact result or a simulation, with FORM's beside it."""
    exact = exact_beta(plan.model) if method == "auto" or not plan.model.size else None
    if exact is not None and math.isinf(exact):
        return _exact_result(exact)
    try:
        design = design_points(plan.model, thorough=exact is None)
        points, sign = design.points, design.sign
    except NoDesignPoint as failure:
        design, points, sign = None, failure.points, failure.sign
    if exact is not None:
        return replace(_exact_result(exact), design=design)
    return replace(_simulated_result(*simulate(plan, method, points, sign), plan.target_cov), design=design)


def _finite_beta(result: Analysis) -> float:
    """If only failures or none were found, the index of the interval's other end."""
    if math.isfinite(result.beta) or result.interval is None:
        return result.beta
    return -float(special.ndtri(result.interval[result.beta > 0]))


def _cut_short(design: DesignPoints) -> list[str]:
    warning = (
        "The margin has too many branches for FORM to search them all, so a nearer design point may exist: for beta "
        "and pf, use an analysis by the method auto."
    )
    return [warning] * design.is_cut_short


def _other_points(design: DesignPoints) -> list[str]:
    """Each adds its first-order probability, less the part of it that is beyond the nearest point's tangent plane."""
    if design.points.shape[1] < 2:
        return []
    nearest, others = design.distances[0], design.distances[1:]
    cosines = -design.sign * design.normal @ design.points[:, 1:] / others
    tails = special.log_ndtr(-others)
    mean_depths = np.exp(-(others**2) / 2 - tails) / np.sqrt(2 * np.pi)
    own_shares = special.ndtr((nearest - cosines * mean_depths) / np.sqrt(np.maximum(1 - cosines**2, 1e-12)))
    if own_shares @ np.exp(tails - special.log_ndtr(-nearest)) < _OTHERS_MATTER:
        return []
    return [
        "FORM uses only the nearest design point, but others matter (the next has a beta of "
        f"{design.sign * others[0]:.3g}): for beta and pf, use an analysis by the method auto."
    ]


def _exact_result(beta: float) -> Analysis:
    pf = float(special.ndtr(-beta))
    notes = {
        math.inf: "No failure is possible: the margin is never below zero, so the upper bound on pf is 0.",
        -math.inf: "Failure is certain: the margin is always below zero.",
    }
    return Analysis(pf, beta, (pf, pf), "exact", (notes.get(beta, "Exact: the margin is linear."),))


def _simulated_result(estimate: Estimate, is_reversed: bool, target_cov: float) -> Analysis:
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


def _form_notes(result: Analysis) -> list[str]:
    if (design := result.design) is None:
        return ["FORM found no design point."] if math.isfinite(result.beta) else []
    notes = ["FORM could not search every branch, so form_beta may be too high."] * design.is_cut_short
    tails = special.log_ndtr(-design.distances)
    if (several := int(np.sum(tails > tails[0] + np.log(_COUNTED_SHARE)))) > 1:
        notes.append(f"There are several design points ({several} found); FORM uses only the nearest.")
    if result.interval and result.pf > 0:
        ratio = float(np.exp(special.log_ndtr(-design.beta) - special.log_ndtr(-result.beta)))
        is_noise = result.interval[0] <= special.ndtr(-design.beta) <= result.interval[1] and result.method != "exact"
        if abs(ratio - 1) > _FORM_TOLERANCE and not is_noise:
            notes.append(
                f"FORM is off by more than 20 %: it gives {special.ndtr(-design.beta):.3g}, {ratio:.3g} times pf."
            )
    return notes
