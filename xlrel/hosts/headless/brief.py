"""What `calc --brief` prints: the verdicts, the results, the checks, and each cause of a problem once."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator

from xlrel.cells import CellError
from xlrel.hosts.headless import listing
from xlrel.hosts.headless.checking import Check, checks
from xlrel.hosts.headless.listing import CHART_SHEET, GUARD_SHEET, counted, display
from xlrel.workbook.addresses import Address, Area
from xlrel.workbook.results import Recalculation

_VERDICT = re.compile(r"(?:MET|NOT MET|NOT SHOWN|CHECK INPUT|PASS|FAIL)\b")
_NUMBERS = re.compile(r"[-+]?[0-9][0-9.,]*(?:e[-+]?[0-9]+)?")
#: More formulas than this of one shape in a column, or causes of one kind, are given as one line.
_MOST_ALIKE = 5


def lines(result: Recalculation) -> Iterator[str]:
    rows = list(checks(result))
    checked = {(row.cell.sheet, row.cell.row) for row in rows}

    def is_listed(cell: Address) -> bool:
        is_footer = "REL_VERSION" in result.book.formula(result.book.formula_cell(cell) or cell).text
        return cell.sheet not in (CHART_SHEET, GUARD_SHEET, "Checks") and cell[:2] not in checked and not is_footer

    verdicts = [cell for cell in _verdict_cells(result) if is_listed(cell)]
    yield from _collapsed(result, verdicts)
    skipped = {*verdicts, *(cell for cell, value in result.values.items() if isinstance(value, CellError))}
    yield from _collapsed(result, [cell for cell in result.xlrel_cells if is_listed(cell) and cell not in skipped])
    yield from _check_lines(result, rows)
    if causes := list(_cause_lines(result)):
        yield from ("", "Problems:", *causes)


def _verdict_cells(result: Recalculation) -> Iterator[Address]:
    """The formulas that have a name with "verdict" in it, or whose text starts as a template's verdict does."""
    named = {cell for name, cell in result.book.named_cells() if "verdict" in name}
    for cell, value in result.values.items():
        if isinstance(value, str) and (cell in named or _VERDICT.match(value)) and result.book.formula_cell(cell):
            yield cell


def _collapsed(result: Recalculation, cells: list[Address]) -> Iterator[str]:
    alike: dict[tuple[object, ...], list[Address]] = defaultdict(list)
    for cell in cells:
        formula = result.book.formula(result.book.formula_cell(cell) or cell)
        alike[cell.sheet, cell.column, _NUMBERS.sub("", formula.text)].append(cell)
    runs = {group[0]: group for group in alike.values() if len(group) > _MOST_ALIKE}
    in_runs = {cell for group in runs.values() for cell in group}
    for cell in cells:
        if cell in runs:
            yield f"{Area.at(cell).hull(Area.at(runs[cell][-1]))}  {_extremes([result.values[c] for c in runs[cell]])}"
        elif cell not in in_runs:
            yield listing.result_line(result, cell)


def _extremes(values: list[object]) -> str:
    """The worst row may be anywhere in a column, so its ends would not do."""
    numbers = [value for value in values if isinstance(value, float)]
    texts = Counter(match[0] if (match := _VERDICT.match(v)) else display(v) for v in values if isinstance(v, str))
    parts = [f"least {display(min(numbers))}, greatest {display(max(numbers))}"] if numbers else []
    parts += [f"{count:,} {text or 'empty'}" for text, count in texts.most_common(_MOST_ALIKE)]
    return f"{counted(len(values), 'result')}: {', '.join(parts)}" + ", ..." * (len(texts) > _MOST_ALIKE)


def _check_lines(result: Recalculation, rows: list[Check]) -> Iterator[str]:
    if rows:
        yield f"Checks: {listing.checks_summary(rows)}."
    # A check that fails for an error is counted under the cause of that.
    yield from listing.failure_lines([row for row in rows if not isinstance(result.value(row.cell), CellError)])


def _cause_lines(result: Recalculation) -> Iterator[str]:
    errors = dict(result.errors())
    starts = _starts({cell: source for cell in errors if (source := result.passed_on_from(cell)) in errors})
    following = Counter((starts | result.spoiled_by).values())
    causes = {cell: f"{error.code}  {error.message}" for cell, error in errors.items() if cell not in starts}
    causes |= {
        cell: listing.not_computed(why) for cell, why in result.uncomputed.items() if cell not in result.spoiled_by
    }
    kinds: dict[str, list[Address]] = defaultdict(list)
    for cell, text in causes.items():
        kinds[_NUMBERS.sub("", text)].append(cell)
    for cells in kinds.values():
        for group in [cells] if len(cells) > _MOST_ALIKE else [[cell] for cell in cells]:
            more = f" So too in {len(group) - 1:,} more cells, down to {group[-1]}." if len(group) > 1 else ""
            count = sum(following[cell] for cell in group)
            follow = f" {counted(count, 'more cell')} follow{'s' * (count == 1)} from this." if count else ""
            yield f"{group[0]}  {causes[group[0]]}{more}{follow}"


def _starts(sources: dict[Address, Address]) -> dict[Address, Address]:
    """For each cell that has its error from another, the cell where that error starts."""
    starts: dict[Address, Address] = {}
    for cell in sources:
        chain: dict[Address, None] = {}
        while cell in sources and cell not in starts and cell not in chain:
            chain[cell], cell = None, sources[cell]
        start = starts.get(cell, cell)
        starts.update({link: start for link in chain if link != start})
    return starts


def warning_lines(result: Recalculation) -> Iterator[str]:
    cells: dict[str, list[Address]] = defaultdict(list)
    for cell, warnings in result.warnings.items():
        for warning in warnings:
            cells[warning].append(cell)
    for warning, (first, *others) in cells.items():
        yield f"Warning: {first}{f' and {len(others):,} more' if others else ''}  {display(warning)}"
