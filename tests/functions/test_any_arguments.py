"""No arguments make a function raise, hang or give NaN, and no text upsets the readers."""

import contextlib
import math
import random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import cell

from xlrel.cells import to_grid
from xlrel.errors import InputError, RangeError
from xlrel.formulas import syntax
from xlrel.functions import FUNCTIONS, CellError, call
from xlrel.functions.machinery.argument_kinds import Choice
from xlrel.functions.machinery.number_text import to_number
from xlrel.hosts.headless.calculating import evaluate

QUICK = settings(derandomize=True, deadline=None, database=None, max_examples=300)
EXTREMES = [
    0,
    1,
    -1,
    0.5,
    2,
    1e-300,
    -1e-300,
    1e300,
    -1e300,
    1.7e308,
    1e-9,
    1e9,
    1000,
    0.999999999,
    math.nan,
    math.inf,
    10**400,
]
JUNK = [
    None,
    "",
    "x",
    "1,250",
    True,
    CellError("#N/A"),
    [[]],
    [[1, "a"], [None]],
    [0.2, 3.0, -1.0],
    [[1e300], [1e-300]],
]


def assert_fit_for_cells(result):
    for value in (value for row in to_grid(result) for value in row):
        assert type(value) in (str, CellError) or (type(value) is float and math.isfinite(value)), value
        if isinstance(value, CellError) and value.code != "#N/A":
            assert value.message.endswith(".") and "Internal error" not in value.message, value


def example_arguments(function):
    def value(node):
        return (
            [[value(part) for part in row] for row in node.rows]
            if isinstance(node, syntax.Matrix)
            else getattr(node, "value", 1.0)
        )

    given = [value(node) for node in syntax.parse(function.example).args]
    return given + [None] * (len(function.parameters) - len(given))


def spoiled(rng, function):
    """The example with a few arguments changed: most of a wholly random call would never reach the core."""
    arguments = example_arguments(function)
    for _ in range(rng.randint(1, 4) if arguments else 0):
        i = rng.randrange(len(arguments))
        kind = function.parameters[i].kind
        if isinstance(kind, Choice) and rng.random() < 0.8:
            arguments[i] = rng.choice(kind.options)
        elif isinstance(arguments[i], list) and arguments[i] and isinstance(arguments[i][0], list) and arguments[i][0]:
            arguments[i] = [list(row) for row in arguments[i]]
            row = rng.choice(arguments[i])
            row[rng.randrange(len(row))] = rng.choice([*EXTREMES, None, "gamma", "frechet"])
        else:
            arguments[i] = rng.choice(
                [rng.choice(EXTREMES), 10 ** rng.uniform(-12, 12), rng.random(), rng.choice(JUNK)]
            )
    return arguments


@pytest.mark.parametrize("function", FUNCTIONS.values(), ids=FUNCTIONS)
def test_any_arguments(function):
    rng = random.Random(function.name)
    for _ in range(20 if any(p.name == "variables" for p in function.parameters) else 150):
        arguments = spoiled(rng, function)
        print(arguments)
        assert_fit_for_cells(call(function, arguments))


@QUICK
@given(st.text("0123456789.,' \u00a0-−+eE%x²", max_size=12) | st.text(max_size=6))
def test_number_reader_gives_a_number_or_nothing(text):
    with contextlib.suppress(InputError, RangeError):
        assert math.isfinite(to_number("x", text)) and any(c in "0123456789" for c in text)


@QUICK
@given(st.integers(-(10**12), 10**12), st.sampled_from([",.", ".,", " ,", " .", "'."]))
def test_number_reader_reads_every_convention(cents, marks):
    assert to_number("x", f"{cents / 100:,.2f}".translate(str.maketrans(",.", marks))) == cents / 100


PIECES = [
    "x",
    "y",
    "1",
    "2,5",
    "0",
    "-",
    "+",
    "*",
    "/",
    "^",
    "(",
    ")",
    ",",
    ";",
    "=",
    "<",
    '"',
    "{",
    "}",
    "%",
    " ",
    ":",
    "!",
    "#N/A",
    "&",
    "\n",
    "@",
    "'",
    "[",
    "MIN(",
    "IF(",
    "SQRT(",
    "INDEX(",
    "LET(",
    "VLOOKUP(",
    "REL_BETA(",
    "σ",
]
FORMULAS = st.lists(st.sampled_from(PIECES), max_size=9).map("".join) | st.text(max_size=8)


@settings(QUICK, max_examples=1500)
@given(FORMULAS)
def test_limit_state_reader(text):
    assert_fit_for_cells(cell("REL_FORM", text, [["x", "normal", 3, 1], ["y", "lognormal", 1, 0.2]], "beta"))


@settings(QUICK, max_examples=500)
@given(FORMULAS)
def test_workbook_formula_reader(text):
    assert all(type(value) in (float, str, bool, CellError) for row in to_grid(evaluate(text)) for value in row)
