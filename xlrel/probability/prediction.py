"""Characteristic and design values from a few tests: the prediction method of EN 1990:2002, Annex D."""

from typing import NamedTuple

import numpy as np
from scipy import special

from xlrel.arrays import Array
from xlrel.errors import RangeError, positive

# Annex D gives no factor for fewer, unless the cov is known.
_MIN_COUNT = 3


class Tests(NamedTuple):
    """A sample, summed up on the scale on which it is normal: that of the values, or of their logarithms."""

    size: int
    centre: float
    spread: float
    is_known: bool
    is_lognormal: bool
    #: Of the values themselves. The cov is the known one, if there is one.
    mean: float
    cov: float
    #: How often a sample scatters as much as this one, if the known cov is right; 1 if none is known.
    chance_of_scatter: float

    def factor(self, score: float) -> float:
        """The k of mean − k · s, below which one more test falls with the probability Φ(score)."""
        quantile = -abs(score) if self.is_known else special.stdtrit(self.size - 1, special.ndtr(-abs(score)))
        return float(np.sign(score) * quantile * np.sqrt(1 + 1 / self.size))

    def value(self, factor: float) -> float:
        limit = self.centre - factor * self.spread
        return float(np.exp(limit) if self.is_lognormal else limit)


def summed_up(x: Array, is_lognormal: bool, known_cov: float | None) -> Tests:
    if is_lognormal and x.min() <= 0:
        raise RangeError(f"data holds {x.min():.10g}, but a lognormal variable has only values above 0.")
    if x.mean() <= 0:
        raise RangeError(f"data has the mean {x.mean():.10g}, but it must be above 0: enter the sizes of the results.")
    y, size = np.log(x) if is_lognormal else x, len(x)
    if known_cov is None:
        if size < _MIN_COUNT:
            raise RangeError(f"data has {size} of the {_MIN_COUNT} or more tests that are needed without a known_cov.")
        if x.min() == x.max():
            raise RangeError(f"data is {x[0]:.10g} throughout, which shows no scatter: give a known_cov.")
        return Tests(size, y.mean(), y.std(ddof=1), False, is_lognormal, x.mean(), x.std(ddof=1) / x.mean(), 1.0)
    positive(known_cov=known_cov)
    spread = np.sqrt(np.log1p(known_cov**2)) if is_lognormal else known_cov * x.mean()
    chance = special.chdtrc(size - 1, size * y.var() / spread**2) if size > 1 else 1.0
    return Tests(size, y.mean(), spread, True, is_lognormal, x.mean(), known_cov, chance)
