"""From what a user types for a cell or a range to the cells themselves."""

from collections.abc import Sequence

from xlrel.cells import CellError, Grid, clean, name_key
from xlrel.errors import InputError, suggestion
from xlrel.limit_state.variables import Variable
from xlrel.workbook.addresses import Address, Area, parse_area, quoted
from xlrel.workbook.book import Book
from xlrel.workbook.recalculation import recalculate
from xlrel.workbook.resolving import NotComputable, resolve, resolve_text
from xlrel.workbook.tracing.precedents import Precedents, positions_in


def locate(book: Book, reference: str, what: str, home: str | None = None) -> Area:
    """A cell, a range, a defined name or a table. Without a sheet it is on `home`, or where it is not empty."""
    text = reference.strip().removeprefix("=").strip()
    sheet_name, mark, rest = text.rpartition("!")
    sheets = list(book.sheets.values())
    if mark:
        # Excel swallows the first quote of a typed 'My sheet'!A1, and a shell may swallow both.
        spellings = (sheet_name, sheet_name.strip("'"), sheet_name.strip("'").replace("''", "'"))
        sheets = [book.sheets[key] for key in map(str.casefold, spellings) if key in book.sheets][:1]
        if not sheets:
            nearest = suggestion(sheet_name, (sheet.name for sheet in book.sheets.values()))
            raise InputError(f"{what} is {reference}, but the workbook has no sheet {sheet_name}{nearest}.")
    if rest.casefold() in book.tables:
        table = book.tables[rest.casefold()]
        return Area.at(table.area.first, table.area.height - table.total_rows, table.area.width)
    if parse_area(rest, ""):
        areas = [area for sheet in sheets if (area := parse_area(rest, sheet.name))]
        if len(areas) > 1:
            areas = [area for area in areas if (area.sheet == home if home else _is_filled(book, area))] or areas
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


def _is_filled(book: Book, area: Area) -> bool:
    sheet = book.sheet(area.sheet)
    return any(positions_in(area, sheet.values)) or any(positions_in(area, sheet.formulas))


def _named(book: Book, name: str, sheet: str) -> Area | None:
    try:
        found = resolve_text(book, f"{quoted(sheet)}!{name}" if "[" not in name else name, Address(sheet, 1, 1))
    except NotComputable:
        return None
    return found if isinstance(found, Area) else None


def locate_cell(book: Book, reference: str, what: str, home: str | None = None) -> Address:
    area = locate(book, reference, what, home)
    if area.size > 1:
        raise InputError(f"{what} is {reference}, which has {area.size:,} cells, but it must be one.")
    return area.first


def table_values(book: Book, area: Area) -> Grid:
    """The fresh values of a table. In a column headed "cell", a formula such as =B3 stands for its address."""
    pointers: dict[Address, str] = {}
    sheet = book.sheet(area.sheet)
    if area.size > 10_000:  # whole columns or rows
        filled = (position for cells in (sheet.values, sheet.formulas) for position in positions_in(area, cells))
        rows, columns = zip((area.top, area.left), *filled, strict=True)
        area = Area(area.sheet, area.top, area.left, max(rows), max(columns))
    for row, column in positions_in(area, sheet.values):
        if isinstance(header := sheet.values[row, column], str) and name_key(header) == "cell":
            for position in positions_in(Area(area.sheet, row, column, area.bottom, column), sheet.formulas):
                cell = Address(area.sheet, *position)
                try:
                    if isinstance(target := resolve(book, cell), Area) and not isinstance(
                        book.stored(target.first), str
                    ):
                        pointers[cell] = f"{quoted(target.sheet)}!{target.cells_text}"
                except NotComputable:
                    continue  # reported below, with the other cells
    result = recalculate(Precedents(book, [area]).extract())
    result.values.update(pointers)
    for cell, obstacle in result.uncomputed.items():
        if cell in area:
            raise InputError(f"{cell} cannot be computed: {obstacle}.")
    grid = result.grid(area)
    for cell, value in zip(area, (value for row in grid for value in row), strict=True):
        if isinstance(value, CellError):
            raise InputError(f"{cell} holds {value}: {result.reason(cell, value.code)}")
    return grid


def input_cells(book: Book, variables: Sequence[Variable], table: Area, margin: Address) -> list[Address]:
    """Each variable's cell: the one in its `cell` column, or the one that its name is defined as."""
    cells: dict[Address, str] = {}
    for variable in variables:
        if variable.cell:
            cell = _pointed_cell(book, variable, table, margin)
        elif any(name == variable.name.casefold() for _, name in book.names):
            cell = locate_cell(book, variable.name, f"The variable {variable.name}", margin.sheet)
        else:
            nearest = suggestion(variable.name, (name for _, name in book.names))
            raise InputError(f"{variable.name} is not a defined name{nearest}: give its input in a column headed cell.")
        if cell in cells:
            raise InputError(f"{cells[cell]} and {variable.name} both point at {cell}, but each needs its own cell.")
        if cell[1:] in book.sheet(cell.sheet).array_anchors:
            raise InputError(
                f"{variable.name} points at {cell}, which an array formula fills: give it a cell of its own."
            )
        cells[cell] = variable.name
    return list(cells)


def _pointed_cell(book: Book, variable: Variable, table: Area, margin: Address) -> Address:
    """An address with no sheet is on the table's sheet, unless that is plainly not an input."""
    what = f"The cell of {variable.name}"
    cell = locate_cell(book, variable.cell if "!" in variable.cell else clean(variable.cell), what, table.sheet)
    if parse_area(clean(variable.cell), "") and (cell in table or not _is_filled(book, Area.at(cell))):
        return cell._replace(sheet=margin.sheet)
    return cell
