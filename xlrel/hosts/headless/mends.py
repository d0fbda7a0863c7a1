"""Functions that stand in where formualizer differs from Excel. Formulas are rewritten to call them."""

import re
from collections.abc import Callable
from decimal import ROUND_HALF_UP, Decimal
from functools import partial
from typing import Any

import formualizer

from xlrel.functions import Cell, CellError, Grid, Value
from xlrel.functions.cells import to_grid
from xlrel.hosts.headless.addresses import Address, Area
from xlrel.hosts.headless.engine_values import NOT_COMPUTED, from_engine, scratch, to_engine
from xlrel.hosts.headless.signatures import takes_one_value
from xlrel.limit_state.excel_math import TIE, holds

_SCIENTIFIC = re.compile(r"0(?:\.(0+))?([Ee])\+(0+)")
_FIXED = re.compile(r"(#,##)?(0+)(?:\.(0+))?( ?%)?")
_DATE = re.compile(r"(?:yyyy|yy|mm|dd|[-/. ])+", re.IGNORECASE)


def register(workbook: formualizer.Workbook, date_1904: bool) -> None:
    mends: dict[str, Callable[..., Any]] = {
        "BLANK": lambda: None,
        "ERROR": CellError,
        "FIT": _fit,
        "COMPARE": partial(_each, _compare),
        "JOIN": partial(_each, _join),
        "TEXT": partial(_each, partial(_text, date_1904)),
        "EACH": partial(_each_in_engine, date_1904),
        "BRANCH": partial(_each, _branch),
    }
    for name, mend in mends.items():
        workbook.register_function(f"XLREL.{name}", partial(_convert, mend))


def _convert(mend: Callable[..., Any], *arguments: Any) -> Any:
    return to_engine(mend(*map(from_engine, arguments)))


def _element(grid: Grid, row: int, column: int) -> Any:
    """As Excel stretches an array: a single row or column repeats, and beyond any other is #N/A."""
    row, column = (row if len(grid) > 1 else 0), (column if len(grid[0]) > 1 else 0)
    return grid[row][column] if row < len(grid) and column < len(grid[0]) else CellError("#N/A")


def _fit(value: Value, height: float, width: float) -> Grid:
    """A result in the fixed extent of an array formula."""
    grid = to_grid(value)
    cells = ([_element(grid, row, column) for column in range(int(width))] for row in range(int(height)))
    return [[0.0 if cell is None else cell for cell in row] for row in cells]


def _each(function: Callable[..., Any], *arguments: Value) -> Any:
    if not any(isinstance(argument, list) for argument in arguments):
        return function(*arguments)
    grids = [to_grid(argument) for argument in arguments]
    height, width = max(map(len, grids)), max(len(grid[0]) for grid in grids)
    return [
        [function(*(_element(grid, row, column) for grid in grids)) for column in range(width)] for row in range(height)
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


def as_text(cell: Cell) -> str:
    """A value as Excel turns it into text: numbers have 15 digits."""
    if isinstance(cell, bool):
        return str(cell).upper()
    if isinstance(cell, float):
        digits = Decimal(f"{cell + 0.0:.15g}")
        plain = f"{digits:f}"
        return plain if len(plain.lstrip("-")) <= 20 else f"{cell:.15G}"
    return "" if cell is None else str(cell)


def _join(*cells: Cell) -> Cell:
    return next((cell for cell in cells if isinstance(cell, CellError)), None) or "".join(map(as_text, cells))


def _rounded(number: Decimal, places: int) -> Decimal:
    return number if number.adjusted() + places > 20 else number.quantize(Decimal(1).scaleb(-places), ROUND_HALF_UP)


def _text(date_1904: bool, value: Cell, pattern: Cell) -> Cell:
    """TEXT for the usual formats. Any other is not computed, because the engine gets some silently wrong."""
    if isinstance(value, CellError) or isinstance(pattern, CellError):
        return value if isinstance(value, CellError) else pattern
    pattern = as_text(pattern)
    if isinstance(value, str):
        try:
            value = float(value)
        except ValueError:
            return value
    if isinstance(value, bool) or pattern.lower() in ("general", "@"):
        return as_text(value)
    number = Decimal(as_text(value) or 0)
    if match := _SCIENTIFIC.fullmatch(pattern):
        places = len(match[1] or "")
        power = _rounded(number, places - number.adjusted()).adjusted() if number else 0
        return f"{_rounded(number.scaleb(-power), places):f}{match[2]}{power:+0{len(match[3]) + 1}}"
    if match := _FIXED.fullmatch(pattern):
        places = len(match[3] or "")
        rounded = _rounded(number * (100 if match[4] else 1), places)
        digits = f"{abs(rounded):0{len(match[2]) + places + bool(places)}{',' if match[1] else ''}.{places}f}"
        return "-" * (rounded < 0) + digits + (match[4] or "")
    if _DATE.fullmatch(pattern):
        return _each_in_engine(date_1904, "TEXT", value, pattern)
    return CellError(NOT_COMPUTED)
