"""A sheet on paper: one A4 page wide, and broken between its blocks."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from openpyxl.worksheet.pagebreak import Break
from openpyxl.worksheet.properties import PageSetupProperties
from openpyxl.worksheet.worksheet import Worksheet

from xlrel.templates.kit import styles
from xlrel.workbook.addresses import column_letters

# The sheet is scaled to the paper's width, so a page holds this many points of rows for each character of its width.
_PORTRAIT_POINTS, _LANDSCAPE_POINTS = 7.6, 3.45
#: On a landscape sheet, the title and the title block head every page.
_REPEATED_ROWS = range(1, 3)


@dataclass(frozen=True)
class Paper:
    sheet: Worksheet
    widths: Sequence[float]
    is_landscape: bool

    def points(self, rows: Iterable[int]) -> float:
        heights = self.sheet.row_dimensions
        return sum((row in heights and heights[row].height) or styles.ROW_POINTS for row in rows)

    def room(self, first_row: int) -> float:
        """The points that there are for the rows of the page that starts there."""
        if not self.is_landscape:
            return _PORTRAIT_POINTS * sum(self.widths)
        return _LANDSCAPE_POINTS * sum(self.widths) - (self.points(_REPEATED_ROWS) if first_row > 1 else 0)

    def pages(self, block_starts: Sequence[int], end: int) -> list[range]:
        """The rows of each page. Only a block that is longer than a page is cut."""
        starts = [1]
        for first, after in zip([1, *block_starts], [*block_starts, end], strict=True):
            is_long = self.points(range(first, after)) > self.room(first)
            for top, bottom in ((row, row + 1) for row in range(first, after)) if is_long else [(first, after)]:
                if self.points(range(starts[-1], bottom)) > self.room(starts[-1]) and top > starts[-1]:
                    starts.append(top)
        return [range(start, after) for start, after in zip(starts, [*starts[1:], end], strict=True)]

    def set_up(self, pages: Sequence[range], last_row: int) -> None:
        sheet = self.sheet
        sheet.sheet_properties.pageSetUpPr = PageSetupProperties(fitToPage=True)
        sheet.page_setup.paperSize = sheet.PAPERSIZE_A4
        sheet.page_setup.orientation = "landscape" if self.is_landscape else "portrait"
        sheet.page_setup.fitToWidth, sheet.page_setup.fitToHeight = 1, 0
        margins = sheet.page_margins
        margins.left, margins.right, margins.top, margins.bottom, margins.footer = 0.6, 0.5, 0.6, 0.7, 0.35
        sheet.oddFooter.left.text, sheet.oddFooter.right.text = "&F, &A", "Page &P of &N"
        if sheet.sheet_state == "visible":  # Calc prints even a hidden sheet if it has a print area
            sheet.print_area = f"A1:{column_letters(len(self.widths))}{last_row}"
        if self.is_landscape:
            sheet.print_title_rows = f"{_REPEATED_ROWS[0]}:{_REPEATED_ROWS[-1]}"
        for page in pages[1:]:
            sheet.row_breaks.append(Break(id=page.start - 1))
