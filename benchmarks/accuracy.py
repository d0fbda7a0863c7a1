"""The worst relative error of the exact functions over seeded cases. Usage: accuracy.py [cases for each pair]"""

import sys
from itertools import product

import numpy as np
import oracles

from xlrel import udfs


def report(title, errors):
    worst, case = max(errors, key=lambda pair: pair[0])
    print(f"{title}: {len(errors)} cases, worst relative error {worst:.1e}")
    if worst > 1e-9:
        print(*sorted(errors, key=lambda pair: -pair[0])[:8], sep="\n")
    return worst


def main(repeats):
    rng = np.random.default_rng(2026)
    general, gumbel, sums = [], [], []
    pairs = [*product(oracles.CONTINUOUS, repeat=2), *[("normal", "gumbel")] * 9]
    for dist_r, dist_s in pairs * repeats:
        case = oracles.strength_load_case(rng, dist_r, dist_s)
        if (wanted := oracles.strength_load_pf(*case, dist_r, dist_s)) > 1e-30:
            general.append((abs(udfs.REL_PF(*case, dist_r, dist_s) / wanted - 1), (*case, dist_r, dist_s, wanted)))
            if (dist_r, dist_s) == ("normal", "gumbel"):
                gumbel.append((abs(udfs.REL_GUMBEL_PF(*case) / wanted - 1), case))
    for _ in range(60 * repeats):
        widths, t = oracles.uniform_sum_case(rng)
        # Terms on (−width, 0) reach −t as often as terms on (0, width) stay below t.
        if (wanted := oracles.uniform_sum(widths, t)) > 1e-30:
            got = udfs.UNIFSUM_PF([0] * len(widths), -t, [-width for width in widths])
            sums.append((abs(got / wanted - 1), (sorted(set(widths)), len(widths), t, wanted)))
    worst = [
        report("REL_PF against mpmath", general),
        report("REL_GUMBEL_PF against mpmath", gumbel),
        report("UNIFSUM_PF against fractions", sums),
    ]
    return int(max(worst) > 1e-9)


if __name__ == "__main__":
    sys.exit(main(int(sys.argv[1]) if len(sys.argv) > 1 else 10))
