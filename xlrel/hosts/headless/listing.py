"""What `calc` and `check` print."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from xlrel.functions import Cell
from xlrel.hosts.headless.checking import Check, checks, stale_cells
from xlrel.workbook.addresses import Address
from xlrel.workbook.book import Book
from xlrel.workbook.results import Recalculation

#: The sheet on which a template keeps the hundreds of points of its charts.
CHART_SHEET = "Chart data"
#: The sheet on which it tests its inputs. The verdicts say what it finds.
GUARD_SHEET = "Input checks"
_LARGEST_LISTED_ARRAY = 30
_LABEL_REACH = 6


def display(value: Cell) -> str:
    if isinstance(value, float):
        return f"{value:.12g}"
    if isinstance(value, bool):
        return str(value).upper()
    return "" if value is None else "".join(c if c.isprintable() else " " for c in str(value))


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def _label(result: Recalculation, cell: Address) -> str:
    """The leftmost text in the cell's row, within a few columns of it."""
    sheet = result.book.sheet(cell.sheet)
    for column in range(max(1, cell.column - _LABEL_REACH), cell.column) if cell.row in sheet.rows_with_text else ():
        text = sheet.values.get((cell.row, column))
        if isinstance(text, str) and text.strip():
            return display(result.value(Address(cell.sheet, cell.row, column)))[:60] + ": "
    return ""


def result_line(result: Recalculation, cell: Address) -> str:
    area = result.extents.get(cell)
    if area is None or area.size == 1:
        return f"{cell}  {_label(result, cell)}{display(result.values[cell])}"
    if area.size <= _LARGEST_LISTED_ARRAY:
        return f"{area}  " + "; ".join(", ".join(map(display, row)) for row in result.grid(area))
    last = result.value(Address(area.sheet, area.bottom, area.right))
    return f"{area}  {area.size:,} values, from {display(result.values[cell])} to {display(last)}"


def result_lines(result: Recalculation) -> Iterator[str]:
    listed = (cell for cell in result.xlrel_cells if cell.sheet not in (CHART_SHEET, GUARD_SHEET))
    yield from (result_line(result, cell) for cell in listed)
    if points := sum(cell.sheet == CHART_SHEET for cell in result.xlrel_cells):
        yield f"{CHART_SHEET}: {counted(points, 'result')}, not listed."


def not_computed(obstacle: str) -> str:
    return f"not computed: {obstacle}; its stored value is kept."


def problem_lines(result: Recalculation) -> Iterator[str]:
    for cell, error in result.errors():
        yield f"{cell}  {error.code}  {error.message}"
    for cell, obstacle in result.uncomputed.items():
        yield f"{cell}  {not_computed(obstacle)}"


def warning_lines(result: Recalculation) -> Iterator[str]:
    for cell, warnings in result.warnings.items():
        yield from (f"Warning: {cell}  {display(warning)}" for warning in warnings)


def note_lines(book: Book) -> Iterator[str]:
    for number, target in book.links.items():
        if any(key.startswith(number) for key in book.linked) and not target.lower().endswith(".xlam"):
            yield f"Note: values from {display(target)} are those last saved in this workbook; it was not opened."
    if book.rounds_as_shown:
        yield 'Note: the workbook is set to "precision as displayed", but these results are at full precision.'


@dataclass
class Verdict:
    summary: str
    failures: list[str] = field(default_factory=list)


def checks_summary(rows: list[Check]) -> str:
    passed = [row for row in rows if not row.failure]
    summary = f"{len(passed)} of {counted(len(rows), 'check')} pass" if rows else "no check table"
    slips = sum(row.is_slip for row in passed)
    return summary + (f" ({counted(slips, 'known slip')})" if slips else "")


def failure_lines(rows: list[Check]) -> list[str]:
    return [f"{c.cell}  check failed{f' ({c.label})' if c.label else ''}: {c.failure}." for c in rows if c.failure]


def check_workbook(result: Recalculation) -> Verdict:
    rows = list(checks(result))
    summary, failures = checks_summary(rows), failure_lines(rows)
    for cell, stored, fresh in stale_cells(result):
        failures.append(f"{cell}  stale: stores {display(stored)}, but computes to {display(fresh) or 'nothing'}.")
    failures += problem_lines(result)
    summary += f", {counted(len(result.values), 'cell')} recalculated"
    if unstored := sum(value is not None and result.book.stored(cell) is None for cell, value in result.values.items()):
        summary += f" ({unstored:,} had no stored value)"
    return Verdict(summary, failures)
