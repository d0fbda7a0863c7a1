"""The right side of a calculation sheet: the title block, the warnings beside the verdict, and the figures."""

from collections.abc import Sequence
from typing import Any, TypeAlias

from openpyxl.drawing.spreadsheet_drawing import AnchorMarker, TwoCellAnchor
from openpyxl.formatting.rule import FormulaRule
from openpyxl.styles import Alignment, Font
from openpyxl.worksheet.worksheet import Worksheet

from xlrel.templates.kit import styles
from xlrel.templates.kit.banner import Banner
from xlrel.templates.kit.charts import Chart, Lookup, cell_end
from xlrel.templates.kit.printing import Paper
from xlrel.templates.kit.sketch import Sketch
from xlrel.workbook.addresses import Address, Area, column_letters

Figure: TypeAlias = Chart | Sketch
#: Each field's row, and the column of its label within the panel.
_FIELDS = {"Project": (1, 0), "Member": (2, 0), "Author": (1, 2), "Date": (2, 2)}
_CHART_POINTS, _LEAST_CHART_POINTS = 290, 185
_GUTTER_EMU = 110_000
_WARNING_POINTS, _WARNING_LETTERS = 50, 270  # four lines of small print
_ZOOM = 90  # at which a laptop's screen shows the whole width


class Panel:
    WIDTHS = (10, 26, 8, 16)
    #: The rows of the title, the source and the verdict, which stay in view.
    TOP_ROWS = 3

    def __init__(self, sheet: Worksheet, left: int) -> None:
        self.sheet, self.left, self.right = sheet, left, left + len(self.WIDTHS) - 1
        self.figures: list[Figure] = []
        self.sketches: list[tuple[Sketch, AnchorMarker]] = []

    def write_top(self, first: "Panel", banner: Banner | None) -> None:
        """What is typed in the title block of the first sheet shows in the others, except for the member."""
        self.sheet.sheet_view.zoomScale = _ZOOM
        for column, width in enumerate(self.WIDTHS, self.left):
            self.sheet.column_dimensions[column_letters(column)].width = width
        for title, (row, offset) in _FIELDS.items():
            label, entry = (self.sheet.cell(row, self.left + offset + i) for i in (0, 1))
            label.value, label.font, label.alignment = title, styles.NOTE, Alignment("right", "center", indent=1)
            entry.font, entry.border = styles.INPUT, styles.FRAMED
            entry.alignment = Alignment("left", "center", shrink_to_fit=True)
            entry.number_format = "yyyy-mm-dd" if title == "Date" else "General"
            if first is not self and title != "Member":
                source = Address(first.sheet.title, row, first.left + offset + 1)
                entry.value = f'=IF({source}="","",{source})'
        if banner and banner.warnings:
            self._write_warnings(banner)

    def echo(self, other: Banner) -> None:
        self._beside_the_verdict(f"={other.area.first}", styles.BOLD)
        Banner(Area(self.sheet.title, self.TOP_ROWS, self.left, self.TOP_ROWS, self.right), other.good).paint(
            self.sheet
        )

    def _beside_the_verdict(self, formula: str, font: Font) -> Any:
        row = self.TOP_ROWS
        cell = self.sheet.cell(row, self.left, formula)
        cell.font, cell.alignment = font, Alignment("left", "center", wrap_text=True, indent=1)
        self.sheet.merge_cells(start_row=row, end_row=row, start_column=self.left, end_column=self.right)
        self.sheet.row_dimensions[row].height = _WARNING_POINTS
        return cell

    def _write_warnings(self, banner: Banner) -> None:
        text = banner.warning_text
        cut = f'LEFT({text},{_WARNING_LETTERS})&IF(LEN({text})>{_WARNING_LETTERS},"… The rest is under Warnings.","")'
        cell = self._beside_the_verdict(f'=IFERROR(IF({text}="","","Warning: "&{cut}),"")', styles.font(8))
        shown = FormulaRule([f'{cell.coordinate}<>""'], fill=styles.CAUTION_FILL)
        self.sheet.conditional_formatting.add(cell.coordinate, shown)

    def draw(self, pages: Sequence[range], paper: Paper, values: Lookup) -> int:
        """Share the figures out among the printed pages, each beside rows of the calculation. Returns the last row."""
        waiting, row = self.figures, 0
        for page in pages:
            top, is_last = max(page.start, self.TOP_ROWS + 1), page is pages[-1]
            room = (paper.room(page.start) if is_last else paper.points(page)) - paper.points(range(page.start, top))
            count = len(waiting)
            while not is_last and count > 1 and _chart_points(waiting[:count], room) < _LEAST_CHART_POINTS:
                count -= 1
            if count:
                row, waiting = self._stack(waiting[:count], top, room, paper, values), waiting[count:]
        return row

    def _stack(self, figures: Sequence[Figure], top: int, room: float, paper: Paper, values: Lookup) -> int:
        for figure in figures:
            points = figure.points + styles.ROW_POINTS if isinstance(figure, Sketch) else _chart_points(figures, room)
            bottom = top
            while paper.points(range(top, bottom + 2)) <= points:
                bottom += 1
            start = AnchorMarker(self.left - 1, _GUTTER_EMU, top - 1, 60_000)
            if isinstance(figure, Sketch):
                self.sketches.append((figure, start))
            else:
                end = cell_end(bottom, self.right, self.WIDTHS[-1])
                self.sheet.add_chart(figure.drawn(values), TwoCellAnchor("twoCell", start, end))
            top = bottom + 1
        return top - 1


def _chart_points(figures: Sequence[Figure], room: float) -> float:
    """A drawing has its own height, and the charts share what is left."""
    fixed = [figure.points + styles.ROW_POINTS for figure in figures if isinstance(figure, Sketch)]
    return min(_CHART_POINTS, (room - sum(fixed)) / max(1, len(figures) - len(fixed)))
