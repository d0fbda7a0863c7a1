"""The fast search for design points, from many starts at once.

Each walker takes the step of Hasofer, Lind, Rackwitz and Fiessler, to the point of the tangent plane that is nearest
to the origin, corrected as in Newton's method for the bend along each axis. That bend comes free with the differences,
and is most of what skewed distributions add. A step that does not lower the merit function of Zhang and Der
Kiureghian, ½|u|² + c·|g|, is halved.
"""

from typing import NamedTuple

import numpy as np

from xlrel.arrays import Array, Mask
from xlrel.limit_state.surface import FARTHEST, Surface, Tangents, dots, lengths

# A walker has arrived when its step is this share of its distance. The error of beta is about the square of that.
_TOLERANCE = 1e-5
# A smooth margin takes 4 to 15 steps. A walker that needs many more is better handed over.
_MOST_STEPS = 30
# So is one whose step has been halved seven times: it is at a corner, at a jump or in a sharp bend.
_SMALLEST_SHARE = 0.01
# A flat tangent plane would throw a walker to where the distributions underflow.
_LONGEST_STEP = 10.0
# Far from the surface a bend says little, so it may lengthen a step only three times, and shorten it only five times.
_SOFTEST, _STIFFEST = 1 / 3, 5.0
# The merit's c is twice the least that makes the step lead downhill; a tenth of the promised fall must come true.
_PENALTY, _ARMIJO = 2.0, 0.1
# A walker whose step is short, and ends this near to a known point, would only find that point again.
_SHORT_STEP, _CATCHMENT = 1.0, 0.4


class Ends(NamedTuple):
    """Where walkers arrived, each with the margin's unit gradient there, and where others got stuck."""

    arrived: list[tuple[Array, Array]]
    stuck: list[Array]


class _Walkers(NamedTuple):
    """A column or an entry for each. A walker stands at `base`, and tries `base + share · step`."""

    base: Array
    step: Array
    share: Array
    #: At the base: the merit, its c, and the change in merit that a whole step must achieve.
    merit: Array
    penalty: Array
    promise: Array

    @classmethod
    def starting(cls, starts: Array) -> "_Walkers":
        """A start is a first step from the origin, which is accepted wherever the margin has a slope."""
        zeros = np.zeros(starts.shape[1])
        return cls(np.zeros(starts.shape), starts, zeros + 1, zeros + np.inf, zeros, zeros)

    def only(self, kept: Mask) -> "_Walkers":
        return _Walkers(*(field[..., kept] for field in self))


class _Trial:
    """The points that the walkers try, and the next step from each."""

    def __init__(self, u: Array, tangents: Tangents) -> None:
        self.u, self.normal, self.slope = u, tangents.normal, tangents.slope
        self.squares, self.gap = dots(u, u), np.abs(tangents.margin)
        self.radius = np.sqrt(self.squares)
        #: The distance to the tangent plane, and that plane's own from the origin if it faces the origin.
        self.depth = tangents.margin / self.slope
        self.beta = self.depth - dots(self.normal, u)
        # The step minimises u·d + ½ Σ stiffness·d² and ends on the tangent plane.
        stiffness = np.fmin(np.fmax(1 + self.beta * tangents.bends, _SOFTEST), _STIFFEST)
        soft = self.normal / stiffness
        self.multiplier = (self.depth - dots(soft, u)) / dots(soft, self.normal)
        self.step = -self.multiplier * soft - u / stiffness
        self.length = lengths(self.step)

    def has_arrived(self) -> Mask:
        """The step vanishes just where the point is on the surface and in line with the gradient."""
        return (self.length < _TOLERANCE * np.maximum(1, self.radius)) & (self.beta > -_TOLERANCE)


def descend(surface: Surface, starts: Array, known: Array) -> Ends:
    """Walk from each column of `starts`, but not to the design points that are `known`."""
    walkers, ends = _Walkers.starting(starts), Ends([], [])
    for _ in range(_MOST_STEPS):
        u = walkers.base + walkers.share * walkers.step
        trial = _Trial(u, surface.tangents(u))
        walkers, going = _advanced(walkers, trial), trial.radius < FARTHEST
        if (arrived := trial.has_arrived()).any() or known.size:
            targets = np.where(trial.length < _SHORT_STEP, u + trial.step, walkers.base)
            going &= ~is_near(targets, known, _CATCHMENT)
            while (first := (arrived & going).nonzero()[0]).size:
                point = targets[:, first[0]]
                ends.arrived.append((point, trial.normal[:, first[0]]))
                known = np.column_stack([known, point])
                going &= ~is_near(targets, point[:, None], _CATCHMENT)
        if walkers.share.min() < _SMALLEST_SHARE:
            stuck = going & (walkers.share < _SMALLEST_SHARE)
            ends.stuck.extend(walkers.base[:, stuck & np.isfinite(walkers.merit)].T)
            going &= ~stuck
        if not going.all():
            if not going.any():
                return ends
            walkers = walkers.only(going)
    ends.stuck.extend(walkers.base.T)
    return ends


def is_near(u: Array, points: Array, radius: float) -> Mask:
    """Whether each column lies within the radius of any of the points."""
    return np.logical_or.reduce(lengths(u[:, :, None] - points[:, None, :]) < radius, axis=1)


def _advanced(walkers: _Walkers, trial: _Trial) -> _Walkers:
    """A walker whose trial lowers the merit moves there and takes a new step. Any other halves its step."""
    half_squares = trial.squares / 2
    needed = walkers.merit + walkers.share * walkers.promise
    is_better = (half_squares + walkers.penalty * trial.gap <= needed) & (trial.slope > 0)
    shortening = np.minimum(1, np.maximum(_LONGEST_STEP, trial.radius) / trial.length)
    pull = _PENALTY * np.maximum(trial.radius, shortening * np.abs(trial.multiplier))
    fine = pull * np.abs(trial.depth)
    promise = np.minimum(_ARMIJO * shortening * (dots(trial.u, trial.step) - fine), 0)
    share = np.minimum(1, 2 * walkers.share)
    moved = _Walkers(trial.u, shortening * trial.step, share, half_squares + fine, pull / trial.slope, promise)
    if is_better.all():
        return moved
    halved = walkers._replace(share=walkers.share / 2)
    return _Walkers(*(np.where(is_better, new, old) for new, old in zip(moved, halved, strict=True)))
