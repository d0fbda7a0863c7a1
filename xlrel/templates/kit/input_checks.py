"""The sheet of the tests behind CHECK INPUT, with a block for each verdict."""

from collections.abc import Sequence

from xlrel.templates.kit import guards
from xlrel.templates.kit.charts import absolute
from xlrel.templates.kit.guards import Guard
from xlrel.templates.kit.page import Page
from xlrel.workbook.addresses import Address, Area
from xlrel.workbook.book import Book
from xlrel.workbook.dependencies import areas_read

WIDTHS = (44, 14, 90)
PURPOSE = "A verdict says CHECK INPUT while one of the tests in its block finds a fault."


def write(sheet: Page, pages: Sequence[Page], book: Book) -> dict[str, str]:
    """Returns, for each page whose verdict rests on inputs, the cell that describes the first fault."""
    faults = {}
    for page in pages:
        if page.banner and (tests := _tests_for(page, pages, book)):
            faults[page.sheet.title] = absolute(_block(sheet, page.sheet.title, tests))
    return faults


def _tests_for(page: Page, pages: Sequence[Page], book: Book) -> list[Guard]:
    """The page's own, and those of whatever it takes from other pages. Causes come before their effects."""
    assert page.banner
    used = _precedents(book, [page.banner.area.first, *page.steps])
    others = [other for other in pages if other is not page]
    inputs = [*page.guards, *(g for other in others for g in other.guards if not used.isdisjoint(g.area))]
    # A rule between inputs is read only once each of them is sound by itself.
    inputs.sort(key=lambda guard: not guard.label)
    borrowed = guards.of_steps(cell for other in others for cell in other.steps if cell in used)
    return [*inputs, *borrowed, *guards.of_steps(page.steps)] if inputs else []


def _precedents(book: Book, cells: Sequence[Address]) -> set[Address]:
    found, pending = set(cells), list(cells)
    while pending:
        if book.formula_cell(cell := pending.pop()):
            new = {precedent for area in areas_read(book, cell, also_by_reference=True) for precedent in area} - found
            found |= new
            pending += new
    return found


def _block(sheet: Page, title: str, tests: Sequence[Guard]) -> Area:
    sheet.heading(title)
    rows = [
        (f"{test.area} {test.label}".strip(), f"=SIGN({test.faults})", f'=IF(B#=0,"",{test.message})') for test in tests
    ]
    _, faults, messages = sheet.table(("Cells", "1 if at fault", "Message"), rows, ("General",) * 3, left=(1, 3))
    first = sheet.area(2)
    faults_text = faults.cells_text
    sheet.line("The first fault", f'=IF(SUM({faults_text})=0,"",INDEX({messages.cells_text},MATCH(1,{faults_text},0)))')
    return first
