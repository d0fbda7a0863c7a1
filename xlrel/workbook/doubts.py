"""Where the engine is not trusted, it must give what the file stores. With nothing stored, there is a warning."""

import re
from collections.abc import Collection, Iterator, Mapping

from xlrel.cells import CellError
from xlrel.workbook.addresses import Address
from xlrel.workbook.dependencies import areas_read
from xlrel.workbook.results import Recalculation
from xlrel.workbook.stored_values import agree, rounding_noise, unsteady_cells

_AMOUNT_OR_DATE = re.compile(r"-?[$€£¥] ?[\d.,]+|[-\d.,]+ ?[$€£¥]|\d+[-/]\w+[-/]\d+|\d+:\d+(?::\d+)?")
_TEXT_AS_NUMBER, _LARGEST_SEARCHED_AREA = ("reading a date or an amount from text",), 100


def settle(result: Recalculation, functions: Mapping[Address, Collection[str]]) -> None:
    """`functions` are those of each formula for which the engine is not trusted."""
    _weigh(result, dict.fromkeys(_with_text_for_a_number(result), _TEXT_AS_NUMBER) | dict(functions))


def _with_text_for_a_number(result: Recalculation) -> Iterator[Address]:
    """The formulas that may have failed on a text such as "€100" or "2024-01-10", of which Excel makes a number."""
    book, calling = result.book, set(result.xlrel_cells)
    for cell, value in result.values.items():
        is_suspect = type(value) is CellError and value.code == "#VALUE!" and cell not in calling
        if is_suspect and book.formula_cell(cell) == cell and cell not in result.uncomputed:
            areas = [area for area in areas_read(book, cell) if area.size <= _LARGEST_SEARCHED_AREA]
            texts = (*book.formula(cell).text.split('"')[1::2], *(result.value(m) for area in areas for m in area))
            if any(isinstance(text, str) and _AMOUNT_OR_DATE.fullmatch(text.strip()) for text in texts):
                yield cell


def _weigh(result: Recalculation, doubts: Mapping[Address, Collection[str]]) -> None:
    book = result.book
    unsteady = unsteady_cells(book) if doubts else ()
    for cell, names in doubts.items():
        if cell in result.uncomputed:
            continue
        doubt = f"the engine may differ from Excel in {', '.join(sorted(names))}"
        members = (*(book.formula(cell).extent or (cell,)), *result.extents.get(cell, ()))
        noise = rounding_noise(book.formula(cell))
        if book.saved_result(cell) is None:
            result.warnings.setdefault(cell, []).append(
                f"{doubt[0].upper()}{doubt[1:]}, and there is no stored value to compare with: check this result."
            )
        elif cell not in unsteady and not all(agree(book.stored(m), result.values.get(m), noise) for m in members):
            result.uncomputed[cell] = f"{doubt}, and it does not give the stored value"
        elif cell not in unsteady:  # the last digits are Excel's too
            result.values.update(
                {m: stored for m in members if type(stored := book.stored(m)) is type(result.values.get(m))}
            )
