"""The kinds of argument. Each holds its help text and turns cells into what the core takes."""

import math
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from xlrel.arrays import Array
from xlrel.cells import Grid, name_key, shown
from xlrel.errors import InputError
from xlrel.functions.machinery.number_lists import Entries, read_list
from xlrel.functions.machinery.number_text import to_number


class Kind:
    """An argument that is one cell. A range in its place gives a result for each cell."""

    #: Whether the function takes a whole range of these as one array, rather than being called for each value.
    vectorised = False
    #: Whether the argument is a list or table that the function consumes whole.
    whole = False
    #: Whether a host passes the place of the cells, as a `Reference`, where the argument is one.
    by_reference = False
    #: Whether a required number is needed only with some other arguments. Blank, it reaches the function as NaN.
    may_be_blank = False

    def __init__(self, help: str) -> None:
        self.help = help

    def read(self, name: str, cell: Any) -> Any:
        """The value of an argument that is neither blank nor an error."""
        raise NotImplementedError


class Number(Kind):
    vectorised = True

    def __init__(self, help: str, *, may_be_blank: bool = False) -> None:
        super().__init__(help)
        self.may_be_blank = may_be_blank

    def read(self, name: str, cell: Any) -> float:
        return to_number(name, cell)


class Setting(Number):
    """A number that the function takes one value at a time."""

    vectorised = False


class Text(Kind):
    def read(self, name: str, cell: Any) -> str:
        if not isinstance(cell, str):
            raise InputError(f"{name} is {shown(cell)}, but it must be a name typed as text.")
        return cell


class Flag(Kind):
    def read(self, name: str, cell: Any) -> bool:
        key = name_key(cell) if isinstance(cell, str) else cell
        if key in (True, "true", "1"):
            return True
        if key in (False, "false", "0"):
            return False
        raise InputError(f"{name} is {shown(cell)}, but it must be TRUE or FALSE.")


class Choice(Kind):
    """One of a few names."""

    def __init__(self, help: str, options: Iterable[str], aliases: Mapping[str, str] | None = None) -> None:
        self.options = tuple(options)
        super().__init__(f"{help}: {', '.join(self.options)}")
        self._known = {name_key(option): option for option in self.options}
        self._known |= {name_key(alias): option for alias, option in (aliases or {}).items()}

    def read(self, name: str, cell: Any) -> str:
        option = self._known.get(name_key(cell if isinstance(cell, str) else shown(cell)))
        if option is None:
            raise InputError(f"{name} is {shown(cell)}, but it must be one of: {', '.join(self.options)}.")
        return option


class Item(Choice):
    """Picks one value from the labelled table that the function returns without it."""

    def __init__(
        self,
        labels: Iterable[str],
        by_name_only: Iterable[str] = (),
        help: str = "One value in place of the whole table",
    ) -> None:
        super().__init__(help, labels)
        #: The labels that are not in the table, because a released table keeps its shape.
        self.by_name_only = frozenset(by_name_only)


class Table(Kind):
    """A range that the function reads for itself."""

    whole = True

    def read(self, name: str, cell: Grid) -> Any:
        return cell


class Cells(Table):
    """A range whose place in the workbook matters. It arrives as a `Reference`, or as values if it was none."""

    by_reference = True


class Numbers(Table):
    """A list: a row, a column or a block. Blank cells and the heading are NaN until `align` drops them."""

    def __init__(self, help: str, *, paired_with: str | None = None, one_serves_all: bool = False) -> None:
        super().__init__(help)
        self.paired_with = paired_with
        self.one_serves_all = one_serves_all

    def read(self, name: str, cell: Grid) -> Array:
        if len(cell) == 1 == len(cell[0]) and type(cell[0][0]) is float and math.isfinite(cell[0][0]):
            return np.array(cell[0])
        return read_list(name, cell).values.ravel()


class Observations(Table):
    """A list of measured values, in which "<5" and ">800" are known only to lie beyond a limit."""

    def read(self, name: str, cell: Grid) -> Entries:
        return read_list(name, cell, takes_limits=True)


def align(name: str, values: Array, partner_name: str, partner: Array) -> None:
    """Refuse paired lists unless each number has its partner."""
    if len(values) != len(partner):
        # Ranges of different lengths still pair up if they differ only by a header or by blanks at their ends.
        present, wanted = (np.trim_zeros(~np.isnan(side)) for side in (values, partner))
        if len(present) != len(wanted):
            raise InputError(
                f"{name} has {present.sum()} numbers and {partner_name} {wanted.sum()}, but they must pair up."
            )
    else:
        present, wanted = ~np.isnan(values), ~np.isnan(partner)
    if (lone := np.flatnonzero(present != wanted)).size:
        given, missing = (name, partner_name) if present[lone[0]] else (partner_name, name)
        raise InputError(
            f"{missing} is blank at entry {lone[0] + 1}, where {given} has a number: fill in both or neither."
        )
