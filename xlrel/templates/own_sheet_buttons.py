"""What the buttons "Find inputs" and "Report" make, for Excel and for Calc."""

import re
from collections.abc import Sequence
from itertools import count
from typing import Any

from xlrel.cells import Grid, first_error, is_blank, to_grid
from xlrel.errors import InputError, NotAvailable
from xlrel.formulas.syntax import Call
from xlrel.functions import FUNCTIONS
from xlrel.functions.add_in import XLREL
from xlrel.functions.analyses.live_sheets import agreed_problem, placed_tables
from xlrel.functions.analyses.own_sheet import OwnSheet, Tables
from xlrel.functions.analyses.study import KINDS, Settings, Study, studied
from xlrel.limit_state.variables import MAX_VARIABLES
from xlrel.templates import inputs_table
from xlrel.templates.inputs_table import HEADERS, LISTS
from xlrel.templates.report import report as report_of
from xlrel.workbook.addresses import LAST_COLUMN, LAST_ROW, Address, Area, quoted, sheet_prefix
from xlrel.workbook.resolving import NotComputable, Place, resolve, walk
from xlrel.workbook.sources import NewSheet, Reference
from xlrel.workbook.tracing.computed_references import present_value
from xlrel.workbook.tracing.labels import labels
from xlrel.workbook.tracing.open_books import OpenBook, open_book
from xlrel.workbook.tracing.precedents import formulas_in
from xlrel.workbook.tracing.typed_numbers import TypedNumber, typed_numbers

_SHEET_NAME = "Reliability"
_ADVICE = (
    "Give each uncertain input a model, or a distribution with a mean and an sd or a cov. A row with neither keeps "
    "the sheet's value.",
    "Give each partial factor the distribution constant and the mean 1. The effect is that of 1 % more on the result.",
)
_HEADER_ROW = len(_ADVICE) + 3
_ITEMS = {"beta": "0.00", "pf": "0.00E+00", "warnings": "General", "note": "General"}
_KIND_IN_A_LABEL = {
    "utilisation": r"utili[sz]|unity|ausnutz|\bu\.?[cr]\b|\bdcr\b|η",
    "safety_factor": r"safety.factor|factor.of.safety|\bfos\b",
    "margin": r"margin(?!.of.safety)",
}
_FIRST_LIST_COLUMN = len(HEADERS) + 3


def find_inputs(selected: Reference) -> NewSheet:
    host = open_book(selected, XLREL)
    try:
        numbers = typed_numbers(host, selected.areas)
    except NotAvailable as early:
        raise InputError(f"{early} Recalculate the workbook first.") from None
    if not numbers:
        raise InputError(f"No typed number feeds {selected.areas[0]}: select the result of the calculation.")
    names = (_SHEET_NAME + f" {number}" * (number > 1) for number in count(1))
    name = next(name for name in names if name.casefold() not in host.book.sheets)
    first = selected.areas[0].first
    label = " ".join(labels(host, [first])[first])
    kinds = [kind for kind, words in _KIND_IN_A_LABEL.items() if re.search(words, label, re.IGNORECASE)]
    return _new_sheet(name, selected.areas, numbers[:MAX_VARIABLES], kinds[0] if len(kinds) == 1 else None)


def _absolute(area: Area) -> str:
    return re.sub(r"([A-Z]+)([0-9]+)", r"$\1$\2", area.cells_text)


def _reference(area: Area) -> str:
    return f"{quoted(area.sheet)}!{_absolute(area)}"


def _new_sheet(name: str, result: Sequence[Area], numbers: list[TypedNumber], kind: str | None) -> NewSheet:
    def area(row: int, column: int, height: int = 1, width: int = 1) -> Area:
        return Area.at(Address(name, row, column), height, width)

    title = f"Reliability of {', '.join(map(str, result))}"
    values: Grid = [[title], *([line] for line in _ADVICE), [], *inputs_table.rows(numbers), []]
    table, first = area(_HEADER_ROW, 1, len(numbers) + 1, len(HEADERS)), _HEADER_ROW + 1
    formulas = []
    for row, number in enumerate(numbers, first):
        # As formulas, so that the address follows the input when rows are inserted above it.
        cell, prefix = _reference(Area.at(number.cell)), sheet_prefix(number.cell.sheet).replace('"', '""')
        formulas += [(row, 2, f'="{prefix}"&ADDRESS(ROW({cell}),COLUMN({cell}),4)'), (row, 3, f"={cell}")]
        values[row - 1][1:3] = None, None
    values.append(["The result is a (choose one)", kind])
    kind_cell = area(len(values), 2)
    cells = ",".join(map(_reference, result))
    call = f"=REL_SHEET({cells if len(result) == 1 else f'({cells})'},{_absolute(kind_cell)},{_absolute(table)}"
    formats = [(area(first, HEADERS.index("effect") + 1, len(numbers)), inputs_table.EFFECT_FORMAT)]
    for item, numbers_format in _ITEMS.items():
        values.append([item])
        formulas.append((len(values), 2, f'{call},"{item}")'))
        formats.append((area(len(values), 2), numbers_format))

    offers = [
        *((area(first, column, len(numbers)), names) for column, names in LISTS.items()),
        (kind_cell, tuple(KINDS)),
    ]
    lists = [
        (cells, area(first, column, len(names))) for column, (cells, names) in enumerate(offers, _FIRST_LIST_COLUMN)
    ]
    grid = to_grid(
        [*values, *[[]] * (max(source.bottom for _, source in lists) - len(values)), [None] * lists[-1][1].right]
    )
    grid[_HEADER_ROW - 1][_FIRST_LIST_COLUMN - 1] = "Lists"
    for (_, source), (_, names) in zip(lists, offers, strict=True):
        for place, entry in zip(source, names, strict=True):
            grid[place.row - 1][place.column - 1] = entry
    to_fill = area(first, inputs_table.FIRST_TO_FILL, len(numbers), len(HEADERS) - inputs_table.FIRST_TO_FILL + 1)
    headings = [area(1, 1), area(_HEADER_ROW, 1, 1, _FIRST_LIST_COLUMN), area(kind_cell.top + 1, 1, 1, 2)]
    widths = (*inputs_table.WIDTHS, 8, 8, 26, 14, 14)
    return NewSheet(name, grid[:-1], formulas, lists, headings, [to_fill, kind_cell], formats, widths)


def report(selected: Reference) -> bytes:
    """Of the REL_SHEET formula in the selected cells, or else of the one on their sheet."""
    host = open_book(selected, XLREL)
    try:
        cell, call = _the_call(host, selected.areas[0])
        host.caller = Area.at(cell)
        return report_of(*_study_of(host, call))
    except NotAvailable as early:
        raise InputError(f"{early} Recalculate the workbook first.") from None
    except NotComputable as obstacle:
        raise InputError(f"The formula cannot be read here: {obstacle}.") from None


def _the_call(host: OpenBook, selected: Area) -> tuple[Address, Call]:
    for area in (selected, Area(selected.sheet, 1, 1, LAST_ROW, LAST_COLUMN)):
        host.need_formulas(area)
        cells = [c for c in formulas_in(host.book, area) if "REL_SHEET" in host.book.formula(c).text.upper()]
        calls = [
            (cell, node)
            for cell in cells
            for node in walk(resolve(host.book, cell))
            if isinstance(node, Call) and node.name in ("REL_SHEET", "REL_SHEET_FORM") and len(node.args) > 2
        ]
        if len({getattr(arg, "areas", arg) for _, call in calls for arg in call.args[:3]}) > 3:
            raise InputError("There are REL_SHEET formulas of several analyses here: select the one to report.")
        if calls:
            return min(calls, key=lambda found: found[1].name)
    raise InputError("This sheet has no REL_SHEET formula: select the cell with the one to report.")


def _study_of(host: OpenBook, call: Call) -> tuple[Study, str, str]:
    given: dict[str, Any] = {}
    for parameter, arg in zip(FUNCTIONS[call.name].parameters, call.args, strict=False):
        if isinstance(arg, Place):
            given[parameter.name] = arg
        elif parameter.name != "item":
            grid = to_grid(present_value(host, arg))
            cells = [cell for row in grid for cell in row]
            if error := first_error(cells):
                raise InputError(f"{parameter.name} holds {error}: mend that first.")
            if not all(map(is_blank, cells)):
                given[parameter.name] = parameter.kind.read(parameter.name, grid if parameter.kind.whole else cells[0])
    if not isinstance(result := given.get("result"), Place) or not {"kind", "variables"} <= given.keys():
        raise InputError("The formula needs a reference as its result, a kind and a table: mend it first.")
    variables, correlation = given["variables"], given.get("correlation")
    tables = (
        placed_tables(host, variables.areas, None, correlation)
        if isinstance(variables, Place)
        else Tables(variables, None, correlation)
    )
    sheet = OwnSheet(host, result.areas, given["kind"], tables)
    settings = Settings(**{name: given[name] for name in Settings._fields if name in given})
    study = studied(sheet, agreed_problem(sheet), settings)
    return study, str(tables.place or "In the formula"), "As in the formula" if correlation else "None"
