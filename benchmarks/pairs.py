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
ROWS = 3000
SD_R, MEAN_S, SD_S = 24.0, 150.0, 30.0
_inputs = count(1)


def _frechet(mean, sd, shape=None):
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
    results = [work(*arguments) for arguments in calls]
    return time.process_time() - start, results


def race(dist_r, dist_s, means, as_range, rounds):
    """The seconds of each side for all the means, and its results. The inputs are never the same twice."""

    def theirs(strength, load):
        return (LAWS[dist_r](*strength) - LAWS[dist_s](*load)).computeCDF(0)

    times = []
    for _ in range(rounds):
        cases = [(mean * (1 + next(_inputs) * 1e-16), MEAN_S * (1 + next(_inputs) * 1e-16)) for mean in means]
        given = [([[r] for r, _ in cases], MEAN_S)] if as_range else cases
        our_time, ours = cpu_seconds(udfs.REL_PF, [(r, SD_R, s, SD_S, dist_r, dist_s) for r, s in given])
        # OpenTURNS takes a row at a time, so a share of the rows gives its time.
        step = 100 if as_range else 1
        calls = [(their_arguments(dist_r, r, SD_R), their_arguments(dist_s, s, SD_S)) for r, s in cases[::step]]
        their_time, their_results = cpu_seconds(theirs, calls)
        times.append((our_time, their_time * step))
    return *np.median(times, axis=0), np.ravel(ours)[0], their_results[0]


def measure(dist_r, dist_s):
    """For one cell and for the rows: the two times, and the two errors at the first mean."""
    exact = oracles.strength_load_pf(230, SD_R, MEAN_S, SD_S, dist_r, dist_s)
    cells = race(dist_r, dist_s, np.linspace(230, 400, 20).tolist(), False, 5)
    rows = race(dist_r, dist_s, np.linspace(230, 400, ROWS).tolist(), True, 3)
    return [
        (ours / calls, theirs / calls, abs(first / exact - 1), abs(second / exact - 1))
        for (ours, theirs, first, second), calls in ((cells, 20), (rows, 1))
    ]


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
