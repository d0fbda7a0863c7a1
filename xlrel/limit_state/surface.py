"""The margin's value and slope in the standard normal space, by central differences."""

from collections.abc import Callable
from functools import lru_cache, partial
from typing import Any, NamedTuple, cast

import numpy as np

from xlrel.arrays import Array
from xlrel.limit_state.allowance import Allowance
from xlrel.limit_state.model import Model

#: The step of a difference, near the cube root of the rounding error, where its own error is least.
DIFFERENCE = 1e-5
#: No design point is looked for beyond this distance.
FARTHEST = 1e4
# On a smooth surface, the slopes ahead of a point and behind it differ by far less than this share.
_LARGEST_BEND = 0.01


class Tangents(NamedTuple):
    """At each of some columns: the margin, its unit gradient, and the gradient's length, NaN if there is none."""

    margin: Array
    normal: Array
    slope: Array
    #: The second derivative along each axis, over the slope.
    bends: Array


@lru_cache(maxsize=16)
def stencil(size: int) -> Array:
    """The offsets of a central difference: none, a step ahead on each axis, and a step behind."""
    steps = DIFFERENCE * np.eye(size)
    return np.hstack([np.zeros((size, 1)), steps, -steps])


#: The scalar products of the columns of two arrays, in one call. NumPy's annotations leave out its `axis`.
dots: Callable[[Array, Array], Array] = partial(cast(Any, np.vecdot), axis=0)


def lengths(columns: Array) -> Array:
    return np.sqrt(dots(columns, columns))


class Surface:
    """`sign` turns the margin so that the origin is safe. It remembers the nearest failure that it has met."""

    def __init__(self, model: Model, sign: int, allowance: Allowance) -> None:
        self.model, self.sign, self.allowance = model, sign, allowance
        self.nearest_failure: Array = np.full(model.size, np.inf)
        self.failure_distance = np.inf

    def margin(self, u: Array) -> Array:
        return self.model.margin(u) if self.sign > 0 else -self.model.margin(u)

    def failures(self, u: Array) -> Array:
        """Those of the columns that fail."""
        failing = u[:, self.margin(u) < 0]
        self.saw(failing)
        return failing

    def saw(self, failures: Array) -> None:
        if failures.size and (distances := lengths(failures)).min() < self.failure_distance:
            self.nearest_failure, self.failure_distance = failures[:, distances.argmin()], float(distances.min())

    def _around(self, u: Array, scale: float) -> tuple[Array, Array, Array]:
        """The margin at each column, and a small step ahead of it and behind it on each axis."""
        size = self.model.size
        offsets = stencil(size) if scale == 1 else scale * stencil(size)
        values = self.margin((u[:, None, :] + offsets[:, :, None]).reshape(size, -1)).reshape(2 * size + 1, -1)
        return values[0], values[1 : size + 1], values[size + 1 :]

    def is_corner(self, point: Array) -> bool:
        """Whether the slope breaks here. Differences across a tie of MIN or MAX are the slope of neither side."""
        return has_break(*self._around(point[:, None], 1.0))

    def tangents(self, u: Array, scale: float = 1.0) -> Tangents:
        g, ahead, behind = self._around(u, scale)
        rise, step = ahead - behind, DIFFERENCE * scale
        length = np.hypot.reduce(rise, axis=0, initial=0.0)
        if not length.min() > 0:  # flat, or at the edge of where the margin is defined
            rise = np.where(np.isnan(ahead), 2 * (g - behind), np.where(np.isnan(behind), 2 * (ahead - g), rise))
            length = np.hypot.reduce(rise, axis=0, initial=0.0)
            length[(length == 0) | np.isnan(g)] = np.nan
        self.saw(u[:, g < 0])
        return Tangents(g, rise / length, length / (2 * step), (ahead + behind - 2 * g) * (2 / step / length))


def has_break(g: Array, ahead: Array, behind: Array) -> bool:
    return bool(np.abs(ahead + behind - 2 * g).max() > _LARGEST_BEND * np.abs(ahead - behind).max())
