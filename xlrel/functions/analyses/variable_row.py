"""One row of a table of variables: its mean is given, or comes from a nominal value or from a model."""

import math
import unicodedata
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any, TypeAlias

from xlrel.cells import clean, is_blank, name_key, shown
from xlrel.errors import InputError, RangeError
from xlrel.functions.analyses.table_columns import RATIOS, Columns
from xlrel.functions.machinery.argument_kinds import Choice
from xlrel.functions.machinery.number_text import SMALL, Convention, is_number, to_number
from xlrel.functions.machinery.shared_arguments import distribution
from xlrel.limit_state.variables import Variable
from xlrel.probability.described import NAMES, NEEDS
from xlrel.probability.fractiles import mean_at
from xlrel.structures import catalogue

#: What the input of a calculation sheet holds now, from a row's name and cell.
SheetValue: TypeAlias = Callable[[str, str], Any]

NUMERIC = ("mean", "sd", "lower", "upper", "characteristic", "nominal", "mode", "maxima_of", *RATIOS)
#: Two ways to say one thing may differ by this much, which allows for rounding to three digits.
ROUNDING = 0.01
_DISTRIBUTION = distribution("Distribution", NAMES)
_RENEWED = Choice("Renewed", ("yearly", "never"), {"annually": "yearly", "no": "never", "fixed": "never"})


class Row:
    """A cell is read only if the row needs it, so a column of another meaning under a known header does no harm."""

    def __init__(
        self, cells: dict[str, Any], columns: Columns, convention: Convention, sheet_value: SheetValue | None
    ) -> None:
        self.cells, self._columns, self.convention, self._sheet_value = cells, columns, convention, sheet_value
        name = cells.get("name", cells.get("cell"))
        if not isinstance(name, str):
            problem = "blank" if name is None else shown(name)
            raise InputError(f"variables has a row whose name is {problem}, but it must be text.")
        self.name = unicodedata.normalize("NFC", clean(name))
        self.cell = str(cells.get("cell", "")).strip()

    def number(self, role: str) -> float | None:
        if role not in self.cells:
            return None
        self._columns.require_plain(role)
        return to_number(f"The {role} of {self.name}", self.cells[role], SMALL if role in RATIOS else self.convention)

    def variable(self) -> Variable:
        model = self._model()
        dist = model.distribution if model else self._dist()
        lower, upper, count = map(self.number, ("lower", "upper", "maxima_of"))
        mode, shape = (self.number(role) if self.reads(role, dist) else None for role in ("mode", "shape"))
        variable = Variable(
            self.name,
            dist,
            math.nan,
            0.0,
            -math.inf if lower is None else lower,
            math.inf if upper is None else upper,
            self.number("characteristic"),
            cell=self.cell,
            renewed=_RENEWED.read(f"The renewed cell of {self.name}", self.cells.get("renewed", "never")) == "yearly",
            maxima_of=1.0 if count is None else count,
            mode=mode,
            shape=shape,
        )
        with self._named():
            variable.description.check()
        if model:
            return self._from_model(variable, model)
        if variable.has_ends:
            return self._from_ends(variable)
        mean = self.number("mean")
        return self._from_nominal(variable) if mean is None else self._with_scatter(variable, mean)

    def reads(self, role: str, dist: str) -> bool:
        """Whether a mode or a shape counts. Text, such as "bending" or "IPE 300", or one beside a mean, is a remark."""
        return role in NEEDS.get(dist, ()) or (is_number(self.cells.get(role)) and "mean" not in self.cells)

    @contextmanager
    def _named(self) -> Iterator[None]:
        try:
            yield
        except (InputError, RangeError) as error:
            kind = InputError if isinstance(error, InputError) else RangeError
            raise kind(f"Variable {self.name}: {error}") from None

    def _dist(self) -> str:
        if "distribution" not in self.cells:
            raise InputError(f"The distribution of {self.name} is blank, but it is required.")
        return _DISTRIBUTION.read(f"The distribution of {self.name}", self.cells["distribution"])

    def _model(self) -> catalogue.Model | None:
        """It may stand in the place of the distribution. Beside a distribution and a mean it is only a remark."""
        named = name_key(str(self.cells.get("distribution"))).replace("_", " ")
        if named in catalogue.MODELS and "model" not in self.cells:
            return catalogue.MODELS[named]
        if "model" not in self.cells or {"distribution", "mean"} <= self.cells.keys():
            return None
        return catalogue.find(clean(str(self.cells["model"])), f"The model of {self.name}")

    def _refuse(self, roles: tuple[str, ...], because: str) -> None:
        for role in roles:
            if role in self.cells:
                raise RangeError(f"{self.name} has both a {role} and {because}: leave one of them blank.")

    def _nominal(self, default: float | None = None) -> float:
        given = [value for value in map(self.number, ("characteristic", "nominal")) if value is not None]
        if len(set(given)) > 1:
            raise RangeError(
                f"{self.name} has the characteristic value {given[0]:.10g} and the nominal value {given[1]:.10g}, "
                "but they stand for the same: leave one of them blank."
            )
        if not given and self._sheet_value and not is_blank(present := self._sheet_value(self.name, self.cell)):
            return to_number(f"The present value of {self.name}", present)
        if given:
            return given[0]
        if default is None:
            raise InputError(f"The characteristic or nominal value of {self.name} is blank, but this row needs one.")
        return default

    def _from_model(self, variable: Variable, model: catalogue.Model) -> Variable:
        self._refuse(("mean", "bias", "fractile", "sd", "cov"), f"the model {model.name}, which gives the mean and sd")
        if "model" in self.cells and "distribution" in self.cells and self._dist() != model.distribution:
            self._refuse(("distribution",), f"the model {model.name}, which is {model.distribution}")
        is_factor = model.name.endswith((" model", " sum"))
        nominal = self._nominal(1.0 if is_factor else None)
        with self._named():
            found = model.statistics(nominal)
        return replace(
            variable,
            mean=float(found.mean),
            sd=float(found.sd),
            characteristic=nominal,
            keeps_cov=model.distribution == "lognormal" or not model.unit,
            model=model.name,
            source=model.source,
        )

    def _from_ends(self, variable: Variable) -> Variable:
        mean, sd = variable.description.moments_of_ends()
        given_mean, given_sd, cov = map(self.number, ("mean", "sd", "cov"))
        if given_mean is None:
            self._refuse(("bias", "fractile"), "ends that give its mean")
        # A cov beside a uniform variable's ends alone only says that they keep their ratio if the mean is moved.
        if cov is not None and (given_mean is not None or variable.dist != "uniform"):
            given_sd = self._with_scatter(variable, mean if given_mean is None else given_mean).sd
        if any(
            x is not None and abs(x - wanted) > 2 * ROUNDING * sd for x, wanted in ((given_mean, mean), (given_sd, sd))
        ):
            raise RangeError(
                f"The ends of {self.name} give a mean of {mean:.6g} and an sd of {sd:.6g}: leave those blank."
            )
        return replace(variable, mean=mean, sd=sd, keeps_cov=bool(cov and mean) and "sd" not in self.cells)

    def _from_nominal(self, variable: Variable) -> Variable:
        bias, fractile = self.number("bias"), self.number("fractile")
        if bias is not None:
            self._refuse(("fractile",), "a bias, and each gives the mean")
            if bias <= 0:
                raise RangeError(f"The bias of {self.name} is {bias:.10g}, but it must be greater than 0.")
        elif fractile is None:
            has_value = self._sheet_value or self.cells.keys() & {"characteristic", "nominal"}
            if variable.dist != "constant" or not has_value:
                other_ways = ", or else a bias or a fractile for its characteristic value" * bool(has_value)
                raise InputError(f"The mean of {self.name} is blank, but it is required{other_ways}.")
        nominal = self._nominal()
        mean = nominal * (bias or 1.0) if fractile is None else self._mean_at(variable, nominal, fractile)
        return replace(self._with_scatter(variable, mean), characteristic=nominal)

    def _mean_at(self, variable: Variable, characteristic: float, fractile: float) -> float:
        if not 0 < fractile < 1:
            raise RangeError(
                f"The fractile of {self.name} is {fractile:.10g}, but it must be above 0 and below 1: enter 0.05 or 5%."
            )
        sd = self.number("sd")
        cov = self._with_scatter(variable, characteristic).sd / abs(characteristic or 1) if sd is None else 0.0
        with self._named():
            return mean_at(replace(variable.description, maxima_of=1.0), characteristic, fractile, sd or 0.0, cov)

    def _with_scatter(self, variable: Variable, mean: float) -> Variable:
        sd, cov = self.number("sd"), self.number("cov")
        if cov is None:
            if sd is None and variable.dist != "constant":
                raise InputError(f"The sd or cov of {self.name} is blank, but it is required.")
            return replace(variable, mean=mean, sd=sd or 0.0)
        if cov < 0 or (cov and not mean):
            raise RangeError(
                f"The cov of {self.name} is {cov:.10g} of a mean of {mean:.10g}, which is no spread: give an sd."
            )
        if sd is None:
            return replace(variable, mean=mean, sd=cov * abs(mean), keeps_cov=bool(cov))
        if not math.isclose(sd, cov * abs(mean), rel_tol=ROUNDING):
            raise RangeError(
                f"The sd of {self.name} is {sd:.10g}, but its cov makes it {cov * abs(mean):.10g}: give one only."
            )
        return replace(variable, mean=mean, sd=sd)
