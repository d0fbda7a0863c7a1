"""The verdict at the top of a sheet: red, amber or green, and never a pass on a bad input."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from openpyxl.formatting.rule import FormulaRule
from openpyxl.utils import absolute_coordinate
from openpyxl.worksheet.worksheet import Worksheet

from xlrel.templates.kit import guards, styles
from xlrel.workbook.addresses import Address, Area

CHECK_INPUT, NO_WARNING = "CHECK INPUT", "None"
_WARNED = "Read the warning before you rely on this."


def _fixed(cell: Address) -> str:
    return absolute_coordinate(Area.at(cell).cells_text)


@dataclass
class Banner:
    area: Area
    #: The condition for green.
    good: str
    #: The cells that hold the warnings of the sheet's analyses.
    warnings: list[Address] = field(default_factory=list)

    @property
    def is_faulty(self) -> str:
        return f'LEFT({_fixed(self.area.first)},{len(CHECK_INPUT)})="{CHECK_INPUT}"'

    @property
    def warning_text(self) -> str:
        return "&".join(f'IF({cell}="{NO_WARNING}","",{cell}&" ")' for cell in map(_fixed, self.warnings))

    def write(self, sheet: Worksheet, faults: Sequence[str]) -> None:
        """Each of `faults` is a cell that is empty, or says which input is wrong."""
        cell = sheet.cell(self.area.top, self.area.left)
        verdict = cell.value[1:]
        if self.warnings:
            verdict = f'({verdict})&IF({self.warning_text}="",""," {_WARNED}")'
        if faults:
            verdict = f'IFERROR({verdict},"{CHECK_INPUT}: the verdict in {self.area.first} has no result.")'
        for fault in reversed(faults):
            verdict = f'IF({fault}<>"","{CHECK_INPUT}: "&{fault},{verdict})'
        cell.value = "=" + verdict
        self.paint(sheet)

    def paint(self, sheet: Worksheet) -> None:
        good, is_warned = f"IFERROR({self.good},FALSE)", f'ISNUMBER(FIND("{_WARNED}",{_fixed(self.area.first)}))'
        for condition, fill in (
            (self.is_faulty, styles.BAD_FILL),
            (f"AND({good},{is_warned})", styles.CAUTION_FILL),
            (good, styles.GOOD_FILL),
            ("TRUE", styles.BAD_FILL),
        ):
            sheet.conditional_formatting.add(self.area.cells_text, FormulaRule([condition], stopIfTrue=True, fill=fill))

    def dim(self, sheet: Worksheet, steps: Sequence[Address]) -> None:
        """Strike the results out while they rest on a bad input."""
        if cells := " ".join(run.cells_text for run in guards.runs(steps)):
            sheet.conditional_formatting.add(cells, FormulaRule([self.is_faulty], font=styles.VOID))
