"""self_test.xlsx: every function's example, and one verdict."""

from xlrel.functions import FUNCTIONS
from xlrel.templates.kit import Template, styles

_WIDTHS = (44, 16, 16, 11, 11)
_RULES = (
    ("An omitted argument takes its default", "=REL_BETA(27,2.7,19,3.8,,,0.5)", 2.362154381),
    ("A number typed as text counts", '=REL_BETA(" 27 ","2,7",19,3.8)', 1.716169281),
    ("An array gives a result for each cell", "=SUMPRODUCT(REL_BETA({8;13},3,3,4))", 3.0),
    ("A table comes back whole", "=ROWS(FLANGE_DESIGN(20,16,5.6))", 10.0),
    ("Bad input gives a real error", "=IF(ISERROR(REL_BETA(27,-2.7,19,3.8)),1,0)", 1.0),
    ("An error passes through", "=IF(ISNA(REL_BETA(NA(),2.7,19,3.8)),1,0)", 1.0),
)


def build() -> Template:
    note = (
        "Values stored in the file prove nothing, so have it recalculated. Excel does that on opening, once editing is "
        "enabled. In LibreOffice Calc press Ctrl+Shift+F9. If a test fails, run: xlrel doctor"
    )
    book = Template("xlrel self-test", note)
    book.workbook.calculation.fullCalcOnLoad = True
    page = book.page("Self-test", "xlrel self-test", widths=_WIDTHS)
    tests = [
        (f.name, f.example, f.example_result)
        if isinstance(f.example_result, float)
        else (f.name, f"=IF(AND(ISTEXT({f.example[1:]})),1,0)", 1.0)
        for f in FUNCTIONS.values()
    ]
    tests += _RULES
    for function in FUNCTIONS.values():
        for address, content in function.example_cells.items():
            page.sheet[address] = content
    verdicts = f"E{page.row + 4}:E{page.row + 3 + len(tests)}"
    passed = f'COUNTIF({verdicts},"OK")'
    page.verdict(
        f'=IF({passed}={len(tests)},"PASS: xlrel works. All {len(tests)} tests pass.","FAIL: "&'
        f'({len(tests)}-{passed})&" of {len(tests)} tests fail.")',
        f"{passed}={len(tests)}",
        "verdict",
    )
    page.heading("Every function, and the rules that they share")
    test = '=IFERROR(IF(ABS(C#-B#)<=D#,"OK","FAIL"),"FAIL")'
    rows = [(label, expected, formula, "=ABS(B#)/10^8", test) for label, formula, expected in tests]
    formats = ("General", "0.000000E+00", "0.000000E+00", "0E+00", "General")
    page.table(("Test", "Expected", "Computed", "Tolerance", "Verdict"), rows, formats, left=(1, 5))
    page.highlight(verdicts, {"OK": styles.GOOD_FILL, "FAIL": styles.BAD_FILL})
    return book
