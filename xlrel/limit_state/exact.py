"""Margins whose probability needs no simulation: the linear ones that have a formula or a single integral."""

import numpy as np
from scipy import special

from xlrel.limit_state.model import Model
from xlrel.probability import nataf, uniform_sums
from xlrel.probability.derived import Scaled
from xlrel.probability.distributions import Normal, Uniform
from xlrel.probability.overlap import overlap_beta

_ROUNDING = 1e-15


def exact_beta(model: Model) -> float | None:
    """The index, which is infinite if failure is impossible or certain; None if there is no exact way to it."""
    form = model.program.affine()
    if form is None or not np.isfinite(list(form.values())).all():
        return None
    shift = form.get(None, 0.0)
    kept = [i for i, index in enumerate(model.program.inputs) if form.get(index)]
    factors = np.array([form[model.program.inputs[i]] for i in kept])
    laws = [model.joint.laws[i] for i in kept]
    scores = np.eye(model.size) if model.joint.correlation is None else model.joint.correlation
    scores = scores[np.ix_(kept, kept)]
    terms = [Scaled(law, factor, 0.0) for law, factor in zip(laws, factors, strict=True)]
    lows, highs = (np.array([term.value(np.float64(end)) for term in terms]) for end in (-np.inf, np.inf))
    if shift + lows.sum() >= 0:
        return np.inf
    if shift + highs.sum() <= 0:
        return -np.inf
    if all(type(law) is Normal for law in laws):
        spreads = factors * [law.sd for law in laws]
        unit = np.abs(spreads).max()
        mean, variance = shift + sum(term.mean for term in terms), spreads / unit @ scores @ spreads / unit
        if variance < _ROUNDING:  # fully correlated terms have cancelled
            return np.inf if mean >= 0 else -np.inf
        return float(mean / unit / np.sqrt(variance))
    if len(laws) == 1:
        return -float(terms[0].score(-shift))
    if len(laws) == 2:
        # The first term is the strength, and the rest, negated, the load.
        rho = -np.sign(factors[0] * factors[1]) * scores[0, 1]
        load = Scaled(laws[1], -factors[1], -shift)
        if abs(rho) == 1:
            return float(nataf.beta_in_line(terms[0], load, rho))
        beta = overlap_beta(terms[0][None], load[None], np.array([rho]))[0]
        return None if np.isnan(beta) else float(beta)
    if all(type(law) is Uniform for law in laws) and np.array_equal(scores, np.eye(len(laws))):
        fails, holds = uniform_sums.pf(-lows, shift, -highs), uniform_sums.pf(highs, -shift, lows)
        if min(fails, holds) > 0:
            return float(-special.ndtri(fails) if fails < holds else special.ndtri(holds))
    return None
