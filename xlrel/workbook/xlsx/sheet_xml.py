"""The cells of one sheet, from its XML. It notes where each stands, so that saving can change that cell alone."""

import math
import re
from datetime import datetime, timedelta
from functools import lru_cache
from xml.etree import ElementTree
from xml.parsers import expat

from xlrel.cells import Cell, CellError
from xlrel.workbook.addresses import LAST_COLUMN, LAST_ROW, Area, column_number, parse_area
from xlrel.workbook.book import Formula, Position, Sheet

TRUE = ("1", "true")
ATTRIBUTES = r"""[^>"'/]*(?:(?:"[^"]*"|'[^']*')[^>"'/]*)*"""
_ESCAPE = re.compile(r"_x([0-9A-Fa-f]{4})_")
# An XML parser calls back three times for each element, which is most of the time that a large workbook takes.
# So a cell in the usual form is taken apart by this pattern, and only any other goes to the parser.
_ELEMENTS = (
    r'<{0}c r="([A-Z]+)([0-9]+)"(?: s="([0-9]+)")?(?: t="(\w+)")?'
    r"(?: ?/>|>(?:<{0}f({1})(?:/>|>([^<&]*)</{0}f>))?(?:<{0}v>([^<&]*)</{0}v>|<{0}v ?/>)?</{0}c>)"
    r"|(<{0}c(?=[\s/>]){1}(?:/>|>.*?</{0}c\s*>))|<{0}row(?=[\s/>])({1})|<!--.*?-->"
)
_ROW_NUMBER = re.compile(rb"""\sr\s*=\s*["']([0-9]+)""")
_HIDDEN = re.compile(rb"""\shidden\s*=\s*["'](?:1|true)""")


def tag_prefix(xml: bytes) -> bytes:
    """The namespace prefix of a sheet's tags, such as b"x:". Most files have none."""
    match = re.search(rb"<([\w.-]+:)?worksheet[\s>/]", xml)
    if match is None:
        raise ValueError("a sheet's part is not a worksheet")
    return match[1] or b""


def unescape(text: str) -> str:
    if "_x" not in text:
        return text
    text = _ESCAPE.sub(lambda match: chr(int(match[1], 16)), text)
    return text.encode("utf-16", "surrogatepass").decode("utf-16", "replace")


def rich_text(item: ElementTree.Element) -> str:
    """The runs of a string, without its phonetic guides."""
    runs = [item] if len(item) == 1 and item[0].tag.endswith("t") else [item, *item.iterfind("{*}r")]
    return unescape("".join(run.findtext("{*}t", "") for run in runs))


def stored_value(kind: str, text: str, strings: list[str], date_1904: bool) -> Cell:
    if kind in ("str", "inlineStr"):
        return unescape(text)
    if not text.strip():
        return None
    if kind == "s":
        return strings[int(text)]
    if kind == "b":
        return text.strip() in TRUE
    if kind == "e":
        return CellError(text)
    if kind == "d":
        epoch = datetime(1904, 1, 1) if date_1904 else datetime(1899, 12, 30)
        moment = text if "-" in text else f"{epoch.date()}T{text.lstrip('T')}"
        return (datetime.fromisoformat(moment).replace(tzinfo=None) - epoch) / timedelta(days=1)
    number = float(text)
    return number if math.isfinite(number) else CellError("#NUM!")


def _fragment(xml: bytes) -> ElementTree.Element:
    """One element out of its document, with the prefixes taken off its tags."""
    builder, parser = ElementTree.TreeBuilder(), expat.ParserCreate()
    parser.StartElementHandler = lambda tag, attributes: builder.start(tag.rpartition(":")[2], attributes)
    parser.EndElementHandler = lambda tag: builder.end(tag.rpartition(":")[2])
    parser.CharacterDataHandler = builder.data
    parser.Parse(xml, True)
    return builder.close()


@lru_cache(maxsize=1024)
def _attributes(written: bytes) -> dict[str, str]:
    return _fragment(b"<f%b/>" % written).attrib


class CellReader:
    def __init__(self, sheet: Sheet, strings: list[str], date_1904: bool, date_styles: frozenset[int]) -> None:
        self.sheet, self.strings, self.date_1904, self.date_styles = sheet, strings, date_1904, date_styles
        self._shared: dict[str, Formula] = {}
        self._followers: list[tuple[Position, str]] = []

    def read(self) -> None:
        sheet = self.sheet
        expat.ParserCreate().Parse(sheet.xml, True)  # raises unless it is well-formed
        elements = re.compile(
            _ELEMENTS.format(re.escape(tag_prefix(sheet.xml).decode()), ATTRIBUTES).encode(), re.DOTALL
        )
        values, offsets, date_styles = sheet.values, sheet.cell_offsets, self.date_styles
        position = (0, 0)
        columns: dict[bytes, int] = {}
        for match in elements.finditer(sheet.xml):
            letters, digits, style, kind, formula_attributes, formula, value, other, row = match.groups()
            if letters:
                position = (
                    int(digits),
                    columns.get(letters) or columns.setdefault(letters, column_number(letters.decode())),
                )
                if style and date_styles and int(style) in date_styles:
                    sheet.dates.add(position)
                if formula_attributes == b"" and formula and b"_x" not in formula:
                    sheet.formulas[position] = Formula(formula.decode(), position)
                elif formula_attributes is not None:
                    self._add_formula(position, formula.decode() if formula else "", _attributes(formula_attributes))
                if value and not kind and math.isfinite(number := float(value)):
                    values[position] = number
                elif value is not None:
                    self._add_value(position, kind.decode() if kind else "n", value.decode())
            elif other:
                position = self._read_any_cell(_fragment(other), position)
            else:
                if row is not None:
                    numbered = _ROW_NUMBER.search(row)
                    position = (int(numbered[1]) if numbered else position[0] + 1, 0)
                    sheet.row_offsets[position[0]] = match.start()
                    if b"hidden" in row and _HIDDEN.search(row):
                        sheet.hidden_rows.add(position[0])
                continue
            if not (0 < position[0] <= LAST_ROW and 0 < position[1] <= LAST_COLUMN):
                raise ValueError(f"a cell of {sheet.name} lies outside the grid")
            offsets[position] = match.start()
        sheet.formulas.update({cell: self._shared[index] for cell, index in self._followers if index in self._shared})

    def _read_any_cell(self, cell: ElementTree.Element, previous: Position) -> Position:
        position = (previous[0], previous[1] + 1)
        if address := cell.get("r"):
            letters = address.rstrip("0123456789")
            position = (int(address[len(letters) :]), column_number(letters))
        if int(cell.get("s") or -1) in self.date_styles:
            self.sheet.dates.add(position)
        if (formula := cell.find("f")) is not None:
            self._add_formula(position, formula.text or "", formula.attrib, is_dynamic="cm" in cell.attrib)
        if (text := cell.find("is")) is not None:
            self.sheet.values[position] = rich_text(text)
        elif (value := cell.find("v")) is not None:
            self._add_value(position, cell.get("t", "n"), value.text or "")
        return position

    def _add_value(self, position: Position, kind: str, text: str) -> None:
        if (value := stored_value(kind, text, self.strings, self.date_1904)) is not None:
            self.sheet.values[position] = value
        if kind == "d":
            self.sheet.dates.add(position)

    def _add_formula(self, position: Position, text: str, attributes: dict[str, str], is_dynamic: bool = False) -> None:
        sheet, kind, text = self.sheet, attributes.get("t"), unescape(text)
        if kind in ("array", "dataTable"):
            extent = parse_area(attributes.get("ref", ""), sheet.name) or Area(sheet.name, *position, *position)
            obstacle = "it is a what-if data table" if kind == "dataTable" else ""
            sheet.formulas[position] = Formula(text, position, extent, is_dynamic, obstacle)
        elif text.strip():
            sheet.formulas[position] = Formula(text, position)
            if kind == "shared":
                self._shared[attributes.get("si", "")] = sheet.formulas[position]
        elif kind == "shared":
            sheet.formulas[position] = Formula("", position, obstacle="the formula that it shares is missing")
            self._followers.append((position, attributes.get("si", "")))
