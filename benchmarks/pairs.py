"""REL_PF beside OpenTURNS' (R − S).computeCDF(0), for every pair of the families that both have.

Usage: pairs.py [--all], which lists each pair as well as the worst and the median one.
"""

import sys
import time
from itertools import count, product

import numpy as np
import openturns as ot
import oracles

from xlrel import udfs

ot.Log.Show(ot.Log.NONE)
ROWS, CELLS = 3000, 60
LEAST_R, MOST_R = 220.0, 400.0
SD_R, MEAN_S, SD_S = 24.0, 150.0, 30.0
_inputs = count(1)


def _frechet(mean, sd, shape):
    """OpenTURNS cannot find the shape from the moments, so it is given it, outside the timing."""
    return ot.Frechet(mean / ot.SpecFunc.Gamma(1 - 1 / shape), shape)


def _rayleigh(mean, sd):
    scale = sd / (2 - np.pi / 2) ** 0.5
    return ot.Rayleigh(scale, mean - scale * (np.pi / 2) ** 0.5)


LAWS = {
    "normal": ot.Normal,
    "lognormal": lambda mean, sd: ot.LogNormalMuSigma(mean, sd).getDistribution(),
    "gumbel": lambda mean, sd: ot.GumbelMuSigma(mean, sd).getDistribution(),
    "weibull": lambda mean, sd: ot.WeibullMinMuSigma(mean, sd).getDistribution(),
    "frechet": _frechet,
    "gamma": lambda mean, sd: ot.Gamma((mean / sd) ** 2, mean / sd**2),
    "uniform": lambda mean, sd: ot.Uniform(mean - 3**0.5 * sd, mean + 3**0.5 * sd),
    "exponential": lambda mean, sd: ot.Exponential(1 / sd, mean - sd),
    "logistic": lambda mean, sd: ot.Logistic(mean, sd * 3**0.5 / np.pi),
    "rayleigh": _rayleigh,
}


def their_arguments(dist, mean, sd):
    return (mean, sd, udfs.REL_PARAMETERS(dist, mean, sd, "shape")) if dist == "frechet" else (mean, sd)


def cpu_seconds(work, calls):
    start = time.process_time()
    for arguments in calls:
        work(*arguments)
    return time.process_time() - start


def measure(dist_r, dist_s):
    """For one cell and for the rows: the seconds of each side, and the error of each at the first mean."""

    def ours(mean):
        return udfs.REL_PF(mean, SD_R, MEAN_S, SD_S, dist_r, dist_s)

    def theirs(strength, load):
        return (LAWS[dist_r](*strength) - LAWS[dist_s](*load)).computeCDF(0)

    def their_call(mean):
        return their_arguments(dist_r, mean, SD_R), their_arguments(dist_s, MEAN_S, SD_S)

    def one_round():
        """The sides take turns, on inputs that are never the same twice. OpenTURNS takes rows one at a time."""
        means = (np.linspace(LEAST_R, MOST_R, ROWS) + next(_inputs) * 1e-9).tolist()
        some = means[:: ROWS // CELLS]
        return (
            cpu_seconds(ours, [(mean,) for mean in some]) / CELLS,
            cpu_seconds(theirs, [their_call(mean) for mean in some]) / CELLS,
            cpu_seconds(ours, [([[mean] for mean in means],)]),
        )

    cell, their_cell, rows = np.median([one_round() for _ in range(7)], axis=0)
    exact = oracles.strength_load_pf(LEAST_R, SD_R, MEAN_S, SD_S, dist_r, dist_s)
    found = ours(LEAST_R), ours([LEAST_R, MOST_R])[0][0], theirs(*their_call(LEAST_R))
    cell_error, row_error, their_error = (abs(pf / exact - 1) for pf in found)
    return (cell, their_cell, cell_error, their_error), (rows, their_cell * ROWS, row_error, their_error)


def main(lists_all):
    results = {pair: measure(*pair) for pair in product(LAWS, repeat=2)}
    for i, (work, target) in enumerate((("one cell", 2), (f"{ROWS:,} rows", 20))):
        ranked = sorted((row[i][1] / row[i][0], pair, row[i]) for pair, row in results.items())
        for ratio, pair, (ours, theirs, *errors) in ranked if lists_all else (ranked[0], ranked[len(ranked) // 2]):
            name = f"REL_PF, {work}, {' against '.join(pair)}"
            print(
                f"| {name} | {ours * 1e3:.3g} ms | {theirs * 1e3:.3g} ms | {ratio:.1f} "
                f"| {target}, {'met' if ratio >= target else 'MISSED'} | {errors[0]:.0e} | {errors[1]:.0e} |"
            )
        print(f"{work}: {sum(ratio >= target for ratio, *_ in ranked)} of {len(ranked)} pairs meet the target")


if __name__ == "__main__":
    main("--all" in sys.argv)
