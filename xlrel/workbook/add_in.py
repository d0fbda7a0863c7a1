"""The worksheet functions that a workbook's formulas may call. Whoever supplies the workbook hands them over."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Protocol

from xlrel.cells import Value


class Declared(Protocol):
    """What a recalculation must know of one function."""

    @property
    def name(self) -> str: ...

    @property
    def item_position(self) -> int | None: ...

    @property
    def takes_only_cells(self) -> bool: ...

    @property
    def references(self) -> frozenset[int]: ...

    @property
    def gives_one_cell(self) -> bool: ...

    @property
    def can_warn(self) -> bool: ...

    def takes_whole(self, position: int) -> bool: ...


@dataclass(frozen=True, eq=False)
class AddIn:
    functions: Mapping[str, Declared]
    #: The result of a function for its arguments.
    call: Callable[[Any, Sequence[Any]], Value]
    warnings_of: Callable[[Any, Sequence[Any]], list[str]]
    #: Whether a call can be computed together with others, and the results of many such calls.
    fits_in_a_range: Callable[[Any, Sequence[Any]], bool]
    call_each: Callable[[Any, Sequence[tuple[Any, ...]]], list[Value]]
    #: The compiler's rules for the functions, for when their arguments are random.
    sample_rules: Callable[[], Mapping[str, Any]]
