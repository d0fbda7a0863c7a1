"""A table of variables or of correlations in a file of its own: text with any separator and encoding, or a workbook."""

import codecs
import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path

from xlrel.cells import Grid, shown, to_grid
from xlrel.errors import FileError, InputError
from xlrel.functions.machinery.number_text import is_number
from xlrel.hosts.headless.calculating import read_book
from xlrel.workbook.book import Book
from xlrel.workbook.tracing.locating import locate, table_values
from xlrel.workbook.tracing.open_books import FileBook
from xlrel.workbook.xlsx.package import Package

_FILE = re.compile(
    r"(?P<path>.*\.(?:(?P<text>csv|tsv|txt)|xls[xmb]?|ods))(?:[!:](?P<cells>.+))?", re.IGNORECASE | re.DOTALL
)
_LARGEST_TEXT_FILE = 20_000_000
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = (
    "cp1252",
    "cp1251",
    "cp1250",
    "cp1253",
    "cp1254",
    "cp1257",
    "cp932",
    "gbk",
    "cp949",
    "cp950",
    "cp850",
    "cp866",
    "mac_roman",
)
# No Western word has three accented letters in a row, but every Cyrillic one does when it is read as Western.
_MISREAD = re.compile("[À-ÿ]{3}")
# The comma is late, because it is also the decimal mark of those who use the others.
_SEPARATORS = "\t;|,: "
_IN_PROSE = ": "
_DECIMALS = re.compile(r"[0-9]+(?:e[-+]?[0-9]+)? ?%?", re.IGNORECASE)
_END = "\x1a"


def is_file(text: str, book: Book) -> bool:
    """A defined name or a sheet of the workbook may end like a file name, and goes first."""
    match = _FILE.fullmatch(text)
    own = {*book.sheets, *(name for _, name in book.names)}
    return match is not None and (match["path"].casefold() not in own)


def read_table_file(text: str, what: str, book: Book) -> Grid:
    """`text` is FILE or FILE!REF. `what` is "variables" or "correlation", and `book` the one that is analysed."""
    match = _FILE.fullmatch(text)
    assert match is not None
    path = Path(match["path"])
    if match["text"]:
        return _rows(_decoded(_content(path), book), path)
    other = FileBook(read_book(Package.open(path)), trusts_stored=True)
    names, sheets = {name for _, name in other.book.names} | other.book.tables.keys(), other.book.sheets
    filled = [sheet for sheet in sheets.values() if sheet.values]
    if match["cells"] and match["cells"].casefold() in sheets:
        area = sheets[match["cells"].casefold()].used
    elif match["cells"] or what in names:
        area = locate(other, match["cells"] or what, f"--{what}")
    elif what in sheets or filled:
        area = (sheets.get(what) or filled[0]).used
    else:
        raise FileError(f"{path} holds no table.")
    try:
        return table_values(other, area)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def _content(path: Path) -> bytes:
    try:
        if not path.is_file() or path.stat().st_size > _LARGEST_TEXT_FILE:
            problem = "is too large for a table, or not a file" if path.exists() else "does not exist"
            raise FileError(f"{path} {problem}: check the name and the folder.")
        content = path.read_bytes()
    except OSError as error:
        raise FileError(f"Cannot read {path} ({error.strerror}): close it, or copy it first.") from None
    if content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise FileError(f"{path} is a workbook under another name: save it as .xlsx or as .csv.")
    return content


def _decoded(content: bytes, book: Book) -> str:
    """A code page is not marked in the file. The one is taken in which the file spells most of the workbook's texts."""
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return content.decode(encoding, "replace")
    if content.count(0) > len(content) // 8:
        return content.decode("utf-16-le" if content[1::2].count(0) > content[::2].count(0) else "utf-16-be", "replace")
    try:
        return content.decode("utf-8-sig")
    except UnicodeDecodeError:
        texts = (value for sheet in book.sheets.values() for value in sheet.values.values() if isinstance(value, str))
        known = {
            word.casefold() for word in (*book.sheets, *(name for _, name in book.names), *texts) if not word.isascii()
        }

    def likelihood(text: str) -> tuple[int, bool]:
        folded = text.casefold()
        return sum(len(word) for word in known if word in folded), not _MISREAD.search(text)

    return max(_readings(content), key=likelihood)


def _readings(content: bytes) -> Iterator[str]:
    for code_page in _CODE_PAGES:
        try:
            yield content.decode(code_page)
        except UnicodeDecodeError:
            continue


def _rows(text: str, path: Path) -> Grid:
    text, separators = text.replace("\x1a", "").replace("\0", ""), _SEPARATORS
    if declared := re.match(r'"?sep=(.)"?[^\S\r\n]*[\r\n]', text, re.IGNORECASE):
        text, separators = text[declared.end() :], declared[1]
    try:
        readings = {separator: _split(text, separator) for separator in separators}
    except csv.Error as error:
        raise FileError(f"{path} cannot be read as a table ({error}): save it again as .csv.") from None
    # Notes may hold another separator in every row, but the header does not.
    for separator, (*rows, end) in sorted(readings.items(), key=lambda reading: not _has_header(reading[1])):
        widths = Counter(len(row) > 1 for row in rows if any(cell.strip() for cell in row) and not _is_comment(row))
        is_table = widths[True] > widths[False] or widths[True] > 1 and _has_header(rows)
        if end != [_END] and len(end) > 1:
            raise FileError(f"{path} has a quotation mark that is never closed, in the row {shown(end[0])}: close it.")
        if is_table and (separator not in _IN_PROSE or declared or _has_header(rows)):
            if end != [_END]:
                raise FileError(f"{path} has a quotation mark that is never closed, at the start of a row: close it.")
            _require_rows_to_fit(rows, separator, path)
            return to_grid([[cell or None for cell in row] for row in rows if not _is_comment(row)])
    raise FileError(f"{path} holds no table: its columns must be separated by commas, semicolons or tabs.")


def _split(text: str, separator: str) -> list[list[str]]:
    """The last row is `_END` alone, unless an open quotation mark has swallowed it."""
    lines = io.StringIO(f"{text}\n{_END}", newline="")
    return list(
        csv.reader(map(str.strip, lines) if separator == " " else lines, delimiter=separator, skipinitialspace=True)
    )


def _require_rows_to_fit(rows: list[list[str]], separator: str, path: Path) -> None:
    """A decimal comma between commas, or a blank between spaces, moves the rest of its row to other columns."""
    start = next((i for i, row in enumerate(rows) if _has_header([row]) and not _is_comment(row)), len(rows))
    body = [row for row in rows[start + 1 :] if len(row) > 1]
    all_end_alike = len({len(row) for row in body if not _is_comment(row)}) == 1
    for row in body:
        width, where = len(rows[start]), f"{path}: the row {shown(row[0])}"
        if _is_comment(row):
            if len(row) >= width and any(map(is_number, row)):
                raise FileError(f'{where} may be a comment or a variable: delete the row, or take away its "#".')
        elif separator in _IN_PROSE and len(row) != width and any(map(is_number, row)):
            raise FileError(f"{where} has {len(row)} cells, but the header has {width}: separate them by semicolons.")
        elif (
            separator == "," and len(row) > width and (any(row[width:]) or not all_end_alike) and _splits_a_number(row)
        ):
            raise FileError(
                f"{where} has {len(row)} cells, but the header has {width}: where commas separate the columns, "
                "write decimals with a point, and put a text with a comma in quotation marks."
            )


def _splits_a_number(row: list[str]) -> bool:
    return any(is_number(whole) and _DECIMALS.fullmatch(rest) for whole, rest in pairwise(row))


def _is_comment(row: list[str]) -> bool:
    return bool(row) and row[0].startswith("# ")


def _has_header(rows: list[list[str]]) -> bool:
    return any(
        cell.strip().casefold() in ("cell", "distribution", "name") for row in rows if len(row) > 1 for cell in row
    )
