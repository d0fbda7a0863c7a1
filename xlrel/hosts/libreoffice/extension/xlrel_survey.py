"""What a document holds at one moment: its calls, and the cells that they point at. No cell is computed for it."""

from __future__ import annotations

import re
from collections.abc import Iterator
from functools import cached_property
from typing import Any, NamedTuple

import xlrel_cells
import xlrel_text
from com.sun.star.sheet import CellFlags
from xlrel_text import LONG_PREFIX, Area

_TABLE_COLUMN = re.compile(r"([\w.]+)\[(?:(?P<this_row>\[#This Row\];\s*)?\[?(?P<column>[^\[\]#]+)\]?|.*)\]")
# A reference that moves with the cell that uses it: its column or its row has no $.
_RELATIVE = re.compile(r"(?:^|[.:])(?:[A-Z]{1,3}\$?|\$[A-Z]{1,3})[0-9]+(?::|$)")
_DEEPEST_NAME = 16


class Place(NamedTuple):
    sheet: str
    row: int
    column: int

    def __str__(self) -> str:
        return xlrel_text.cell_name(*self)


class Call(NamedTuple):
    place: Place
    arguments: list[str]
    #: Whether it goes through the Basic function of its name.
    by_basic: bool


def calls_in(formula: str, name: str, place: Place) -> Iterator[Call]:
    for function, start in xlrel_text.called(formula):
        if function in (name, LONG_PREFIX + name):
            yield Call(place, list(map(xlrel_text.bare, xlrel_text.arguments(formula[start:]))), function == name)


class Survey:
    """Each part is read when it is first needed, and then kept: a survey must not outlive a change."""

    def __init__(self, document: Any) -> None:
        self.document = document
        self._contents: dict[tuple[str, int], dict[tuple[int, int], Any]] = {}
        self._blanks: dict[Area, Place | None] = {}

    @cached_property
    def sheets(self) -> dict[str, Any]:
        return {sheet.Name: sheet for sheet in self.document.Sheets}

    @cached_property
    def names(self) -> dict[tuple[str | None, str], str]:
        scopes = [(None, self.document), *self.sheets.items()]
        return {(scope, named.Name.upper()): named.Content for scope, owner in scopes for named in owner.NamedRanges}

    @cached_property
    def dates(self) -> dict[Place, float | None]:
        return {
            Place(name, *position): serial
            for name, sheet in self.sheets.items()
            for position, serial in xlrel_cells.dates_in(self.document, sheet).items()
        }

    @cached_property
    def serials(self) -> set[float | None]:
        return set(self.dates.values())

    @cached_property
    def rounds_as_shown(self) -> bool:
        return self.document.CalcAsShown

    def _of_kind(self, sheet: str, kinds: int) -> dict[tuple[int, int], Any]:
        if (sheet, kinds) not in self._contents:
            self._contents[sheet, kinds] = xlrel_cells.contents(self.sheets[sheet], kinds)
        return self._contents[sheet, kinds]

    def formulas(self, sheet: str) -> dict[tuple[int, int], str]:
        return self._of_kind(sheet, CellFlags.FORMULA)

    def typed(self, sheet: str) -> dict[tuple[int, int], Any]:
        return self._of_kind(sheet, xlrel_cells.TYPED)

    def calls(self, name: str) -> Iterator[Call]:
        for sheet in self.sheets:
            for position, formula in self.formulas(sheet).items():
                if name in formula.upper():
                    yield from calls_in(formula, name, Place(sheet, *position))
        for (scope, _), formula in self.names.items():
            yield from calls_in(formula, name, Place(scope or next(iter(self.sheets)), 1, 1))

    def first_blank(self, area: Area) -> Place | None:
        if area not in self._blanks:
            typed, formulas = self.typed(area.sheet), self.formulas(area.sheet)
            cells = ((r, c) for r in range(area.top, area.bottom + 1) for c in range(area.left, area.right + 1))
            blanks = (Place(area.sheet, *cell) for cell in cells if cell not in typed and cell not in formulas)
            self._blanks[area] = next(blanks, None)
        return self._blanks[area]

    def spelled_out(self, text: str, place: Place) -> str | None:
        """What a name stands for, and any other text as it is. None for a name whose cells move with its user."""
        for _ in range(_DEEPEST_NAME):
            definition = self.names.get((place.sheet, text.upper())) or self.names.get((None, text.upper()))
            if definition is None:
                return text
            if any(map(_RELATIVE.search, xlrel_text.operands(definition))):
                break
            text = xlrel_text.bare(definition)
        return None

    def area(self, text: str, place: Place) -> Area | None:
        """The cells of a reference, a name or a part of a table, as a formula at `place` means it."""
        text = self.spelled_out(text, place) or ""
        if (column := _TABLE_COLUMN.fullmatch(text)) and column[1].upper() in self._tables:
            return self._part_of_table(column, place)
        area = xlrel_text.area_of(text, place.sheet)
        return area if area and area.sheet in self.sheets else None

    def areas_read(self, formula: str, place: Place, depth: int = _DEEPEST_NAME) -> Iterator[Area]:
        for operand in xlrel_text.operands(formula):
            if area := self.area(operand, place):
                yield area
            elif depth and (definition := self.spelled_out(operand, place)) not in (None, operand):
                yield from self.areas_read(definition or "", place, depth - 1)

    @cached_property
    def _tables(self) -> dict[str, tuple[Area, list[str]]]:
        """The rows of data of each database range, and its headers."""
        tables = {}
        for table in self.document.DatabaseRanges:
            area = xlrel_cells.area_of(table.ReferredCells)
            data = area._replace(top=area.top + table.ContainsHeader, bottom=area.bottom - table.TotalsRow)
            tables[table.Name.upper()] = data, [header.upper() for header in xlrel_cells.column_headers(table)]
        return tables

    def _part_of_table(self, part: re.Match[str], place: Place) -> Area | None:
        area, headers = self._tables[part[1].upper()]
        header = re.sub("'(.)", r"\1", part["column"] or "").upper()
        if header not in headers:
            return None
        column = area.left + headers.index(header)
        area = area._replace(left=column, right=column)
        return area._replace(top=place.row, bottom=place.row) if part["this_row"] else area
