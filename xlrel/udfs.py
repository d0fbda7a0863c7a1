"""The worksheet functions as xlwings user-defined functions.

Called from Python, each takes numbers, text, None or lists of them, and returns a value, rows of values or a CellError.
"""

import inspect
from collections.abc import Callable
from datetime import datetime
from decimal import Decimal
from typing import Any

import xlwings
from xlwings.conversion import Converter, RawValueAccessor

from xlrel.cells import EXCEL_ERROR_NUMBERS
from xlrel.functions import FUNCTIONS, CellError, Function, Value, call

# COM hands over an error value as this integer plus Excel's number for it. Every number in a cell is a float.
_COM_ERROR_BASE = -2146828288
_LONGEST_TEXT = 255
_COM_ERRORS = {_COM_ERROR_BASE + number: CellError(code) for code, number in EXCEL_ERROR_NUMBERS.items()}


class Arguments(Converter):
    """Cells exactly as COM gives them. xlwings' own converter makes None of blanks, empty text and errors alike."""

    base = RawValueAccessor

    @classmethod
    def read_value(cls, value: Any, options: Any) -> Any:
        if isinstance(value, tuple | list):
            return [cell if type(cell) is float else cls.read_value(cell, options) for cell in value]
        if isinstance(value, int) and 2000 <= value - _COM_ERROR_BASE < 2100:
            return _COM_ERRORS.get(value, CellError("#VALUE!"))
        if isinstance(value, datetime):
            return datetime.combine(value.date(), value.time())  # without the zone that COM makes up
        # The add-in's own refusal of an argument; or on xlwings' own wrappers, the error of another xlrel cell.
        if isinstance(value, str) and value.startswith("#"):
            code, _, message = value.partition(" ")
            return CellError(code, message) if code in EXCEL_ERROR_NUMBERS else value
        return float(value) if isinstance(value, Decimal) else value


def _shortened(cell: Any) -> Any:
    """VBA cannot give Excel an array with a longer text in it. Asked for as an item, the text comes whole."""
    return cell[: _LONGEST_TEXT - 3] + "..." if isinstance(cell, str) and len(cell) > _LONGEST_TEXT else cell


class Results(Converter):
    """An error cannot cross COM, so it goes as its code and its reason, and the add-in's VBA makes a real one of it."""

    @classmethod
    def write_value(cls, value: Any, options: Any) -> Any:
        if isinstance(value, list):
            return [cell if type(cell) is float else cls.write_value(_shortened(cell), options) for cell in value]
        return f"{value.code} {value.message}" if isinstance(value, CellError) else value


def _udf(function: Function) -> Callable[..., Value]:
    kind, required = inspect.Parameter.POSITIONAL_OR_KEYWORD, inspect.Parameter.empty
    parameters = [
        inspect.Parameter(p.name, kind, default=required if p.required else None) for p in function.parameters
    ]
    signature = inspect.Signature(parameters)

    def udf(*arguments: Any, **named: Any) -> Value:
        if named:
            bound = signature.bind(*arguments, **named)
            bound.apply_defaults()
            arguments = bound.args
        return call(function, arguments)

    udf.__name__ = udf.__qualname__ = function.name
    udf.__doc__ = function.summary
    udf.__signature__ = signature  # type: ignore[attr-defined]
    wrapped = xlwings.ret(Results)(udf)
    for parameter in function.parameters:
        wrapped = xlwings.arg(parameter.name, Arguments, doc=parameter.help)(wrapped)
    # Last, because each of the decorators above puts the function back in xlwings' own category.
    return xlwings.func(category="xlrel")(wrapped)


globals().update({name: _udf(function) for name, function in FUNCTIONS.items()})
__all__ = list(FUNCTIONS)
