"""The random variables of a margin, and the map from independent standard normal scores to their values."""

import math
from collections.abc import Callable, Sequence
from copy import copy
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from xlrel.arrays import Array, Floats
from xlrel.errors import InputError, RangeError
from xlrel.probability import distributions, nataf
from xlrel.probability.derived import Maxima, Rescored, Scaled, Truncated
from xlrel.probability.described import Description
from xlrel.probability.distributions import Distribution, Gamma, Inverted, Normal
from xlrel.probability.shaped import Beta, Student

MAX_VARIABLES = 200
_TABLE_SCORES = np.linspace(-10, 10, 8001)


@dataclass(frozen=True)
class Variable:
    """The mean and sd are those before truncation, and before `maxima_of`. `Description` tells what the bounds mean."""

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
    maxima_of: float = 1.0
    mode: float | None = None
    shape: float | None = None
    #: The catalogue's model that gave its distribution, mean and sd, and where that is published.
    model: str = ""
    source: str = ""

    @property
    def description(self) -> Description:
        return Description(self.dist, self.lower, self.upper, self.mode, self.shape, self.maxima_of)

    @property
    def is_random(self) -> bool:
        return self.sd > 0

    @property
    def has_ends(self) -> bool:
        """Whether its bounds, and its mode if it has one, fix its mean and sd."""
        return self.description.has_ends

    @property
    def moments(self) -> tuple[float, float]:
        """The mean and sd to report: those of the maximum, if it is one."""
        return (self.mean, self.sd) if self.maxima_of == 1 else (float(self.law.mean), float(self.law.sd))

    def with_mean(self, mean: float) -> "Variable":
        """It keeps its sd or its cov, whichever was given. Ends that fix the mean move with it; other bounds stay."""
        stretch = abs(mean / self.mean) if self.keeps_cov else 1.0
        moved = replace(self, mean=mean, sd=self.sd * stretch)
        if not self.has_ends:
            return moved

        def placed(x: float) -> float:
            return mean + (x - self.mean) * stretch

        mode = None if self.mode is None else placed(self.mode)
        return replace(moved, lower=placed(self.lower), upper=placed(self.upper), mode=mode)

    @cached_property
    def law(self) -> Distribution:
        try:
            return self.description.law(np.float64(self.mean), np.float64(self.sd))
        except (InputError, RangeError) as error:
            raise (RangeError if isinstance(error, RangeError) else InputError)(
                f"Variable {self.name}: {error}"
            ) from None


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
    _require_positive_definite(scores, "its coefficients contradict one another")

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
    if np.linalg.eigvalsh(matrix)[0] < -nataf.SINGULAR:
        raise RangeError(f"correlation is not positive definite: {cause}; weaken them.")


class Joint:
    """Turns rows of independent standard normal samples into rows of the variables' values."""

    def __init__(self, laws: Sequence[Distribution], correlation: Array | None) -> None:
        self.laws = list(laws)
        correlated = correlation is not None and np.any(correlation != np.eye(len(laws)))
        self.correlation = correlation if correlated else None
        self.factor = None if self.correlation is None else nataf.factor(self.correlation)
        families: dict[object, list[int]] = {}
        for i, law in enumerate(laws):
            families.setdefault(i if _stands_alone(law) else type(law), []).append(i)
        self._maps = [(np.array(rows), _family_map([laws[i] for i in rows])) for rows in families.values()]
        #: The work for one sample, in simple operations.
        self.cost = sum(map(_cost, laws)) + correlated * len(laws) ** 2 / 10

    def values(self, u: Array) -> Array:
        return self.of_scores(u if self.factor is None else self.factor @ u)

    def of_scores(self, z: Array) -> Array:
        """From the variables' own normal scores, which are correlated."""
        if len(self._maps) == 1:
            return np.asarray(self._maps[0][1](z))
        x = np.empty_like(z)
        for rows, to_values in self._maps:
            x[rows] = to_values(z.take(rows, axis=0))
        return x

    def draw(self, rng: np.random.Generator, count: int) -> Array | list[Array]:
        if self.factor is not None:
            return self.values(rng.standard_normal((len(self.laws), count)))
        maxima = {rows[0]: to_values for rows, to_values in self._maps if isinstance(self.laws[rows[0]], Maxima)}
        return [
            np.ravel(maxima[i](rng.standard_normal((1, count))) if i in maxima else law.draw(rng, (count,)))
            for i, law in enumerate(self.laws)
        ]


_COSTS: dict[type, float] = {Normal: 14, distributions.Lognormal: 20, Gamma: 90, Beta: 90, Student: 90}


def _cost(law: Distribution) -> float:
    if isinstance(law, Truncated) and isinstance(law.parent, Beta | Student):
        return 1500
    return 130 + _cost(law.parent) if isinstance(law, Rescored) else _COSTS.get(type(law), 50)


def _stands_alone(law: Distribution) -> bool:
    return isinstance(law, Rescored | Scaled | Inverted)


def _family_map(laws: list[Distribution]) -> Callable[[Array], Floats]:
    """One call for all the variables of a family."""
    law = laws[0]
    if isinstance(law, Inverted):
        return _Tabulated(law)
    if isinstance(law, Maxima):
        parent = _family_map([law.parent])
        return lambda z: parent(np.asarray(law.parent_score(z)))
    if _stands_alone(law):
        return law.value
    stacked = copy(law)
    vars(stacked).update({name: np.array([vars(each)[name] for each in laws])[:, None] for name in vars(law)})
    return stacked.value


class _Tabulated:
    """These quantiles take microseconds each, so large samples are interpolated, to about 1e-6 of an sd."""

    def __init__(self, law: Inverted) -> None:
        self.law = law

    @cached_property
    def _table(self) -> Floats:
        return self.law.coordinate(_TABLE_SCORES)

    def __call__(self, z: Array) -> Floats:
        if z.size < 500:
            return self.law.value(z)
        x = np.asarray(self.law.at(np.interp(z, _TABLE_SCORES, self._table)))
        if (outside := np.abs(z) > _TABLE_SCORES[-1]).any():
            x[outside] = self.law.value(z[outside])
        return x
