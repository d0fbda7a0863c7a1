"""A workbook as its host sees it, read as far as the tracer needs. The host's values are the authority."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from copy import copy
from dataclasses import replace
from itertools import product

from xlrel.cells import Cell, CellError, Grid
from xlrel.errors import InputError, NotAvailable
from xlrel.formulas.syntax import Call
from xlrel.workbook.add_in import AddIn
from xlrel.workbook.addresses import Address, Area
from xlrel.workbook.book import Book, Formula, Sheet, positions_in
from xlrel.workbook.recalculation import recalculate
from xlrel.workbook.resolving import walk
from xlrel.workbook.results import Recalculation
from xlrel.workbook.sources import CellSource, Formulas, Reference
from xlrel.workbook.tracing.precedents import Precedents, formulas_in

# Formulas are fetched in tiles of this size: few enough trips for a long sheet, and few cells that are not needed.
_TILE_ROWS, _TILE_COLUMNS = 64, 8
_MOST_TILES_OF_AN_AREA, _WIDEST_MERGED_AREA = 16, 64
_LARGEST_UNCUT_AREA = 10_000
# What these read is known only once they are computed.
_COMPUTED_REFERENCES = ("INDIRECT", "OFFSET")


class OpenBook:
    def __init__(self, book: Book, title: str = "", caller: Area | None = None) -> None:
        #: It holds the formulas and the values that were asked for, and maybe more.
        self.book, self.title, self.caller = book, title, caller
        #: Of the file, if the workbook was read from one.
        self.sha256 = ""
        #: The formulas whose value the host does not know, with a clause that says why.
        self.unknown: dict[Address, str] = {}
        #: Those that could not be computed, so that their stored value stands, with a clause that says why.
        self.kept: dict[Address, str] = {}
        #: What computing the formulas warned of, where that was done here.
        self.warnings: dict[Address, list[str]] = {}

    def prepare(self, result: Iterable[Area]) -> None:
        """Told of a result before its precedents are asked for."""

    def need_formulas(self, area: Area) -> None:
        """Have the formulas of the area in the book, without computing any."""

    def need_values(self, areas: Iterable[Area]) -> None:
        raise NotImplementedError

    def grid(self, area: Area) -> Grid:
        """The values of an area as far as it is filled, with dates as dates where the host shows which they are."""
        self.need_values([area])
        sheet = self.book.sheet(area.sheet)
        if area.size > _LARGEST_UNCUT_AREA:
            rows, columns = zip((area.top, area.left), *positions_in(area, sheet.values), strict=True)
            area = Area(area.sheet, area.top, area.left, max(rows), max(columns))
        cells = [self.book.as_shown(cell) for cell in area]
        return [cells[start : start + area.width] for start in range(0, len(cells), area.width)]

    def refuse_the_caller(self, areas: Iterable[Area]) -> None:
        if self.caller and any(area.overlap(self.caller) for area in areas):
            raise calling_cell_error(self.caller.first)


def calling_cell_error(cell: Address) -> InputError:
    return InputError(
        f"{cell} holds this formula, and is also among the cells that it reads, which is a circular reference: "
        "put the formula in a cell that neither the result nor the table of variables depends on."
    )


def open_book(reference: Reference, add_in: AddIn) -> OpenBook:
    if isinstance(reference.source, Book):
        return FileBook(reference.source, caller=reference.caller)
    return LiveBook(reference.source, add_in, reference.caller)


class LiveBook(OpenBook):
    """A workbook that is open in Excel or Calc."""

    def __init__(self, source: CellSource, add_in: AddIn, caller: Area | None = None) -> None:
        outline = source.outline()
        book = Book(add_in, {name.casefold(): Sheet(name) for name in outline.sheets}, date_1904=outline.date_1904)
        for scope, name, definition in outline.names:
            book.names[scope and scope.casefold(), name.casefold()] = definition.removeprefix("=")
        for name, table in outline.tables:
            book.tables[name.casefold()] = table._replace(columns=[column.casefold() for column in table.columns])
        super().__init__(book, outline.title, caller)
        self._source = source
        self._with_formulas: set[Area] = set()
        self._with_values: set[Area] = set()

    def need_formulas(self, area: Area) -> None:
        if missing := [tile for tile in _tiles(area) if tile not in self._with_formulas]:
            self._with_formulas.update(missing)
            for tile, formulas in zip(missing, self._source.formulas(missing), strict=True):
                self._keep_formulas(tile, formulas)

    def _keep_formulas(self, tile: Area, formulas: Formulas) -> None:
        sheet = self.book.sheet(tile.sheet)
        in_arrays = {cell[1:] for array in formulas.arrays for cell in array.extent}
        for row, texts in enumerate(formulas.rows, tile.top):
            for column, text in enumerate(texts, tile.left):
                if text and (row, column) not in in_arrays:
                    sheet.formulas[row, column] = Formula(text.removeprefix("="), (row, column))
        for extent, text, dynamic in formulas.arrays:
            anchor = extent.first[1:]
            obstacle = "it is a what-if data table" if text.lstrip("=").startswith("TABLE(") else ""
            sheet.formulas[anchor] = Formula(text.removeprefix("="), anchor, extent, dynamic, obstacle)
            sheet.array_anchors.update(dict.fromkeys((cell[1:] for cell in extent), anchor))

    def need_values(self, areas: Iterable[Area]) -> None:
        missing = [area for area in dict.fromkeys(areas) if area not in self._with_values]
        if not missing:
            return
        self.refuse_the_caller(missing)
        self._with_values.update(missing)
        blocks = list(_merged(missing))
        for block, rows in zip(blocks, self._source.values(blocks), strict=True):
            sheet = self.book.sheet(block.sheet)
            for row, cells in enumerate(rows, block.top):
                for column, cell in enumerate(cells, block.left):
                    if cell is not None:
                        sheet.values[row, column] = float(cell) if type(cell) is int else cell
            for position in positions_in(block, sheet.formulas):
                if position not in sheet.values:
                    raise NotAvailable(f"{Address(block.sheet, *position)} has not been calculated yet.")


def _tiles(area: Area) -> list[Area]:
    """The tiles that cover an area; or the area itself, if it is vast."""
    rows = range((area.top - 1) // _TILE_ROWS * _TILE_ROWS + 1, area.bottom + 1, _TILE_ROWS)
    columns = range((area.left - 1) // _TILE_COLUMNS * _TILE_COLUMNS + 1, area.right + 1, _TILE_COLUMNS)
    if len(rows) * len(columns) > _MOST_TILES_OF_AN_AREA:
        return [area]
    return [Area(area.sheet, r, c, r + _TILE_ROWS - 1, c + _TILE_COLUMNS - 1) for r, c in product(rows, columns)]


def _merged(areas: Iterable[Area]) -> Iterator[Area]:
    """The same cells as fewer areas: first runs down each column, then equal runs side by side."""
    spans: dict[tuple[str, int], list[tuple[int, int]]] = defaultdict(list)
    for area in areas:
        if area.width > _WIDEST_MERGED_AREA:
            yield area
            continue
        for column in range(area.left, area.right + 1):
            spans[area.sheet, column].append((area.top, area.bottom))
    columns: dict[tuple[str, int, int], list[tuple[int, int]]] = defaultdict(list)
    for (sheet, column), rows in spans.items():
        for top, bottom in _runs(rows):
            columns[sheet, top, bottom].append((column, column))
    for (sheet, top, bottom), sides in columns.items():
        yield from (Area(sheet, top, left, bottom, right) for left, right in _runs(sides))


def _runs(spans: list[tuple[int, int]]) -> list[tuple[int, int]]:
    runs: list[tuple[int, int]] = []
    for start, end in sorted(spans):
        if runs and start <= runs[-1][1] + 1:
            runs[-1] = (runs[-1][0], max(end, runs[-1][1]))
        else:
            runs.append((start, end))
    return runs


class FileBook(OpenBook):
    """A workbook that was read from a file. The engine computes the cells that are asked for, and only those."""

    def __init__(self, saved: Book, title: str = "", caller: Area | None = None, trusts_stored: bool = False) -> None:
        """With `trusts_stored`, a value that a spreadsheet program stored goes before the one that is computed here."""
        sheets = {key: copy(sheet) for key, sheet in saved.sheets.items()}
        for sheet in sheets.values():
            sheet.values = dict(sheet.values)
        super().__init__(replace(saved, sheets=sheets), title, caller)
        self.saved, self._trusts_stored = saved, trusts_stored and not saved.has_placeholders
        #: What the engine makes of each cell that a formula fills.
        self.fresh: dict[Address, Cell] = {}
        self._computed: set[Address] = set()

    def prepare(self, result: Iterable[Area]) -> None:
        self.need_values(result)

    def need_values(self, areas: Iterable[Area]) -> None:
        areas = [area for area in areas if not self._computed.issuperset(formulas_in(self.saved, area))]
        if not areas:
            return
        found = Precedents(self.saved, areas)
        self.refuse_the_caller(found.areas)
        part = self._part(found)
        self._computed.update(cell for cell, _ in part.formulas())
        result = self._with_stand_ins(part, found)
        self.fresh.update(result.values)
        self.unknown.update(result.uncomputed)
        self.warnings.update(result.warnings)
        for cell, value in result.values.items():
            if not self._trusts_stored or self.saved.stored(cell) is None:
                self.book.sheet(cell.sheet).values[cell[1:]] = value
        for cell, reason in result.reasons.items():
            if isinstance(error := self.book.stored(cell), CellError):
                self.book.sheet(cell.sheet).values[cell[1:]] = CellError(error.code, reason)
        for cell, extent in result.extents.items():
            if extent != (formula := self.book.formula(cell)).extent:  # it spills further than it did, or less far
                sheet = self.book.sheet(cell.sheet)
                sheet.formulas = sheet.formulas | {cell[1:]: formula._replace(extent=extent)}
                vars(sheet).pop("array_anchors", None)

    def _with_stand_ins(self, part: Book, found: Precedents) -> Recalculation:
        """A formula that cannot be computed gives way to its stored value, so that what depends on it can be."""
        in_circles = {cell for circle in found.circles for cell in circle}
        while True:
            result = recalculate(part)
            causes = {cell: why for cell, why in result.uncomputed.items() if cell not in result.spoiled_by}
            first = {cell: why for cell, why in causes.items() if cell in in_circles} or causes
            usable = {cell: why for cell, why in first.items() if self.saved.saved_result(cell) is not None}
            if not usable:
                return result
            self.kept.update(usable)
            others = [cell for cell, _ in part.formulas() if cell not in usable]
            part = extract(part, (sheet.used for sheet in (*part.sheets.values(), *part.linked.values())), others)

    def _part(self, found: Precedents) -> Book:
        saved = self.saved
        calls = (node for tree in found.trees.values() for node in walk(tree) if isinstance(node, Call))
        if not any(call.name in _COMPUTED_REFERENCES for call in calls):
            return extract(saved, found.areas, found.formulas)
        # Any cell may be read. Other analyses of a sheet are left out, as they would each do the same again.
        analyses = [name for name, function in saved.add_in.functions.items() if function.references]
        others = (
            cell for cell, formula in saved.formulas() if not any(name in formula.text.upper() for name in analyses)
        )
        everything = (sheet.used for sheet in (*saved.sheets.values(), *saved.linked.values()))
        return extract(saved, everything, {*found.formulas, *others})


def extract(book: Book, areas: Iterable[Area], formulas: Iterable[Address]) -> Book:
    """A workbook with the values of these areas alone, and with these formulas."""
    parts = {
        sheet.name: Sheet(sheet.name, hidden_rows=sheet.hidden_rows)
        for sheet in (*book.sheets.values(), *book.linked.values())
    }
    for cell in formulas:
        parts[cell.sheet].formulas[cell[1:]] = book.formula(cell)
    filled = (
        formula.extent or Area.at(Address(name, *at))
        for name, part in parts.items()
        for at, formula in part.formulas.items()
    )
    for area in (*areas, *filled):
        sheet, part = book.sheet(area.sheet), parts[area.sheet]
        part.values.update({position: sheet.values[position] for position in positions_in(area, sheet.values)})
        part.dates.update(positions_in(area, sheet.dates))
    sheets, linked = ({key: parts[s.name] for key, s in group.items()} for group in (book.sheets, book.linked))
    return replace(book, sheets=sheets, linked=linked, whole=book.whole or book)
