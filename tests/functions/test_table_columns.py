"""The ways to describe a variable in a row, and what its header may say."""
# ruff: noqa: C408

import math

import pytest
from scipy import stats
from support import assert_error, cell, close

from xlrel.errors import InputError
from xlrel.functions.analyses.variable_table import read_table


def table(**cells):
    return [["name", *cells], ["x", *cells.values()]]


def above(limit, **cells):
    return cell("REL_ANALYZE", f"{limit}-x", table(**cells), "pf")


def lognormal(mean, cov):
    return stats.lognorm(math.sqrt(math.log1p(cov**2)), scale=mean / math.sqrt(1 + cov**2))


def gumbel(mean, sd):
    scale = sd * math.sqrt(6) / math.pi
    return stats.gumbel_r(mean - 0.5772156649015329 * scale, scale)


SNOW_MEAN = 100 / gumbel(1, 0.25).ppf(0.98)


@pytest.mark.parametrize(
    ("cells", "limit", "pf"),
    [
        (dict(distribution="triangular", lower=80, mode=95, upper=120), 112, 0.064),
        (dict(distribution="pert", lower=80, mode=95, upper=120), 112, stats.beta(2.5, 3.5).sf(0.8)),
        (dict(distribution="beta", mean=96, sd=8, lower=80, upper=120), 112, 0.0272),
        (dict(distribution="gev", mean=100, sd=15, shape=0.1), 220, 0.00028476193910138397),
        (dict(distribution="student", mean=100, sd=15, shape=6), 220, stats.t(6).sf(8 * math.sqrt(1.5))),
        (dict(distribution="gamma", mean=100, sd=15, maxima_of=50), 176, 0.0006455819463444728),
        (dict(distribution="LN", characteristic=100, bias=1.1, cov=0.2), 220, lognormal(110, 0.2).sf(220)),
        (dict(distribution="N", nominal=100, bias="1,050", sd=10, lower="-"), 125, stats.norm.sf(2)),
        (
            dict(distribution="Gumbel (max)", characteristic=100, fractile="98 %", cov=0.25, maxima_of=50),
            220,
            -math.expm1(50 * gumbel(SNOW_MEAN, SNOW_MEAN / 4).logcdf(220)),
        ),
        (dict(model="Rebar yield", nominal=500), 620, stats.norm.sf(2)),
        (dict(distribution="rebar yield", characteristic=500, lower=560), 620, 2 * stats.norm.sf(2)),
        (dict(model="weld model", shape="fillet"), 1.5, lognormal(1.15, 0.15).sf(1.5)),
        (dict(distribution="normal", mean=0, sd=1, lower=12, upper=40), 12.2, 0.08748299663833797),
    ],
)
def test_ways_to_describe_a_variable(cells, limit, pf):
    assert above(limit, **cells) == close(pf, 1e-7)
    assert read_table(table(**cells)).warnings == ()


@pytest.mark.parametrize("fractile", [0.001, 0.05, 0.5, 0.98])
@pytest.mark.parametrize("scatter", [{"cov": 0.08}, {"sd": 8}])
@pytest.mark.parametrize(
    "family",
    [
        *({"distribution": dist} for dist in ("normal", "lognormal", "gumbel", "weibull", "gamma", "uniform")),
        dict(distribution="normal", lower=70),
        dict(distribution="gev", shape=-0.1),
        dict(distribution="weibull3", lower=40),
        dict(distribution="beta", lower=20, upper=180),
    ],
)
def test_the_characteristic_value_comes_to_lie_at_its_fractile(family, scatter, fractile):
    assert above(100, characteristic=100, fractile=fractile, **family, **scatter) == close(1 - fractile, 1e-8)


@pytest.mark.parametrize(
    ("cells", "code", "words"),
    [
        (dict(distribution="normal", characteristic=9, bias=1, fractile=0.05, cov=0.1), "#NUM!", "both a fractile"),
        (dict(distribution="normal", characteristic=9, nominal=8, bias=1, cov=0.1), "#NUM!", "the same"),
        (dict(distribution="normal", characteristic=9, cov=0.1), "#VALUE!", "a bias or a fractile"),
        (dict(distribution="normal", bias=1, cov=0.1), "#VALUE!", "nominal value of x is blank"),
        (dict(distribution="normal", nominal=9, bias=0, cov=0.1), "#NUM!", "bias of x is 0"),
        (dict(distribution="normal", nominal=9, fractile=5, cov=0.1), "#NUM!", "enter 0.05"),
        (dict(distribution="normal", nominal=9, fractile=0.05), "#VALUE!", "sd or cov of x is blank"),
        (dict(distribution="normal", nominal=9, fractile=0.05, cov=0.7), "#NUM!", "no normal variable"),
        (dict(distribution="normal", nominal=9, bias=1, cov=0.1, shape=3), "#NUM!", "shape is given"),
        (dict(distribution="normal", mean=9, sd=1, maxima_of=0), "#NUM!", "maxima_of is 0"),
        (dict(distribution="gev", mean=9, sd=1), "#VALUE!", "shape is blank"),
        (dict(distribution="triangular", min=1, mode=2, max=4), "#VALUE!", 'head it "lower"'),
        (dict(distribution="triangular", lower=1, mode=2, upper=6, mean=2), "#NUM!", "mean of 3"),
        (dict(distribution="uniform", lower=1, upper=6, nominal=3, bias=1), "#NUM!", "ends that give"),
        (dict(distribution="pert", lower=1, mode=2, upper=6, cov=0.01), "#NUM!", "ends of x"),
        (dict(model="steel yeild", nominal=235), "#VALUE!", "did you mean steel yield"),
        (dict(model="steel yield"), "#VALUE!", "nominal value of x is blank"),
        (dict(model="steel yield", nominal=460), "#NUM!", "Variable x: nominal is 460"),
        (dict(model="steel yield", nominal=235, cov=0.1), "#NUM!", "both a cov and the model"),
        (dict(model="steel yield", mean=235), "#NUM!", "both a mean and the model"),
        (dict(model="steel yield", nominal=235, distribution="gumbel"), "#NUM!", "which is lognormal"),
    ],
)
def test_rows_that_are_refused(cells, code, words):
    assert_error(above(1, **cells), code, words)


def headed(mean, sd, *units):
    return [["name", "distribution", mean, sd], [None, None, *units], ["x", "lognormal", 30, 3]]


@pytest.mark.parametrize(
    ("header", "words"),
    [
        (("mean", "sd (%)"), '"cov"'),
        (("mean [MPa]", "SD, per cent"), '"cov"'),
        (("mean", "sd %"), '"cov"'),
        (("mean", "sd (fraction of the mean)"), '"cov"'),
        (("mean", "sd (fraction)"), '"cov"'),
        (("mean (location)", "sd"), "give the mean"),
        (("mean", "sd (scale)"), "one standard deviation"),
        (("mean", "sd (2σ)"), "one standard deviation"),
        (("mean", "sd", "MPa", "%"), '"cov"'),
        (("mean", "cov", "MPa", "%"), "enter 0.1"),
        (("mean", "cov (%)"), "enter 0.1"),
        (("mean (ln)", "sd (ln)"), "REL_MOMENTS"),
        (("mean", "sd (of logs)"), "REL_MOMENTS"),
        (("mean (median)", "sd"), '"fractile"'),
        (("mean (GPa)", "sd (N/mm²)"), "unit of the mean"),
    ],
)
def test_a_header_that_changes_the_meaning_is_refused(header, words):
    assert_error(cell("REL_ANALYZE", "x-20", headed(*header)), "#VALUE!", words)


@pytest.mark.parametrize(
    "header",
    [
        ("mean (%)", "sd (%)"),
        ("mean (MPa)", "sd (N/mm²)"),
        ("mean (μ)", "sd (σ)"),
        ("mean (log-normal)", "sd (unit of the mean)"),
        ("mean (x1000)", "sd (×1000)"),
        ("mean", "sd", "%", "%"),
    ],
)
def test_a_header_that_only_names_a_unit(header):
    (variable,), warnings = read_table(headed(*header))
    assert (variable.mean, variable.sd, warnings) == (30, 3, ())


@pytest.mark.parametrize(
    ("cells", "words"),
    [
        (dict(min=7), '"lower"'),
        ({"Upper limit (mm)": 40}, '"upper"'),
        (dict(uper=40), '"upper"'),
        (dict(shift=2), "lognormal3"),
        (dict(nominal=25), '"characteristic"'),
        (dict(bias=1.1), "bias of x is ignored"),
        (dict(characteristic=25, bias=1.1), "bias of x is ignored"),
        (dict(characteristic=28, fractile=0.05), "fractile of x is ignored"),
        (dict(model="steel yield"), "model of x is ignored"),
        (dict(shape=0.1), "shape of x is ignored"),
        (dict(characteristic="5 %"), "looks like a fractile"),
        (dict(characteristic=0.05), "looks like a fractile"),
    ],
)
def test_what_is_ignored_but_looks_meant_gives_a_warning(cells, words):
    given = table(distribution="normal", mean=30, sd=3, **cells)
    assert words in cell("REL_ANALYZE", "x-21", given, "warnings")
    assert cell("REL_ANALYZE", "x-21", given, "beta") == close(3)


@pytest.mark.parametrize(
    ("cells", "words"),
    [
        (dict(distribution="normal", mean=30, sd="10 %"), 'under "cov"'),
        (dict(distribution="normal", mean=30, cov=10), "enter 0.1"),
        (dict(distribution="normal", mean=1.032, sd=0.1, upper="1.100,5"), "not 1032"),
        (dict(model="concrete dimension", nominal=0.3), "only right in mm"),
    ],
)
def test_a_number_that_looks_mistyped_gives_a_warning(cells, words):
    assert words in " ".join(read_table(table(**cells)).warnings)


@pytest.mark.parametrize(
    "cells",
    [
        dict(characteristic=25, bias=1.2),
        dict(characteristic=25.07, fractile=0.05),
        dict(model="from the mill's tests", shape="IPE 300", mode="bending", min=None),
        dict(value=25, effect=1, label="Strength", unit="MPa", page=12, note=3),
    ],
)
def test_columns_that_agree_or_are_remarks_give_no_warning(cells):
    assert read_table(table(distribution="normal", mean=30, sd=3, **cells)).warnings == ()


def test_a_table_settles_its_own_convention():
    rows = [["E", "normal", "210.000", "6.300"], ["t", "normal", "12,5", "0,250"]]
    assert [(v.mean, v.sd) for v in read_table(rows).variables] == [(210_000, 6300), (12.5, 0.25)]
    with pytest.raises(InputError, match="mean of E .* ambiguous"):
        read_table([*rows, ["k", "normal", "1.5", "0.1"]])


def test_a_cell_and_a_model_are_a_whole_row():
    rows = [["cell", "model", "cov"], ["Beam!C10", "steel yield", None], ["Beam!C11", None, 0.1]]
    (steel,), (warning,) = read_table(rows, lambda name, cell: {"Beam!C10": 235.0}[cell])
    assert (steel.mean, steel.characteristic) == (close(235 * math.exp(0.105) - 20), 235)
    assert (steel.model, steel.source) == ("steel yield", "JCSS Probabilistic Model Code, Structural steel")
    assert "Beam!C11 has no distribution" in warning
