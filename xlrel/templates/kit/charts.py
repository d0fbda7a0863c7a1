"""Native charts that Excel and LibreOffice draw alike."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from openpyxl.chart import BarChart, ScatterChart
from openpyxl.chart.data_source import AxDataSource, NumData, NumDataSource, NumRef, NumVal, StrData, StrRef, StrVal
from openpyxl.chart.marker import Marker
from openpyxl.chart.series import Series, SeriesLabel, XYSeries
from openpyxl.chart.shapes import GraphicalProperties
from openpyxl.chart.text import RichText, Text
from openpyxl.chart.title import Title
from openpyxl.drawing.line import LineProperties
from openpyxl.drawing.spreadsheet_drawing import AnchorMarker
from openpyxl.drawing.text import CharacterProperties, Font, Paragraph, ParagraphProperties, RegularTextRun
from openpyxl.utils import absolute_coordinate

from xlrel.templates.kit import styles
from xlrel.templates.kit.wording import pieces
from xlrel.workbook.addresses import Area, quoted

#: Gives the values of a range, which a chart keeps a copy of for previews.
Lookup = Callable[[Area], list[Any]]
#: A logarithmic axis cannot show 0, so a charted probability stops here.
LEAST_CHARTED = "1E-30"
_COLOURS = (styles.NAVY, styles.RED, styles.GREEN, styles.AMBER)
_LOWERED = -25_000  # a subscript sits 25 % below the line


def absolute(area: Area) -> str:
    return f"{quoted(area.sheet)}!{absolute_coordinate(area.cells_text)}"


@dataclass(frozen=True)
class Line:
    name: str
    x: Area
    y: Area
    #: solid, dashed, points, or bars (then x holds the labels).
    style: str = "solid"
    colour: int | None = None


@dataclass(frozen=True)
class Chart:
    title: str
    x_title: str
    y_title: str
    lines: Sequence[Line]
    x_format: str = "General"
    y_format: str = "General"
    log_x: bool = False
    log_y: bool = False
    x_range: tuple[float | None, float | None] = (None, None)
    y_range: tuple[float | None, float | None] = (None, None)

    def drawn(self, values: Lookup) -> BarChart | ScatterChart:
        bars = self.lines[0].style == "bars"
        chart = BarChart(gapWidth=40) if bars else ScatterChart(scatterStyle="lineMarker")
        chart.title, chart.varyColors, chart.roundedCorners = _title(self.title, 1100), False, False
        for i, line in enumerate(self.lines):
            chart.series.append(_series(line, _COLOURS[i if line.colour is None else line.colour], values))
        _axis(chart.x_axis, "b", self.x_title, self.x_format, self.log_x, self.x_range)
        _axis(chart.y_axis, "l", self.y_title, self.y_format, self.log_y, self.y_range)
        if bars:
            chart.x_axis.majorGridlines, chart.x_axis.crosses, chart.y_axis.crosses = None, "autoZero", "autoZero"
        if len(self.lines) == 1:
            chart.legend = None
        else:
            chart.legend.position, chart.legend.overlay, chart.legend.txPr = "b", False, _small_text()
        return chart


def cell_end(row: int, column: int, width: float) -> AnchorMarker:
    """Just inside a cell's far corner, so that a frame is not cut off in print."""
    return AnchorMarker(column - 1, int(width * 60000), row - 1, 90000)


def paragraph(text: str, size: int, bold: bool = False, align: str | None = None) -> Paragraph:
    """Text for a chart or a drawing. The size is in hundredths of a point."""

    def properties(baseline: int | None = None) -> CharacterProperties:
        return CharacterProperties(sz=size, b=bold, baseline=baseline, latin=Font("Arial"), solidFill="000000")

    runs = [RegularTextRun(properties(_LOWERED if is_low else None), piece) for piece, is_low in pieces(text)]
    return Paragraph(pPr=ParagraphProperties(algn=align, defRPr=properties()), r=runs)


def _title(text: str, size: int) -> Title:
    return Title(tx=Text(rich=RichText(p=[paragraph(text, size, size > 1000)])), overlay=False)


def _small_text() -> RichText:
    properties = CharacterProperties(sz=900, latin=Font("Arial"))
    empty = Paragraph(pPr=ParagraphProperties(defRPr=properties), endParaRPr=properties)
    empty.r = []
    return RichText(p=[empty])


def _axis(axis: Any, side: str, title: str, numbers: str, log: bool, limits: tuple[float | None, float | None]) -> None:
    axis.title, axis.axPos, axis.delete, axis.crosses = _title(title, 900), side, False, "min"
    axis.number_format, axis.txPr, axis.tickLblPos = numbers, _small_text(), "low"
    axis.numFmt.sourceLinked = False
    axis.scaling.min, axis.scaling.max = limits
    axis.scaling.logBase = 10 if log else None
    if axis.majorGridlines is not None:
        axis.majorGridlines.spPr = GraphicalProperties(ln=LineProperties(solidFill="E3E3E3"))


def _numbers(area: Area, values: Lookup) -> NumRef:
    points = [NumVal(i, v=repr(value)) for i, value in enumerate(values(area)) if isinstance(value, float)]
    return NumRef(absolute(area), NumData("General", area.size, points))


def _series(line: Line, colour: str, values: Lookup) -> Series:
    name, y = SeriesLabel(v=line.name), NumDataSource(_numbers(line.y, values))
    if line.style == "bars":
        labels = [StrVal(i, str(value or "")) for i, value in enumerate(values(line.x))]
        categories = AxDataSource(strRef=StrRef(absolute(line.x), StrData(line.x.size, labels)))
        return Series(
            tx=name, cat=categories, val=y, spPr=GraphicalProperties(solidFill=colour), invertIfNegative=False
        )
    series = XYSeries(tx=name, xVal=AxDataSource(_numbers(line.x, values)), yVal=y, smooth=False)
    if line.style == "points":
        series.spPr = GraphicalProperties(ln=LineProperties(noFill=True))
        series.marker = Marker("circle", 8, GraphicalProperties(solidFill=colour, ln=LineProperties(solidFill=colour)))
    else:
        dash = "dash" if line.style == "dashed" else "solid"
        series.spPr = GraphicalProperties(ln=LineProperties(w=22000, solidFill=colour, prstDash=dash))
        series.marker = Marker("none")
    return series
