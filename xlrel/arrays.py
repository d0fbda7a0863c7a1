"""Array types and helpers that the whole core shares."""

from collections.abc import Callable, Sequence
from typing import Any, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[np.floating[Any]]
Mask: TypeAlias = NDArray[np.bool_]
Floats: TypeAlias = Array | float
_Entry = TypeVar("_Entry")


def flatten(*values: Floats) -> tuple[tuple[int, ...], list[Array]]:
    """Broadcast the values together: their common shape, and each as a flat array."""
    arrays = [np.asarray(value, dtype=float) for value in values]
    shape = np.broadcast(*arrays).shape
    return shape, [(array if array.shape == shape else np.full(shape, array)).ravel() for array in arrays]


def stretched(rows: Sequence[Sequence[_Entry]], row: int, column: int, beyond: _Entry) -> _Entry:
    """An entry as Excel stretches an array: a single row or column repeats, and past any other lies `beyond`."""
    height, width = len(rows), len(rows[0])
    row, column = (row if height > 1 else 0), (column if width > 1 else 0)
    return rows[row][column] if row < height and column < width else beyond


def in_blocks(function: Callable[..., Array], size: int, *columns: Array) -> Array:
    """Apply a row-wise function to `size` rows at a time, which bounds the memory of its temporaries."""
    starts = range(0, len(columns[0]), size)
    return np.concatenate([function(*(column[start : start + size] for column in columns)) for start in starts])


def solve(function: Callable[..., Any], low: Floats, high: Floats, *args: Floats) -> Array:
    """The root of `function(x, *args)` between the bounds, element by element; NaN where the sign does not change."""
    # Importing scipy.optimize takes half as long as starting xlrel, and most cells never need it.
    from scipy import optimize
    from scipy.optimize import elementwise

    shape, (lows, highs, *columns) = flatten(low, high, *args)
    with np.errstate(all="ignore"):
        if lows.size != 1:
            found = elementwise.find_root(function, (lows, highs), args=tuple(columns), tolerances={"xatol": 1e-15})
            return np.where(found.success, found.x, np.nan).reshape(shape)

        def scalar(x: float) -> float:
            return float(np.ravel(function(np.array([x]), *columns))[0])

        if not np.sign(scalar(lows[0])) * np.sign(scalar(highs[0])) <= 0:
            return np.full(shape, np.nan)
        try:
            return np.full(shape, optimize.brentq(scalar, lows[0], highs[0], xtol=1e-15, maxiter=500))
        except ValueError as error:
            if type(error) is not ValueError:  # the function's own refusal, and not SciPy's of a NaN
                raise
            return np.full(shape, np.nan)
