"""The worksheet functions as xlwings user-defined functions."""

import inspect
from collections.abc import Callable
from typing import Any

import xlwings

from xlrel.functions import FUNCTIONS, Function, Value, call


def _udf(function: Function) -> Callable[..., Value]:
    signature = inspect.Signature(
        [
            inspect.Parameter(
                p.name, inspect.Parameter.POSITIONAL_OR_KEYWORD, default=inspect.Parameter.empty if p.required else None
            )
            for p in function.parameters
        ]
    )

    def udf(*arguments: Any, **named: Any) -> Value:
        if named:
            bound = signature.bind(*arguments, **named)
            bound.apply_defaults()
            arguments = bound.args
        return call(function, arguments)

    udf.__name__ = udf.__qualname__ = function.name
    udf.__doc__ = function.summary
    udf.__signature__ = signature  # type: ignore[attr-defined]
    wrapped = xlwings.func(category="xlrel")(udf)
    for parameter in function.parameters:
        wrapped = xlwings.arg(parameter.name, doc=parameter.help, ndim=2, err_to_str=True)(wrapped)
    return wrapped


globals().update({name: _udf(function) for name, function in FUNCTIONS.items()})
__all__ = list(FUNCTIONS)
