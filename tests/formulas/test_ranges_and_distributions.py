"""Conditional totals, trends, matrices and distributions on random values, against NumPy and scipy.stats."""

import mpmath as mp
import numpy as np
import pytest
from scipy import stats

from xlrel.errors import InputError
from xlrel.formulas.margin_text import compile_margin
from xlrel.limit_state.variables import Variable

X = np.array([0.001, 0.2, 0.5, 0.77, 0.999])
# An array constant holds no variable, so arrays are made by arithmetic.
LIST = "L = {1;2;3;4}*x"
STIFFNESS = "K = {2,-1,0;-1,2,-1;0,-1,1}+x*{1,0,0;0,0,0;0,0,3}"
ROWS = np.arange(1.0, 5)[:, None] * X
MATRICES = np.array([[2.0, -1, 0], [-1, 2, -1], [0, -1, 1]]) + X[:, None, None] * np.diag([1.0, 0, 3])


def computed(margin):
    lines = [line for line in (LIST, STIFFNESS) if line[0] + ")" in margin or line[0] + "," in margin]
    return compile_margin([*lines, margin], [Variable("x", "normal", 0, 1)])[0].run([X])[0]


@pytest.mark.parametrize(
    ("margin", "expected"),
    [
        ('SUMIF(L,">1")', (ROWS * (ROWS > 1)).sum(axis=0)),
        ('SUMIF(L,"<="&2*x,{10;20;30;40})', 30 + 0 * X),
        ('SUMIF({"dead";"Live 1";"live 2";5},"live*",L)', 5 * X),
        ('SUMIF({"dead";"Live 1";"live 2";5},"<>dead",L)', 9 * X),
        ('SUMIF({"a*";"ab";"a?";"2"},"a~*",L)+SUMIF({"a*";"ab";"a?";"2"},2,L)', 5 * X),
        ('SUMIF({"a";"b";"a";"c"},IF(x>0.6,"A","b"),L)', np.where(X > 0.6, 4 * X, 2 * X)),
        ('COUNTIF(L,">=1")', (ROWS >= 1).sum(axis=0)),
        ('COUNTIF({0.1,0.6,"x",TRUE},"<"&x)', (X > 0.1) + 1.0 * (X > 0.6)),
        ('COUNTIFS(L,">0.5",{1;2;1;1},1)', (ROWS[[0, 2, 3]] > 0.5).sum(axis=0)),
        ('SUMIFS(L,L,">0.5",{1;2;1;1},"=1")', (ROWS * (ROWS > 0.5))[[0, 2, 3]].sum(axis=0)),
        ('MAXIFS(L,L,"<2")', np.where(ROWS < 2, ROWS, 0).max(axis=0)),
        ('MINIFS(L,L,">1")', [0, 0, 1.5, 1.54, 1.998]),
        ('AVERAGEIF(L,">1")', [np.nan, np.nan, 1.75, 2.31, 2.997]),
        ("SUM(SUMIF({1;2;1;3},{1,3},L))", 8 * X),
        ("TREND({3;5;8},{1;2;3},x)", np.polyval(np.polyfit([1, 2, 3], [3, 5, 8], 1), X)),
        ("TREND(L,,7)", 7 * X),
        ("TREND({3;5;8},{1;2;3},x,FALSE)", 37 / 14 * X),
        ("TREND({1;4;8;17},{1,1;2,4;3,9;4,16},x^{1,2})", np.polyval(np.polyfit([1, 2, 3, 4], [1, 4, 8, 17], 2), X)),
        ("TREND({1,4,8,17},{1,2,3,4;1,4,9,16},x^{1;2})", np.polyval(np.polyfit([1, 2, 3, 4], [1, 4, 8, 17], 2), X)),
        ("INDEX(MMULT(MINVERSE(K),{0;1;5}),3)", np.linalg.solve(MATRICES, [[0], [1], [5]])[:, 2, 0]),
        ("INDEX(MMULT(K,TRANSPOSE(K)),1,2)", (MATRICES @ MATRICES)[:, 0, 1]),
        ("MDETERM(K)", np.linalg.det(MATRICES)),
        ("x*INDEX(MINVERSE({2,1;1,1}),2,2)*MDETERM({2,1;1,3})", 10 * X),
        ("INDEX(MINVERSE({1,1;1,0.5}+{0,0;0,1}*x),2,2)", [*(1 / (X[:2] - 0.5)), np.nan, *(1 / (X[3:] - 0.5))]),
        ("BETA.INV(x,2,3.5,10,30)", stats.beta(2, 3.5, 10, 20).ppf(X)),
        ("GAMMA.INV(x,0.4,3)", stats.gamma(0.4, scale=3).ppf(X)),
        (
            "GAMMA.DIST(x,2,3,TRUE)+GAMMADIST(x,2,3,FALSE)",
            stats.gamma(2, scale=3).cdf(X) + stats.gamma(2, scale=3).pdf(X),
        ),
        ("T.INV(x,5.9)+1", stats.t(5).ppf(X) + 1),
        ("TINV(x,4)", stats.t(4).isf(X / 2)),
        ("WEIBULL.DIST(x,2.5,3,TRUE)", stats.weibull_min(2.5, scale=3).cdf(X)),
        ("WEIBULL.DIST(x,2.5,3,FALSE)", stats.weibull_min(2.5, scale=3).pdf(X)),
        ("EXPON.DIST(x,4,FALSE)", stats.expon(scale=0.25).pdf(X)),
        ("GAMMA.INV(x+1,2,3)", np.nan * X),
        ("WEIBULL.DIST(-x,2,3,TRUE)", np.nan * X),
    ],
)
def test_excels_meaning(margin, expected):
    np.testing.assert_allclose(computed(margin), expected, rtol=1e-9)


def test_a_criterion_that_is_spelled_from_a_random_value_is_refused():
    with pytest.raises(InputError, match="operator and a value"):
        computed('COUNTIF({"a1";"a2"},"a"&x)')


@pytest.mark.parametrize(
    ("formula", "cdf"),
    [
        ("BETA.INV(x,2,3.5)", lambda x: mp.betainc(2, 3.5, 0, x, regularized=True)),
        ("GAMMA.INV(x,3,2)", lambda x: mp.gammainc(3, 0, x / 2, regularized=True)),
        ("T.INV(x,6)", lambda t: mp.betainc(3, 0.5, 0, 6 / (6 + t * t), regularized=True) / 2),
        ("WEIBULL.DIST(x^(1/3),3,1,TRUE)", lambda p: -mp.log1p(-p)),
    ],
)
def test_distributions_far_in_the_tail(formula, cdf):
    chances = np.array([1e-100, 1e-30, 1e-9])
    values = compile_margin([formula], [Variable("x", "normal", 0, 1)])[0].run([chances])[0]
    assert [float(cdf(mp.mpf(value))) for value in values] == pytest.approx(chances, rel=1e-11, abs=0)
