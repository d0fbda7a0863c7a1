"""The document that is open in Calc, as the tracer reads it."""

from collections.abc import Callable, Sequence
from typing import Any

from xlrel.cells import Grid
from xlrel.hosts.libreoffice.excel_syntax import translated
from xlrel.workbook.addresses import Area
from xlrel.workbook.book import Table
from xlrel.workbook.sources import ArrayFormula, Formulas, Outline, Reference

Ask = Callable[[str, Sequence[Area]], Any]


def reference(ask: Ask, area: list[Any], values: Grid | None) -> Reference:
    return Reference(CalcSource(ask), (Area(*area),), values=values)


class CalcSource:
    def __init__(self, ask: Ask) -> None:
        self._ask = ask

    def outline(self) -> Outline:
        told = self._ask("outline", [])
        names = [(scope, name, translated(text, row, column)) for scope, name, text, row, column in told["names"]]
        tables = [(name, Table(Area(*area), *rest)) for name, area, *rest in told["tables"]]
        return Outline(told["title"], told["sheets"], names, tables, told["date_1904"])

    def formulas(self, areas: Sequence[Area]) -> list[Formulas]:
        return list(map(_formulas, areas, self._ask("formulas", areas)))

    def values(self, areas: Sequence[Area]) -> list[Grid]:
        return self._ask("values", areas)


def _formulas(area: Area, told: dict[str, Any]) -> Formulas:
    rows: list[list[str]] = []
    for row, column, text in sorted(told["plain"]):
        rows += ([] for _ in range(row - area.top + 1 - len(rows)))
        rows[-1] += [*[""] * (column - area.left - len(rows[-1])), translated(text)]
    return Formulas(rows, [ArrayFormula(Area(*extent), translated(text)) for extent, text in told["arrays"]])
