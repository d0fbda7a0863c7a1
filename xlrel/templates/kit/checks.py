"""The Checks sheet: published values against computed ones, and the sheets' steps against the functions."""

from collections.abc import Mapping, Sequence
from decimal import Decimal
from typing import NamedTuple

from xlrel.functions import FUNCTIONS
from xlrel.templates.kit import styles
from xlrel.templates.kit.page import Comparison, Page

WIDTHS = (40, 12, 12, 11, 12, 11, 12, 42)
_FILLS = {
    "OK": styles.GOOD_FILL,
    "Known slip": styles.CAUTION_FILL,
    "FAIL": styles.BAD_FILL,
    "Check input": styles.BAD_FILL,
}


class Check(NamedTuple):
    label: str
    #: As it is printed, so that its last digit sets the tolerance; or the paper's formula, which must hold exactly.
    printed: str
    computed: str
    reason: str = ""
    #: The right value, where the printed one is a slip.
    right: str = ""


def _number_format(number: str) -> str:
    if number.startswith("="):
        return "0.000000"
    mantissa, exponent, _ = number.upper().partition("E")
    places = len(mantissa.partition(".")[2])
    return "0" + ("." + "0" * places if places else "") + ("E+00" if exponent else "")


def _finer(numbers: str) -> str:
    """One more digit than the value that it is compared with."""
    whole, exponent, power = numbers.partition("E")
    return whole + ("0" if "." in whole else ".0") + exponent + power


def _half_unit(number: str) -> float:
    return 1e-9 if number.startswith("=") else float(Decimal(5).scaleb(int(Decimal(number).as_tuple().exponent) - 1))


def write_checks(
    page: Page, checks: Sequence[Check], comparisons: Sequence[Comparison], faults: Mapping[str, str]
) -> None:
    """`faults` has, for each sheet with inputs, the cell that says what is wrong with them."""
    verdict_row = page.row
    page.row += 1
    first = page.row
    page.heading("The source's values, on the source's inputs")
    page.note(
        "The tolerance is half a unit of the last printed digit. Where the printed value is further off, the row is a "
        "known slip: the computed value must then match the right value, and the printed one must be off as recorded."
    )
    titles = ("Quantity", "Printed", "Computed", "Tolerance", "Right value", "Printed is off by", "Verdict", "Reason")
    page.header(titles, left=(1, 7, 8))
    for check in checks:
        _published_row(page, check)
    if comparisons:
        page.heading("The steps of the sheets, on your inputs, against another route to the same result")
        page.header(("Step", "Expected", "Computed", "Tolerance", "", "", "Verdict", "Expected from"), left=(1, 7, 8))
    for sheet, label, name, formula in comparisons:
        page.put(1, label)
        page.put(2, formula, numbers="0.0000E+00", align="right")
        page.put(3, "=" + name, numbers="0.0000E+00", align="right")
        page.put(4, f"=ABS(N(B{page.row}))/10^7", numbers="0E+00", align="right")
        row = page.row
        test = f'IF(IF(ISTEXT(B{row}),C{row}=B{row},ABS(C{row}-B{row})<=D{row}),"OK","FAIL")'
        _end_row(page, f'IF({faults[sheet]}="",{test},"Check input")' if sheet in faults else test, _route(formula))

    last, verdicts = page.row, f"G{first}:G{page.row - 1}"
    page.highlight(verdicts, _FILLS)
    page.row = verdict_row
    passed, slips, failed = (f'COUNTIF({verdicts},"{verdict}")' for verdict in ("OK", "Known slip", "FAIL"))
    summary = (
        f'"All "&({passed}+{slips})&" checks pass."&IF({slips}>0," Known slips of the source among them: "&'
        f'{slips}&".","")'
    )
    page.verdict(
        f'=IF({failed}=0,{summary},"Checks that FAIL: "&{failed}&".")',
        f'LEFT($A${verdict_row},3)="All"',
        "checks_verdict",
    )
    page.row = last


def _route(formula: str) -> str:
    name = formula[1:].partition("(")[0]
    return name if name in FUNCTIONS else "Another formula"


def _published_row(page: Page, check: Check) -> None:
    row, wanted = page.row, check.right or check.printed
    page.put(1, check.label)
    page.put(2, _content(check.printed), numbers=_number_format(check.printed), align="right")
    page.put(3, check.computed, numbers=_finer(_number_format(wanted)), align="right")
    page.put(4, _half_unit(wanted), numbers="0E+00" if _half_unit(wanted) < 1e-4 else "General", align="right")
    test = f'IF(ABS(C{row}-B{row})<=D{row},"OK","FAIL")'
    if check.right:
        page.put(5, float(check.right), numbers=_number_format(check.right), align="right")
        off = float(Decimal(check.printed) - Decimal(check.right))
        page.put(6, off, numbers="0.00E+00" if abs(off) < 1e-4 else "General", align="right")
        recorded = f"ABS(B{row}-E{row}-F{row})<=D{row}/1000"
        test = f'IF(AND(ABS(C{row}-E{row})<=D{row},{recorded}),"Known slip","FAIL")'
    _end_row(page, test, check.reason)


def _content(printed: str) -> str | float:
    return printed if printed.startswith("=") else float(printed)


def _end_row(page: Page, test: str, reason: str) -> None:
    page.put(7, f'=IFERROR({test},"FAIL")')
    page.put(8, reason or None, font=styles.NOTE)
    page.end_row(border=styles.RULED)
