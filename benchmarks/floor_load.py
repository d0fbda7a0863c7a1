"""REL_FLOOR_LOAD against simulated lives, and its processor time. Usage: floor_load.py [lives for each case]"""

import sys
import time

import numpy as np

from xlrel import udfs
from xlrel.structures.floor_load import USES


def simulated(row, area_m2, years, kappa, lives, seed=0):
    """The largest load of each life, tenancy by tenancy and pulse by pulse."""
    rng = np.random.default_rng(seed)

    def gamma(mean, variance, size):
        return rng.gamma(mean**2 / variance, variance / mean, size)

    area, mean, between, within, changes, pulses = row[:6]
    share = kappa * min(1, area / area_m2)
    largest, left = np.zeros(lives), np.full(lives, float(years))
    while (living := np.flatnonzero(left > 0)).size:
        length = np.minimum(rng.exponential(changes, living.size), left[living])
        highest = np.zeros(living.size)
        if pulses:
            owners = np.repeat(np.arange(living.size), rng.poisson(length / pulses[2]))
            np.maximum.at(highest, owners, gamma(pulses[0], share * pulses[1] ** 2, owners.size))
        load = gamma(mean, between**2 + share * within**2, living.size) + highest
        largest[living] = np.maximum(largest[living], load)
        left[living] -= length
    return largest


def main(lives):
    errors, times = [], []
    for use, row in USES.items():
        for area_m2, years, kappa in ((10, 1, 2.4), (60, 50, 2), (2000, 10, 1)):
            # One year's maximum scatters most, and is the quickest to simulate.
            sample = simulated(row, area_m2, years, kappa, lives * (10 if years == 1 else 1))
            start = time.process_time()
            found = dict(udfs.REL_FLOOR_LOAD(use, area_m2, years, None, kappa))
            times.append(time.process_time() - start)
            errors.append((found["mean_kpa"] / sample.mean() - 1, found["sd_kpa"] / sample.std() - 1))
    mean, sd = np.abs(errors).max(axis=0)
    print(f"{len(errors)} cases: the mean within {mean:.2%}, the sd within {sd:.2%}; at most {max(times) * 1e3:.0f} ms")


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 300_000)
