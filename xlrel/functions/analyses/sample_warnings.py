"""What may be wrong with a sample of measured values, or with the fit to it."""

from collections.abc import Iterator

import numpy as np

from xlrel.arrays import Array
from xlrel.probability import fitting
from xlrel.probability.likelihood import Sample

# The years of any record of measurements, and the dates from 1930 to 2100 as a spreadsheet counts them.
_YEARS, _DATES = (1700, 2100), (10_959, 73_051)
# Fewer numbers than this count up by chance too often.
_SHORTEST_COUNT = 4


def of_layout(values: Array) -> Iterator[str]:
    """Every number in the range is taken as a value, so years or specimen numbers beside them are too."""
    if min(values.shape) == 1:
        if _counts_up(_filled(values)) and _within(_filled(values), _YEARS):
            yield "data looks like a list of years: select the values beside them."
        return
    for word, lines in (("Column", values.T), ("Row", values)):
        for i, line in enumerate(lines if len(lines) <= 2 * lines.shape[1] else ()):
            if kind := _kind_of_label(_filled(line), lines, i):
                yield f"{word} {i + 1} of data looks like {kind}, and is taken as values too: select the values only."
                return


def _filled(values: Array) -> Array:
    return values[~np.isnan(values)]


def _counts_up(x: Array) -> bool:
    return len(x) >= _SHORTEST_COUNT and x[0] % 1 == 0 and set(np.diff(x)) in ({1}, {-1})


def _within(x: Array, span: tuple[int, int]) -> bool:
    return bool(np.all((x >= span[0]) & (x <= span[1])))


def _kind_of_label(x: Array, lines: Array, place: int) -> str:
    if len(x) < 3 or np.any(x % 1):
        return ""
    kind = "years" if _within(x, _YEARS) else "dates" if _within(x, _DATES) else ""
    if not (kind or _counts_up(x)) or not (others := _filled(np.delete(lines, place, axis=0))).size:
        return ""
    if _counts_up(x):
        return "years" if kind == "years" else "running numbers"
    # Whole numbers of that size can be values too, but then the others lie among them.
    is_apart = np.mean(np.abs(others - x.mean()) > max(3 * np.ptp(x), x.mean() / 10)) >= 0.5
    return kind if is_apart else ""


def of_fit(sample: Sample, found: fitting.Fitted) -> Iterator[str]:
    if fitting.is_poor(sample, found):
        yield (
            f"The {found.fit.dist} distribution fits poorly (Anderson-Darling {found.fit.anderson_darling:.3g}): "
            "look for a wrong entry or for two kinds of data, and compare the families with REL_FITS."
        )
