"""The tests behind CHECK INPUT: no verdict passes while one that its sheet depends on fails."""

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from xlrel.templates.kit.rules import DATE_SERIALS, Rule
from xlrel.workbook.addresses import LAST_ROW, Address, Area, column_letters, column_number, sheet_prefix


class Guard(NamedTuple):
    """A test of one cell, or of a column of them, which takes in any row that the user inserts."""

    area: Area
    label: str
    #: A formula that is 1 for each sound cell.
    holds: str
    #: A formula for the text that follows the address and the label.
    complaint: str

    @property
    def faults(self) -> str:
        """A formula that counts the cells at fault. A test that cannot be made counts as failed."""
        count = f"1-{self.holds}" if self.area.size == 1 else f"SUMPRODUCT(1-{self.holds})"
        return f"IFERROR({count},1)"

    @property
    def message(self) -> str:
        """A formula that names the first cell at fault."""
        cells, column = str(self.area), sheet_prefix(self.area.sheet) + column_letters(self.area.left)
        row = f"ROW({cells})"
        if self.area.size > 1:
            # The test itself fails only if a cell holds an error.
            row = f"IFERROR({_first_row(cells, self.holds)},{_first_row(cells, f'(1-ISERROR({cells}))')})"
        label = f" ({self.label}) " if self.label else " "
        return f"IFERROR({text(column)}&{row},{text(str(self.area))})&{text(label)}&{self.complaint}"


def _first_row(cells: str, holds: str) -> str:
    return f"SUMPRODUCT(MIN(ROW({cells})+{LAST_ROW}*{holds}))"


def text(words: str) -> str:
    return '"' + words.replace('"', '""') + '"'


def over_rows(formula: str, area: Area) -> str:
    """B# stands for column B, in all the rows of the area."""

    def column(match: re.Match[str]) -> str:
        return str(Area.at(Address(area.sheet, area.top, column_number(match[1])), area.height))

    return re.sub(r"\b([A-Z])#", column, formula)


def of_input(area: Area, label: str, rule: Rule) -> Iterator[Guard]:
    cells, complaint = str(area), text(f"must be {rule.wanted}.")
    if area.size == 1:
        complaint = f'IF(ISBLANK({cells}),"is blank, but it ","")&{complaint}'
    yield Guard(area, label, over_rows(rule.holds(cells), area), complaint)
    if rule.admits_dates:
        # No limit tells a date from a number here. Every function of xlrel refuses a cell that shows one.
        unlike = f"({cells}<{DATE_SERIALS[0]})+({cells}>{DATE_SERIALS[1]})"
        holds = f"(({unlike}+ISNUMBER(REL_LAPLACE({cells})))>0)*1"
        yield Guard(area, label, holds, text("holds a date, or xlrel is not running."))


def of_steps(cells: Iterable[Address]) -> list[Guard]:
    complaint = text("holds an error. Explain, in xlrel's menu, gives the reason.")
    return [Guard(run, "", f"(1-ISERROR({run}))", complaint) for run in runs(cells)]


def runs(cells: Iterable[Address]) -> list[Area]:
    """The unbroken runs of cells down a column, from the top of each sheet."""
    found: list[Area] = []
    for cell in sorted(cells, key=lambda cell: (cell.sheet, cell.column, cell.row)):
        if found and Address(cell.sheet, cell.row - 1, cell.column) in found[-1]:
            found[-1] = found[-1].hull(Area.at(cell))
        else:
            found.append(Area.at(cell))
    return sorted(found, key=lambda run: run.first)
