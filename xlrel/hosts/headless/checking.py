"""Check tables in a workbook, and stored values that a recalculation no longer gives."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from xlrel.cells import is_blank, name_key, shown
from xlrel.errors import InputError, RangeError
from xlrel.functions import Cell
from xlrel.functions.machinery.number_text import to_number
from xlrel.workbook.addresses import Address
from xlrel.workbook.book import Sheet
from xlrel.workbook.results import Recalculation
from xlrel.workbook.stored_values import agree, rounding_noise, unsteady_cells

_HEADERS = {
    "printed": "printed",
    "published": "printed",
    "expected": "printed",
    "computed": "computed",
    "tolerance": "tolerance",
    "right": "right",
    "verdict": "verdict",
}
_PASSING = ("ok", "pass", "known_slip", "true", "yes", "agree", "match", "✓")


class Check(NamedTuple):
    cell: Address
    label: str
    #: Empty if the check passes.
    failure: str
    is_slip: bool


def checks(result: Recalculation) -> Iterator[Check]:
    """The rows of every table that has the headers Printed (or Expected), Computed and Tolerance."""
    for sheet in result.book.sheets.values():
        tables = _header_rows(sheet)
        for header, columns in tables.items():
            gap = 0
            for row in range(header + 1, sheet.used.bottom + 1):
                cells = {role: result.value(Address(sheet.name, row, column)) for role, column in columns.items()}
                gap = gap + 1 if all(map(is_blank, cells.values())) else 0
                if row in tables or gap > 2:
                    break
                if not (is_blank(cells["printed"]) and is_blank(cells["computed"])):
                    left = (result.value(Address(sheet.name, row, c)) for c in range(1, min(columns.values())))
                    label = ", ".join(text for text in left if isinstance(text, str))
                    cell = Address(sheet.name, row, columns["computed"])
                    yield Check(cell, label, _failure(cells), not is_blank(cells.get("right")))


def _header_rows(sheet: Sheet) -> dict[int, dict[str, int]]:
    rows: dict[int, dict[str, int]] = defaultdict(dict)
    for (row, column), value in sheet.values.items():
        if (
            isinstance(value, str)
            and len(value) < 40
            and (role := _HEADERS.get(name_key(value).removesuffix("_value")))
        ):
            rows[row].setdefault(role, column)
    return {row: roles for row, roles in rows.items() if {"printed", "computed", "tolerance"} <= roles.keys()}


def _failure(cells: dict[str, Cell]) -> str:
    """The numbers are compared here as well, so that a verdict typed over its formula proves nothing."""
    role = "printed" if is_blank(cells.get("right")) else "right"
    wanted, computed = cells[role], cells["computed"]
    differs = f"computed {shown(computed)}, but the {role} value is {shown(wanted)}"
    if is_blank(wanted) or is_blank(computed):
        return f"the {role if is_blank(wanted) else 'computed'} value is blank"
    if isinstance(wanted, str) and isinstance(computed, str) and is_blank(cells["tolerance"]):
        if name_key(wanted) != name_key(computed):
            return differs
    else:
        try:
            gap = abs(to_number("the computed value", computed) - to_number(f"the {role} value", wanted))
            tolerance = 0.0 if is_blank(cells["tolerance"]) else to_number("the tolerance", cells["tolerance"])
        except (InputError, RangeError) as error:
            return str(error).rstrip(".")
        if gap > tolerance * (1 + 1e-9):
            return f"{differs} ± {tolerance:.3g}"
    verdict = cells.get("verdict")
    if not is_blank(verdict) and not name_key(str(verdict)).startswith(_PASSING):
        return f"its verdict is {shown(verdict)}"
    return ""


def stale_cells(result: Recalculation) -> Iterator[tuple[Address, Cell, Cell]]:
    """Each cell whose stored value is not the fresh one, with both. Clocks, dice and the version are left out."""
    book, xlrel_cells = result.book, set(result.xlrel_cells)
    volatile = unsteady_cells(book)
    for cell, fresh in result.values.items():
        stored, source = book.stored(cell), book.formula_cell(cell)
        if stored is None or source is None or source in volatile:
            continue
        noise = 0.0 if source in xlrel_cells else rounding_noise(book.formula(source))
        if not agree(stored, fresh, noise):
            yield cell, stored, fresh
