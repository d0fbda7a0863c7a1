"""The margin's value and slope in the standard normal space, by central differences."""

import numpy as np

from xlrel.arrays import Array
from xlrel.limit_state.model import Model

DIFFERENCE = 1e-5
#: No design point is looked for beyond this distance.
FARTHEST = 1e4


class Surface:
    """`sign` turns the margin so that the origin is safe. It remembers the nearest failure that it has met."""

    def __init__(self, model: Model, sign: int) -> None:
        self.model, self.sign = model, sign
        self.nearest_failure = np.inf
        steps = DIFFERENCE * np.eye(model.size)
        self._stencil = np.hstack([np.zeros((model.size, 1)), steps, -steps])[:, :, None]

    def margin(self, u: Array) -> Array:
        return self.model.margin(u) if self.sign > 0 else -self.model.margin(u)

    def saw(self, failures: Array) -> None:
        if failures.size:
            self.nearest_failure = min(self.nearest_failure, float((failures * failures).sum(axis=0).min()) ** 0.5)

    def _around(self, u: Array, scale: float) -> tuple[Array, Array, Array]:
        """The margin at each column, and a small step ahead of it and behind it on each axis."""
        size = self.model.size
        stencil = self._stencil if scale == 1 else scale * self._stencil
        values = self.margin((u[:, None, :] + stencil).reshape(size, -1)).reshape(2 * size + 1, -1)
        return values[0], values[1 : size + 1], values[size + 1 :]

    def is_corner(self, point: Array) -> bool:
        """Whether the slope breaks here. Differences across a tie of MIN or MAX are the slope of neither side."""
        g, ahead, behind = self._around(point[:, None], 1.0)
        return bool(np.abs(ahead + behind - 2 * g).max() > 0.01 * np.abs(ahead - behind).max())

    def linearise(self, u: Array, scale: float = 1.0) -> tuple[Array, Array, Array]:
        """At each column: the margin, its unit gradient, and the gradient's length, which is NaN if there is none."""
        g, ahead, behind = self._around(u, scale)
        rise = ahead - behind
        length = np.hypot.reduce(rise, axis=0, initial=0.0)
        if not (length > 0).all():  # flat, or at the edge of where the margin is defined
            rise = np.where(np.isnan(ahead), 2 * (g - behind), np.where(np.isnan(behind), 2 * (ahead - g), rise))
            length = np.hypot.reduce(rise, axis=0, initial=0.0)
            length[length == 0] = np.nan
        self.saw(u[:, g < 0])
        return g, rise / length, length / (2 * DIFFERENCE * scale) + 0 * g
