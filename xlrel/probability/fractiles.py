"""The mean that puts a given value at a given fractile."""

from functools import lru_cache

import numpy as np
from scipy import special

from xlrel.errors import RangeError
from xlrel.probability.described import Description

_MOST_STEPS = 100


@lru_cache(maxsize=1024)
@np.errstate(all="ignore")
def mean_at(described: Description, value: float, fractile: float, sd: float = 0.0, cov: float = 0.0) -> float:
    """The scatter is an sd or a cov. It walks from the value until it has passed the answer, and then closes in."""
    from scipy.optimize import brentq

    def shortfall(mean: float) -> float:
        law = described.law(np.float64(mean), np.float64(sd + cov * abs(mean)))
        return value - float(law.value(special.ndtri(fractile)))

    mean, longest = value, np.inf
    if described.dist == "beta":  # near an end its fractiles turn back, so a long step could pass two answers
        mean, longest = (described.lower + described.upper) / 2, (described.upper - described.lower) / _MOST_STEPS
    step = shortfall(mean)
    if not step:
        return mean
    for _ in range(_MOST_STEPS):
        step = min(max(step, -longest), longest)
        try:
            if shortfall(mean + step) * step <= 0:
                return float(brentq(shortfall, mean, mean + step, xtol=1e-300))
            mean, step = mean + step, 2 * step
        except RangeError:  # the family cannot have that mean
            step /= 2
    raise RangeError(
        f"no {described.dist} variable with this scatter has {value:.10g} at the fractile {fractile:.10g}: "
        "check the scatter and the bounds."
    )
