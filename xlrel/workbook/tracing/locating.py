"""From what a user types for a cell or a range to the cells themselves."""

import re
import unicodedata
from collections.abc import Sequence

from xlrel.cells import CellError, Grid, clean, name_key
from xlrel.errors import InputError, suggestion
from xlrel.formulas.syntax import Call
from xlrel.limit_state.variables import Variable
from xlrel.workbook.addresses import Address, Area, parse_area, quoted
from xlrel.workbook.book import Book, positions_in
from xlrel.workbook.resolving import NotComputable, resolve, resolve_text
from xlrel.workbook.tracing.open_books import OpenBook
from xlrel.workbook.tracing.precedents import formulas_in

_PARTS = re.compile(r"(?:'[^']*'|[^,;])+")
# Calc writes $Beam.C10 for Beam!C10.
_CALC_ADDRESS = re.compile(r"\$?(.+)\.(\$?[A-Za-z]{1,3}\$?[0-9]+(?::[$A-Za-z0-9]+)?)")


def locate(host: OpenBook, reference: str, what: str, home: str | None = None) -> Area:
    """A cell, a range, a defined name or a table. Without a sheet it is on `home`, or where it is not empty."""
    book = host.book
    text = reference.strip().removeprefix("=").strip()
    sheet_name, mark, rest = text.rpartition("!")
    if not mark and (dotted := _CALC_ADDRESS.fullmatch(text)) and not any(text.casefold() in key for key in book.names):
        sheet_name, mark, rest = dotted[1], "!", dotted[2]
    sheets = list(book.sheets.values())
    if mark:
        # Excel swallows the first quote of a typed 'My sheet'!A1, and a shell may swallow both.
        spellings: tuple[str, ...] = (sheet_name, sheet_name.strip("'"), sheet_name.strip("'").replace("''", "'"))
        # A Mac may write ä as two characters.
        spellings += tuple(unicodedata.normalize(form, name) for name in spellings for form in ("NFC", "NFD"))
        sheets = [book.sheets[key] for key in map(str.casefold, spellings) if key in book.sheets][:1]
        # Nobody sees the space at the end of a sheet's name.
        sheets = sheets or [s for key, s in book.sheets.items() if key.strip() == spellings[1].strip().casefold()]
        if not sheets:
            nearest = suggestion(sheet_name, (sheet.name for sheet in book.sheets.values()))
            raise InputError(f"{what} is {reference}, but the workbook has no sheet {sheet_name}{nearest}.")
    if rest.casefold() in book.tables:
        table = book.tables[rest.casefold()]
        return Area.at(table.area.first, table.area.height - table.total_rows, table.area.width)
    if parse_area(rest, ""):
        areas = [area for sheet in sheets if (area := parse_area(rest, sheet.name))]
        if len(areas) > 1:
            areas = [area for area in areas if (area.sheet == home if home else _is_filled(host, area))] or areas
    else:
        areas = list(dict.fromkeys(area for sheet in sheets if (area := _named(book, rest, sheet.name))))
        if len(areas) > 1 and home and (own := _named(book, rest, home)):
            areas = [own]
    if not areas:
        nearest = suggestion(rest, (name for _, name in book.names))
        raise InputError(f"{what} is {reference}, which is not a cell, a range or the name of one{nearest}.")
    if len(areas) > 1:
        raise InputError(f"{what} is {reference}, which could be {areas[0]} or {areas[1]}: give the sheet too.")
    return areas[0]


def locate_several(host: OpenBook, references: str, what: str) -> tuple[Area, ...]:
    """One reference, or a few with commas between them. Those with no sheet are on that of the first."""
    try:
        return (locate(host, references, what),)
    except InputError:
        first, *others = _PARTS.findall(references.strip("=() ")) or [""]
        if not others:
            raise
    area = locate(host, first, what)
    return (area, *(locate(host, other, what, area.sheet) for other in others))


def _is_filled(host: OpenBook, area: Area) -> bool:
    host.need_formulas(area)
    if formulas_in(host.book, area):
        return True
    host.need_values([area])
    return bool(positions_in(area, host.book.sheet(area.sheet).values))


def _named(book: Book, name: str, sheet: str) -> Area | None:
    try:
        found = resolve_text(book, f"{quoted(sheet)}!{name}" if "[" not in name else name, Address(sheet, 1, 1))
    except NotComputable:
        return None
    return found if isinstance(found, Area) else None


def locate_cell(host: OpenBook, reference: str, what: str, home: str | None = None) -> Address:
    area = locate(host, reference, what, home)
    if area.size > 1:
        raise InputError(f"{what} is {reference}, which has {area.size:,} cells, but it must be one.")
    return area.first


def table_values(host: OpenBook, area: Area, given: Grid | None = None) -> Grid:
    """A table's values, unless they are given. In a column headed "cell", the formula =B3 stands for B3."""
    host.refuse_the_caller([area])
    host.need_formulas(area)
    grid = [list(row) for row in given or host.grid(area)]
    pointing: set[int] = set()
    for row, cells in enumerate(grid, area.top):
        for i, value in enumerate(cells):
            cell = Address(area.sheet, row, area.left + i)
            if isinstance(value, str):
                pointing |= {i} if name_key(value) == "cell" else set()
            elif i in pointing and (target := pointed_at(host.book, cell)):
                cells[i] = f"{quoted(target.sheet)}!{target.cells_text}"
            elif cell in host.unknown:
                raise InputError(f"{cell} cannot be computed: {host.unknown[cell]}.")
            elif isinstance(value, CellError):
                raise InputError(f"{cell} holds {value}: {value.message or 'a table must hold no error.'}")
    return grid


def pointed_at(book: Book, cell: Address) -> Area | None:
    try:
        target = resolve(book, cell) if cell[1:] in book.sheet(cell.sheet).formulas else None
    except NotComputable:
        return None
    while isinstance(target, Call) and target.name in ("+", "()") and len(target.args) == 1:  # as in =+B3
        target = target.args[0]
    return target if isinstance(target, Area) else None


def input_cell(host: OpenBook, name: str, reference: str, table: Area | None, home: str) -> Address:
    """The cell in a variable's `cell` column, or the one that its name is defined as. `home` is the result's sheet."""
    if not reference:
        if not any(defined == name.casefold() for _, defined in host.book.names):
            nearest = suggestion(name, (defined for _, defined in host.book.names))
            raise InputError(f"{name} is not a defined name{nearest}: give its input in a column headed cell.")
        return locate_cell(host, name, f"The variable {name}", home)
    # An address with no sheet is on the table's sheet, unless that is plainly not an input.
    text = reference if "!" in reference else clean(reference)
    cell = locate_cell(host, text, f"The cell of {name}", table.sheet if table else home)
    if table and parse_area(text.removeprefix("="), "") and (cell in table or not _is_filled(host, Area.at(cell))):
        return cell._replace(sheet=home)
    return cell


def input_cells(host: OpenBook, variables: Sequence[Variable], table: Area | None, home: str) -> list[Address]:
    cells: dict[Address, str] = {}
    for variable in variables:
        cell = input_cell(host, variable.name, variable.cell, table, home)
        if cell in cells:
            raise InputError(f"{cells[cell]} and {variable.name} both point at {cell}, but each needs its own cell.")
        host.need_formulas(Area.at(cell))
        if cell[1:] in host.book.sheet(cell.sheet).array_anchors:
            raise InputError(
                f"{variable.name} points at {cell}, which an array formula fills: give it a cell of its own."
            )
        cells[cell] = variable.name
    return list(cells)
