"""The examples of docs/choosing-distributions.md give what the page says, and what another route gives."""

import re

import numpy as np
import pytest
from scipy import stats
from support import ROOT, cell

PAGE = (ROOT / "docs" / "choosing-distributions.md").read_text("utf-8")
EXAMPLES = re.findall(r'((?:^\|.*\n)+)[^|]*?`=REL_ANALYZE\("(.*?)", \S+ "beta"\)` gives ([\d.]*\d)', PAGE, re.MULTILINE)
COUNT = 400_000


def lognormal(rng, mean, cov):
    return stats.lognorm(np.log1p(cov**2) ** 0.5, scale=mean / np.hypot(1, cov)).rvs(COUNT, random_state=rng)


def gumbel(mean, sd):
    scale = sd * 6**0.5 / np.pi
    return stats.gumbel_r(mean - np.euler_gamma * scale, scale)


def beam(rng):
    strength = lognormal(rng, 1, 0.05) * lognormal(rng, 355 * np.exp(0.105) - 20, 0.07) * 2.787
    return gumbel(2.12, 0.53).sf(strength / lognormal(rng, 1, 0.1) / 81 - rng.normal(4, 0.16, COUNT)).mean()


def sometimes_present(rng):
    return 0.1 * gumbel(80, 25).sf(lognormal(rng, 300, 0.1) - rng.normal(100, 10, COUNT)).mean()


@pytest.mark.parametrize(("number", "pf"), [(0, beam), (1, sometimes_present)])
def test_an_example(number, pf):
    table, margin, printed = EXAMPLES[number]
    rows = [line.strip("|").split("|") for line in table.splitlines() if "---" not in line]
    beta = cell("REL_ANALYZE", margin, rows, "beta")
    assert f"{beta:.1f}" == printed
    assert beta == pytest.approx(stats.norm.isf(pf(np.random.default_rng(0))), abs=0.02)
    assert cell("REL_ANALYZE", margin, rows, "warnings") == ""
