"""Probabilistic models of materials, dimensions, weights and design formulas, from a nominal value N.

The figures are from the Probabilistic Model Code of the Joint Committee on Structural Safety (JCSS). They are priors,
for when nothing better is known. Where the code gives a range, the unfavourable end is taken, and the note says so.
"""

from collections.abc import Callable
from dataclasses import dataclass
from difflib import get_close_matches
from typing import NamedTuple, TypeAlias

import numpy as np
from scipy import special

from xlrel.arrays import Floats
from xlrel.errors import InputError, require

SOURCE = "JCSS Probabilistic Model Code"
PRIOR = "A prior, for when nothing better is known."
Moments: TypeAlias = tuple[Floats, Floats]


class Statistics(NamedTuple):
    distribution: str
    mean: Floats
    sd: Floats
    cov: Floats
    source: str
    note: str
    #: Empty unless the nominal value looks as if it were in another unit.
    warnings: str


class Rule(NamedTuple):
    """The mean and sd from the nominal value, and the same in words."""

    moments: Callable[[Floats], Moments]
    mean: str
    scatter: str


@dataclass(frozen=True)
class Model:
    name: str
    distribution: str
    rule: Rule
    chapter: str
    note: str
    #: The one unit in which the model is right; empty if it is right in any.
    unit: str = ""
    #: The nominal values that the model covers. Others are refused.
    covers: tuple[float, float] = (0.0, np.inf)
    #: The nominal values that are met in practice, in the unit. Others give a warning.
    usual: tuple[float, float] = (0.0, np.inf)

    @property
    def source(self) -> str:
        return f"{SOURCE}, {self.chapter}"

    @property
    def limits(self) -> str:
        low, high = self.covers
        span = f"from {low:g} to {high:g}" if high < np.inf else "above 0"
        return f"{span} {self.unit}" if self.unit else f"{span}, in any unit"

    def statistics(self, nominal: float = 1.0) -> Statistics:
        low, high = self.covers
        message = f"nominal is {{x:.10g}}, but {self.name} needs a value {self.limits}."
        require((nominal > 0) & (nominal >= low) & (nominal <= high), message, x=nominal)
        mean, sd = map(float, self.rule.moments(nominal))
        note = f"{self.note} Nominal value {self.limits}. {PRIOR}"
        return Statistics(self.distribution, mean, sd, sd / mean, self.source, note, self._warning(nominal))

    def _warning(self, nominal: float) -> str:
        low, high = self.usual
        if low <= nominal <= high:
            return ""
        return (
            f"The model {self.name} is only right in {self.unit}, where the nominal value is usually from {low:g} to "
            f"{high:g}, but it is {nominal:.6g}: check its unit."
        )


def _times(bias: float) -> str:
    return "N" if bias == 1 else f"{bias:g} N"


def _with_cov(cov: float, bias: float = 1.0) -> Rule:
    return Rule(lambda nominal: (bias * nominal, cov * bias * nominal), _times(bias), f"cov {cov:.2f}")


def _with_sd(share: float, bias: float) -> Rule:
    return Rule(lambda nominal: (bias * nominal, share * nominal), _times(bias), f"sd {_times(share)}")


def _lognormal(log_mean: Floats, log_variance: Floats) -> Moments:
    mean = np.exp(log_mean + log_variance / 2)
    return mean, mean * np.sqrt(np.expm1(log_variance))


def _steel_yield(nominal_mpa: Floats) -> Moments:
    cov = 0.07
    mean = nominal_mpa * np.exp(1.5 * cov) - 20
    return mean, cov * mean


def _concrete_logarithm(grade_mpa: Floats) -> Moments:
    """The mean and variance of the logarithm of the cylinder strength of ready-mixed concrete."""
    grades, m, s = (15, 25, 35, 45), (3.40, 3.65, 3.85, 3.98), (0.14, 0.12, 0.09, 0.07)
    # The factors allow for m and s being uncertain: n / (n − 1) with n = 3, and ν / (ν − 2) with ν = 10.
    return np.interp(grade_mpa, grades, m), np.interp(grade_mpa, grades, s) ** 2 * (3 / 2) * (10 / 8)


def _concrete_strength(grade_mpa: Floats) -> Moments:
    return _lognormal(*_concrete_logarithm(grade_mpa))


def _concrete_in_situ(grade_mpa: Floats) -> Moments:
    log_mean, log_variance = _concrete_logarithm(grade_mpa)
    long_term, power, placing = 0.8, 0.96, np.log1p(0.06**2)
    return _lognormal(np.log(long_term) + power * log_mean - placing / 2, power**2 * log_variance + placing)


def _concrete_dimension(nominal_mm: Floats) -> Moments:
    return nominal_mm + np.minimum(0.003 * nominal_mm, 3), np.minimum(4 + 0.006 * nominal_mm, 10)


def _timber_bending(characteristic: Floats) -> Moments:
    log_variance = np.log1p(0.25**2)
    return _lognormal(np.log(characteristic) - special.ndtri(0.05) * np.sqrt(log_variance), log_variance)


def _weight(material: str, cov: float, remark: str = "") -> Model:
    note = f"A density, or a load that is proportional to it. {remark}Taking N as the mean is xlrel's own step."
    return Model(f"{material} weight", "normal", _with_cov(cov), "Self weight", note)


def _uncertainty(name: str, of: str, cov: float, bias: float = 1.0) -> Model:
    note = f"A factor on the calculated {of}, so N is 1 unless it stands for that value itself."
    return Model(f"{name} model", "lognormal", _with_cov(cov, bias), "Model uncertainties", note)


_GRADES = "N is the cylinder grade, 25 for C25/30. Interpolating between C15, C25, C35 and C45 is xlrel's own step."
_ENTRIES = (
    Model(
        "steel yield",
        "lognormal",
        Rule(_steel_yield, "N · exp(1.5 · 0.07) − 20 MPa", "cov 0.07"),
        "Structural steel",
        "Static yield of rolled sections. The source allows 1.5 to 2.0 in the exponent; 1.5 is the unfavourable end.",
        "MPa",
        covers=(20, 380),  # the source sets the upper end; below the lower one, next to nothing is left of the mean
        usual=(150, 380),
    ),
    Model("steel modulus", "lognormal", _with_cov(0.03), "Structural steel", "Modulus of elasticity."),
    Model("steel section area", "normal", _with_sd(0.04, 1.01), "Self weight", "Area of a rolled section."),
    Model("steel plate thickness", "normal", _with_sd(0.02, 1.01), "Self weight", "Thickness of a rolled plate."),
    Model(
        "rebar yield",
        "normal",
        Rule(lambda nominal_mpa: (nominal_mpa + 60, 30.0), "N + 60 MPa", "sd 30 MPa"),
        "Reinforcing steel",
        "N is the grade, 500 for B500.",
        "MPa",
        usual=(200, 800),
    ),
    Model("rebar area", "normal", _with_cov(0.02), "Reinforcing steel", "Area of the bars."),
    Model(
        "concrete strength",
        "lognormal",
        Rule(
            _concrete_strength,
            "its logarithm has the mean 3.40, 3.65, 3.85, 3.98 at N = 15, 25, 35, 45",
            "its logarithm has the sd √(3/2 · 10/8) times 0.14, 0.12, 0.09, 0.07",
        ),
        "Concrete",
        f"Ready-mixed, cylinders at 28 days; see also concrete in situ. {_GRADES}",
        "MPa",
        covers=(15, 45),
    ),
    Model(
        "concrete in situ",
        "lognormal",
        Rule(_concrete_in_situ, "that of 0.8 · f^0.96, where f is concrete strength", "that of f^0.96, and cov 0.06"),
        "Concrete",
        f"Strength in the structure, under long-term load at 28 days. {_GRADES}",
        "MPa",
        covers=(15, 45),
    ),
    Model(
        "concrete dimension",
        "normal",
        Rule(_concrete_dimension, "N + min(0.003 N, 3 mm)", "sd min(4 mm + 0.006 N, 10 mm)"),
        "Dimensions",
        "An outer dimension of concrete that is cast in place.",
        "mm",
        usual=(50, 10_000),
    ),
    _weight("concrete", 0.04, "The density is 24 kN/m³ without reinforcement. "),
    _weight("masonry", 0.05),
    _weight("timber", 0.10),
    Model(
        "timber bending",
        "lognormal",
        Rule(_timber_bending, "such that N is the 5 % fractile", "cov 0.25"),
        "Timber",
        "Short-term strength. Taking N as the 5 % fractile is xlrel's own step.",
    ),
    Model(
        "timber modulus",
        "lognormal",
        _with_cov(0.13),
        "Timber",
        "Modulus of elasticity in bending. Taking N as the mean is xlrel's own step.",
    ),
    _uncertainty("frame moment", "moment in a frame", 0.10),
    _uncertainty("frame shear", "shear force in a frame", 0.10),
    _uncertainty("frame axial", "axial force in a frame", 0.05),
    _uncertainty("plate moment", "moment in a plate", 0.20),
    _uncertainty("plate force", "force in a plate", 0.10),
    _uncertainty("steel bending", "bending resistance of steel", 0.05),
    _uncertainty("steel shear", "shear resistance of steel", 0.05),
    _uncertainty("weld", "resistance of a welded connection", 0.15, 1.15),
    _uncertainty("bolt", "resistance of a bolted connection", 0.15, 1.25),
    _uncertainty("concrete bending", "bending resistance of concrete", 0.15, 1.2),
    _uncertainty("concrete shear", "shear resistance of concrete", 0.25, 1.4),
    _uncertainty("concrete connection", "resistance of a connection in concrete", 0.10),
    Model("miner sum", "lognormal", _with_cov(0.30), "Fatigue", "The damage sum at failure, for which N is 1."),
)
MODELS: dict[str, Model] = {model.name: model for model in _ENTRIES}


def find(name: str, label: str = "model") -> Model:
    """The model of a name, whatever its case and its spaces. `label` is what an error calls the name."""
    words = name.casefold().replace("_", " ").replace("-", " ").split()
    key = " ".join(words)
    if key in MODELS:
        return MODELS[key]
    sharing = [known for known in MODELS if set(words) <= set(known.split())]
    nearest = get_close_matches(key[:100], sharing or MODELS, cutoff=0 if sharing else 0.5)
    hint = f" (did you mean {' or '.join(nearest)}?)" if nearest else ""
    if {"snow", "wind"} & set(words):
        hint = " (snow and wind depend on the site: use gumbel with characteristic, fractile, cov and maxima_of)"
    elif {"floor", "imposed", "live", "office"} & set(words):
        hint = " (REL_FLOOR_LOAD gives the mean and sd of an imposed load)"
    raise InputError(f'{label} is "{name[:60]}", which is not in the catalogue{hint}: REL_MODELS() lists the models.')
