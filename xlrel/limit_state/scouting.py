"""A short look for failures that the design points do not account for. Most margins have none."""

import numpy as np

from xlrel.arrays import Array
from xlrel.limit_state import particles
from xlrel.limit_state.estimate import Plan
from xlrel.limit_state.surface import lengths

# With more variables a shell of samples is too sparse to rely on; with more design points the margin is not simple.
_MOST_VARIABLES, _MOST_POINTS = 8, 4
# The shell lies outside the nearest point. A plane with 1 % of its probability cuts off at least ten of these samples.
_SHELL_SAMPLES, _SHELL_DEPTH = 8000, 3.0
# A subset simulation of this many follows the margin downhill, into regions too narrow for the shell to meet.
_FOLLOWERS = 800
# A failure is in sight of a design point if it lies beyond this share of the distance to its tangent plane.
_IN_SIGHT = 0.7


def is_all_in_sight(plan: Plan, points: Array) -> bool:
    size, count = points.shape
    if size > _MOST_VARIABLES or not 0 < count <= _MOST_POINTS:
        return False
    shell = plan.rng.standard_normal((size, _SHELL_SAMPLES))
    shell *= (lengths(points).min() + np.linspace(0, _SHELL_DEPTH, _SHELL_SAMPLES)) / lengths(shell)
    if not _are_in_sight(shell[:, ~(plan.model.margin(shell) >= 0)], points):
        return False
    followed = particles.subset(plan, _FOLLOWERS)
    return followed is not None and _are_in_sight(followed.points, points)


def _are_in_sight(failures: Array, points: Array) -> bool:
    return bool((points.T @ failures > _IN_SIGHT * lengths(points)[:, None] ** 2).any(axis=0).all())
