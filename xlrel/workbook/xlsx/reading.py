"""From the parts of a workbook file to a Book."""

from xml.parsers import expat

from xlrel.errors import FileError
from xlrel.workbook.add_in import AddIn
from xlrel.workbook.addresses import parse_area
from xlrel.workbook.book import Book, Sheet, Table
from xlrel.workbook.memory import without_garbage_collection
from xlrel.workbook.xlsx.date_styles import date_styles
from xlrel.workbook.xlsx.package import SAVE_AS, Package, attribute, local_name
from xlrel.workbook.xlsx.sheet_xml import TRUE, CellReader, rich_text, stored_value, unescape

MAX_CELLS = 5_000_000


def read_book(package: Package, add_in: AddIn) -> Book:
    try:
        with without_garbage_collection():
            return _read_book(package, add_in)
    except (ValueError, LookupError, OverflowError, expat.ExpatError) as error:
        raise package.damaged(f"its XML cannot be read: {error}") from None


def _read_book(package: Package, add_in: AddIn) -> Book:
    main = next((r.target for r in package.relationships("").values() if r.kind == "officeDocument"), None)
    if main is None or local_name((root := package.tree(main)).tag) != "workbook":
        raise FileError(f"{package.name} is not an Excel workbook, or is corrupt: {SAVE_AS}.")
    related = package.relationships(main)
    book = Book(add_in)
    book.date_1904 = any(e.get("date1904") in TRUE for e in root.iterfind("{*}workbookPr"))
    book.rounds_as_shown = any(e.get("fullPrecision") in ("0", "false") for e in root.iterfind("{*}calcPr"))
    book.has_placeholders = any(e.get("fullCalcOnLoad") in TRUE for e in root.iterfind("{*}calcPr"))

    tabs = [(unescape(e.get("name", "")), related[attribute(e, "id")]) for e in root.iterfind("{*}sheets/{*}sheet")]
    for name, relationship in tabs:
        if relationship.kind == "worksheet":
            book.sheets[name.casefold()] = Sheet(name, part=relationship.target, xml=package.xml(relationship.target))
    _limit(package, sum(sheet.xml.count(b"</c>") + sheet.xml.count(b":c>") for sheet in book.sheets.values()))
    strings = [
        rich_text(item) for r in related.values() if r.kind == "sharedStrings" for item in package.tree(r.target)
    ]
    styles = next((r.target for r in related.values() if r.kind == "styles" and r.target in package), None)
    dated = date_styles(package.tree(styles)) if styles else frozenset()
    for sheet in book.sheets.values():
        CellReader(sheet, strings, book.date_1904, dated).read()
        _read_tables(package, book, sheet)
    _limit(package, sum(formula.extent.size for _, formula in book.formulas() if formula.extent))

    for element in root.iterfind("{*}definedNames/{*}definedName"):
        local = element.get("localSheetId")
        scope = tabs[int(local)][0].casefold() if local else None
        book.names[scope, element.get("name", "").casefold()] = unescape(element.text or "")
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


def _read_tables(package: Package, book: Book, sheet: Sheet) -> None:
    for relationship in package.relationships(sheet.part).values():
        if relationship.kind == "table":
            root = package.tree(relationship.target)
            columns = [unescape(e.get("name", "")).casefold() for e in root.iterfind("{*}tableColumns/{*}tableColumn")]
            if area := parse_area(root.get("ref", ""), sheet.name):
                table = Table(area, columns, int(root.get("headerRowCount", 1)), int(root.get("totalsRowCount", 0)))
                book.tables[root.get("displayName", root.get("name", "")).casefold()] = table


def _read_link(package: Package, book: Book, number: str, part: str) -> None:
    root = package.tree(part)
    book.links[number] = next((r.target for r in package.relationships(part).values()), "another workbook")
    names = [element.get("val", "") for element in root.iterfind(".//{*}sheetName")]
    for data in root.iterfind(".//{*}sheetData"):
        sheet = Sheet(f"xlrel*link{len(book.linked)}")
        for element in data.iterfind("{*}row/{*}cell"):
            area, kind = parse_area(element.get("r", ""), sheet.name), element.get("t", "n")
            value = stored_value("str" if kind == "s" else kind, element.findtext("{*}v", ""), [], book.date_1904)
            if area and value is not None:
                sheet.values[area.top, area.left] = value
        if sheet.values:
            book.linked[(number + names[int(data.get("sheetId", 0))]).casefold()] = sheet
    for element in root.iterfind(".//{*}definedName"):
        if definition := element.get("refersTo", "").removeprefix("="):
            linked = f"'{number}{definition[1:]}" if definition.startswith("'") else number + definition
            book.names[number, element.get("name", "").casefold()] = linked
