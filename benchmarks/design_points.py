"""REL_FORM against a many-start optimiser on generated problems. Usage: design_points.py [problems of each kind]"""

import statistics
import sys
import time
from collections import Counter

from generated import KINDS, fails_beside, generate, nearest_failure

from xlrel import udfs

TOLERANCE = 1e-3
# Beyond this index pf is 0 in floating point, and to find no failure is right.
UNDERFLOW = 38.5


def verdict(problem, starts=24):
    """How REL_FORM's point compares, and the seconds that it took."""
    given = (problem.margin.text, problem.variables)
    start = time.process_time()
    beta = udfs.REL_FORM(*given, "beta", problem.correlation)
    seconds, reference = time.process_time() - start, nearest_failure(problem, starts)
    if not isinstance(beta, float):
        return "same" if reference > UNDERFLOW else "refused", seconds
    if not fails_beside(problem, [x for (x,) in udfs.REL_FORM(*given, "design_value", problem.correlation)]):
        return "no failure", seconds
    return "same" if abs(beta - reference) <= TOLERANCE else "nearer" if beta < reference else "farther", seconds


def main(count):
    columns, total = ("same", "nearer", "farther", "no failure", "refused"), Counter()
    print(f"| Margins | {' | '.join(columns).title()} | Median | Longest |\n" + "|---" * 8 + "|")
    for kind in KINDS:
        verdicts, times = zip(*(verdict(generate(kind, seed)) for seed in range(count)), strict=True)
        total.update(verdicts)
        counts = " | ".join(str(verdicts.count(column)) for column in columns)
        print(f"| {kind} | {counts} | {statistics.median(times):.3f} s | {max(times):.1f} s |", flush=True)
    return int(total["farther"] + total["no failure"] > 0 or total["refused"] >= 0.01 * total.total())


if __name__ == "__main__":
    sys.exit(main(int(sys.argv[1]) if len(sys.argv) > 1 else 100))
