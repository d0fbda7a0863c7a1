"""REL_UPDATE and REL_LIFETIME over many seeds: how often their intervals hold the truth, their errors, time and memory.

Usage: existing.py [seeds] [update, lifetime, or part of a problem's name]
"""

import statistics
import sys
import time
from pathlib import Path

import numpy as np
from existing_problems import LIVES, UPDATES, YEARS
from timing import process

from xlrel import udfs

SURVIVED = 40
#: The intervals of a curve that are counted: years, and years survived.
PERIODS = ((1, 0), (50, 0), (100, 0), (100, SURVIVED))


def update(problem):
    pf = problem.pf()

    def run(seed):
        table = udfs.REL_UPDATE(
            problem.margin, problem.variables, problem.evidence, None, problem.correlation, None, seed
        )
        found = dict(table)
        return [found["pf_low"] <= pf <= found["pf_high"]], [abs(found["pf"] - pf) / min(pf, 1 - pf)]

    return run


def lifetime(problem):
    (pf, annual), later = problem.truth(), problem.truth(SURVIVED)[0]
    truths = [later[years - survived - 1] if survived else pf[years - 1] for years, survived in PERIODS]

    def run(seed):
        def item(name, years, survived):
            given = problem.margin, problem.variables, years, name, problem.correlation, None, survived, None, seed
            return np.ravel(udfs.REL_LIFETIME(*given))

        errors = [np.abs(item(name, YEARS, 0) / true - 1).max() for name, true in (("pf", pf), ("annual_pf", annual))]
        low, high = (item(name, *zip(*PERIODS, strict=True)) for name in ("pf_low", "pf_high"))
        return (low <= truths) & (truths <= high), errors

    return run


def measure(name, run, seeds):
    held, errors, times = [], [], []
    for seed in range(seeds):
        start = time.perf_counter()
        for kept, found in zip((held, errors), run(seed), strict=True):
            kept.append(found)
        times.append(time.perf_counter() - start)
    counts, worst = np.sum(held, axis=0), np.max(errors, axis=0)
    print(
        f"{name:30} held {', '.join(map(str, counts))} of {seeds}  worst error {', '.join(f'{x:.1%}' for x in worst)}  "
        f"{statistics.median(times):.2f} s, at most {max(times):.2f} s",
        flush=True,
    )
    return counts.min() >= 0.9 * seeds and (not name.startswith("ten") or statistics.median(times) < 2)


def main(seeds=100, wanted=""):
    is_good = [
        measure(problem.name, kind(problem), int(seeds))
        for kind, problems in ((update, UPDATES), (lifetime, LIVES))
        for problem in problems
        if wanted in problem.name or wanted == kind.__name__
    ]
    if not wanted:
        megabytes = process(
            "-c",
            f"import sys; sys.path.append({str(Path(__file__).parent)!r}); import existing; existing.main(1, 'ten')",
        )[1]
        print(f"The problems of ten variables, in one process: {megabytes:.0f} MB")
        is_good.append(megabytes < 500)
    return int(not all(is_good))


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
