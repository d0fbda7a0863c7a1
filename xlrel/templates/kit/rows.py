"""Writing a sheet row by row: cells, their heights and their names."""

import math
import re
import textwrap
from collections.abc import Sequence
from typing import Any

from openpyxl.styles import Alignment, Font
from openpyxl.workbook.defined_name import DefinedName
from openpyxl.worksheet.worksheet import Worksheet

from xlrel.templates.kit import styles
from xlrel.templates.kit.charts import absolute
from xlrel.templates.kit.wording import with_subscripts
from xlrel.workbook.addresses import Address, Area, column_letters, parse_area, split_sheet

_LINE_POINTS = 13
# Files need a prefix on the functions that came after Excel 2007.
_NEWER = re.compile(r"\b(?=(?:NORM\.S\.DIST|NORM\.S\.INV|NORM\.DIST|NORM\.INV)\()")
_UNPRINTABLE = re.compile("[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]")
_LONGEST_TEXT = 32_767


class Rows:
    def __init__(self, sheet: Worksheet, widths: Sequence[float]) -> None:
        self.sheet, self.widths = sheet, widths
        self.row = 1
        for column, width in enumerate(widths, 1):
            sheet.column_dimensions[column_letters(column)].width = width
        sheet.sheet_view.showGridLines = False

    def put(
        self,
        column: int,
        value: Any,
        *,
        span: int = 1,
        font: Font = styles.BODY,
        numbers: str = "General",
        align: str = "left",
        as_text: bool = False,
        room_for: str = "",
    ) -> Any:
        """Write a cell of the current row, and make the row high enough for it, or for the text `room_for`.

        Unless `as_text`, a leading = makes a formula, and d_b gets a real subscript.
        """
        cell = self.sheet.cell(self.row, column)
        if isinstance(value, str):
            value = _UNPRINTABLE.sub(" ", value)[:_LONGEST_TEXT]
        is_formula = isinstance(value, str) and value.startswith("=") and not as_text
        cell.value = _NEWER.sub("_xlfn.", value) if is_formula else value
        if isinstance(value, str) and not is_formula:
            cell.value = value if as_text else with_subscripts(value, font)
            cell.data_type, cell.quotePrefix = "s", value.startswith(("=", "+", "-", "@"))
        cell.font, cell.number_format = font, numbers
        cell.alignment = Alignment(align, "center", wrap_text=True, indent=int(align == "left" and column > 1))
        if span > 1:
            self.sheet.merge_cells(
                start_row=self.row, end_row=self.row, start_column=column, end_column=column + span - 1
            )
        text = room_for or (value if isinstance(value, str) and not is_formula else "")
        room = (sum(self.widths[column - 1 : column - 1 + span]) - 1.5) * (10.6 if font.b else 11.4) / font.sz
        lines = max(1, len(textwrap.wrap(text, max(1, int(room)))))
        height = self.sheet.row_dimensions[self.row].height or styles.ROW_POINTS
        self.sheet.row_dimensions[self.row].height = min(
            409, max(height, math.ceil(lines * _LINE_POINTS * font.sz / 10 + 3))
        )
        return cell

    def end_row(self, **style: Any) -> None:
        for column in range(1, len(self.widths) + 1):
            cell = self.sheet.cell(self.row, column)
            for name, value in style.items():
                if cell.border != styles.BOXED:
                    setattr(cell, name, value)
        self.row += 1

    def name(self, name: str, area: Area) -> None:
        names = self.sheet.parent.defined_names
        if name in names:
            raise ValueError(f"{name} is defined twice")
        names[name] = DefinedName(name, attr_text=absolute(area))

    def area(self, column: int, height: int = 1, width: int = 1) -> Area:
        """Cells from the current row down."""
        return Area.at(Address(self.sheet.title, self.row, column), height, width)

    def text(
        self, text: str, font: Font = styles.BODY, *, as_text: bool = False, room_for: str = "", **style: Any
    ) -> None:
        self.put(1, text, span=len(self.widths), font=font, as_text=as_text, room_for=room_for)
        self.end_row(**style)

    def note(self, text: str) -> None:
        self.text(text, styles.NOTE)

    def named(self, name: str) -> Area:
        sheet, cells = split_sheet(self.sheet.parent.defined_names[name].attr_text)
        area = parse_area(cells, sheet or "")
        assert area, name
        return area
