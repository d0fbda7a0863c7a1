"""The items that the analyses return."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from xlrel.cells import CellError


class AnalysisTable(NamedTuple):
    pf: float
    beta: float | CellError
    pf_low: float | CellError
    pf_high: float | CellError
    method: str
    form_beta: float | CellError
    evaluations: int
    note: str
    warnings: str


class FormTable(NamedTuple):
    name: list[Any]
    design_value: list[Any]
    alpha: list[Any]
    importance: list[Any]
    partial_factor: list[Any]
    beta: float
    pf: float
    warnings: str

    def rows(self) -> Iterator[tuple[Any, ...]]:
        yield self._fields[:5]
        yield from zip(*self[:5], strict=True)


class DesignTable(NamedTuple):
    value: float
    warnings: str


class UpdateTable(NamedTuple):
    pf: float
    beta: float | CellError
    pf_low: float
    pf_high: float
    prior_pf: float | CellError
    prior_beta: float | CellError
    note: str
    warnings: str


class LifetimeTable(NamedTuple):
    """For a range of years, each item is an array."""

    pf: Any
    beta: Any
    pf_low: Any
    pf_high: Any
    annual_pf: Any
    annual_beta: Any
    life: Any
    note: Any
    warnings: Any
