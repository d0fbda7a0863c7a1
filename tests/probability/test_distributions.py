import oracles
import pytest
from support import assert_error, cell, close


@pytest.mark.parametrize("dist", oracles.CONTINUOUS)
@pytest.mark.parametrize("cov", [0.0005, 0.2, 2.5])
@oracles.mp.workdps(50)
def test_against_mpmath_in_both_tails(dist, cov):
    pdf, cdf = oracles.law(dist, 40, 40 * cov)
    bounded = dist in ("uniform", "exponential", "rayleigh")
    for p, upper in [
        (1e-3 if bounded else 1e-30, False),
        (1e-3 if bounded else 1e-7, False),
        (0.4, False),
        (1e-3 if bounded else 1e-15, True),
    ]:
        x = cell("REL_INV", p, dist, 40, 40 * cov, upper)
        exact = cdf(oracles.mp.mpf(x))
        assert float(1 - exact if upper else exact) == close(p)
        assert cell("REL_CDF", x, dist, 40, 40 * cov, upper) == close(p)
        assert cell("REL_PDF", x, dist, 40, 40 * cov) == close(float(pdf(oracles.mp.mpf(x))))


def test_edges():
    assert cell("REL_CDF", [1, 2, 3], "gamma", 2, 0) == [[0, 1, 1]]
    assert cell("REL_PDF", [-1, 0], "weibull", 2, 2) == [[0, 0.5]]
    assert cell("REL_INV", 0, "lognormal", 2, 1) == 0
    assert_error(cell("REL_INV", 1, "normal", 2, 1), "#NUM!", "no end")
    assert_error(cell("REL_PDF", 1, "normal", 2, 0), "#NUM!", "no density")
    assert_error(cell("REL_CDF", 1, "lognormal", -2, 1), "#NUM!", "mean is -2")
