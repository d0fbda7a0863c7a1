"""The random variables of a margin, and the map from independent standard normal scores to their values."""

import math
from collections.abc import Callable, Sequence
from copy import copy
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from xlrel.arrays import Array, Floats
from xlrel.errors import RangeError
from xlrel.probability import distributions, nataf
from xlrel.probability.derived import Truncated
from xlrel.probability.distributions import Distribution, Gamma, Normal, Uniform

MAX_VARIABLES = 200
_GAMMA_GRID = np.linspace(-10, 10, 8001)


@dataclass(frozen=True)
class Variable:
    """The mean and sd are those before truncation. For a uniform variable, two bounds are its ends."""

    name: str
    dist: str
    mean: float
    sd: float
    lower: float = -math.inf
    upper: float = math.inf
    characteristic: float | None = None
    #: Whether the sd was given as a coefficient of variation, and so follows the mean.
    keeps_cov: bool = False
    #: The input cell that it stands for, in a calculation sheet.
    cell: str = ""
    #: Whether a lifetime analysis draws it afresh each year.
    renewed: bool = False

    @property
    def is_random(self) -> bool:
        return self.sd > 0

    @property
    def has_ends(self) -> bool:
        return self.dist == "uniform" and math.isfinite(self.upper - self.lower)

    def with_mean(self, mean: float) -> "Variable":
        """It keeps its sd or its cov, whichever was given; a uniform variable's ends move with it."""
        moved = replace(self, mean=mean, sd=self.sd * abs(mean / self.mean) if self.keeps_cov else self.sd)
        if self.has_ends:
            half = math.sqrt(3) * moved.sd
            return replace(moved, lower=mean - half, upper=mean + half)
        return moved

    @cached_property
    def law(self) -> Distribution:
        try:
            with np.errstate(all="ignore"):
                return self._law()
        except RangeError as error:
            raise RangeError(f"Variable {self.name}: {error}") from None

    def _law(self) -> Distribution:
        if self.lower > self.upper or (self.lower == self.upper and self.is_random):
            raise RangeError(f"lower is {self.lower:.10g}, but it must be below upper, {self.upper:.10g}.")
        parent = distributions.make(self.dist, self.mean, self.sd)
        if not self.is_random:
            if not self.lower <= self.mean <= self.upper:
                raise RangeError(f"its value {self.mean:.10g} must lie between its bounds.")
            return parent
        if self.has_ends:
            return Uniform.between(np.float64(self.lower), np.float64(self.upper))
        return (
            parent if (self.lower, self.upper) == (-math.inf, math.inf) else Truncated(parent, self.lower, self.upper)
        )


def score_correlation(variables: Sequence[Variable], pearson: Array) -> Array:
    """The Nataf model: the correlation of the normal scores that gives the variables their own coefficients."""
    names = [variable.name for variable in variables]
    if pearson.shape != (len(names),) * 2:
        raise RangeError(f"correlation must have a row and a column for each of the {len(names)} variables.")
    for i, j in np.argwhere(~(np.abs(pearson) <= 1)):
        raise RangeError(f"correlation of {names[i]} and {names[j]} is {pearson[i, j]:.10g}, but must be from -1 to 1.")
    for (i,) in np.argwhere(np.abs(np.diag(pearson) - 1) > 1e-9):
        raise RangeError(f"correlation of {names[i]} with itself is {pearson[i, i]:.10g}, but it must be 1.")
    for i, j in np.argwhere(np.abs(pearson - pearson.T) > 1e-9):
        raise RangeError(
            f"correlation is not symmetric: {names[i]} and {names[j]} have both {pearson[i, j]:.10g} and "
            f"{pearson[j, i]:.10g}; make them equal, or leave one triangle blank."
        )
    random = np.array([variable.is_random for variable in variables])
    scores = np.where(np.outer(random, random), pearson, np.eye(len(names)))
    _require_positive_definite(scores, "its coefficients contradict one another, or one of them is 1 or -1")

    normal = np.array([type(variable.law) is Normal for variable in variables])
    first, second = np.nonzero(np.triu(scores, 1) * ~np.outer(normal, normal))
    if first.size:
        involved = np.union1d(first, second)
        table = np.hstack([nataf.expansion(variables[i].law) for i in involved])
        a, b = table[:, involved.searchsorted(first)], table[:, involved.searchsorted(second)]
        found = nataf.score_correlation(a, b, scores[first, second])
        for (k,) in np.argwhere(np.isnan(found)):
            low, high = nataf.attainable(a[:, k], b[:, k])
            raise RangeError(
                f"correlation {scores[first[k], second[k]]:.10g} of {names[first[k]]} and {names[second[k]]} is not "
                f"attainable: their distributions allow between {low:.4g} and {high:.4g}."
            )
        scores[first, second] = scores[second, first] = found
        _require_positive_definite(scores, "with these distributions its coefficients are not attainable together")
    return scores


def _require_positive_definite(matrix: Array, cause: str) -> None:
    if np.linalg.eigvalsh(matrix)[0] < 1e-10:
        raise RangeError(f"correlation is not positive definite: {cause}; weaken them.")


class Joint:
    """Turns rows of independent standard normal samples into rows of the variables' values."""

    def __init__(self, laws: Sequence[Distribution], correlation: Array | None) -> None:
        self.laws = list(laws)
        correlated = correlation is not None and np.any(correlation != np.eye(len(laws)))
        self.correlation = correlation if correlated else None
        self.factor = None if self.correlation is None else np.linalg.cholesky(self.correlation)
        families: dict[object, list[int]] = {}
        for i, law in enumerate(laws):
            families.setdefault(i if isinstance(law, Truncated | Gamma) else type(law), []).append(i)
        self._maps = [(rows, _family_map([laws[i] for i in rows])) for rows in families.values()]
        #: The work for one sample, in simple operations.
        self.cost = sum(_COSTS.get(type(law), 50) for law in laws) + correlated * len(laws) ** 2 / 10

    def values(self, u: Array) -> Array:
        z = u if self.factor is None else self.factor @ u
        if len(self._maps) == 1:
            return np.asarray(self._maps[0][1](z))
        x = np.empty_like(z)
        for rows, to_values in self._maps:
            x[rows] = to_values(z[rows])
        return x

    def draw(self, rng: np.random.Generator, count: int) -> Array | list[Array]:
        if self.factor is not None:
            return self.values(rng.standard_normal((len(self.laws), count)))
        return [np.asarray(law.draw(rng, (count,))) for law in self.laws]


_COSTS: dict[type, float] = {Normal: 14, distributions.Lognormal: 20, Gamma: 90, Truncated: 150}


def _family_map(laws: list[Distribution]) -> Callable[[Array], Floats]:
    """One call for all the variables of a family."""
    law = laws[0]
    if isinstance(law, Gamma):
        return _TabulatedGamma(law)
    if isinstance(law, Truncated):
        return law.value
    stacked = copy(law)
    vars(stacked).update({name: np.array([vars(each)[name] for each in laws])[:, None] for name in vars(law)})
    return stacked.value


class _TabulatedGamma:
    """Gamma quantiles take microseconds each, so large samples are interpolated, to about 1e-6 of an sd."""

    def __init__(self, law: Gamma) -> None:
        self.law = law

    @cached_property
    def _table(self) -> Floats:
        return self.law.log_ratio(_GAMMA_GRID)

    def __call__(self, z: Array) -> Floats:
        if z.size < 500:
            return self.law.value(z)
        x = self.law.mean * np.exp(np.interp(z, _GAMMA_GRID, self._table))
        if (outside := np.abs(z) > _GAMMA_GRID[-1]).any():
            x[outside] = self.law.value(z[outside])
        return x
