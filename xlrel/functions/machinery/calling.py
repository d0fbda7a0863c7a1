"""The rules for every function, applied once for all hosts: cells in, cells out, and never an exception."""

import math
import sys
from collections import defaultdict
from collections.abc import Sequence
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import NDArray

from xlrel.cells import Cell, CellError, Grid, NotApplicable, Value, first_error, is_blank, to_grid
from xlrel.errors import ElementError, InputError, NotAvailable, RangeError
from xlrel.functions.machinery.argument_kinds import Number, align
from xlrel.functions.machinery.registry import Function, Parameter

MAX_RESULT_CELLS = 5_000_000
_SMALLEST = sys.float_info.min  # Excel holds nothing between this and zero
_LARGEST = sys.float_info.max
_SCALARS = {float, int, str, bool, type(None), CellError}


def call(function: Function, arguments: Sequence[Any]) -> Value:
    """The result of a worksheet function: a cell, or rows of cells. None stands for a blank or omitted argument."""
    parameters = function.parameters
    if len(arguments) > len(parameters):
        return CellError("#VALUE!", f"{len(arguments)} arguments are too many for {function.signature}.")
    try:
        return _call(function, [*arguments, *[None] * (len(parameters) - len(arguments))])
    except Exception as error:
        return _failure(error)


@np.errstate(all="ignore")
def _call(function: Function, values: list[Any]) -> Value:
    if (plain := _plain_values(function, values)) is not None:
        return _result(function, plain)
    ranges = []
    for i, (parameter, value) in enumerate(zip(function.parameters, values, strict=True)):
        if parameter.kind.whole:
            values[i] = to_grid(value)
        elif type(value) not in _SCALARS:
            values[i] = grid = to_grid(value)
            if len(grid) == 1 == len(grid[0]):
                values[i] = grid[0][0]
            else:
                ranges.append(i)
    return _call_on_ranges(function, values, ranges) if ranges else _call_on_cells(function, values)


def _plain_values(function: Function, values: list[Any]) -> list[Any] | None:
    """The arguments as the body takes them, if each is a number, a name as listed, or omitted. Most calls are such."""
    plain = []
    for (is_number, known), value in zip(function.plain_cells, values, strict=True):
        kind = type(value)
        if is_number and (kind is float or kind is int) and -_LARGEST <= value <= _LARGEST:
            plain.append(np.float64(value))
        elif (kind is str or value is None) and value in known:
            plain.append(known[value])
        else:
            return None
    return plain


def _failure(error: Exception) -> CellError:
    if isinstance(error, InputError | RangeError):
        return CellError.of(error)
    if isinstance(error, NotAvailable):
        return CellError("#N/A", str(error))
    if isinstance(error, ArithmeticError):
        return CellError("#NUM!", "The arguments are too large or too small to compute with: check their units.")
    return CellError("#VALUE!", f"Internal error, please report it: {error!r}.")


def _passed_error(value: Any) -> CellError | None:
    if isinstance(value, list):
        return first_error(chain.from_iterable(value))
    return value if isinstance(value, CellError) else None


def _read(parameter: Parameter, value: Any) -> Any:
    kind = parameter.kind
    if not (all(map(is_blank, chain.from_iterable(value))) if kind.whole else is_blank(value)):
        return kind.read(parameter.name, value)
    if kind.may_be_blank:
        return math.nan
    if parameter.required:
        raise InputError(f"{parameter.name} is blank, but it is required.")
    return parameter.default


def _finish_lists(function: Function, values: list[Any]) -> None:
    """Check that paired lists pair up, and drop the blanks."""
    if all(getattr(values[i], "size", 1) == 1 for i in function.lists):
        return
    given = {function.parameters[i].name: i for i in function.lists if isinstance(values[i], np.ndarray)}
    for name, i in given.items():
        kind = function.lists[i]
        if kind.paired_with and not (kind.one_serves_all and len(values[i]) == 1):
            align(name, values[i], kind.paired_with, values[given[kind.paired_with]])
    for i in given.values():
        values[i] = values[i][~np.isnan(values[i])]


def _call_on_cells(function: Function, values: list[Any]) -> Value:
    for value in values:
        if type(value) is not float and (error := _passed_error(value)):
            return error
    for i, (parameter, value) in enumerate(zip(function.parameters, values, strict=True)):
        if not (type(value) is float and type(parameter.kind) is Number and math.isfinite(value)):
            value = _read(parameter, value)
        values[i] = np.float64(value) if parameter.kind.vectorised else value
    if function.lists:
        _finish_lists(function, values)
    return _result(function, values)


def _result(function: Function, values: list[Any]) -> Value:
    result = function.body(*values)
    if function.item_position is None:
        return _to_cell(result, "The result")
    if item := values[function.item_position]:
        result = getattr(result, item)
        return [[_to_cell(cell, item)] for cell in result] if isinstance(result, list) else _to_cell(result, item)
    listed = (row for row in zip(result._fields, result, strict=True) if row[0] not in function.item.by_name_only)
    rows = result.rows() if hasattr(result, "rows") else listed
    return [["" if isinstance(cell, NotApplicable) else _to_cell(cell, row[0]) for cell in row] for row in rows]


def _to_cell(value: Any, label: str) -> Cell:
    if isinstance(value, float) and _SMALLEST <= abs(value) <= _LARGEST:
        return float(value)
    if isinstance(value, np.ndarray):
        value = value.item()
    if isinstance(value, str):
        return str(value)
    if isinstance(value, CellError):
        return CellError(value.code, value.message)
    number = float(value)
    if math.isfinite(number):
        return number if abs(number) >= _SMALLEST else 0.0
    problem = "is not defined" if math.isnan(number) else "is infinite, or too large for a cell,"
    return CellError("#NUM!", f"{label} {problem} for these arguments: check their sizes and units.")


class _Results:
    """The cells of a result, flat. Each is open until it gets a value or an error."""

    def __init__(self, shape: tuple[int, ...]) -> None:
        self.shape = shape
        self.cells = np.empty(math.prod(shape), dtype=object)
        self.open = np.ones(len(self.cells), dtype=bool)

    def spread(self, values: NDArray[Any]) -> NDArray[Any]:
        return np.broadcast_to(values, self.shape).ravel()

    def fail(self, errors: NDArray[np.object_]) -> None:
        errors = self.spread(errors)
        hit = self.open & errors.astype(bool)
        self.cells[hit] = errors[hit]
        self.open &= ~hit


def _call_on_ranges(function: Function, values: list[Any], ranges: list[int]) -> Grid | CellError:
    parameters = function.parameters
    results = _Results(_common_shape({parameters[i].name: values[i] for i in ranges}))
    refusals = []
    for i, parameter in enumerate(parameters):
        if parameter.kind.whole:
            if error := _passed_error(values[i]):
                return error
            values[i] = _read(parameter, values[i])
            continue
        column, passed, refused = _read_range(parameter, values[i] if i in ranges else [[values[i]]])
        values[i] = results.spread(column) if i in ranges or parameter.kind.vectorised else column.item()
        if passed is not None and refused is not None:
            results.fail(passed)
            refusals.append(refused)
    for refused in refusals:
        results.fail(refused)
    _finish_lists(function, values)
    if function.item_position is not None and values[function.item_position] is None and results.open.any():
        raise InputError(_NEEDS_ITEM)

    # Names and settings cannot go to the core as arrays: it is called once for each combination of them.
    keys = [i for i in ranges if not parameters[i].kind.vectorised]
    rows = np.flatnonzero(results.open)
    groups: dict[tuple[Any, ...], Any] = defaultdict(list) if keys else {(): rows}
    for row, key in zip(rows.tolist() if keys else (), zip(*(values[i][rows] for i in keys), strict=True), strict=True):
        groups[key].append(row)
    for key, members in groups.items():
        chosen = dict(zip(keys, key, strict=True))
        _compute(function, [chosen.get(i, value) for i, value in enumerate(values)], np.asarray(members), results)
    return results.cells.reshape(results.shape).tolist()


_NEEDS_ITEM = "item is blank, but with a range as an argument it must name the one value to return for each cell."


def _common_shape(grids: dict[str, Grid]) -> tuple[int, ...]:
    shapes = {name: (len(grid), len(grid[0])) for name, grid in grids.items()}
    try:
        shape = np.broadcast_shapes(*shapes.values())
    except ValueError:
        sizes = " and ".join(f"{name} is {rows} by {columns}" for name, (rows, columns) in shapes.items())
        raise InputError(f"{sizes}, but ranges must be of one size, or a single row or column of it.") from None
    if math.prod(shape) > MAX_RESULT_CELLS:
        raise RangeError(f"The ranges make {shape[0]} by {shape[1]} results, but the most is {MAX_RESULT_CELLS:,}.")
    return shape


def _read_range(parameter: Parameter, grid: Grid) -> tuple[NDArray[Any], NDArray[Any] | None, NDArray[Any] | None]:
    """A range's values, then the errors that it held and the errors of reading it, if there are any."""
    shape, cells = (len(grid), -1), list(chain.from_iterable(grid))
    if type(parameter.kind) is Number and set(map(type, cells)) <= {float, int}:
        numbers = np.array(cells, dtype=float)
        if np.isfinite(numbers).all():
            return numbers.reshape(shape), None, None
    values = np.zeros(len(cells), dtype=float if parameter.kind.vectorised else object)
    passed, refused = np.full((2, len(cells)), None)
    seen: dict[Any, Any] = {}
    for i, cell in enumerate(cells):
        key = (type(cell), cell)
        if key not in seen:
            try:
                seen[key] = cell if isinstance(cell, CellError) else _read(parameter, cell)
            except (InputError, RangeError) as error:
                seen[key] = CellError.of(error)
        if not isinstance(seen[key], CellError):
            values[i] = seen[key]
        else:
            (passed if isinstance(cell, CellError) else refused)[i] = seen[key]
    return values.reshape(shape), passed.reshape(shape), refused.reshape(shape)


def _compute(function: Function, values: list[Any], rows: NDArray[np.intp], results: _Results) -> None:
    """Fill in the rows with one call of the core, and one more for each kind of row that it refuses."""
    while rows.size:
        given = [
            value[rows] if p.kind.vectorised else value for p, value in zip(function.parameters, values, strict=True)
        ]
        try:
            results.cells[rows] = _column(function, given, rows.size)
            return
        except ElementError as error:
            if error.bad.shape == rows.shape:
                code = CellError.of(error).code
                results.cells[rows[error.bad]] = [
                    CellError(code, error.describe(i)) for i in np.flatnonzero(error.bad).tolist()
                ]
                rows = rows[~error.bad]
                continue
            failure, of_all = CellError.of(error), error.bad.ndim == 0
        except Exception as error:
            failure, of_all = _failure(error), isinstance(error, InputError | RangeError)
        if of_all or rows.size == 1:
            results.cells[rows] = failure
        else:  # the core did not say which rows are at fault
            for half in np.array_split(rows, 2):
                _compute(function, values, half, results)
        return


def _column(function: Function, values: list[Any], size: int) -> NDArray[Any]:
    result, label = function.body(*values), "The result"
    if function.item_position is not None:
        label = values[function.item_position]
        if label is None:
            raise InputError(_NEEDS_ITEM)
        result = getattr(result, label)
        if isinstance(result, list):
            raise InputError(f'item is "{label}", a whole column, so no other argument can be a range.')
    column = np.broadcast_to(result, size)
    cells = column.astype(object)
    usual = np.isfinite(column) & (np.abs(column) >= _SMALLEST) if column.dtype.kind == "f" else np.zeros(size, bool)
    for i in np.flatnonzero(~usual).tolist():
        cells[i] = _to_cell(cells[i], label)
    return cells


def warnings_of(function: Function, arguments: Sequence[Any]) -> list[str]:
    """What a call would give for the item `warnings`, whichever item it asks for: a text for each different result."""
    if not function.can_warn or len(arguments) > len(function.parameters):
        return []
    given = [*arguments, *[None] * (len(function.parameters) - len(arguments))]
    given[function.item_position or 0] = "warnings"
    cells = chain.from_iterable(to_grid(call(function, given)))
    return list(dict.fromkeys(cell for cell in cells if isinstance(cell, str) and cell))
