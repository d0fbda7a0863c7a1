"""The analysis as a Python program uses it."""

import dataclasses
import doctest
import re
from math import sqrt

import numpy as np
import pytest
from problems import RP14, tail
from support import ROOT, close

from xlrel.api import analyze
from xlrel.errors import InputError, RangeError

PAIR = {"R": {"distribution": "normal", "mean": 27, "sd": 3}, "S": {"distribution": "normal", "mean": 19, "sd": 4}}
STANDARD = {name: {"distribution": "normal", "mean": 0, "sd": 1} for name in "ab"}


def test_the_example_in_the_manual():
    (text,) = re.findall(r"```pycon\n(.*?)```", (ROOT / "docs" / "python.md").read_text("utf-8"), re.DOTALL)
    example = doctest.DocTestParser().get_doctest(text, {}, "python.md", None, 0)
    assert doctest.DocTestRunner().run(example) == (0, len(example.examples))


def test_a_typed_margin():
    found = analyze("spare = 2*R\nR - S", PAIR, {("R", "S"): 0.5})
    assert (found.method, found.pf, found.beta) == ("exact", close(tail(8 / sqrt(13))), close(8 / sqrt(13)))
    assert "never uses spare" in found.warnings[0]


def test_a_function():
    def margin(x1, x2, x3, x4, x5):
        x3 *= x4 / 4
        return x1 - 32 / (np.pi * x2**3) * np.hypot(x3, x5)

    found = analyze(margin, {name: {"distribution": d, "mean": m, "sd": s} for name, d, m, s in RP14.variables})
    assert (found.pf, found.form_beta, found.warnings) == (close(RP14.pf, 0.04), close(RP14.form_beta, 1e-6), ())
    assert found.interval[0] < found.pf < found.interval[1]


def test_a_function_with_a_corner_and_a_constant():
    variables = STANDARD | {"c": {"distribution": "constant", "mean": np.int64(3)}}
    found = analyze(lambda a, b, c: np.maximum(c - a, c + 1 - b), variables)
    assert (found.pf, found.form_beta) == (close(tail(3) * tail(4), 0.04), close(5, 1e-6))
    assert [row.design_value for row in found.design_point.values()] == close([3, 4, 3], 1e-6)


def test_the_result_is_frozen():
    found = analyze("R - S", PAIR)
    with pytest.raises(dataclasses.FrozenInstanceError):
        found.pf = 0
    with pytest.raises(TypeError):
        found.design_point["R"] = None


@pytest.mark.parametrize(
    ("margin", "variables", "options", "error", "words"),
    [
        (lambda R, S: R > S, PAIR, {}, InputError, "a number for each sample"),
        (lambda R, S: np.min([R, S]), PAIR, {}, InputError, "a number for each sample"),
        ("R - T", PAIR, {}, InputError, "the name T"),
        (3, PAIR, {}, InputError, "typed as text"),
        ("R - S", [["R", "normal", 1, 1]], {}, InputError, "variables must be like"),
        ("R - S", PAIR | {"S": {"distribution": "normal", "mean": np.nan, "sd": 1}}, {}, ValueError, "mean"),
        ("R - S", PAIR | {"S": {"distribution": "nromal", "mean": 1, "sd": 1}}, {}, InputError, "nromal"),
        ("R - S", PAIR, {"method": "fast"}, InputError, "one of: auto"),
        ("R - S", PAIR, {"target_cov": 2}, RangeError, "target_cov"),
    ],
)
def test_bad_input(margin, variables, options, error, words):
    with pytest.raises(error, match=words):
        analyze(margin, variables, **options)
