"""The fast search for design points, from many starts at once.

Each walker takes the step of Hasofer, Lind, Rackwitz and Fiessler: to the point of the tangent plane that is nearest
to the origin. A step that does not lower the merit function of Zhang and Der Kiureghian, ½|u|² + c·|g|, is halved.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from xlrel.arrays import Array, Mask
from xlrel.limit_state.surface import FARTHEST, Surface, Tangents, dots, lengths

# A walker has arrived when its step is this share of its distance. The error of beta is about the square of that.
_TOLERANCE = 1e-5
# A smooth margin takes 5 to 15 steps. A walker that needs many more is better handed over.
_MOST_STEPS = 30
# So is one whose step has been halved seven times: it is at a corner, at a jump or in a sharp bend.
_SMALLEST_SHARE = 0.01
# A flat tangent plane would throw a walker to where the distributions underflow.
_LONGEST_STEP = 10.0
# The merit's c is twice the least that makes the step lead downhill; a tenth of the promised fall must come true.
_PENALTY, _ARMIJO = 2.0, 0.1
# Steps shorter than this shrink by a steady ratio. A secant is trusted to lengthen one at most five times.
_STEADY_STEP, _LONGEST_SKIP = 0.5, 4.0
# A walker whose step is short, and ends this near to a known point, would only find that point again.
_SHORT_STEP, _CATCHMENT = 1.0, 0.4


class Ends(NamedTuple):
    """Where walkers arrived, each with the margin's unit gradient there, and where others got stuck."""

    arrived: list[tuple[Array, Array]]
    stuck: list[Array]


@dataclass(slots=True)
class _Walkers:
    """A column or an entry for each. A walker stands at `base`, and tries `base + share · step`."""

    base: Array
    step: Array
    share: Array
    #: At the base: the merit, its c, and the change in merit that a whole step must achieve.
    merit: Array
    penalty: Array
    promise: Array
    #: The plain step from the base, and its end; NaN after a trial that was refused.
    plain_step: Array
    target: Array

    @classmethod
    def starting(cls, starts: Array) -> "_Walkers":
        """A start is a first step from the origin, which is accepted wherever the margin has a slope."""
        zeros, unknown = np.zeros(starts.shape[1]), np.full(starts.shape, np.nan)
        return cls(np.zeros(starts.shape), starts, zeros + 1, zeros + np.inf, zeros, zeros, unknown, unknown)

    def only(self, kept: Mask) -> "_Walkers":
        return _Walkers(*(getattr(self, field)[..., kept] for field in self.__slots__))


class _Trial:
    """The points that the walkers try, and the plain step from each."""

    def __init__(self, u: Array, tangents: Tangents) -> None:
        self.u, (self.g, self.normal, self.slope) = u, tangents
        self.radius, self.gap = lengths(u), np.abs(self.g)
        #: Negative where the point faces the origin.
        self.along = dots(self.normal, u)
        self.target = (self.along - self.g / self.slope) * self.normal
        self.step = self.target - u
        self.distance = lengths(self.step)

    def merit(self, penalty: Array) -> Array:
        return self.radius**2 / 2 + penalty * self.gap

    def has_arrived(self) -> Mask:
        """The step vanishes just where the point is on the surface and in line with the gradient."""
        return (self.distance < _TOLERANCE * np.maximum(1, self.radius)) & (self.along < _TOLERANCE)


def descend(surface: Surface, starts: Array, known: Array) -> Ends:
    """Walk from each column of `starts`, but not to the design points that are `known`."""
    walkers, ends = _Walkers.starting(starts), Ends([], [])
    for _ in range(_MOST_STEPS):
        u = walkers.base + walkers.share * walkers.step
        trial = _Trial(u, surface.tangents(u))
        for i in trial.has_arrived().nonzero()[0]:
            if not is_near(trial.target[:, i, None], known, _CATCHMENT)[0]:
                ends.arrived.append((trial.target[:, i], trial.normal[:, i]))
                known = np.column_stack([known, trial.target[:, i]])
        walkers = _advanced(walkers, trial)
        going = (trial.radius < FARTHEST) & walkers.step.any(axis=0)
        if known.size:
            going &= ~is_near(np.where(trial.distance < _SHORT_STEP, trial.target, walkers.base), known, _CATCHMENT)
        stuck = going & (walkers.share < _SMALLEST_SHARE)
        ends.stuck.extend(walkers.base[:, stuck].T)
        if not (going := going & ~stuck).any():
            return ends
        walkers = walkers if going.all() else walkers.only(going)
    ends.stuck.extend(walkers.base.T)
    return ends


def is_near(u: Array, points: Array, radius: float) -> Mask:
    """Whether each column lies within the radius of any of the points."""
    return np.logical_or.reduce(lengths(u[:, :, None] - points[:, None, :]) < radius, axis=1)


def _advanced(walkers: _Walkers, trial: _Trial) -> _Walkers:
    """A walker whose trial lowers the merit moves there and takes a new step. Any other halves its step."""
    is_better = (trial.merit(walkers.penalty) <= walkers.merit + walkers.share * walkers.promise) & (trial.slope > 0)
    step = _accelerated(walkers, trial)
    step *= np.minimum(1, np.maximum(_LONGEST_STEP, trial.radius) / trial.distance)
    pull = _PENALTY * np.maximum(trial.radius, lengths(trial.u + step))
    penalty = pull / trial.slope
    merit_slope = dots(trial.u + np.copysign(pull, trial.g) * trial.normal, step)
    promise = np.minimum(_ARMIJO * merit_slope, 0)
    share = np.minimum(1, 2 * walkers.share)
    moved = _Walkers(trial.u, step, share, trial.merit(penalty), penalty, promise, trial.step, trial.target)
    if is_better.all():
        return moved
    walkers.share, walkers.plain_step = walkers.share / 2, walkers.plain_step * np.nan
    return _Walkers(*(np.where(is_better, getattr(moved, name), getattr(walkers, name)) for name in moved.__slots__))


def _accelerated(walkers: _Walkers, trial: _Trial) -> Array:
    """Near the end the steps shrink by a steady ratio, and a secant through the last two skips the rest of them."""
    change = trial.step - walkers.plain_step
    secant = dots(trial.step, change) / dots(change, change)
    is_steady = (trial.distance < _STEADY_STEP) & (secant > -_LONGEST_SKIP) & (secant < 1)
    return np.where(is_steady, trial.step - secant * (trial.target - walkers.target), trial.step)
