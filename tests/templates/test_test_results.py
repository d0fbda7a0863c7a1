"""test_results.xlsx, with other data pasted in."""

import math

import numpy as np
import openpyxl
import pytest
from scipy import stats
from support import WORKBOOKS, calculated, cell, close, named

FIRST_ROW, ROWS = 5, 200
CUBES = [28.8, 34.3, 36.4, 35.3, 29.5, 37.7]


def pasted(tmp_path, status=0, clear=True, results=(), maxima=(), **inputs):
    book = openpyxl.load_workbook(WORKBOOKS / "test_results.xlsx")
    for column, values in enumerate((results, maxima), 1):
        for row, value in enumerate([*values, *[None] * (ROWS - len(values)) * clear] if values else (), FIRST_ROW):
            book["Data"].cell(row, column).value = value
    for name, value in inputs.items():
        named(book, name).value = value
    book.save(tmp_path / "copy.xlsx")
    return calculated(tmp_path / "copy.xlsx", status)[1]


def chance_below(book, row, limit):
    table = [[entry.value for entry in line] for line in named(book, row)]
    return cell("REL_ANALYZE", f"{table[1][0]}-{limit!r}", table, "pf")


@pytest.mark.parametrize(("test_dist", "load_dist"), [("lognormal", "gumbel"), ("normal", "gev")])
def test_the_values_and_the_rows(tmp_path, test_dist, load_dist):
    winds = stats.gumbel_r(22, 3).rvs(150, random_state=1)
    book = pasted(tmp_path, results=CUBES, maxima=winds.tolist(), test_dist=test_dist, load_dist=load_dist)
    y, back = (np.log(CUBES), math.exp) if test_dist == "lognormal" else (np.array(CUBES), float)
    next_test = stats.t(5, y.mean(), y.std(ddof=1) * math.sqrt(7 / 6))
    design = back(next_test.ppf(stats.norm.cdf(-3.04)))
    assert [named(book, f"test_{kind}").value for kind in ("characteristic", "design")] == close(
        [back(next_test.ppf(0.05)), design]
    )
    assert chance_below(book, "test_row", design) == close(stats.norm.cdf(-3.04), 1e-7)

    family, start = (stats.gumbel_r, ()) if load_dist == "gumbel" else (stats.genextreme, (0,))
    year = family(*family.fit(winds, *start, loc=22, scale=3))
    found = [named(book, f"load_{kind}").value for kind in ("characteristic", "design")]
    assert found == close(year.ppf([0.98, stats.norm.cdf(2.66) ** (1 / 50)]).tolist(), 1e-3)
    assert chance_below(book, "load_row", found[1]) == close(stats.norm.cdf(2.66))
    assert named(book, "checks_verdict").value.startswith("All")

    rows = list(book["Chart data"].iter_rows(values_only=True))
    start = next(i for i, row in enumerate(rows) if row[0] == "The maxima") + 2
    shown = [row[1] for row in rows[start : start + 100]]
    assert shown == sorted(set(shown)) and shown[-40:] == close(sorted(winds)[-40:])


@pytest.mark.parametrize(
    ("options", "verdict", "words"),
    [
        ({"results": CUBES[:3], "test_dist": "normal"}, "test_verdict", "NOT ENOUGH"),
        ({"results": CUBES[:1], "known_cov": 0.1}, "test_verdict", "From 1 test,"),
        ({"results": CUBES[:2], "status": 1}, "test_verdict", "too few numbers"),
        ({"results": CUBES, "clear": False}, "test_verdict", "Read the warning"),
        ({"results": CUBES * 40}, "test_verdict", "under the yellow cells"),
        ({"maxima": CUBES}, "load_verdict", "Read the warning"),
        ({"maxima": [0, *CUBES], "load_dist": "lognormal", "status": 1}, "load_verdict", "cannot be fitted"),
    ],
)
def test_a_careless_paste(tmp_path, options, verdict, words):
    assert words in named(pasted(tmp_path, **options), verdict).value
