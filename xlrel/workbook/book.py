"""A workbook in memory: what it holds, not how it looks."""

from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass, field, replace
from datetime import datetime, timedelta
from functools import cache, cached_property
from itertools import pairwise
from typing import NamedTuple, TypeAlias

from xlrel.cells import Cell
from xlrel.workbook.add_in import AddIn
from xlrel.workbook.addresses import Address, Area, parse_area, split_sheet

Position: TypeAlias = tuple[int, int]
# Excel counts a 29 February 1900, which never was.
_FIRST_OF_MARCH_1900, _LAST_SERIAL = 61, 2_957_003


def positions_in(area: Area, positions: Collection[Position]) -> list[Position]:
    """Those of the positions that lie in the area, by going through whichever is smaller."""
    if area.size <= len(positions):
        return [cell[1:] for cell in area if cell[1:] in positions]
    return sorted(p for p in positions if area.top <= p[0] <= area.bottom and area.left <= p[1] <= area.right)


class Formula(NamedTuple):
    text: str
    #: The cell that the text was written for: a shared formula's first cell.
    origin: Position
    #: The cells that an array formula fills.
    extent: Area | None = None
    #: Whether it spills as far as its result reaches.
    dynamic: bool = False
    #: Why the file does not hold a formula that can be computed, if so.
    obstacle: str = ""


@dataclass
class Sheet:
    name: str
    #: Constants, and the stored results of formulas.
    values: dict[Position, Cell] = field(default_factory=dict)
    formulas: dict[Position, Formula] = field(default_factory=dict)
    #: The cells whose format shows a number as a date or a time.
    dates: set[Position] = field(default_factory=set)
    hidden_rows: set[int] = field(default_factory=set)
    #: The sheet's part in the file, its XML, and the offsets of the cells and rows in that.
    part: str = ""
    xml: bytes = b""
    cell_offsets: dict[Position, int] = field(default_factory=dict)
    row_offsets: dict[int, int] = field(default_factory=dict)

    @cached_property
    def array_anchors(self) -> dict[Position, Position]:
        """The first cell of the array formula that fills each cell."""
        extents = [(anchor, formula.extent) for anchor, formula in self.formulas.items() if formula.extent]
        return {(cell.row, cell.column): anchor for anchor, extent in extents for cell in extent}

    @cached_property
    def used(self) -> Area:
        rows, columns = zip((1, 1), *self.values, *self.formulas, *self.array_anchors, strict=True)
        return Area(self.name, 1, 1, max(rows), max(columns))

    @cached_property
    def rows_with_text(self) -> set[int]:
        return {row for (row, _), value in self.values.items() if type(value) is str}

    @cached_property
    def ascends(self) -> Callable[[Area], bool]:
        """Whether an area holds typed numbers alone, from its first cell on, each above the one before."""

        @cache
        def test(area: Area) -> bool:
            if positions_in(area, self.formulas) or positions_in(area, self.array_anchors):
                return False
            filled = positions_in(area, self.values)
            numbers = [x for position in filled if type(x := self.values[position]) is float]
            is_unbroken = bool(filled) and sum(filled[-1]) - area.top - area.left == len(numbers) - 1
            return is_unbroken and all(a < b for a, b in pairwise(numbers))

        return test


class Table(NamedTuple):
    area: Area
    columns: list[str]
    header_rows: int
    total_rows: int


@dataclass
class Book:
    """Sheets, names and tables are keyed in case-folded form, as Excel ignores their case."""

    add_in: AddIn
    sheets: dict[str, Sheet] = field(default_factory=dict)
    #: Definitions by (the sheet that a name is local to, or None; the name).
    names: dict[tuple[str | None, str], str] = field(default_factory=dict)
    tables: dict[str, Table] = field(default_factory=dict)
    #: The values last saved from other workbooks, by "[1]sheet".
    linked: dict[str, Sheet] = field(default_factory=dict)
    #: The file that each link number stands for.
    links: dict[str, str] = field(default_factory=dict)
    date_1904: bool = False
    rounds_as_shown: bool = False
    #: Whether the file asks to be recalculated on opening, as libraries do that store 0 or nothing for each formula.
    has_placeholders: bool = False
    #: The workbook of which this one is an extract, if it is one.
    whole: "Book | None" = None

    def __post_init__(self) -> None:
        self._by_name: dict[str, Sheet] = {}

    def sheet(self, name: str) -> Sheet:
        """A sheet of this workbook or of a linked one, by the exact name that an address holds."""
        if name not in self._by_name:
            self._by_name = {sheet.name: sheet for sheet in (*self.sheets.values(), *self.linked.values())}
        return self._by_name[name]

    def formulas(self) -> Iterator[tuple[Address, Formula]]:
        for sheet in self.sheets.values():
            for (row, column), formula in sheet.formulas.items():
                yield Address(sheet.name, row, column), formula

    def named_cells(self) -> Iterator[tuple[str, Address]]:
        """The defined names that stand for one cell each."""
        for (_, name), definition in self.names.items():
            sheet, cells = split_sheet(definition)
            home = self.sheets.get((sheet or "").casefold())
            if home and (area := parse_area(cells, home.name)) and area.size == 1:
                yield name, area.first

    def stored(self, cell: Address) -> Cell:
        return self.sheet(cell.sheet).values.get(cell[1:])

    def saved_result(self, cell: Address) -> Cell:
        """What a spreadsheet program stored for a formula; None if the file has nothing there, or a placeholder."""
        value = self.stored(cell)
        return None if self.has_placeholders and value in (0.0, "") else value

    def as_shown(self, cell: Address) -> Cell:
        value = self.stored(cell)
        return self.as_date(value) if type(value) is float and cell[1:] in self.sheet(cell.sheet).dates else value

    def as_date(self, serial: float) -> datetime:
        """Beyond the calendar, its nearer end."""
        start = datetime(1904, 1, 1) if self.date_1904 else datetime(1899, 12, 30 + (serial < _FIRST_OF_MARCH_1900))
        return start + timedelta(seconds=round(86_400 * min(max(serial, 0), _LAST_SERIAL)))

    def formula_cell(self, cell: Address) -> Address | None:
        """The cell whose formula gives this one its value: itself, or the first of its array."""
        sheet = self.sheet(cell.sheet)
        position = cell[1:] if cell[1:] in sheet.formulas else sheet.array_anchors.get(cell[1:])
        return Address(cell.sheet, *position) if position else None

    def formula(self, cell: Address) -> Formula:
        return self.sheet(cell.sheet).formulas[cell[1:]]

    def clipped(self, area: Area) -> Area:
        """Whole rows, whole columns and other vast ranges, cut to the part of the sheet that is in use."""
        if area.height < 100_000 and area.width < 16_000 and area.size < 1_000_000:
            return area
        used = self.sheet(area.sheet).used
        bottom, right = max(area.top, min(area.bottom, used.bottom)), max(area.left, min(area.right, used.right))
        return replace(
            area, bottom=bottom if area.height > 1000 else area.bottom, right=right if area.width > 1000 else area.right
        )
