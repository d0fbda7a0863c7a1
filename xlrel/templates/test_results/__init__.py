"""test_results.xlsx: from pasted test results or annual maxima to a row for a table of variables."""

from itertools import zip_longest

from xlrel.templates.kit import NUMBER, POSITIVE, Page, Template
from xlrel.templates.test_results import maxima, resistance
from xlrel.templates.test_results.shared import EXAMPLES

SOURCE = (
    "Design by testing as in EN 1990:2002, Annex D, and maximum-likelihood fits. Paste your own values on the sheet "
    "Data: the examples are made up. Yellow cells are inputs."
)
_WIDTHS = (31, 14, 11, 9, 14, 12, 14, 5)
_ROWS = 200
#: How far under the yellow cells a paste that was too long is looked for.
_OVERFLOW_ROWS = 5


def build() -> Template:
    book = Template("Test results and annual maxima", SOURCE)
    tests = book.page("Tests", "A resistance from test results", widths=_WIDTHS)
    loads = book.page("Maxima", "A load from annual maxima", widths=_WIDTHS)
    _data(book.page("Data", "Your data", widths=(20, 20, 70)))
    resistance.write(book, tests)
    maxima.write(book, loads)
    _checks(book)
    return book


def _data(page: Page) -> None:
    page.note(
        "Clear a column and paste numbers only: no header, and no years. Their order does not matter. For more than "
        f"{_ROWS}, first insert rows among the yellow ones."
    )
    rows = [row[:2] for row in zip_longest(*EXAMPLES.values(), range(_ROWS))]
    columns = page.table(("Test results", "Annual maxima"), rows, (POSITIVE.optional(), NUMBER.optional()), left=())
    for column, (name, area) in enumerate(zip(EXAMPLES, columns, strict=True), 1):
        page.name(name, area)
        page.name(f"under_{name}", page.area(column, _OVERFLOW_ROWS))


def _checks(book: Template) -> None:
    three, eight = "{29,30,31}", "{2,4,4,4,5,5,7,9}"
    book.check(
        "Three tests: kn",
        "=0.9/SQRT(2*0.05*0.95)*SQRT(4/3)",
        f'=REL_CHARACTERISTIC({three},"kn")',
        "Student's t with 2 degrees of freedom has a closed form.",
    )
    book.check(
        "Three tests, cov known: design value",
        "=30-3.04*SQRT(4/3)*3",
        f'=REL_CHARACTERISTIC({three},"design","normal",0.1)',
        "Mean − α β √(1 + 1/n) · cov · mean.",
    )
    book.check("Normal fit: sd", "=SQRT(32/8)", f'=REL_FIT({eight},"sd","normal")', "It divides by n.")
    book.check("Normal fit: AIC", "=4+8*(1+LN(8*PI()))", f'=REL_FIT({eight},"aic","normal")', "4 + n (1 + ln 2π σ²).")
