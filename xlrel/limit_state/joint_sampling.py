"""Importance sampling of several events from the same samples, with the error of anything computed from them.

The mixture is fitted so that each event counts alike, however rare. The estimates then come from fresh samples alone.
Those fall into groups, and each estimate is a row of replicates: from all the samples, and then without each group in
turn. A formula applied to such rows carries its own error with it (the jackknife).
"""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy import special

from xlrel.arrays import Array, Floats, Mask
from xlrel.limit_state import mixture
from xlrel.limit_state.leads import Leads
from xlrel.limit_state.mixture import Component, Mixture

GROUPS = 100
#: The half-width of a 95 % interval, in standard errors. It is a tenth wider than Student's, since sampling stops when
#: the error seems small, which favours runs that underrate it.
REACH = 1.1 * float(special.stdtrit(GROUPS - 1, 0.975))
#: No effort goes to an event that is less likely than this.
NEGLIGIBLE = 1e-30
_BATCH = 40 * GROUPS
# The samples of a round of fitting: so many for each dimension, within these bounds.
_PER_DIMENSION, _LEAST_FITTED, _MOST_FITTED = 100, 3000, 15_000
_LEAST_ROUNDS, _MOST_ROUNDS = 2, 8
# Fitting goes on while a round lowers the relative variance to less than this share of the last one's.
_PROGRESS = 0.7
# Shares of the samples. All but the first guard against a bad fit: they bound the weights, and meet what it missed.
_FITTED, _WIDENED, _AT_POINTS, _EVERYWHERE, _PLAIN = 0.62, 0.22, 0.08, 0.05, 0.03
# Nor does it stop at a variance that leaves fewer than this many effective samples of a batch.
_LEAST_EFFECTIVE = 50
# Small clusters are fitted worst, so they get more than their share: it is raised to this power.
_LEVELLING = 0.6
# The share of the explored samples in each fit after the first, so that no region is dropped.
_CLOUD_SHARE = 0.05
# An event that never happened in n trials has a probability below this over n, at the upper end of a 95 % interval.
_UNSEEN = -np.log(0.025)


class Outcome(NamedTuple):
    """What happens at some samples. A row of `events` or `counted` is an event, and a column is a sample."""

    events: Mask
    #: Parts of those events that are estimated too, but to which the mixture is not fitted.
    counted: Mask
    #: The logarithm of what each sample counts for, besides its weight.
    log_factor: Floats = 0.0


def standard_error(replicates: Array) -> Array:
    """Along the last axis; infinite if the estimate hangs on one group."""
    error = np.sqrt((GROUPS - 1) * np.var(replicates[..., 1:], axis=-1))
    return np.where(np.isnan(error), np.inf, error)


class Sampler:
    def __init__(self, rng: np.random.Generator, outcome: Callable[[Array], Outcome], leads: Leads) -> None:
        self._rng, self._outcome = rng, outcome
        self._leads = replace(leads, points=mixture.rounded(leads.points))
        self.density = self._adapted()
        self.samples = 0
        self._sums: Floats = 0.0
        self.draw()

    def draw(self) -> None:
        """Add a batch of samples: a larger one once there are many, as that is faster."""
        count = _BATCH * (1 if self.samples < 10 * _BATCH else 3)
        _, weights, found = self._batch(self.density, count)
        rows = np.vstack([found.events, found.counted]).reshape(-1, GROUPS, count // GROUPS)
        self._sums += np.einsum("egs,gs->eg", rows, weights.reshape(GROUPS, -1))
        self.samples += count

    @property
    def replicates(self) -> Array:
        """A row for each event, and then for each that is only counted."""
        sums = np.asarray(self._sums)
        total = sums.sum(axis=1, keepdims=True)
        return np.hstack([total, (total - sums) * GROUPS / (GROUPS - 1)]) / self.samples

    @property
    def unseen(self) -> float:
        """The upper bound on the probability of an event that no sample met, by the share that is drawn plainly."""
        return float(_UNSEEN / (self.density.components[-1].weight * self.samples))

    def _batch(self, density: Mixture, count: int) -> tuple[Array, Array, Outcome]:
        # A mixture draws component by component, but the groups must be alike.
        u = density.draw(self._rng, count).take(self._rng.permutation(count), axis=1)
        found, logs = self._outcome(u), np.full(count, -np.inf)
        hits = np.flatnonzero(found.events.any(axis=0))
        logs[hits] = density.log_weights(u.take(hits, axis=1))
        return u, np.exp(logs + found.log_factor), found

    def _adapted(self) -> Mixture:
        clouds = [(cloud, np.full(cloud.shape[1], 1 / cloud.shape[1])) for cloud in self._leads.clouds]
        density, last_variance, last_seen = self._mixture(clouds), np.inf, 0
        count = int(np.clip(_PER_DIMENSION * len(self._leads.points), _LEAST_FITTED, _MOST_FITTED))
        for done in range(1, _MOST_ROUNDS + 1):
            u, weights, found = self._batch(density, count)
            totals = found.events @ weights
            seen = totals > NEGLIGIBLE * count
            if not seen.any():
                break
            # The density that minimises the sum of the events' relative variances is in proportion to this.
            worth = weights * np.sqrt(totals[seen] ** -2.0 @ found.events[seen])
            variance = worth @ worth / seen.sum()
            worth = np.minimum(worth, worth.sum() / np.sqrt(np.count_nonzero(worth)) / 2)  # no one sample may steer
            kept = [(cloud, _CLOUD_SHARE / len(clouds) * share) for cloud, share in clouds]
            density = self._mixture([(u, worth / worth.sum()), *kept])
            is_settled = _PROGRESS * last_variance < variance < 1 / _LEAST_EFFECTIVE
            if done >= _LEAST_ROUNDS and seen.sum() <= last_seen and is_settled:
                break
            last_variance, last_seen = variance, seen.sum()
        return density

    def _mixture(self, samples: list[tuple[Array, Array]]) -> Mixture:
        points = self._leads.points
        origin, parts = np.zeros(len(points)), []
        squared_reach = float((points**2).sum(axis=0).min()) + len(points) if points.size else 0.0
        if samples:
            u, weights = np.hstack([u for u, _ in samples]), np.concatenate([weights for _, weights in samples])
            u, weights = u[:, weights > 0], weights[weights > 0]
            fitted = mixture.fitted(self._rng, u, weights, list(points.T))
            parts = [replace(part, weight=part.weight**_LEVELLING) for part in fitted]
            squared_reach = float(np.average((u * u).sum(axis=0), weights=weights))
        return Mixture(
            (_FITTED, parts),
            (_WIDENED, [mixture.widened(part) for part in parts]),
            (_AT_POINTS if parts else _FITTED, [Component.round(1.0, point) for point in points.T]),
            (_EVERYWHERE, [Component.round(1.0, origin, max(squared_reach / len(origin), 1.0))]),
            (_PLAIN, [Component.round(1.0, origin)]),
        )
