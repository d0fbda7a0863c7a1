"""Slips in pointing an analysis at a sheet, each of which would give a plausible but wrong number."""

import math
import re
from collections.abc import Iterator, Sequence

from xlrel.cells import Cell, shown
from xlrel.formulas.excel_math import spelled_number
from xlrel.formulas.syntax import Call, Literal, Node
from xlrel.functions.analyses.sheet_dates import dates_as_numbers
from xlrel.limit_state.variables import Variable
from xlrel.workbook.addresses import Address, Area
from xlrel.workbook.resolving import unwrapped
from xlrel.workbook.tracing.labels import labels
from xlrel.workbook.tracing.trace import Trace

_RATIO = re.compile(
    r"utili[sz]ation|unity|ausnutzung|auslastung|safety[ _]factor|factor[ _]of[ _]safety"
    r"|(?<![a-z])(?:u\.?c|dcr|d/c|f\.?o\.?s|util)(?![a-z])|(?:ed|sd) ?/ ?\w{0,3},?_?rd",
    re.IGNORECASE,
)
_MARGIN = re.compile(r"margin|reserve|[-−] ?1|1 ?[-−]|minus|less", re.IGNORECASE)
# Units differ by 100 or 1000, far more than a mean does from a nominal value.
_OTHER_UNITS = 50
# A variable that scatters around 0 may stand for a cell of any size within this many sds.
_FAR = 5
_MOST_NAMED = 4


def slips(trace: Trace, variables: Sequence[Variable], kind: str) -> Iterator[str]:
    if kind == "margin":
        yield from _ratio_as_margin(trace)
    if kind == "utilisation":
        yield from _margin_as_utilisation(trace)
        yield from list(_negative_utilisations(trace))[:1]
    yield from list(_unlike_their_cells(trace, variables))[:_MOST_NAMED]
    yield from list(dates_as_numbers(trace))[:_MOST_NAMED]


def _ratio_as_margin(trace: Trace) -> Iterator[str]:
    results = [cell for cell in trace.results if cell in trace.trees and not _is_a(trace.trees[cell], "-", "+")]
    for cell, label in labels(trace.host, results[:_MOST_NAMED]).items():
        is_called_so = _RATIO.search(f"{label} {label.defined_name}") or _is_a_positive_ratio(trace, cell)
        if is_called_so and not _MARGIN.search(f"{label} {label.defined_name}"):
            yield (
                f"{cell} looks like a utilisation or a safety factor, but it is analysed as a margin, which fails only "
                "below 0: if it fails at 1, choose that kind."
            )
            return


def _is_a_positive_ratio(trace: Trace, cell: Address) -> bool:
    """Whether it is a quotient, perhaps rounded or the worst of several, with no minus above the line."""
    pending, seen, divides = [(trace.trees[cell], True)], {cell}, False
    while pending:
        node, is_outermost = pending.pop()
        if isinstance(node, Area):
            cells = (node.first,) if node.size == 1 else trace.trees
            reached = [other for other in cells if other in node and other in trace.trees and other not in seen]
            seen.update(reached)
            pending += [(trace.trees[other], is_outermost) for other in reached]
        elif isinstance(node, Call) and node.name == "-":
            return False
        elif isinstance(node, Call) and node.name not in ("ABS", "SQRT"):
            divides |= is_outermost and node.name == "/"
            stays = is_outermost and node.name in ("()", "ROUND", "ROUNDUP", "MAX", "MIN")
            pending += [(arg, stays) for arg in node.args[: 1 if node.name == "/" else None]]
    return divides


def _margin_as_utilisation(trace: Trace) -> Iterator[str]:
    """A margin that is scaled to lie below 1 never fails as a utilisation."""
    results = [cell for cell in trace.results if cell in trace.trees]
    for cell, label in labels(trace.host, results[:_MOST_NAMED]).items():
        text, tree = f"{label} {label.defined_name}", trace.trees[cell]
        is_one_less = isinstance(tree, Call) and tree.name == "-" and tree.args[:-1] == (Literal(1.0),)
        if (is_one_less or re.search("margin|reserve", text, re.IGNORECASE)) and not _RATIO.search(text):
            yield (
                f"{cell} looks like a margin, but it is analysed as a utilisation, which fails only above 1: if it "
                "fails below 0, choose that kind."
            )
            return


def _negative_utilisations(trace: Trace) -> Iterator[str]:
    for cell in trace.results:
        if type(value := trace.book.stored(cell)) is float and value < 0 and cell in trace.trees:
            yield (
                f"{cell} is {value:.4g}, but a utilisation fails only above +1, never below -1: if its sign only marks "
                "compression or hogging, take its ABS."
            )


def _is_a(tree: Node, *names: str) -> bool:
    return isinstance(tree, Call) and unwrapped(tree).name in names


def _unlike_their_cells(trace: Trace, variables: Sequence[Variable]) -> Iterator[str]:
    for variable, cell in zip(variables, trace.inputs, strict=True):
        held = trace.book.stored(cell)
        if trace.reaches(cell) and (remedy := _mismatch(variable, held)):
            yield f"{variable.name} has a mean of {variable.moments[0]:.6g}, but {cell} holds {shown(held)}: {remedy}."


def _mismatch(variable: Variable, held: Cell) -> str:
    if isinstance(held, str) and held.strip() and math.isnan(spelled_number(held.replace(",", "."))):
        return "check that it is the right cell"
    mean, sd = variable.moments
    # 0 and 1 are what a cell holds when it only waits for a value, and what takes the place of a factor.
    if type(held) is not float or {abs(held), abs(mean)} & {0, 1}:
        return ""
    if not sd < abs(mean):
        return "check the units" if abs(held) > max(_FAR * sd, _OTHER_UNITS * abs(mean)) else ""
    if not 1 / _OTHER_UNITS < abs(mean / held) < _OTHER_UNITS:
        return "check the units"
    return "check the sign" if mean * held < 0 else ""
