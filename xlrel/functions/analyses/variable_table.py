"""Reading the table of variables and the table of correlations, as people lay them out."""

import math
import re
import unicodedata
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from xlrel.arrays import Array
from xlrel.cells import Grid, clean, is_blank, name_key, shown
from xlrel.errors import InputError, RangeError, suggestion
from xlrel.formulas.margin_text import find_name
from xlrel.functions.machinery.argument_kinds import Choice
from xlrel.functions.machinery.number_text import parse_number, to_number
from xlrel.functions.machinery.shared_arguments import distribution
from xlrel.limit_state.variables import MAX_VARIABLES, Variable

_DISTRIBUTION = distribution("Distribution")
_HEADERS = {
    "name": ("name", "variable", "symbol"),
    "distribution": ("distribution", "dist"),
    "mean": ("mean", "mean_value"),
    "sd": ("sd", "std", "stdev", "std_dev", "standard_deviation"),
    "cov": ("cov", "cv", "coefficient_of_variation"),
    "lower": ("lower", "lower_bound"),
    "upper": ("upper", "upper_bound"),
    "characteristic": ("characteristic", "characteristic_value"),
    "cell": ("cell",),
    "renewed": ("renewed",),
    "model": ("model",),
}
_NUMERIC = ("mean", "sd", "cov", "lower", "upper", "characteristic")
_RENEWED = Choice("Renewed", ("yearly", "never"), {"annually": "yearly", "no": "never", "fixed": "never", "-": "never"})
_WITHOUT_HEADER = {"name": 0, "distribution": 1, "mean": 2, "sd": 3}
_UNIT = re.compile(r"\(.*\)|\[.*\]|,.*|[.:*%]")


def _columns(row: Sequence[Any]) -> dict[str, int] | None:
    """The columns by their role, if the row is a header. A unit after a header is passed over."""
    keys = [name_key(_UNIT.sub("", clean(cell))) if isinstance(cell, str) else "" for cell in row]
    found = {role: next((name for name in names if name in keys), None) for role, names in _HEADERS.items()}
    columns = {role: keys.index(name) for role, name in found.items() if name}
    if len(columns) < 3 and not {"name", "distribution"} <= columns.keys():
        return None
    for role, column in columns.items():
        if keys.count(keys[column]) > 1:
            raise InputError(f"variables has two columns headed {role}, but it must have one.")
    if "cov" in columns and "%" in row[columns["cov"]]:
        raise InputError('variables has a cov in per cent, which is ambiguous: head it "cov" and enter 0.1 or 10%.')
    return columns


class VariableTable(NamedTuple):
    variables: tuple[Variable, ...]
    warnings: tuple[str, ...]


def read_variables(table: Grid) -> tuple[Variable, ...]:
    return read_table(table).variables


def read_table(table: Grid, sheet_value: Callable[[str, str], Any] | None = None) -> VariableTable:
    """For a calculation sheet, `sheet_value` gives what a row's input holds now, from the row's name and cell."""
    rows = [row for row in table if not all(map(is_blank, row))]
    start, columns = next(
        ((i + 1, found) for i, row in enumerate(rows) if (found := _columns(row))), (0, _WITHOUT_HEADER)
    )
    if "distribution" not in columns or not {"name", "cell"} & columns.keys():
        raise InputError("variables needs the columns name, distribution, mean, and sd or cov.")
    if not start and any(not is_blank(cell) and not isinstance(cell, str) for row in rows for cell in row[4:]):
        raise InputError("variables has numbers beyond its fourth column, so it needs a header row that names them.")
    variables: dict[str, Variable] = {}
    for row in rows[start:]:
        cells = {role: row[i] for role, i in columns.items() if i < len(row) and not is_blank(row[i])}
        if _is_remark(cells) or (start and row == rows[start - 1]):
            continue
        if sheet_value and not cells.keys() & {"distribution", "model"}:
            continue
        if len(variables) == MAX_VARIABLES:
            raise RangeError(f"variables has more than {MAX_VARIABLES} rows, which is the most.")
        variable = _variable(cells)
        if variable.name in variables:
            raise InputError(f"variables has {variable.name} twice, but each name must be its own.")
        variables[variable.name] = variable
    if sheet_value and not variables:
        raise InputError("variables has no row with a model or a distribution: give one to each uncertain input.")
    if not variables:
        raise InputError("variables has no rows, but it needs a name, a distribution, a mean and an sd for each.")
    return VariableTable(tuple(variables.values()), ())


def _is_remark(cells: dict[str, Any]) -> bool:
    """A subheading, a footnote, a row of units or of totals."""
    if "distribution" not in cells and any(name_key(str(cell)) in ("total", "sum") for cell in cells.values()):
        return True
    if cells.keys() & {"name", "cell"}:
        return len(cells) == 1 and "name" in cells
    return "distribution" not in cells and all(
        isinstance(c, str) and parse_number("", c) is None for c in cells.values()
    )


def _variable(cells: dict[str, Any]) -> Variable:
    name = cells.get("name", cells.get("cell"))
    if not isinstance(name, str):
        raise InputError(
            f"variables has a row whose name is {'blank' if name is None else shown(name)}, but it must be text."
        )
    name = unicodedata.normalize("NFC", clean(name))
    given = {role: to_number(f"The {role} of {name}", cells[role]) for role in _NUMERIC if role in cells}
    if "distribution" not in cells:
        raise InputError(f"The distribution of {name} is blank, but it is required.")
    dist = _DISTRIBUTION.read(f"The distribution of {name}", cells["distribution"])
    lower, upper = given.get("lower", -math.inf), given.get("upper", math.inf)
    mean, sd, cov = given.get("mean"), given.get("sd"), given.get("cov")
    if cov is not None and mean is not None:
        if cov < 0 or (cov and not mean):
            raise RangeError(
                f"The cov of {name} is {cov:.10g} of a mean of {mean:.10g}, which is no spread: give an sd."
            )
        if sd is not None and not math.isclose(sd, cov * abs(mean), rel_tol=0.01):
            raise RangeError(
                f"The sd of {name} is {sd:.10g}, but its cov makes it {cov * abs(mean):.10g}: give one only."
            )
        sd = cov * abs(mean) if sd is None else sd
    if dist == "uniform" and math.isfinite(upper - lower):
        middle, spread = (lower + upper) / 2, abs(upper - lower) / math.sqrt(12)
        if any(x is not None and abs(x - wanted) > 0.02 * spread for x, wanted in ((mean, middle), (sd, spread))):
            raise RangeError(
                f"The ends of {name} give a mean of {middle:.6g} and an sd of {spread:.6g}: leave those blank."
            )
        mean, sd = middle, spread
    if mean is None or (sd is None and dist != "constant"):
        raise InputError(f"The {'mean' if mean is None else 'sd or cov'} of {name} is blank, but it is required.")
    keeps_cov = bool(cov and mean) and "sd" not in given
    cell = str(cells.get("cell", "")).strip()
    renewed = _RENEWED.read(f"The renewed cell of {name}", cells.get("renewed", "never")) == "yearly"
    return Variable(name, dist, mean, sd or 0.0, lower, upper, given.get("characteristic"), keeps_cov, cell, renewed)


def read_correlation(table: Grid, variables: Sequence[Variable]) -> Array:
    """A square matrix, with or without the names along its edges, or rows of name, name, rho."""
    names = [variable.name for variable in variables]
    rows = [row for row in table if not all(map(is_blank, row))]
    if not any(_is_word(cell) for row in rows for cell in row):
        return _matrix(table, names)
    while len(rows) > 1 and sum(not is_blank(cell) for cell in rows[0]) == 1:  # a title
        rows = rows[1:]
    while all(is_blank(row[0]) for row in rows):
        rows = [row[1:] for row in rows]
    if all(len(row) >= 3 and _is_word(row[0]) and _is_word(row[1]) for row in rows):
        has_header = _is_word(rows[0][2]) and len(rows) > 1
        pairs = [(row[0], row[1], row[2]) for row in rows[has_header:]]
    else:
        has_side = any(_is_word(row[0]) for row in rows[1:])
        sides = [row[0] for row in rows[1:]] if has_side else rows[0]
        pairs = [
            (side, top, cell)
            for side, row in zip(sides, rows[1:], strict=False)
            for top, cell in zip(rows[0][has_side:], row[has_side:], strict=True)
            if not is_blank(cell)
        ]
    matrix = np.full((len(names),) * 2, np.nan)
    for first, second, cell in pairs:
        i, j = _index(first, names), _index(second, names)
        if is_blank(cell):
            raise InputError(f"The correlation of {names[i]} and {names[j]} is blank, but it is required.")
        rho = to_number(f"The correlation of {names[i]} and {names[j]}", cell)
        if not np.isnan(matrix[i, j]) and matrix[i, j] != rho:
            raise RangeError(
                f"correlation gives {names[i]} and {names[j]} two different values, but there must be one."
            )
        matrix[i, j] = rho
    return _completed(matrix)


def _is_word(cell: Any) -> bool:
    return isinstance(cell, str) and not is_blank(cell) and parse_number("An entry of correlation", cell) is None


def _index(cell: Any, names: list[str]) -> int:
    text = unicodedata.normalize("NFC", clean(str(cell or "")))
    if (name := find_name(text, names)) is None:
        raise InputError(f"correlation names {shown(text)}, which is not a variable{suggestion(text, names)}.")
    return names.index(name)


def _matrix(table: Grid, names: list[str]) -> Array:
    size = len(names)
    filled = [(i, j, cell) for i, row in enumerate(table) for j, cell in enumerate(row) if not is_blank(cell)]
    if min(len(table), len(table[0])) < size or any(max(i, j) >= size for i, j, _ in filled):
        raise InputError(
            f"correlation is {len(table)} by {len(table[0])}, but it must be {size} by {size}, "
            "a row for each variable, or rows of name, name, rho."
        )
    matrix = np.full((size, size), np.nan)
    for i, j, cell in filled:
        matrix[i, j] = to_number(f"The correlation of {names[i]} and {names[j]}", cell)
    return _completed(matrix)


def _completed(matrix: Array) -> Array:
    """A blank takes the value across the diagonal, or else means no correlation."""
    matrix = np.where(np.isnan(matrix), matrix.T, matrix)
    return np.where(np.isnan(matrix), np.eye(len(matrix)), matrix)
