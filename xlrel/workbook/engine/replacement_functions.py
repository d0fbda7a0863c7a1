"""Functions that stand in where formualizer differs from Excel. Formulas are rewritten to call them."""

import math
from collections.abc import Callable, Sequence
from functools import partial
from itertools import chain
from typing import Any

import formualizer
import numpy as np

from xlrel.arrays import stretched
from xlrel.cells import Cell, CellError, Grid, Value, first_error, to_grid
from xlrel.formulas import excel_distributions, excel_math, units
from xlrel.formulas.excel_math import TIE, holds, spelled_number
from xlrel.workbook.addresses import Address, Area
from xlrel.workbook.engine import lookup_functions, text_functions
from xlrel.workbook.engine.values import NOT_COMPUTED, as_result, from_engine, scratch, to_engine
from xlrel.workbook.signatures import takes_one_value

# The engine is a whole step off on exact multiples, as in FLOOR(2.4, 0.2), takes LOG(1000) for just under 3, and has
# distributions that lose their tails or do not cut their degrees of freedom to a whole number.
_MATHS = """
    FLOOR CEILING FLOOR.MATH CEILING.MATH FLOOR.PRECISE CEILING.PRECISE ISO.CEILING MROUND ROUNDUP ROUNDDOWN TRUNC LOG
    GAMMA GAMMALN GAMMALN.PRECISE FACT COMBIN QUOTIENT
    """.split()  # noqa: SIM905
_BY_KERNEL = {name: excel_math.KERNELS[name] for name in _MATHS} | excel_distributions.KERNELS
_REFUSING_LOGICALS = ("QUOTIENT", "MROUND", "GCD", "LCM", "ISODD", "ISEVEN", "CONVERT")
LOOKUPS: dict[str, Callable[..., Any]] = {
    "MATCH": lookup_functions.match,
    "VLOOKUP": partial(lookup_functions.table_lookup, False),
    "HLOOKUP": partial(lookup_functions.table_lookup, True),
    "LOOKUP": lookup_functions.lookup,
    "XMATCH": lookup_functions.modern_match,
    "XLOOKUP": lookup_functions.modern_lookup,
}
_NOT_AVAILABLE = CellError("#N/A")
_CASES = {"UPPER": str.upper, "LOWER": str.lower, "PROPER": str.title}
_MATRIX: dict[str, Callable[..., Any]] = {"MMULT": np.matmul, "MINVERSE": np.linalg.inv, "MDETERM": np.linalg.det}
_OF_PAIRS: dict[str, Callable[[float, float], float]] = {
    "SUMXMY2": lambda x, y: (x - y) * (x - y),
    "SUMX2MY2": lambda x, y: x * x - y * y,
    "SUMX2PY2": lambda x, y: x * x + y * y,
}
_LARGEST_UNIT_MATRIX = 1000
#: Excel's functions that are called as XLREL.NAME, with the same arguments.
REPLACED = frozenset((*_BY_KERNEL, *_CASES, *_MATRIX, *_REFUSING_LOGICALS)).union(
    ("TEXT", "CONCATENATE", "CONCAT", "TEXTJOIN", "SUMPRODUCT", "MUNIT"), _OF_PAIRS
)


def register(workbook: formualizer.Workbook, date_1904: bool) -> None:
    mends: dict[str, Callable[..., Any]] = {
        "BLANK": lambda: None,
        "ERROR": CellError,
        "VALUES": lambda value: value,
        "FIT": _fit,
        "INLINE": _in_line,
        "COMPARE": partial(_each, _compare),
        "EACH": partial(_each_in_engine, date_1904),
        "BRANCH": partial(_each, _branch),
        "TEXT": partial(_each, partial(text_functions.formatted, partial(_each_in_engine, date_1904, "TEXT"))),
        "CONCATENATE": partial(_each, text_functions.join),
        "CONCAT": partial(text_functions.join_ranges, "", False),
        "TEXTJOIN": text_functions.join_ranges,
        "SUMPRODUCT": _sum_of_products,
        "MUNIT": _unit_matrix,
        **{name: partial(_sum_over_pairs, term) for name, term in _OF_PAIRS.items()},
        "CONVERT": partial(_each, _converted),
        "ISODD": partial(_each, partial(_has_parity, "ISODD")),
        "ISEVEN": partial(_each, partial(_has_parity, "ISEVEN")),
        "GCD": partial(_on_whole_numbers, "GCD"),
        "LCM": partial(_on_whole_numbers, "LCM"),
        **{name: partial(_for_each_key, name) for name in LOOKUPS},
        **{name: partial(_each, partial(_by_kernel, name)) for name in _BY_KERNEL},
        **{name: partial(_each, partial(text_functions.cased, change)) for name, change in _CASES.items()},
        **{name: partial(_on_matrices, operation) for name, operation in _MATRIX.items()},
    }
    for name, mend in mends.items():
        workbook.register_function(f"XLREL.{name}", partial(_convert, mend))


def _convert(mend: Callable[..., Any], *arguments: Any) -> Any:
    with np.errstate(all="ignore"):
        return to_engine(mend(*map(from_engine, arguments)))


def _fit(value: Value, height: float, width: float) -> Grid:
    """A result in the fixed extent of an array formula."""
    grid = to_grid(value)
    cells = (
        [stretched(grid, row, column, _NOT_AVAILABLE) for column in range(int(width))] for row in range(int(height))
    )
    return [[0.0 if cell is None else cell for cell in row] for row in cells]


def _each(function: Callable[..., Any], *arguments: Value) -> Any:
    if not any(isinstance(argument, list) for argument in arguments):
        return function(*arguments)
    grids = [to_grid(argument) for argument in arguments]
    height, width = max(map(len, grids)), max(len(grid[0]) for grid in grids)
    return [
        [function(*(stretched(grid, row, column, _NOT_AVAILABLE) for grid in grids)) for column in range(width)]
        for row in range(height)
    ]


def _each_in_engine(date_1904: bool, name: str, *arguments: Value) -> Any:
    """A function of single values, over arrays. The engine would take the first element, or refuse."""
    workbook = scratch(date_1904)
    references, lifted, top = [], [], 2
    for i, argument in enumerate(arguments):
        if takes_one_value(name, i):
            references.append(Area.at(Address("S", 1, i + 2)))
            lifted.append(i)
        else:
            grid = to_grid(argument)
            references.append(Area.at(Address("S", top, 1), len(grid), len(grid[0])))
            workbook.set_values_batch("S", top, 1, to_engine(grid))
            top += len(grid)
    workbook.set_formula("S", 1, 1, f"=TAKE({name}({','.join(map(str, references))}),1,1)")

    def one(*cells: Cell) -> Cell:
        for i, cell in zip(lifted, cells, strict=True):
            workbook.set_value("S", 1, i + 2, to_engine(cell))
        return from_engine(workbook.evaluate_cell("S", 1, 1))

    return _each(one, *(arguments[i] for i in lifted))


def _for_each_key(name: str, *arguments: Value) -> Any:
    lifted = [i for i in range(len(arguments)) if takes_one_value(name, i)]
    several = any(isinstance(arguments[i], list) for i in lifted)

    def one(*cells: Cell) -> Any:
        given = dict(enumerate(arguments)) | dict(zip(lifted, cells, strict=True))
        found = LOOKUPS[name](*given.values())
        return to_grid(found)[0][0] if several else found

    return _each(one, *(arguments[i] for i in lifted))


def _branch(name: str, first: Cell, second: Cell) -> Cell:
    caught = isinstance(first, CellError) and (name == "IFERROR" or first.code == "#N/A")
    return second if caught else first


def _compare(operator: str, left: Any, right: Any) -> Cell:
    """Excel compares numbers to 15 digits, so 0.1 + 0.2 = 0.3. Numbers come before text, and text before FALSE."""
    for side in (left, right):
        if isinstance(side, CellError):
            return side
    left = type(right)() if left is None else left
    right = type(left)() if right is None else right
    if type(left) is not type(right):
        left, right = ((float, str, bool).index(type(side)) for side in (left, right))
    elif isinstance(left, str):
        left, right = left.lower(), right.lower()
    if left == right or (isinstance(left, float) and abs(left - right) <= TIE * abs(left)):
        return bool(holds(operator, 0))
    return bool(holds(operator, 1 if left > right else -1))


def _in_line(value: Value, top: Any, left: Any, row: float, column: float) -> Any:
    """Implicit intersection with a range that is known only now, such as one from OFFSET."""
    grid = to_grid(value)
    if len(grid) == 1 == len(grid[0]):
        return grid[0][0]
    if not (isinstance(top, float) and isinstance(left, float)):
        return CellError(NOT_COMPUTED)
    r, c = int(row - top) * (len(grid) > 1), int(column - left) * (len(grid[0]) > 1)
    return grid[r][c] if 0 <= r < len(grid) and 0 <= c < len(grid[0]) else CellError("#VALUE!")


def _numbers(name: str, cells: Sequence[Any]) -> list[float] | CellError:
    if error := first_error(cells):
        return error
    numbers = [spelled_number(cell) if isinstance(cell, str) else float(cell or 0) for cell in cells]
    if any(map(math.isnan, numbers)) or (name in _REFUSING_LOGICALS and bool in map(type, cells)):
        return CellError("#VALUE!")
    return numbers


def _by_kernel(name: str, *cells: Any) -> Cell:
    function, least, most = _BY_KERNEL[name]
    if name in excel_distributions.KERNELS:  # their flag may be typed as text
        cells = tuple({"TRUE": True, "FALSE": False}.get(str(cell).upper(), cell) for cell in cells)
    numbers = _numbers(name, cells) if least <= len(cells) <= most else CellError("#VALUE!")
    if isinstance(numbers, CellError):
        return numbers
    if (name == "QUOTIENT" and not numbers[1]) or (name == "CONFIDENCE.T" and int(numbers[2]) == 1):
        return CellError("#DIV/0!")
    return as_result(float(function(*map(np.float64, numbers))))


def _converted(number: Cell, source: Cell, target: Cell) -> Cell:
    numbers = first_error((number, source, target)) or _numbers("CONVERT", [number])
    if isinstance(numbers, CellError):
        return numbers
    found = units.conversion(str(source), str(target))
    return _NOT_AVAILABLE if found is None else as_result(numbers[0] * found[0] + found[1])


def _has_parity(name: str, cell: Cell) -> Cell:
    numbers = _numbers(name, [cell])
    return numbers if isinstance(numbers, CellError) else int(numbers[0]) % 2 == (name == "ISODD")


def _on_whole_numbers(name: str, *values: Value) -> Cell:
    """A blank counts as 0 within a range, and not at all by itself."""
    numbers = _numbers(name, [cell for value in values if value is not None for row in to_grid(value) for cell in row])
    if isinstance(numbers, CellError):
        return numbers
    if not numbers:
        return CellError("#VALUE!")
    result = (math.gcd if name == "GCD" else math.lcm)(*map(int, numbers))
    return float(result) if min(numbers) >= 0 and max(*numbers, result) <= 2**53 else CellError("#NUM!")


def _sum_of_products(*values: Value) -> Cell:
    """The engine would count TRUE and text that spells a number, and stretch a single cell."""
    grids = [to_grid(value) for value in values]
    columns = [list(chain.from_iterable(grid)) for grid in grids]
    if error := first_error(chain.from_iterable(columns)):
        return error
    if len({(len(grid), len(grid[0])) for grid in grids}) != 1:
        return CellError("#VALUE!")
    return math.fsum(math.prod(row) for row in zip(*columns, strict=True) if set(map(type, row)) == {float})


def _sum_over_pairs(term: Callable[[float, float], float], *values: Value) -> Cell:
    """The engine would take text or a blank for 0, where Excel leaves out its pair."""
    sides = [list(chain.from_iterable(to_grid(value))) for value in values]
    if error := first_error(chain.from_iterable(sides)):
        return error
    if len(sides) != 2 or len(sides[0]) != len(sides[1]):
        return _NOT_AVAILABLE
    terms = [term(x, y) for x, y in zip(*sides, strict=True) if type(x) is float and type(y) is float]
    return as_result(sum(terms)) if terms else CellError("#DIV/0!")


def _unit_matrix(*size: Value) -> Value:
    numbers = _numbers("MUNIT", [cell for value in size for cell in to_grid(value)[0][:1]])
    if isinstance(numbers, CellError):
        return numbers
    if len(numbers) != 1 or numbers[0] < 1:
        return CellError("#VALUE!")
    return np.eye(int(numbers[0])).tolist() if numbers[0] <= _LARGEST_UNIT_MATRIX else CellError(NOT_COMPUTED)


def _on_matrices(operation: Callable[..., Any], *values: Value) -> Value:
    grids = [to_grid(value) for value in values]
    cells = [cell for grid in grids for row in grid for cell in row]
    if set(map(type, cells)) != {float}:
        return first_error(cells) or CellError("#VALUE!")
    try:
        result = operation(*map(np.array, grids))
        return result.tolist() if np.isfinite(result).all() else CellError("#NUM!")
    except ValueError as error:
        return CellError("#NUM!" if "Singular" in str(error) else "#VALUE!")
