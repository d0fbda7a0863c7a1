"""The second-order correction of Hohenbichler and Rackwitz, summed over the design points."""

import numpy as np
from scipy import special

from xlrel.arrays import Array
from xlrel.errors import RangeError
from xlrel.limit_state.form import DesignPoints
from xlrel.limit_state.model import Model

_STEP = 2e-3


def sorm_beta(model: Model, found: DesignPoints) -> float:
    distances = found.distances
    tails = special.log_ndtr(-distances)
    logs = []
    for point, distance, tail in zip(found.points.T, distances, tails, strict=True):
        if tail > tails[0] - 7:
            axis = -point / distance if distance > 1e-9 else found.sign * found.normal
            hazard = np.exp(-(distance**2) / 2 - tail) / np.sqrt(2 * np.pi)
            widths = 1 + hazard * _curvatures(model, point, axis)
            if np.all(widths > 0):
                logs.append(tail - np.log(widths).sum() / 2)
            elif distance < distances[0] + 1e-3:  # a farther one is a saddle between design points
                raise RangeError(
                    "SORM does not apply: the surface curves as much as the sphere through the design point; use auto."
                )
    total = special.logsumexp(logs)
    if total >= 0:
        raise RangeError("SORM does not apply: its correction gives a probability above 1; use the method auto.")
    return -found.sign * float(special.ndtri_exp(total))


def _curvatures(model: Model, point: Array, axis: Array) -> Array:
    """The principal curvatures, positive where the surface bends away from the origin. `axis` points to the origin."""
    tangents = np.linalg.svd(axis[None, :])[2][1:].T
    first, second = np.triu_indices(tangents.shape[1], 1)

    def bends(directions: Array, step: float) -> Array:
        ahead, behind = (model.margin(point[:, None] + side * step * directions) for side in (1, -1))
        return (ahead + behind - 2 * centre) / (step**2 * slope)

    centre, nearer, farther = model.margin(point[:, None] + _STEP * axis[:, None] * np.array([0, 1, -1]))
    slope = (nearer - farther) / (2 * _STEP)
    diagonal = bends(tangents, _STEP)
    # At a corner the second difference doubles when the step is halved.
    if not np.allclose(bends(tangents, _STEP / 2), diagonal, rtol=0.05, atol=0.01):
        raise RangeError("SORM does not apply: the margin is not smooth at the design point; use the method auto.")
    hessian = np.diag(diagonal)
    mixed = (bends(tangents[:, first] + tangents[:, second], _STEP) - diagonal[first] - diagonal[second]) / 2
    hessian[first, second] = hessian[second, first] = mixed
    return np.linalg.eigvalsh(hessian) if np.isfinite(hessian).all() else np.full(1, np.nan)
