"""A small drawing of a member with its symbols, in the spreadsheet's own shapes.

openpyxl writes charts and pictures but no shapes, so their DrawingML is written here.
"""

from collections.abc import Mapping, Sequence
from typing import Any, TypeAlias
from xml.etree import ElementTree
from zipfile import ZipFile

from openpyxl import Workbook
from openpyxl.drawing.spreadsheet_drawing import AnchorMarker
from openpyxl.writer.excel import ExcelWriter
from openpyxl.xml.constants import DRAWING_NS, SHEET_DRAWING_NS

from xlrel.templates.kit import styles
from xlrel.templates.kit.charts import paragraph

Point: TypeAlias = tuple[float, float]
_EMU_PER_POINT = 12_700
_LABEL_HEIGHT, _LETTER_WIDTH = 16, 6.5
_ARROW = 'type="triangle" w="med" len="med"'
#: Width in points, colour, dashes and arrowheads.
_PENS = {
    "member": (1.5, styles.NAVY, "solid", ""),
    "wall": (3, styles.NAVY, "solid", ""),
    "thin": (0.5, styles.GREY, "solid", ""),
    "axis": (0.5, styles.GREY, "dashDot", ""),
    "dashed": (1, styles.GREY, "dash", ""),
    "dimension": (0.5, styles.GREY, "solid", f"<a:headEnd {_ARROW}/><a:tailEnd {_ARROW}/>"),
    "pointer": (0.5, styles.GREY, "solid", f"<a:tailEnd {_ARROW}/>"),
    "force": (1.25, styles.RED, "solid", f"<a:tailEnd {_ARROW}/>"),
}


def _emu(points: float) -> int:
    return round(points * _EMU_PER_POINT)


def _fill(colour: str) -> str:
    return f'<a:solidFill><a:srgbClr val="{colour}"/></a:solidFill>' if colour else "<a:noFill/>"


def _pen(name: str) -> str:
    width, colour, dashes, ends = _PENS[name]
    return f'<a:ln w="{_emu(width)}">{_fill(colour)}<a:prstDash val="{dashes}"/>{ends}</a:ln>'


def _box(left: float, top: float, width: float, height: float) -> str:
    offset, extent = f'x="{_emu(left)}" y="{_emu(top)}"', f'cx="{_emu(width)}" cy="{_emu(height)}"'
    return f"<a:xfrm><a:off {offset}/><a:ext {extent}/></a:xfrm>"


def _preset(shape: str) -> str:
    return f'<a:prstGeom prst="{shape}"><a:avLst/></a:prstGeom>'


class Sketch:
    """Places are in points, from the top left corner. A line's pen is a key of `_PENS`."""

    WIDTH = 300

    def __init__(self, title: str, points: float) -> None:
        self.title, self.points = title, points
        self._shapes: list[str] = []
        self._add(_box(0, 0, self.WIDTH, points) + _preset("rect") + _fill("FFFFFF") + "<a:ln><a:noFill/></a:ln>")
        self.label((self.WIDTH / 2, 12), title, bold=True)

    def _add(self, look: str, text: str = "") -> None:
        self._shapes.append(f"<xdr:spPr>{look}</xdr:spPr>{text}")

    def line(self, *places: Point, pen: str = "member") -> None:
        xs, ys = zip(*places, strict=True)
        left, top = min(xs), min(ys)
        width, height = max(max(xs) - left, 0.1), max(max(ys) - top, 0.1)
        first, *rest = (f'<a:pt x="{_emu(x - left)}" y="{_emu(y - top)}"/>' for x, y in places)
        steps = f"<a:moveTo>{first}</a:moveTo>" + "".join(f"<a:lnTo>{point}</a:lnTo>" for point in rest)
        path = f'<a:pathLst><a:path w="{_emu(width)}" h="{_emu(height)}" fill="none">{steps}</a:path></a:pathLst>'
        geometry = f'<a:custGeom><a:avLst/><a:gdLst/><a:ahLst/><a:cxnLst/><a:rect l="0" t="0" r="r" b="b"/>{path}'
        self._add(f"{_box(left, top, width, height)}{geometry}</a:custGeom>{_fill('')}{_pen(pen)}")

    def circle(self, centre: Point, radius: float, pen: str = "member", fill: str = "") -> None:
        box = _box(centre[0] - radius, centre[1] - radius, 2 * radius, 2 * radius)
        self._add(box + _preset("ellipse") + _fill(fill) + _pen(pen))

    def rectangle(self, corner: Point, width: float, height: float, fill: str = "") -> None:
        self._add(_box(*corner, width, height) + _preset("rect") + _fill(fill) + _pen("member"))

    def label(self, centre: Point, text: str, bold: bool = False) -> None:
        width = min(self.WIDTH, _LETTER_WIDTH * (len(text) + 1))
        box = _box(centre[0] - width / 2, centre[1] - _LABEL_HEIGHT / 2, width, _LABEL_HEIGHT)
        words = ElementTree.tostring(paragraph(text, 1100 if bold else 1000, bold, "ctr").to_tree(), "unicode")
        body = '<a:bodyPr wrap="square" lIns="0" tIns="0" rIns="0" bIns="0" anchor="ctr"/>'
        look = f"{box}{_preset('rect')}{_fill('')}<a:ln><a:noFill/></a:ln>"
        self._add(look, f"<xdr:txBody>{body}{words}</xdr:txBody>")

    def dimension(self, start: Point, end: Point, text: str, aside: Point) -> None:
        """Arrows between two places, and a symbol that far aside from their middle."""
        self.line(start, end, pen="dimension")
        self.label(((start[0] + end[0]) / 2 + aside[0], (start[1] + end[1]) / 2 + aside[1]), text)

    def anchored(self, at: AnchorMarker, first_id: int) -> ElementTree.Element:
        """All the shapes as one group."""
        shapes = "".join(
            f'<xdr:sp><xdr:nvSpPr><xdr:cNvPr id="{i}" name="Shape {i}"/><xdr:cNvSpPr/></xdr:nvSpPr>{shape}</xdr:sp>'
            for i, shape in enumerate(self._shapes, first_id + 1)
        )
        corner = "".join(f"<xdr:{key}>{getattr(at, key)}</xdr:{key}>" for key in ("col", "colOff", "row", "rowOff"))
        size = f'cx="{_emu(self.WIDTH)}" cy="{_emu(self.points)}"'
        return ElementTree.fromstring(
            f'<xdr:oneCellAnchor xmlns:xdr="{SHEET_DRAWING_NS}" xmlns:a="{DRAWING_NS}">'
            f"<xdr:from>{corner}</xdr:from><xdr:ext {size}/><xdr:grpSp>"
            f'<xdr:nvGrpSpPr><xdr:cNvPr id="{first_id}" name="Drawing"/><xdr:cNvGrpSpPr/></xdr:nvGrpSpPr>'
            f'<xdr:grpSpPr><a:xfrm><a:off x="0" y="0"/><a:ext {size}/><a:chOff x="0" y="0"/><a:chExt {size}/></a:xfrm>'
            f"</xdr:grpSpPr>{shapes}</xdr:grpSp><xdr:clientData/></xdr:oneCellAnchor>"
        )


class WriterWithSketches(ExcelWriter):
    """Adds each sheet's drawings to the part that holds its charts."""

    _IDS_PER_SKETCH = 1000

    def __init__(
        self, workbook: Workbook, archive: ZipFile, sketches: Mapping[str, Sequence[tuple[Sketch, AnchorMarker]]]
    ) -> None:
        super().__init__(workbook, archive)
        self._sketches = sketches

    def write_worksheet(self, ws: Any) -> None:
        super().write_worksheet(ws)
        if sketches := self._sketches.get(ws.title):
            if not ws._charts:
                raise ValueError(f"{ws.title} has a drawing, so it needs a chart too")
            write_charts = ws._drawing._write

            def write() -> ElementTree.Element:
                part = write_charts()
                for i, (sketch, at) in enumerate(sketches, 1):
                    part.append(sketch.anchored(at, i * self._IDS_PER_SKETCH))
                return part

            ws._drawing._write = write
