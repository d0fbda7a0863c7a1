"""The one declaration of each worksheet function, from which every host and the reference page are made."""

import inspect
import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeVar

import numpy as np

from xlrel.cells import shown
from xlrel.functions.machinery.argument_kinds import Choice, Item, Kind, Number, Numbers

Body = TypeVar("Body", bound=Callable[..., Any])

#: The default of an optional number that the function works out for itself.
AUTO = math.nan


@dataclass(frozen=True)
class Parameter:
    name: str
    kind: Kind
    required: bool
    default: Any

    @property
    def shown_default(self) -> str:
        """The default as a user would type it; empty if there is none to type."""
        if self.required or self.default is None or self.default is AUTO:
            return ""
        if isinstance(self.default, tuple):
            return "{" + ",".join(map(shown, self.default)) + "}"
        return self.default if isinstance(self.default, str) else shown(self.default)

    @property
    def help(self) -> str:
        return f"{self.kind.help}." + (f" Default: {self.shown_default}." if self.shown_default else "")


@dataclass(frozen=True, eq=False)
class Function:
    body: Callable[..., Any]
    category: str
    example_arguments: str
    #: What the example gives, to the digits written.
    example_result: float | str
    #: The cells that the example reads, by address, on the sheet of its formula.
    example_cells: Mapping[str, float | str]

    @cached_property
    def name(self) -> str:
        return self.body.__name__

    @property
    def summary(self) -> str:
        """The docstring's first paragraph, short enough for Excel's Function Wizard."""
        return self.paragraphs[0]

    @property
    def paragraphs(self) -> list[str]:
        return [" ".join(paragraph.split()) for paragraph in (self.body.__doc__ or "").split("\n\n")]

    @property
    def example(self) -> str:
        return f"={self.name}({self.example_arguments})"

    @property
    def example_setting(self) -> str:
        """What the example needs on its sheet, as the end of a sentence."""
        held = [f"{cell} holds {x if isinstance(x, str) else shown(x)}" for cell, x in self.example_cells.items()]
        return f" where {', '.join(held[:-1])} and {held[-1]}" if held else ""

    @property
    def signature(self) -> str:
        def written(parameter: Parameter) -> str:
            name = parameter.name + "*" * parameter.kind.whole
            default = f"={parameter.shown_default}" if parameter.shown_default else ""
            return name if parameter.required else f"[{name}{default}]"

        return f"{self.name}({', '.join(map(written, self.parameters))})"

    @cached_property
    def parameters(self) -> tuple[Parameter, ...]:
        return tuple(
            Parameter(
                name, p.annotation.__metadata__[0], p.default is p.empty, None if p.default is p.empty else p.default
            )
            for name, p in inspect.signature(self.body).parameters.items()
        )

    @cached_property
    def plain_cells(self) -> tuple[tuple[bool, dict[str | None, Any]], ...]:
        """For each argument: whether a number goes to the body as it is, and what a listed name or a blank becomes."""

        def known(p: Parameter) -> dict[str | None, Any]:
            names: dict[str | None, Any] = {name: name for name in p.kind.options} if isinstance(p.kind, Choice) else {}
            if p.required or p.kind.whole:
                return names
            return names | {None: np.float64(p.default) if p.kind.vectorised else p.default}

        return tuple((type(p.kind) is Number, known(p)) for p in self.parameters)

    @cached_property
    def item_position(self) -> int | None:
        """Where the `item` argument stands, in a function that returns a table without it."""
        return next((i for i, p in enumerate(self.parameters) if isinstance(p.kind, Item)), None)

    @property
    def item(self) -> Item:
        return next(p.kind for p in self.parameters if isinstance(p.kind, Item))

    @cached_property
    def can_warn(self) -> bool:
        return self.item_position is not None and "warnings" in self.item.options

    @cached_property
    def gives_one_cell(self) -> bool:
        """Given single cells, and an item if it has any. An item of a table that has `rows` may be a whole column."""
        return not hasattr(inspect.signature(self.body).return_annotation, "rows")

    @cached_property
    def takes_only_cells(self) -> bool:
        return not any(p.kind.whole for p in self.parameters)

    @cached_property
    def references(self) -> frozenset[int]:
        """Where the arguments stand that a host passes by reference."""
        return frozenset(i for i, p in enumerate(self.parameters) if p.kind.by_reference)

    def takes_whole(self, position: int) -> bool:
        return position < len(self.parameters) and self.parameters[position].kind.whole

    @cached_property
    def lists(self) -> dict[int, Numbers]:
        return {i: p.kind for i, p in enumerate(self.parameters) if isinstance(p.kind, Numbers)}


FUNCTIONS: dict[str, Function] = {}


def family(
    category: str, example_cells: Mapping[str, float | str] | None = None
) -> Callable[[str, float | str], Callable[[Body], Body]]:
    """The decorator that declares the functions of one category, given an example's arguments and result.

    A function's arguments are `Annotated` with their kind. One that has an `item` returns a named tuple with a field
    for each label, and need not look at the item.
    """

    def declare(example_arguments: str, example_result: float | str) -> Callable[[Body], Body]:
        def register(body: Body) -> Body:
            FUNCTIONS[body.__name__] = Function(body, category, example_arguments, example_result, example_cells or {})
            return body

        return register

    return declare
