from math import factorial

import numpy as np
import oracles
import pytest
from support import assert_error, cell, close


@pytest.mark.parametrize("seed", range(60))
def test_against_exact_fractions(seed):
    widths, t = oracles.uniform_sum_case(np.random.default_rng(seed), most=1000 if seed % 10 == 0 else 150)
    below = ([0] * len(widths), -t, [-width for width in widths])
    assert cell("UNIFSUM_PF", *below) == pytest.approx(oracles.uniform_sum(widths, t), rel=1e-10, abs=1e-300)
    assert cell("UNIFSUM_PDF", widths, t) == pytest.approx(oracles.uniform_sum(widths, t, 0), rel=1e-10, abs=1e-290)


@pytest.mark.parametrize("t", [4e-7, 0.3, 1.0000005, 0.7000004])
def test_two_wide_terms_among_a_thousand(t):
    widths = [1, 0.7] + [1e-9] * 998
    assert cell("UNIFSUM_PF", [0] * 1000, -t, [-w for w in widths]) == close(oracles.uniform_sum(widths, t), 1e-10)


def test_a_thousand_different_widths():
    # Symmetry: half the sum is reached half the time.
    widths = [(i + 1) / 1000 for i in range(1000)]
    assert cell("UNIFSUM_PF", widths, 250.25) == close(0.5, 1e-11)


# Yeleiko and Zhernovyi, section 4.1: every piece of the probability, with widths inside it.
def three(a, b, c):
    v = 6 * a * b * c
    return [
        0,
        (a + b + c - 1) ** 3 / v,
        (3 * (b + c - 1) * (a + b + c - 1) + a**2) / (6 * b * c),
        (1 + v - b**3 + 3 * a**2 * c + 3 * a * c**2 - 6 * a * c + 3 * b**2 - 3 * b) / v,
        (2 + v - (a**3 + b**3 + c**3) + 3 * (a**2 + b**2 + c**2) - 3 * (a + b + c)) / v,
        (1 + v - (a**3 + c**3) + 3 * (a**2 + c**2 - a - c)) / v,
        (6 * b * c - a**2 + 3 * a - 3) / (6 * b * c),
        1 - 1 / v,
    ]


def pieces(formulas, *widths):
    return [(terms, formulas(*terms)[i]) for i, terms in enumerate(widths)]


def equal(formulas, count, *widths):
    return [((a,) * count, formulas(a)[i]) for i, a in enumerate(widths)]


PIECES = [
    *pieces(
        lambda a, b: [0, (a + b - 1) ** 2 / (2 * a * b), 1 - (2 - a) / (2 * b), 1 - 1 / (2 * a * b)],
        (0.2, 0.7),
        (0.5, 0.9),
        (0.4, 1.3),
        (1.1, 2),
    ),
    *pieces(
        three,
        (0.1, 0.4, 0.35),
        (0.25, 0.5, 0.45),
        (0.2, 0.7, 0.6),
        (0.35, 0.75, 0.55),
        (0.6, 0.95, 0.65),
        (0.5, 1.1, 0.9),
        (0.8, 1.4, 1.1),
        (1.2, 2, 1.5),
    ),
    *equal(
        lambda a: [0, (3 * a - 1) ** 3 / (6 * a**3), 0.5 + (2 - 9 * a * (1 - a)) / (6 * a**3), 1 - 1 / (6 * a**3)],
        3,
        0.25,
        0.4,
        0.7,
        2,
    ),
    *equal(
        lambda a: [
            0,
            (4 * a - 1) ** 4 / (24 * a**4),
            (-68 * a**4 + 176 * a**3 - 120 * a**2 + 32 * a - 3) / (24 * a**4),
            (28 * a**4 - 16 * a**3 + 24 * a**2 - 16 * a + 3) / (24 * a**4),
            1 - 1 / (24 * a**4),
        ],
        4,
        0.1,
        0.28,
        0.45,
        0.9,
        1.5,
    ),
    *equal(
        lambda a: [0, (12 * a - 1) ** 12 / (factorial(12) * a**12), 1 - 1 / (factorial(12) * a**12)],
        12,
        0.08,
        0.09,
        1.1,
    ),
]


@pytest.mark.parametrize(("widths", "expected"), PIECES)
def test_the_papers_probabilities(widths, expected):
    assert cell("UNIFSUM_PF", list(widths)) == close(expected)


def test_the_papers_densities():
    def density(widths, *points):
        return cell("UNIFSUM_PDF", widths, list(points))[0]

    a, b, c = 2, 4, 3
    assert density([a, b], -1, 1, 3, 5) == close([0, 1 / (a * b), 1 / b, (a + b - 5) / (a * b)])
    v = 2 * a * b * c
    assert density([a, b, c], 1, 2.5, 3.5, 4.5, 5.5, 6.5, 8) == close(
        [
            1 / v,
            (5 - a) / (2 * b * c),
            (7 * (a + c) - a**2 - c**2 - 3.5**2) / v,
            (9 * (a + b + c) - 2 * 4.5**2 - a**2 - b**2 - c**2) / v,
            (2 * a * c - b**2 + 11 * b - 5.5**2) / v,
            (a + 2 * b + 2 * c - 13) / (2 * b * c),
            (a + b + c - 8) ** 2 / v,
        ]
    )
    assert density([a] * 3, 1, 3, 5) == close([1 / 16, (36 - 12 - 18) / 16, 1 / 16])
    # On (2a, 3a) the paper prints −24a²x for −24ax².
    assert density([a] * 4, 1, 3, 5, 7) == close(
        [1 / 96, (32 - 144 + 216 - 81) / 96, (375 - 24 * a * 25 + 1200 - 352) / 96, 1 / 96]
    )
    assert density([a] * 12, 1, 23) == close([1 / (factorial(11) * a**12)] * 2)


def test_edges():
    assert cell("UNIFSUM_PF", 0.1, 1, 0, 10) == 0
    assert cell("UNIFSUM_PF", [0.5, 0.5], [0.9, 1, 1.1], 0.5) == [[1, 1, 0]]
    assert cell("UNIFSUM_JOINT_PF", [200, 100, 10], 2, 20, 60) == [[0, 0.25, 1]]
    assert_error(cell("UNIFSUM_PF", [1, 1], 1, 0, 501), "#NUM!", "1002 terms")
    assert_error(cell("UNIFSUM_PF", [1, 1], 1, 0, 1.5), "#NUM!", "whole number")
    assert_error(cell("UNIFSUM_PF", [1, 1], 1, [0, 2]), "#NUM!", "term 2")
