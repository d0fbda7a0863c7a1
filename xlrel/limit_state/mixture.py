"""The density that importance sampling draws from: a mixture of normal distributions."""

from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from xlrel.arrays import Array

MOST_CLUSTERS = 10


@dataclass(frozen=True)
class Component:
    """A normal distribution with one variance in every direction but a few: the columns of `axes`."""

    weight: float
    mean: Array
    variance: float
    axes: Array
    axis_variances: Array

    @classmethod
    def round(cls, weight: float, mean: Array, variance: float = 1.0) -> "Component":
        return cls(weight, mean, variance, np.empty((len(mean), 0)), np.empty(0))

    def log_density(self, u: Array, squares: Array, products: Array) -> Array:
        """Weighted, and without the constant of 2π, given each column's product with itself and with the mean."""
        form = (squares - 2 * products + self.mean @ self.mean) / self.variance
        if self.axis_variances.size:
            along = self.axes.T @ u - (self.axes.T @ self.mean)[:, None]
            form += (1 / self.axis_variances - 1 / self.variance) @ (along * along)
        log_volume = len(self.mean) * np.log(self.variance) + np.log(self.axis_variances / self.variance).sum()
        return np.log(self.weight) - (form + log_volume) / 2

    def draw(self, rng: np.random.Generator, count: int) -> Array:
        z = rng.standard_normal((len(self.mean), count))
        u = np.sqrt(self.variance) * z + self.mean[:, None]
        if self.axis_variances.size:
            u += (self.axes * (np.sqrt(self.axis_variances) - np.sqrt(self.variance))) @ (self.axes.T @ z)
        return u


class Mixture:
    def __init__(self, *groups: tuple[float, list[Component]]) -> None:
        """Each group of components gets its share of the weight."""
        total = sum(share for share, group in groups if group)
        self.components: list[Component] = []
        for share, group in groups:
            own = sum(part.weight for part in group)
            self.components += [replace(part, weight=share / total * part.weight / own) for part in group]
        #: The work to weigh one sample, in simple operations.
        self.cost = sum(12 + len(part.mean) * (0.15 + part.axis_variances.size) / 3 for part in self.components)

    def draw(self, rng: np.random.Generator, count: int) -> Array:
        # Systematic sampling. A multinomial draw between equal weights would hang on a processor's last digit.
        edges = np.cumsum([part.weight for part in self.components[:-1]]) * count + rng.random()
        counts = np.diff([0, *edges.astype(int), count])
        return np.hstack([part.draw(rng, n) for part, n in zip(self.components, counts, strict=True)])

    def log_weights(self, u: Array) -> Array:
        """The logarithm of the standard normal density over this one."""
        squares = (u * u).sum(axis=0)
        logs = np.array([part.mean for part in self.components]) @ u
        for row, part in zip(logs, self.components, strict=True):
            row[:] = part.log_density(u, squares, row)
        peak = logs.max(axis=0)
        return -squares / 2 - peak - np.log(np.exp(logs - peak).sum(axis=0))


def rounded(points: Array) -> Array:
    """Design points without the noise of their search, which would make samples differ between processors."""
    coarse = points.round(2)
    return coarse[:, np.sort(np.unique(coarse, axis=1, return_index=True)[1])] if points.size else points


def around(points: Array) -> list[Component]:
    """Unit normals at the design points. Even a far one gets some weight, as its region may be wide."""
    if not points.size:
        return []
    points = rounded(points)
    tails = special.log_ndtr(-np.linalg.norm(points, axis=0))
    weights = np.exp((tails - tails.max()) / 2)
    return [Component.round(w, point) for w, point in zip(weights, points.T, strict=True) if w > 1e-3]


def fitted(
    rng: np.random.Generator, points: Array, weights: Array, centres: list[Array], most: int = MOST_CLUSTERS
) -> list[Component]:
    """Normals fitted to the clusters of weighted samples, starting from the given centres and a few more."""
    size = len(points)
    weights = weights / weights.sum()
    wanted = int(
        np.clip(1 / (weights @ weights) // (15 * (size + 2)), 1, min(most, MOST_CLUSTERS if size <= 12 else 4))
    )
    centres = centres[:24] or [points @ weights]
    squares = (points * points).sum(axis=0)

    def distances() -> Array:
        middle = np.array(centres)
        return np.maximum(squares - 2 * middle @ points + (middle * middle).sum(axis=1)[:, None], 1e-300)

    while len(centres) < wanted:
        odds = weights * distances().min(axis=0) ** 2 + 1e-300
        centres.append(points[:, rng.choice(len(weights), p=odds / odds.sum())])
    for _ in range(6):
        labels = distances().argmin(axis=0)
        members = (labels == np.unique(labels)[:, None]) * weights
        centres = list(members @ points.T / members.sum(axis=1)[:, None])
    return [_fit(points[:, row > 0], row[row > 0]) for row in members if row.sum() > 1e-4]


def _fit(points: Array, weights: Array) -> Component:
    """Only what stands out from sampling noise is fitted: in many dimensions, fitted noise ruins the weights."""
    size, share = len(points), float(weights.sum())
    weights = weights / share
    count, mean = 1 / (weights @ weights), points @ weights
    offsets = points - mean[:, None]
    covariance = (offsets * weights) @ offsets.T
    if size > 12:
        noise = np.diag(covariance) / count
        doubtful = mean**2 < 9 * noise
        mean[doubtful] *= max(0.0, 1 - noise[doubtful].sum() / (mean[doubtful] @ mean[doubtful] + 1e-300))
    if count < 3 * size + 3:
        return Component.round(share, mean, max(float(np.trace(covariance)) / size, 0.8))
    variances, axes = np.linalg.eigh(covariance)
    variances = np.maximum(variances, 1e-10)
    # Noise spreads equal variances over the range of Marchenko and Pastur.
    middle, blur = variances[size // 2], 1.4 * np.sqrt(size / count)
    apart = (variances < middle * (1 - blur) ** 2) | (variances > middle * (1 + blur) ** 2)
    common = float(variances[~apart].mean()) * (1 + 0.3 / (~apart).sum())
    return Component(share, mean, common, axes[:, apart], 1.3 * variances[apart])


def widened(part: Component) -> Component:
    """No narrower than the standard normal, which keeps the weights bounded in the tails."""
    return replace(part, variance=max(part.variance, 1.0), axis_variances=np.maximum(1.5 * part.axis_variances, 1.0))
