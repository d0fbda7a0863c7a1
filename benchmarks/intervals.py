"""The method auto over many seeds: how often its interval holds the truth, its worst error, and its time.

Usage: intervals.py [seeds]
"""

import statistics
import sys
import time

from problems import HARD, REFERENCE

from xlrel import udfs


def measure(problem, seeds):
    held, worst, times = 0, 0.0, []
    for seed in range(seeds):
        start = time.perf_counter()
        found = dict(udfs.REL_ANALYZE(problem.margin, problem.variables, None, problem.correlation, None, None, seed))
        times.append(time.perf_counter() - start)
        # The reference values have seven digits.
        held += found["pf_low"] * (1 - 1e-6) <= problem.pf <= found["pf_high"] * (1 + 1e-6)
        worst = max(worst, abs(found["pf"] / problem.pf - 1) if problem.pf else found["pf"])
    print(
        f"{problem.name:28} {found['method']:11} held {held}/{seeds}  worst error {worst:.1%}  "
        f"{statistics.median(times):.3f} s, at most {max(times):.2f} s",
        flush=True,
    )
    return held, worst, statistics.median(times), max(times)


def main(seeds):
    is_good = True
    for title, problems in (("reference", REFERENCE), ("hard", HARD)):
        held, worst, usual, longest = zip(*(measure(problem, seeds) for problem in problems), strict=True)
        print(
            f"{len(problems)} {title} problems: held at least {min(held)}/{seeds}, worst error {max(worst):.1%}, "
            f"median problem {statistics.median(usual):.3f} s, longest run {max(longest):.2f} s\n"
        )
        is_good &= min(held) >= 0.88 * seeds and statistics.median(usual) < 0.3 and max(longest) < 3
    return int(not is_good)


if __name__ == "__main__":
    sys.exit(main(int(sys.argv[1]) if len(sys.argv) > 1 else 100))
