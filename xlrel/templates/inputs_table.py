"""The typed numbers of a calculation as a table of variables to fill in: on a new sheet, or in a file."""

import csv
import io
from collections import Counter
from collections.abc import Sequence
from pathlib import Path

from openpyxl import Workbook
from openpyxl.worksheet.datavalidation import DataValidation

from xlrel.cells import Grid, is_blank, name_key
from xlrel.errors import FileError, InputError
from xlrel.hosts.headless.table_files import read_table_file
from xlrel.probability.distributions import FAMILIES
from xlrel.structures.catalogue import MODELS
from xlrel.templates.kit import styles
from xlrel.workbook.addresses import Address, Area, column_letters
from xlrel.workbook.book import Book
from xlrel.workbook.tracing.typed_numbers import TypedNumber

HEADERS = ("name", "cell", "value", "effect", "model", "distribution", "characteristic", "mean", "sd", "cov")
WIDTHS = (34, 16, 11, 9, 24, 14, 14, 10, 10, 8)
#: The columns, from 1, and the names that each offers.
LISTS = {HEADERS.index("model") + 1: tuple(MODELS), HEADERS.index("distribution") + 1: tuple(FAMILIES)}
FIRST_TO_FILL = HEADERS.index("model") + 1
EFFECT_FORMAT = '+0.00" %";-0.00" %";0'


def rows(numbers: Sequence[TypedNumber]) -> Grid:
    """With the header. Each name is its own, and none starts like a formula."""
    names = [number.label.lstrip("=+-@' ") for number in numbers]
    counts = Counter(name.casefold() for name in names)
    table: Grid = [list(HEADERS)]
    for name, (cell, _, value, effect) in zip(names, numbers, strict=True):
        own = name if name and counts[name.casefold()] == 1 else f"{name or 'Input'} ({cell})"
        table.append([own, str(cell), value, effect and round(effect, 4), *[None] * (len(HEADERS) - FIRST_TO_FILL + 1)])
    return table


def as_csv(numbers: Sequence[TypedNumber]) -> bytes:
    """With a byte-order mark, without which Excel takes it for the local code page."""
    text = io.StringIO()
    csv.writer(text).writerows([f"{c:.15g}" if isinstance(c, float) else c for c in row] for row in rows(numbers))
    return text.getvalue().encode("utf-8-sig")


def as_workbook(numbers: Sequence[TypedNumber]) -> bytes:
    book = Workbook()
    sheet, choices = book.active, book.create_sheet("Lists")
    sheet.title, sheet.freeze_panes = "Variables", "A2"
    for r, row in enumerate(rows(numbers), 1):
        for c, value in enumerate(row, 1):
            cell = sheet.cell(r, c, value)
            cell.font = styles.BOLD if r == 1 else styles.INPUT if c >= FIRST_TO_FILL else styles.BODY
            if r == 1:
                cell.fill = styles.HEADER_FILL
            elif c >= FIRST_TO_FILL:
                cell.fill, cell.border = styles.INPUT_FILL, styles.BOXED
            elif HEADERS[c - 1] == "effect":
                cell.number_format = EFFECT_FORMAT
    for c, width in enumerate(WIDTHS, 1):
        sheet.column_dimensions[column_letters(c)].width = width
    for c, (column, names) in enumerate(LISTS.items(), 1):
        letter = column_letters(c)
        choices.column_dimensions[letter].width = WIDTHS[column - 1] + 4
        for r, name in enumerate(names, 1):
            choices.cell(r, c, name)
        validation = DataValidation("list", formula1=f"Lists!${letter}$1:${letter}${len(names)}", allow_blank=True)
        validation.add(Area.at(Address("", 2, column), max(len(numbers), 1)).cells_text)
        sheet.add_data_validation(validation)
    sheet.page_setup.orientation, sheet.page_setup.fitToHeight = "landscape", 0
    sheet.sheet_properties.pageSetUpPr.fitToPage = True
    buffer = io.BytesIO()
    book.save(buffer)
    return buffer.getvalue()


def is_filled_in(path: Path, book: Book) -> bool:
    """Whether a file holds a table in which someone has given a model or a distribution."""
    try:
        table = read_table_file(str(path), "variables", book)
    except (FileError, InputError):
        return False
    for column in zip(*table, strict=True):
        entries = [name_key(str(cell)) for cell in column if not is_blank(cell)]
        if {"model", "distribution"} & set(entries[:-1]):
            return True
    return False
