"""What a row of variables may have been meant to say, and does not."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from scipy import special

from xlrel.cells import shown
from xlrel.errors import InputError, RangeError
from xlrel.functions.analyses.variable_row import ROUNDING, Row
from xlrel.functions.machinery.number_text import is_number, may_be_thousands, spelling
from xlrel.limit_state.variables import Variable
from xlrel.structures import catalogue

_USUAL_PERCENTAGES = (0.1, 1, 2, 2.5, 5, 10, 50, 90, 95, 97.5, 98, 99)
# No characteristic value lies this many sds from its mean, and a third or three times as large too.
_FAR = 4
# No scatter in structures is this large, but many a cov that was typed in per cent is.
_LARGEST_USUAL_COV = 2


def row_warnings(row: Row, variable: Variable) -> Iterator[str]:
    if variable.model:
        yield from filter(None, [catalogue.MODELS[variable.model].statistics(variable.characteristic or 1).warnings])
    elif "mean" in row.cells:
        yield from _outweighed_by_the_mean(row, variable)
    yield from _percentages(row, variable)
    yield from _pasted_thousands(row)


def _remark(row: Row, role: str) -> float | None:
    """The number in a cell that the row does not need, and that may hold anything."""
    try:
        return row.number(role)
    except (InputError, RangeError):
        return None


def _outweighed_by_the_mean(row: Row, variable: Variable) -> Iterator[str]:
    nominal, bias, fractile = (_remark(row, role) for role in ("nominal", "bias", "fractile"))
    if nominal is not None and variable.characteristic is None and nominal != variable.mean:
        yield f'The nominal value of {row.name} is ignored, as the row has a mean: head it "characteristic".'
    value = nominal if variable.characteristic is None else variable.characteristic
    agrees = {
        "bias": bias is None or _is_near(bias * (variable.mean if value is None else value), variable.mean),
        "fractile": fractile is None or (value is not None and _is_near(_value_at(variable, fractile), value)),
        "model": "model" not in row.cells or _agrees_with_model(row, variable, value),
    }
    for role in (role for role, ok in agrees.items() if not ok):
        yield f"The {role} of {row.name} is ignored, as the row has a mean: to use it, leave the mean blank."
    for role in ("mode", "shape"):
        if is_number(row.cells.get(role)) and not row.reads(role, variable.dist):
            yield f"The {role} of {row.name} is ignored, as a {variable.dist} variable takes none."


def _is_near(first: float, second: float) -> bool:
    return math.isclose(first, second, rel_tol=ROUNDING)


@np.errstate(all="ignore")
def _value_at(variable: Variable, fractile: float) -> float:
    return float(replace(variable, maxima_of=1.0).law.value(special.ndtri(fractile)))


def _agrees_with_model(row: Row, variable: Variable, nominal: float | None) -> bool:
    try:
        found = catalogue.find(str(row.cells.get("model", ""))).statistics(1.0 if nominal is None else nominal)
    except InputError:  # it is a remark, and no name from the catalogue
        return True
    except RangeError:
        return False
    return found.distribution == variable.dist and all(
        map(_is_near, map(float, (found.mean, found.sd)), (variable.mean, variable.sd))
    )


def _percentages(row: Row, variable: Variable) -> Iterator[str]:
    typed = {role for role, cell in row.cells.items() if isinstance(cell, str) and "%" in cell}
    value, mean = variable.characteristic, variable.mean
    if value and "characteristic" in row.cells and "mean" not in typed:
        is_usual = any(math.isclose(percentage, p) for p in _USUAL_PERCENTAGES for percentage in (value, 100 * value))
        is_far = abs(value - mean) > _FAR * variable.sd and not 1 / 3 < abs(mean / value) < 3
        if is_usual and (is_far or "characteristic" in typed):
            yield (
                f"The characteristic value of {row.name} is {shown(row.cells['characteristic'])}, which looks like a "
                f'fractile but is read as the value {value:.6g}: give the value itself, and the share under "fractile".'
            )
    if "sd" in typed and "mean" not in typed and not _is_near(abs(mean), 1):
        yield (
            f"The sd of {row.name} is {shown(row.cells['sd'])}, which is read as {variable.sd:.6g}: "
            'a share of the mean goes under "cov".'
        )
    if "cov" not in typed and (cov := row.number("cov") or 0) >= _LARGEST_USUAL_COV:
        yield f"The cov of {row.name} is {cov:.6g}, which is {100 * cov:.6g} %: for {cov:.6g} %, enter {cov / 100:.6g}."


def _pasted_thousands(row: Row) -> Iterator[str]:
    for example in filter(None, (row.convention.with_comma, row.convention.with_point)):
        if (spelled := spelling(example)) and spelled.is_grouped:
            for role in ("mean", "sd", "lower", "upper", "characteristic"):
                if may_be_thousands(cell := row.cells.get(role, "")) and round(cell, 2) != cell:
                    yield (
                        f"The {role} of {row.name} is the number {cell:g}, among texts like {shown(example)}: "
                        f"check that it was not {1000 * cell:.0f} before it was pasted."
                    )
