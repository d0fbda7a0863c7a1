"""formualizer's workbooks and values."""

import sys
from functools import cache
from typing import Any

import formualizer

from xlrel.cells import CellError

CIRCULAR, NOT_COMPUTED = "#CIRC!", "#N/IMPL!"
_SMALLEST, _LARGEST = sys.float_info.min, sys.float_info.max
_CODES = {
    "Null": "#NULL!",
    "Div": "#DIV/0!",
    "Value": "#VALUE!",
    "Ref": "#REF!",
    "Name": "#NAME?",
    "Num": "#NUM!",
    "Na": "#N/A",
    "Spill": "#SPILL!",
    "Calc": "#CALC!",
    "Circ": CIRCULAR,
    "NImpl": NOT_COMPUTED,
}
_KINDS = {code: kind for kind, code in _CODES.items()}


def configuration(date_1904: bool = False) -> formualizer.WorkbookConfig:
    config = formualizer.EvaluationConfig()
    config.enable_parallel = False  # threads fight over the interpreter lock, which is ten times slower
    config.cycle_detection = "runtime"  # as in Excel, a cycle counts only if it is followed
    config.date_system = "1904" if date_1904 else "1900"
    return formualizer.WorkbookConfig(eval_config=config, mode=formualizer.WorkbookMode.Ephemeral)


def scratch(date_1904: bool = False) -> formualizer.Workbook:
    """An empty workbook with one sheet, S."""
    workbook = formualizer.Workbook(config=configuration(date_1904))
    workbook.add_sheet("S")
    workbook.set_temporal_egress("serial")
    return workbook


@cache
def knows(function: str) -> bool:
    """Whether the engine has a function of that name."""
    workbook = scratch()
    workbook.set_formula("S", 1, 1, f"={function}(1)")
    return from_engine(workbook.evaluate_cell("S", 1, 1)) != CellError("#NAME?")


def from_engine(value: Any) -> Any:
    if type(value) is dict:
        return CellError(_CODES.get(value["kind"], NOT_COMPUTED))
    if type(value) is list:
        return [[cell if type(cell) is float else from_engine(cell) for cell in row] for row in value]
    return float(value) if type(value) is int else value


def as_result(value: Any) -> Any:
    """What a cell shows: a blank as 0, and no number that is larger or smaller than Excel can hold."""
    if type(value) is not float:
        return 0.0 if value is None else from_engine(value)
    size = abs(value)
    return value if _SMALLEST <= size <= _LARGEST else 0.0 if size < _SMALLEST else CellError("#NUM!")


def to_engine(value: Any) -> Any:
    if type(value) is CellError:
        return {"type": "Error", "kind": _KINDS.get(value.code, "Value")}
    if type(value) is list:
        return [[cell if type(cell) is float else to_engine(cell) for cell in row] for row in value]
    return value
