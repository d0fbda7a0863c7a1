"""Fresh values written into a workbook's own XML, so that everything else in the file stays as it was."""

import re
from bisect import bisect
from collections import defaultdict
from collections.abc import Iterator, Mapping
from operator import itemgetter

from xlrel.cells import Cell, CellError
from xlrel.workbook.addresses import Address, Area, column_letters, parse_area
from xlrel.workbook.book import Book, Position, Sheet
from xlrel.workbook.xlsx.package import Package
from xlrel.workbook.xlsx.sheet_xml import ATTRIBUTES, tag_prefix

_VALUE_ATTRIBUTES = re.compile(rb"""\s(?:t|vm)\s*=\s*(?:"[^"]*"|'[^']*')""")
# A formula that stores a number, as nearly all do: only that number has to change.
_USUAL_CELL = re.compile(rb'<c r="\w+"(?: s="\d+")?><f(?: \w+="\w*:?\w*")*(?:/>|>[^<]*</f>)<v>([^<]*)</v></c>')
_REF = re.compile(rb"""\bref\s*=\s*["']([^"']*)["']""")
_NEEDS_CODE = re.compile("[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")
# A file holds only these errors in a cell; Excel itself stores the newer ones as #VALUE!.
_FILE_ERRORS = ("#NULL!", "#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NUM!", "#N/A")

Edit = tuple[int, int, bytes]


def escape(text: str) -> str:
    return text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;").replace('"', "&quot;")


def value_xml(value: Cell) -> tuple[str, str]:
    """A cell's type attribute and the text of its value."""
    if type(value) is float:
        return "", repr(value)
    if isinstance(value, bool):
        return ' t="b"', str(int(value))
    if isinstance(value, CellError):
        return ' t="e"', value.code if value.code in _FILE_ERRORS else "#VALUE!"
    return ' t="str"', escape(_NEEDS_CODE.sub(lambda match: f"_x{ord(match[0]):04X}_", str(value)))


def with_values(package: Package, book: Book, values: Mapping[Address, Cell], extents: Mapping[Address, Area]) -> bytes:
    """The file with these stored values, None clearing one, and with dynamic arrays at these extents."""
    by_sheet: dict[str, dict[Position, Cell]] = defaultdict(dict)
    for (name, row, column), value in values.items():
        by_sheet[name][row, column] = value
    parts = {}
    for name, changes in by_sheet.items():
        sheet = book.sheet(name)
        spills = {anchor[1:]: extent for anchor, extent in extents.items() if anchor.sheet == name}
        parts[sheet.part] = _Patcher(sheet).patched(changes, spills)
    return package.with_parts(parts)


class _Patcher:
    def __init__(self, sheet: Sheet) -> None:
        self.sheet = sheet
        self.prefix = tag_prefix(sheet.xml)
        self.formula = self.element(b"f")
        self.number = self.wrap(b"c", b"%b", b"%b" + self.wrap(b"v", b"", b"%r"))

    def element(self, tag: bytes) -> re.Pattern[bytes]:
        """Matches a whole element, and captures its attributes and its content."""
        name = re.escape(self.prefix + tag)
        return re.compile(
            rb"<%b(?=[\s/>])(%b)(?:/>|>([^<]*(?:<[^<]*)*?)</%b\s*>)" % (name, ATTRIBUTES.encode(), name), re.DOTALL
        )

    def wrap(self, tag: bytes, attributes: bytes, content: bytes) -> bytes:
        return b"<%b%b%b>%b</%b%b>" % (self.prefix, tag, attributes, content, self.prefix, tag)

    def cell(self, attributes: bytes, formula: bytes, value: Cell) -> bytes:
        if type(value) is float:
            return self.number % (attributes, formula, value)
        if value is None:
            return self.wrap(b"c", attributes, formula)
        kind, text = value_xml(value)
        space = b' xml:space="preserve"' if text != text.strip() else b""
        return self.wrap(b"c", attributes + kind.encode(), formula + self.wrap(b"v", space, text.encode()))

    def patched(self, changes: dict[Position, Cell], spills: dict[Position, Area]) -> bytes:
        xml, cell_element = self.sheet.xml, self.element(b"c")
        edits: list[Edit] = []
        new: dict[Position, bytes] = {}
        for position, value in changes.items():
            offset = self.sheet.cell_offsets.get(position)
            if offset is None:
                if value is not None:
                    new[position] = self.cell(f' r="{column_letters(position[1])}{position[0]}"'.encode(), b"", value)
            elif type(value) is float and position not in spills and (usual := _USUAL_CELL.match(xml, offset)):
                edits.append((*usual.span(1), b"%r" % value))
            elif match := cell_element.match(xml, offset):
                found = self.formula.search(match[2] or b"")
                formula = found[0] if found else b""
                if position in spills:
                    formula = _REF.sub(f'ref="{spills[position].cells_text}"'.encode(), formula, count=1)
                edits.append((offset, match.end(), self.cell(_VALUE_ATTRIBUTES.sub(b"", match[1]), formula, value)))
        if new:
            edits.extend(self.insertions(new))
        pieces: list[bytes] = []
        done = 0
        for start, end, text in sorted(edits, key=itemgetter(0, 1)):
            pieces += (xml[done:start], text)
            done = end
        return b"".join((*pieces, xml[done:]))

    def insertions(self, cells: dict[Position, bytes]) -> Iterator[Edit]:
        """Cells of an array that the file does not have yet, each at its place in the order."""
        xml, sheet = self.sheet.xml, self.sheet
        present, present_rows = sorted(sheet.cell_offsets), sorted(sheet.row_offsets)
        row_ends: dict[int, list[bytes]] = defaultdict(list)
        for position in sorted(cells):
            index = bisect(present, position)
            if index < len(present) and present[index][0] == position[0]:
                yield (offset := sheet.cell_offsets[present[index]]), offset, cells[position]
            else:
                row_ends[position[0]].append(cells[position])
        row_element, end_of_data = self.element(b"row"), xml.rindex(b"</%bsheetData" % self.prefix)
        for row, added in row_ends.items():
            match = row_element.match(xml, sheet.row_offsets[row]) if row in sheet.row_offsets else None
            if match is None:
                index = bisect(present_rows, row)
                offset = sheet.row_offsets[present_rows[index]] if index < len(present_rows) else end_of_data
                yield offset, offset, self.wrap(b"row", b' r="%d"' % row, b"".join(added))
            elif match[2] is None:
                yield match.start(), match.end(), self.wrap(b"row", match[1], b"".join(added))
            else:
                yield match.end(2), match.end(2), b"".join(added)
        dimension = self.element(b"dimension").search(xml, 0, min(sheet.cell_offsets.values()))
        if dimension and (ref := _REF.search(dimension[1])) and (area := parse_area(ref[1].decode(), sheet.name)):
            rows, columns = zip(*cells, strict=True)
            area = area.hull(Area(sheet.name, min(rows), min(columns), max(rows), max(columns)))
            yield (
                dimension.start(),
                dimension.end(),
                f'<{self.prefix.decode()}dimension ref="{area.cells_text}"/>'.encode(),
            )
