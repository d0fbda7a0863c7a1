"""From the parts of a workbook file to a Book."""

import gc
import math
import re
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime, timedelta
from xml.etree import ElementTree
from xml.parsers import expat

from xlrel.functions import Cell, CellError
from xlrel.hosts.files import FileError
from xlrel.hosts.headless.addresses import LAST_COLUMN, LAST_ROW, Area, column_number, parse_area
from xlrel.hosts.headless.book import Book, Formula, Position, Sheet, Table
from xlrel.hosts.headless.package import SAVE_AS, Package, attribute, local_name

MAX_CELLS = 5_000_000
_TRUE = ("1", "true")
_ESCAPE = re.compile(r"_x([0-9A-Fa-f]{4})_")


@contextmanager
def without_garbage_collection() -> Iterator[None]:
    """Cells are millions of small objects with no cycles; scanning them again and again doubles the time."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def read_book(package: Package) -> Book:
    try:
        with without_garbage_collection():
            return _read_book(package)
    except (ValueError, LookupError, OverflowError, expat.ExpatError) as error:
        raise package.damaged(f"its XML cannot be read: {error}") from None


def _read_book(package: Package) -> Book:
    main = next((r.target for r in package.relationships("").values() if r.kind == "officeDocument"), None)
    if main is None or local_name((root := package.tree(main)).tag) != "workbook":
        raise FileError(f"{package.name} is not an Excel workbook, or is corrupt: {SAVE_AS}.")
    related = package.relationships(main)
    book = Book()
    book.date_1904 = any(e.get("date1904") in _TRUE for e in root.iterfind("{*}workbookPr"))
    book.rounds_as_shown = any(e.get("fullPrecision") in ("0", "false") for e in root.iterfind("{*}calcPr"))

    tabs = [(_unescape(e.get("name", "")), related[attribute(e, "id")]) for e in root.iterfind("{*}sheets/{*}sheet")]
    for name, relationship in tabs:
        if relationship.kind == "worksheet":
            book.sheets[name.casefold()] = Sheet(name, part=relationship.target, xml=package.xml(relationship.target))
    _limit(package, sum(sheet.xml.count(b"</c>") + sheet.xml.count(b":c>") for sheet in book.sheets.values()))
    strings = [
        _rich_text(item) for r in related.values() if r.kind == "sharedStrings" for item in package.tree(r.target)
    ]
    for sheet in book.sheets.values():
        _read_cells(sheet, strings, book.date_1904)
        _read_tables(package, book, sheet)
    _limit(package, sum(formula.extent.size for _, formula in book.formulas() if formula.extent))

    for element in root.iterfind("{*}definedNames/{*}definedName"):
        local = element.get("localSheetId")
        scope = tabs[int(local)][0].casefold() if local else None
        book.names[scope, element.get("name", "").casefold()] = element.text or ""
    for number, element in enumerate(root.iterfind("{*}externalReferences/{*}externalReference"), 1):
        link = related.get(attribute(element, "id"))
        if link and link.target in package:
            _read_link(package, book, f"[{number}]", link.target)
    return book


def _limit(package: Package, cells: int) -> None:
    if cells > MAX_CELLS:
        raise FileError(
            f"{package.name} is too large: it has {cells:,} cells and the limit is {MAX_CELLS:,}; "
            "copy the sheets that you need to a new workbook."
        )


def _unescape(text: str) -> str:
    if "_x" not in text:
        return text
    text = _ESCAPE.sub(lambda match: chr(int(match[1], 16)), text)
    return text.encode("utf-16", "surrogatepass").decode("utf-16", "replace")


def _rich_text(item: ElementTree.Element) -> str:
    """The runs of a string, without its phonetic guides."""
    runs = [
        child if child.tag.endswith("}t") else child.find("{*}t") for child in item if child.tag[-2:] in ("}t", "}r")
    ]
    return _unescape("".join(run.text or "" for run in runs if run is not None))


def _stored_value(kind: str, text: str, strings: list[str], date_1904: bool) -> Cell:
    if kind in ("str", "inlineStr"):
        return _unescape(text)
    if not text.strip():
        return None
    if kind == "s":
        return strings[int(text)]
    if kind == "b":
        return text.strip() in _TRUE
    if kind == "e":
        return CellError(text)
    if kind == "d":
        epoch = datetime(1904, 1, 1) if date_1904 else datetime(1899, 12, 30)
        moment = text if "-" in text else f"{epoch.date()}T{text.lstrip('T')}"
        return (datetime.fromisoformat(moment).replace(tzinfo=None) - epoch) / timedelta(days=1)
    number = float(text)
    return number if math.isfinite(number) else CellError("#NUM!")


def _read_cells(sheet: Sheet, strings: list[str], date_1904: bool) -> None:
    """One pass over the sheet's XML. It notes where each cell stands, so that saving can change that cell alone."""
    prefix = tag_prefix(sheet.xml).decode()
    c_tag, v_tag, f_tag, t_tag, row_tag, guide_tag = (prefix + tag for tag in ("c", "v", "f", "t", "row", "rPh"))
    values, offsets = sheet.values, sheet.cell_offsets
    shared: dict[str, Formula] = {}
    followers: list[tuple[Position, str]] = []
    parser = expat.ParserCreate()
    parser.buffer_text = True
    pieces: list[str] = []
    parser.CharacterDataHandler = pieces.append
    row = column = 0
    position = (0, 0)
    cell: dict[str, str] | None = None
    formula: dict[str, str] = {}
    in_guide = False

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal row, column, position, cell, formula, in_guide
        pieces.clear()
        if tag == c_tag:
            cell = attributes
            if address := attributes.get("r"):
                letters = address.rstrip("0123456789")
                row, column = int(address[len(letters) :]), column_number(letters)
            else:
                column += 1
            if not (0 < row <= LAST_ROW and 0 < column <= LAST_COLUMN):
                raise ValueError(f"a cell of {sheet.name} lies outside the grid")
            position = (row, column)
            offsets[position] = parser.CurrentByteIndex
        elif tag == f_tag:
            formula = attributes
        elif tag == row_tag:
            row, column = int(attributes.get("r") or row + 1), 0
            sheet.row_offsets[row] = parser.CurrentByteIndex
            sheet.has_hidden_rows |= attributes.get("hidden") in _TRUE
        elif tag == guide_tag:
            in_guide = True

    def end(tag: str) -> None:
        nonlocal cell, in_guide
        if cell is None:
            return
        if tag == c_tag:
            cell = None
        elif tag == v_tag:
            value = _stored_value(cell.get("t", "n"), "".join(pieces), strings, date_1904)
            if value is not None:
                values[position] = value
        elif tag == f_tag:
            text, kind = "".join(pieces), formula.get("t")
            if kind in ("array", "dataTable"):
                extent = parse_area(formula.get("ref", ""), sheet.name) or Area(sheet.name, *position, *position)
                obstacle = "it is a what-if data table" if kind == "dataTable" else ""
                sheet.formulas[position] = Formula(text, position, extent, "cm" in cell, obstacle)
            elif text.strip():
                sheet.formulas[position] = Formula(text, position)
                if kind == "shared":
                    shared[formula.get("si", "")] = sheet.formulas[position]
            elif kind == "shared":
                sheet.formulas[position] = Formula("", position, obstacle="the formula that it shares is missing")
                followers.append((position, formula.get("si", "")))
        elif tag == t_tag and not in_guide:
            values[position] = f"{values.get(position, '')}{_unescape(''.join(pieces))}"
        elif tag == guide_tag:
            in_guide = False

    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.Parse(sheet.xml, True)
    sheet.formulas.update({follower: shared[index] for follower, index in followers if index in shared})


def tag_prefix(xml: bytes) -> bytes:
    """The namespace prefix of a sheet's tags, such as b"x:". Most files have none."""
    match = re.search(rb"<([\w.-]+:)?worksheet[\s>/]", xml)
    if match is None:
        raise ValueError("a sheet's part is not a worksheet")
    return match[1] or b""


def _read_tables(package: Package, book: Book, sheet: Sheet) -> None:
    for relationship in package.relationships(sheet.part).values():
        if relationship.kind == "table":
            root = package.tree(relationship.target)
            columns = [_unescape(e.get("name", "")).casefold() for e in root.iterfind("{*}tableColumns/{*}tableColumn")]
            if area := parse_area(root.get("ref", ""), sheet.name):
                table = Table(area, columns, int(root.get("headerRowCount", 1)), int(root.get("totalsRowCount", 0)))
                book.tables[root.get("displayName", root.get("name", "")).casefold()] = table


def _read_link(package: Package, book: Book, number: str, part: str) -> None:
    root = package.tree(part)
    book.links[number] = next((r.target for r in package.relationships(part).values()), "another workbook")
    names = [element.get("val", "") for element in root.iterfind(".//{*}sheetName")]
    for data in root.iterfind(".//{*}sheetData"):
        sheet = Sheet(f"xlrel.link.{len(book.linked)}")
        for element in data.iterfind("{*}row/{*}cell"):
            area, kind = parse_area(element.get("r", ""), sheet.name), element.get("t", "n")
            value = _stored_value("str" if kind == "s" else kind, element.findtext("{*}v", ""), [], book.date_1904)
            if area and value is not None:
                sheet.values[area.top, area.left] = value
        if sheet.values:
            book.linked[(number + names[int(data.get("sheetId", 0))]).casefold()] = sheet
    for element in root.iterfind(".//{*}definedName"):
        if definition := element.get("refersTo", "").removeprefix("="):
            linked = f"'{number}{definition[1:]}" if definition.startswith("'") else number + definition
            book.names[number, element.get("name", "").casefold()] = linked
