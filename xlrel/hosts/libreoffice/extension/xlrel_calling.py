"""One call of a worksheet function: from what Calc passes to what it gets back."""

from __future__ import annotations

from itertools import product
from typing import Any

import xlrel_cells
import xlrel_pipe
import xlrel_wizard
from xlrel_disguises import NOTHING, Doubt, Finding, Question
from xlrel_pipe import SETTINGS
from xlrel_tables import Tables
from xlrel_watch import Watch

worker = xlrel_pipe.Worker(SETTINGS["command"])
watch = Watch()
_tables = Tables()


class Notes:
    """What Explain wants to know of the calls that a cell makes."""

    def __init__(self) -> None:
        self.reasons: list[str] = []
        self.warnings: list[str] = []


#: It holds one while Explain is at work.
listening: list[Notes] = []


def call(name: str, given: tuple[Any, ...], document: Any, by_basic: bool = False) -> Any:
    """`document` is None where Calc does not tell it."""
    given = tuple(map(_single, given))
    if document and SETTINGS["functions"][name]["is_slow"] and xlrel_wizard.is_preview(document, name, given):
        return ((xlrel_wizard.PLACEHOLDER,),)
    result = _result(name, given, document, by_basic)
    reasons = listening[-1].reasons if listening else []
    return xlrel_pipe.to_calc(result if isinstance(result, list) else [[result]], reasons)


def _result(name: str, given: tuple[Any, ...], document: Any, by_basic: bool) -> Any:
    declared = SETTINGS["functions"][name]
    references = frozenset(declared["references"])
    ranges = {i: value for i, value in enumerate(given) if xlrel_cells.is_range(value)} if references else {}
    if ranges and document is None:
        document = xlrel_cells.document_of(next(iter(ranges.values())))
    source = xlrel_cells.Source(document)
    # A range that Basic passed for any other argument counts by its values.
    values = tuple(None if i in ranges else value for i, value in enumerate(given))
    exact = frozenset(references | ranges.keys())
    question = Question(name, by_basic, values, frozenset(declared["zero_matters"]) - exact, exact)
    finding = watch.finding(document, question)
    if finding.doubt:
        return _refusal(finding.doubt, declared["parameters"][finding.doubt.position])
    choices = [[argument] for argument in _unmasked(values, finding)]
    for i, cells in ranges.items():
        area = xlrel_cells.area_of(cells)
        # Even a call that is refused must have its cells computed: Calc passes no change on through one that is not.
        rows = source.with_dates(area, source.values(area))
        choices[i] = [{"area": area, "values": rows} if i in references else rows]
    for i in references - ranges.keys() if 0 in ranges and not by_basic else ():
        places = _tables.places(document, name, xlrel_cells.area_of(ranges[0]), i, values[i])
        rows = choices[i][0]
        choices[i] = [{"area": area, "values": source.with_dates(area, rows)} if area else rows for area in places]
    return _agreed([_ask(name, list(arguments), source) for arguments in product(*choices)])


def _single(value: Any) -> Any:
    """A required argument always arrives as rows."""
    return value[0][0] if isinstance(value, tuple) and len(value) == 1 == len(value[0]) else value


def _unmasked(values: tuple[Any, ...], finding: Finding) -> list[Any]:
    arguments = xlrel_pipe.from_calc(values)
    for (position, row, column), value in finding.changes.items():
        if isinstance(arguments[position], list):
            arguments[position][row][column] = value
        else:
            arguments[position] = value
    return arguments


def _ask(name: str, arguments: list[Any], source: Any) -> Any:
    if listening and isinstance(warnings := worker.ask("warnings", [name, arguments], source), list):
        listening[-1].warnings += warnings
    return worker.ask(name, arguments, source)


def _agreed(results: list[Any]) -> Any:
    if all(result == results[0] for result in results):
        return results[0]
    return xlrel_pipe.error(
        "Two tables of variables for this result show the same values but point at different cells, and Calc does not "
        "say which is meant: type the addresses in their column cell as text, with the sheet, such as Beam!C10."
    )


def _refusal(doubt: Doubt, parameter: str) -> dict[str, str]:
    if doubt.kind != NOTHING:
        return xlrel_pipe.error(
            f"{parameter} may be a date, which Calc passes as a number: {doubt.cause}. Type that number again, and "
            "give its cell a number format."
        )
    cause = f": {doubt.cause}, and Calc does not say which cell is calling. Fill that in" if doubt.cause else ""
    return xlrel_pipe.error(
        f"{parameter} is 0, which Calc also passes for a blank cell or an omitted argument"
        f'{cause or ": put the formula in a cell"}, or type a real zero as "0".'
    )
