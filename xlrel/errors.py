"""The exceptions, and the checks that raise them."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike


class InputError(ValueError):
    """An argument of the wrong type, or a name that is not known. A cell shows #VALUE!."""


class RangeError(ValueError):
    """A value out of range, or a problem with no solution. A cell shows #NUM!."""


class NotAvailable(Exception):
    """A host has called before it calculated a precedent, and will call again. A cell shows #N/A."""


class FileError(Exception):
    """A file that cannot be used. The message is one line with the cause and the remedy."""


class ElementError(RangeError):
    """A RangeError of some elements of an array. `bad` marks them, so that a caller can go on with the others."""

    def __init__(self, bad: ArrayLike, template: str, values: dict[str, Any]) -> None:
        self.bad, *columns = np.broadcast_arrays(bad, *values.values())
        self._template = template
        self._values = dict(zip(values, columns, strict=True))
        super().__init__(self.describe(int(np.argmax(self.bad))))

    def describe(self, index: int) -> str:
        """The reason why one element is refused."""
        return self._template.format(**{name: column.flat[index] for name, column in self._values.items()})


class BlankElements(ElementError, InputError):
    """Some elements of a required array are blank. Their cells show #VALUE!."""


def require(ok: Any, template: str, /, **values: Any) -> None:
    """Raise for the elements where `ok` is false. `template` is formatted with each one's `values`."""
    if ok is not np.True_ and ok is not True and not np.all(ok):
        raise ElementError(np.logical_not(ok), template, values)


def positive(**values: Any) -> None:
    for name, value in values.items():
        require(value > 0, name + " is {x:.10g}, but it must be greater than 0.", x=value)


def non_negative(**values: Any) -> None:
    for name, value in values.items():
        require(value >= 0, name + " is {x:.10g}, but it must be 0 or more.", x=value)


def count(**values: Any) -> None:
    for name, value in values.items():
        ok = (value >= 1) & (value == np.floor(value))
        require(ok, name + " is {x:.10g}, but it must be a whole number, 1 or more.", x=value)


def probability(**values: Any) -> None:
    for name, value in values.items():
        require((value >= 0) & (value <= 1), name + " is {x:.10g}, but it must be from 0 to 1.", x=value)


def open_probability(**values: Any) -> None:
    for name, value in values.items():
        require((value > 0) & (value < 1), name + " is {x:.10g}, but it must be above 0 and below 1.", x=value)


def suggestion(name: str, known: Iterable[str], likeness: float = 0.5) -> str:
    """A clause that offers the known name nearest to a mistyped one, or nothing if none is near."""
    from difflib import get_close_matches

    spelled = {word.casefold(): word for word in known}
    nearest = get_close_matches(name.casefold()[:100], spelled, n=1, cutoff=likeness)
    return f" (did you mean {spelled[nearest[0]]}?)" if nearest else ""
