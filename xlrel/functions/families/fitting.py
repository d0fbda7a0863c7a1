"""Distributions, characteristic values and design values from data."""

from collections.abc import Iterator
from functools import lru_cache
from typing import Annotated, Any, NamedTuple

import numpy as np
from scipy import special

from xlrel.cells import CellError, NotApplicable
from xlrel.errors import RangeError, open_probability, positive, require
from xlrel.functions.analyses import sample_warnings
from xlrel.functions.machinery.argument_kinds import Item, Observations, Setting
from xlrel.functions.machinery.number_lists import Entries
from xlrel.functions.machinery.registry import family
from xlrel.functions.machinery.shared_arguments import distribution
from xlrel.probability import fitting, prediction
from xlrel.probability.distributions import FAMILIES
from xlrel.probability.likelihood import Sample

worksheet = family("Distributions")

Data = Annotated[Entries, Observations('The sample: three numbers or more, and any censored ones as ">800" or "<5"')]
# A sample that scatters more than the known cov allows in 99 cases of 100 speaks against it.
_UNLIKELY = 0.01


def _sample(data: Entries) -> Sample:
    return fitting.sample_of(*(data.values[(data.sides == side) & ~np.isnan(data.values)] for side in (0, -1, 1)))


class FitTable(NamedTuple):
    dist: str
    mean: float
    sd: float
    cov: float
    count: int  # type: ignore[assignment]
    aic: float
    anderson_darling: float
    shape: float | CellError
    warnings: str


@worksheet('{2, 4, 4, 4, 5, 5, 7, 9}, "sd", "normal"', 2.0)
def REL_FIT(
    data: Data,
    item: Annotated[str | None, Item(FitTable._fields, by_name_only=["shape", "warnings"])] = None,
    dist: Annotated[str | None, distribution("Family; by AIC if omitted", (*FAMILIES, "gev"))] = None,
) -> FitTable:
    """Maximum-likelihood fit of a distribution to data.

    The mean and sd are those of the fitted distribution, so a normal sd divides by n, not n - 1. Without dist, it is
    the best of normal, lognormal, gumbel, gumbel_min, weibull, frechet and gamma. The item shape is that of a gev.
    """
    sample = _sample(data)
    found = fitting.fitted(sample, dist)
    no_shape = NotApplicable("#NUM!", "Only a gev fit has the item shape: REL_PARAMETERS gives that of other families.")
    warnings = " ".join((*sample_warnings.of_layout(data.values), *sample_warnings.of_fit(sample, found)))
    return FitTable(*found.fit, no_shape if found.shape is None else found.shape, warnings)


class FitsTable(NamedTuple):
    dist: list[Any]
    mean: list[Any]
    sd: list[Any]
    shape: list[Any]
    aic: list[Any]
    anderson_darling: list[Any]
    note: list[Any]
    warnings: str

    def rows(self) -> Iterator[tuple[Any, ...]]:
        yield self._fields[:-1]
        yield from zip(*self[:-1], strict=True)


@worksheet('{2, 4, 4, 4, 5, 5, 7, 9}, "dist"', "gamma")
def REL_FITS(
    data: Data,
    item: Annotated[str | None, Item(FitsTable._fields, help="One column in place of the whole table")] = None,
) -> FitsTable:
    """Every family's fit to data, best first, with its AIC and its Anderson-Darling statistic. Lower is better.

    A fit with an end that comes from the sample is listed after the others, whatever its AIC, because it calls anything
    beyond that end impossible. Last come the families that cannot be fitted. The example shows only the first cell.
    """
    columns, of_the_best = _ranked(*(part.tobytes() for part in _sample(data)))
    return FitsTable._make([*columns, " ".join((*sample_warnings.of_layout(data.values), *of_the_best))])


@lru_cache(maxsize=8)
def _ranked(*parts: bytes) -> tuple[list[Any], list[str]]:
    """The columns, and the warnings of the best fit. They are kept, as a sheet asks for them cell by cell."""
    sample, fits, refused = Sample(*map(np.frombuffer, parts)), [], []
    for name in fitting.NAMES:
        try:
            fits.append(fitting.fitted(sample, name))
        except RangeError as error:
            refused.append((name, *[""] * 5, f"No fit: {error}"))
    if not fits:
        raise RangeError("data is too large or too small to fit: check its unit.")
    fits.sort(key=lambda found: (found.ends_near_the_sample, found.fit.aic))
    rows = [*(_row(sample, found) for found in fits), *refused]
    return list(map(list, zip(*rows, strict=True))), list(sample_warnings.of_fit(sample, fits[0]))


def _row(sample: Sample, found: fitting.Fitted) -> tuple[Any, ...]:
    fit, notes = found.fit, ["Poor fit."] * fitting.is_poor(sample, found)
    if found.ends_near_the_sample or found.shape:
        ends = zip(("below", "above"), np.asarray(found.law.value(np.array([-np.inf, np.inf]))), strict=True)
        notes.append("Nothing " + " or ".join(f"{side} {end:.4g}" for side, end in ends if np.isfinite(end)) + ".")
    statistic = fit.anderson_darling if np.isfinite(fit.anderson_darling) else ""
    return fit.dist, fit.mean, fit.sd, "" if found.shape is None else found.shape, fit.aic, statistic, " ".join(notes)


class CharacteristicTable(NamedTuple):
    characteristic: float | CellError
    design: float | CellError
    kn: float
    kdn: float
    mean: float
    cov: float
    count: int  # type: ignore[assignment]
    warnings: str


@worksheet('{28.8, 34.3, 36.4, 35.3, 29.5, 37.7}, "characteristic"', 25.64878832)
def REL_CHARACTERISTIC(
    data: Annotated[Entries, Observations("The test results: three or more, or one with a known_cov")],
    item: Annotated[str | None, Item(CharacteristicTable._fields, by_name_only=["warnings"])] = None,
    dist: Annotated[str, distribution("Distribution", ("normal", "lognormal"))] = "normal",
    known_cov: Annotated[float | None, Setting("The coefficient of variation, if it is known beforehand")] = None,
    fractile: Annotated[float, Setting("The share of values below the characteristic one")] = 0.05,
    beta: Annotated[float, Setting("The target index, for the design value")] = 3.8,
    alpha: Annotated[float, Setting("The sensitivity factor: 0.8 for a resistance, -0.7 for a load")] = 0.8,
) -> CharacteristicTable:
    """Characteristic and design value from tests, allowing for how few they are: the method of EN 1990, Annex D.

    Each is mean - k * s, where k is Student's t with n - 1 degrees of freedom times SQRT(1 + 1/n); with a known_cov,
    the normal quantile takes the place of t. kn is at the fractile, and kdn at NORM.S.DIST(-alpha * beta). A lognormal
    works on the logarithms. The items mean and cov are the sample's own, or the known cov. No conversion factor from
    specimen to structure is applied.
    """
    open_probability(fractile=fractile)
    positive(beta=beta)
    require(-1 <= alpha <= 1, "alpha is {x:.10g}, but it must be from -1 to 1.", x=alpha)
    if data.sides.any():
        raise RangeError('data has censored values, such as ">800", but this method needs measured ones: use REL_FIT.')
    x = data.values[~np.isnan(data.values)]
    tests = prediction.summed_up(x, dist == "lognormal", known_cov)
    kn, kdn = tests.factor(special.ndtri(fractile)), tests.factor(-alpha * beta)
    values = _positive(tests, kn, "characteristic"), _positive(tests, kdn, "design")
    warnings = [*sample_warnings.of_layout(data.values), *_doubts(tests, kn, kdn)]
    if len(x) >= fitting.MIN_COUNT and x.min() < x.max():
        warnings += sample_warnings.of_fit(sample := fitting.sample_of(x), fitting.fitted(sample, dist))
    return CharacteristicTable(*values, kn, kdn, tests.mean, tests.cov, tests.size, " ".join(warnings))


def _positive(tests: prediction.Tests, factor: float, kind: str) -> float | CellError:
    if (value := tests.value(factor)) > 0:
        return value
    remedies = [
        "more tests are needed",
        *["a known_cov"] * (not tests.is_known),
        *["lognormal"] * (not tests.is_lognormal),
    ]
    return CellError(
        "#NUM!", f"The {kind} value comes to {value:.4g}, which is not positive: {', or '.join(remedies)}."
    )


def _doubts(tests: prediction.Tests, kn: float, kdn: float) -> Iterator[str]:
    if tests.chance_of_scatter < _UNLIKELY:
        yield f"The tests scatter more than a known_cov of {tests.cov:.3g} explains: raise it, or leave it blank."
    if tests.is_known and tests.cov >= 1:
        yield f"known_cov is {tests.cov:.6g}, which is {100 * tests.cov:.6g} %: for 10 %, enter 0.1."
    if kn * kdn < 0:
        yield (
            "The characteristic and the design value lie on opposite sides of the mean: a resistance has a fractile "
            "below 0.5 and a positive alpha, and a load a fractile above 0.5 and a negative alpha."
        )
