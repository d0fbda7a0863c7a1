"""self_test.xlsx: every function's example, every kind of cell, and one verdict."""

import re
from datetime import date

from xlrel.cells import Cell
from xlrel.functions import FUNCTIONS, Function
from xlrel.hosts.headless.calculating import read_book
from xlrel.templates.kit import Page, Template, styles
from xlrel.workbook.addresses import Address
from xlrel.workbook.xlsx.package import Package
from xlrel.workbook.xlsx.saving import with_values

_WIDTHS = (44, 16, 16, 11, 11)
_NOT_RUN = "Not run yet. In Excel, enable editing. In LibreOffice Calc, press Ctrl+Shift+F9."
_CELLS_SHEET = "Cells"


def _refused(test: str, arguments: str) -> str:
    """A sound call gives the value, so that the #NAME? of a missing add-in does not pass for a refusal."""
    return f"=IF({test}(REL_BETA({arguments})),REL_BETA(27,3,19,4),0)"


_RULES = (
    ("An omitted argument takes its default", "=REL_BETA(27,2.7,19,3.8,,,0.5)", 2.362154381),
    ("A number typed as text counts", '=REL_BETA(" 27 ","2,7",19,3.8)', 1.716169281),
    ("An array gives a result for each cell", "=SUMPRODUCT(REL_BETA({8;13},3,3,4))", 3.0),
    ("A table comes back whole", "=ROWS(FLANGE_DESIGN(20,16,5.6))", 10.0),
    ("Bad input gives a real error", _refused("ISERROR", "27,-3,19,4"), 1.6),
    ("An error passes through", _refused("ISNA", "NA(),3,19,4"), 1.6),
    ("A cell", "=REL_BETA(strength,3,19,4)", 1.6),
    ("A cell formatted as money keeps its digits", "=REL_BETA(an_amount,3,19,4)", 1.600002),
    ("A blank required cell is refused", _refused("ISERROR", "27,3,a_blank,4"), 1.6),
    ("A blank optional cell takes its default", "=REL_BETA(strength,3,19,4,a_blank)", 1.6),
    # No cell holds the error itself: `xlrel check` would report that cell.
    ("An error from a lookup passes through", _refused("ISNA", 'VLOOKUP("T",a_table,3,FALSE),3,19,4'), 1.6),
    ("A date is refused", _refused("ISERROR", "a_date,3,19,4"), 1.6),
    ("A table of cells", '=REL_FORM("R-S",a_table,"beta")', 1.6),
    ("A whole column, with a header and a gap", f"=UNIFSUM_PF({_CELLS_SHEET}!G:G)", 1 / 6),
    ("A text comes back", '=IF(EXACT(REL_FIT({2,4,4,4,5,5,7,9},"dist","Normal")&"","normal"),1,0)', 1.0),
    ("A sheet's own formulas are followed", '=REL_SHEET(a_margin,"margin",its_inputs,"beta")', 1.6),
)


class _SelfTest(Template):
    def content(self) -> bytes:
        """With no stored results: they would show a pass where nothing is installed."""
        package = Package(super().content(), "self_test.xlsx")
        book = read_book(package)
        stored: dict[Address, Cell] = {cell: None for cell, _ in book.formulas()}
        banner = self.pages[0].banner
        assert banner
        return with_values(package, book, stored | {banner.area.first: _NOT_RUN}, {})


def build() -> Template:
    note = "If a test fails, choose Diagnose on Excel's xlrel tab. In Calc, run the doctor: see the manual."
    book = _SelfTest("xlrel self-test", note)
    book.workbook.calculation.fullCalcOnLoad = True
    page = book.page("Self-test", "xlrel self-test", widths=_WIDTHS)
    _write_cells(book.page(_CELLS_SHEET, "The cells that the tests read", widths=(28, *[12] * 6)))
    tests = [*map(_example, FUNCTIONS.values()), *_RULES]
    verdicts = f"E{page.row + 5}:E{page.row + 4 + len(tests)}"
    passed = f'COUNTIF({verdicts},"OK")'
    page.verdict(
        f'=IF({passed}={len(tests)},"PASS: xlrel "&B{page.row + 1}&" works. All {len(tests)} tests pass.","FAIL: "&'
        f'({len(tests)}-{passed})&" of {len(tests)} tests fail.")',
        f"{passed}={len(tests)}",
        "verdict",
    )
    page.line("Installed version", "=REL_VERSION()")
    page.heading("Every function, and the rules that they share")
    test = '=IFERROR(IF(ABS(C#-B#)<=D#,"OK","FAIL"),"FAIL")'
    rows = [(label, expected, formula, "=ABS(B#)/10^8", test) for label, formula, expected in tests]
    formats = ("General", "0.000000E+00", "0.000000E+00", "0E+00", "General")
    page.table(("Test", "Expected", "Computed", "Tolerance", "Verdict"), rows, formats, left=(1, 5))
    page.highlight(verdicts, {"OK": styles.GOOD_FILL, "FAIL": styles.BAD_FILL})
    return book


def _example(function: Function) -> tuple[str, str, float]:
    """With no spaces, as Excel itself writes an array constant."""

    def tidied(match: re.Match[str]) -> str:
        return f"{_CELLS_SHEET}!{match[0]}" if match[0] in function.example_cells else match[0].strip(" ")

    formula = re.sub(r'"[^"]*"|\w+| ', tidied, function.example)
    if isinstance(function.example_result, float):
        return function.name, formula, function.example_result
    return function.name, f"=IF(AND(ISTEXT({formula[1:]})),1,0)", 1.0


def _write_cells(page: Page) -> None:
    page.heading("Single cells")
    for label, name, content, numbers in (
        ("A strength", "strength", 27, "General"),
        ("An amount", "an_amount", 27.00001, '"$"#,##0.00'),
        ("A blank", "a_blank", None, "General"),
        ("A date", "a_date", date(2026, 5, 27), "d-mmm"),
        ("A load", "load", 19, "General"),
        ("Their difference", "a_margin", "=strength-load", "General"),
    ):
        page.name(name, page.area(2))
        page.put(1, label)
        page.put(2, content, numbers=numbers, align="right")
        page.end_row(border=styles.RULED)
    for title, name, first, entries in (
        ("A table of variables", "a_table", "name", ("R", "S")),
        ("The same, of the cells above", "its_inputs", "cell", ("strength", "load")),
    ):
        page.heading(title)
        page.name(name, page.area(1, 3, 4))
        rows = [(entries[0], "normal", 27, 3), (entries[1], "normal", 19, 4)]
        page.table((first, "distribution", "mean", "sd"), rows, ("General",) * 4)
    page.heading("A whole column")
    for content in ("width", 0.6, None, 0.8):
        page.put(7, content, align="right")
        page.end_row()
    for function in FUNCTIONS.values():
        for address, content in function.example_cells.items():
            page.sheet[address] = content
