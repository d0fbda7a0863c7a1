"""Reading the table of variables, as people lay it out."""

from typing import Any, NamedTuple

from xlrel.cells import Grid, is_blank, name_key
from xlrel.errors import InputError, RangeError
from xlrel.functions.analyses.row_warnings import row_warnings
from xlrel.functions.analyses.table_columns import Columns, split_header
from xlrel.functions.analyses.variable_row import NUMERIC, Row, SheetValue
from xlrel.functions.machinery.number_text import Convention, is_number, to_number
from xlrel.limit_state.variables import MAX_VARIABLES, Variable


class VariableTable(NamedTuple):
    variables: tuple[Variable, ...]
    warnings: tuple[str, ...]


def read_variables(table: Grid) -> tuple[Variable, ...]:
    return read_table(table).variables


def read_table(table: Grid, sheet_value: SheetValue | None = None) -> VariableTable:
    """For a calculation sheet, `sheet_value` gives what a row's input holds now, from the row's name and cell."""
    columns, lines = split_header([line for line in table if not all(map(is_blank, line))])
    if lines and _is_units(columns.cells(lines[0])):
        columns = columns.with_units(lines[0], lines)
    lines = [line for line in lines if not _is_remark(columns.cells(line))]
    left_alone = [line for line in lines if sheet_value and not columns.cells(line).keys() & {"distribution", "model"}]
    lines = [line for line in lines if line not in left_alone]
    _require_a_usable_count(len(lines), sheet_value is not None)

    filled = list(map(columns.cells, lines))
    convention = Convention.of(cell for cells in filled for role, cell in cells.items() if role in NUMERIC)
    warnings = [*columns.warnings(lines), *_unfinished(columns, left_alone, sheet_value)]
    variables: dict[str, Variable] = {}
    for cells in filled:
        row = Row(cells, columns, convention, sheet_value)
        if row.name in variables:
            raise InputError(f"variables has {row.name} twice, but each name must be its own.")
        try:
            variables[row.name] = row.variable()
        except InputError as error:  # an ignored column may be why something is missing
            raise InputError(" ".join((str(error), *columns.warnings(lines)))) from None
        warnings += row_warnings(row, variables[row.name])
    return VariableTable(tuple(variables.values()), tuple(warnings))


def _require_a_usable_count(count: int, is_of_a_sheet: bool) -> None:
    if count > MAX_VARIABLES:
        raise RangeError(f"variables has more than {MAX_VARIABLES} rows, which is the most.")
    if is_of_a_sheet and not count:
        raise InputError("variables has no row with a model or a distribution: give one to each uncertain input.")
    if not count:
        raise InputError("variables has no rows, but it needs a name, a distribution, a mean and an sd for each.")


def _is_units(cells: dict[str, Any]) -> bool:
    has_words_only = all(isinstance(cell, str) and not is_number(cell) for cell in cells.values())
    is_named = name_key(str(cells.get("name", cells.get("cell", "unit")))).strip("[]()") not in ("unit", "units")
    return has_words_only and not is_named and not cells.keys() & {"distribution", "model"}


def _is_remark(cells: dict[str, Any]) -> bool:
    """A subheading, a footnote, a row of units or of totals."""
    is_total = any(name_key(str(cell)) in ("total", "sum") for cell in cells.values())
    return (is_total and not cells.keys() & {"distribution", "model"}) or cells.keys() == {"name"} or _is_units(cells)


def _unfinished(columns: Columns, lines: Grid, sheet_value: SheetValue | None) -> list[str]:
    """Of a sheet's inputs that were given figures, and stay fixed all the same."""

    def has_another_mean(cells: dict[str, Any]) -> bool:
        try:
            held = sheet_value and sheet_value(str(cells.get("name", "")), str(cells.get("cell", "")))
            return to_number("The mean", cells["mean"]) != held
        except (InputError, RangeError):
            return True

    return [
        f"{cells.get('name', cells.get('cell', 'A row'))} has no distribution, so it stays at the sheet's value."
        for cells in map(columns.cells, lines)
        if cells.keys() & {"sd", "cov", "bias", "fractile"} or ("mean" in cells and has_another_mean(cells))
    ]
