"""The units of Excel's CONVERT, with the factors that Excel uses."""

from functools import cache
from typing import NamedTuple

_INCH, _FOOT, _MILE, _NAUTICAL_MILE, _LIGHT_YEAR = 0.0254, 0.3048, 1609.344, 1852.0, 9460730472580800.0
_POUND, _GRAVITY = 453.59237, 9.80665
_POUND_FORCE, _GALLON, _UK_GALLON = _POUND / 1000 * _GRAVITY, 231 * _INCH**3, 0.00454609
_HORSEPOWER = 550 * _FOOT * _POUND_FORCE
_LENGTHS = {
    "m": 1.0,
    "mi": _MILE,
    "Nmi": _NAUTICAL_MILE,
    "in": _INCH,
    "ft": _FOOT,
    "yd": 3 * _FOOT,
    "ang": 1e-10,
    "ly": _LIGHT_YEAR,
    "Picapt": _INCH / 72,
    "Pica": _INCH / 72,
}
#: For each quantity, the size of each unit. Spaces separate the spellings of one unit.
_SIZES: dict[str, dict[str, float]] = {
    "mass": {
        "g": 1.0,
        "sg": _POUND * _GRAVITY / _FOOT,
        "lbm": _POUND,
        "u": 1.660538782e-24,
        "ozm": _POUND / 16,
        "grain": _POUND / 7000,
        "cwt shweight": 100 * _POUND,
        "uk_cwt lcwt hweight": 112 * _POUND,
        "stone": 14 * _POUND,
        "ton": 2000 * _POUND,
        "uk_ton LTON brton": 2240 * _POUND,
    },
    "length": _LENGTHS
    | {"ell": 45 * _INCH, "parsec pc": 3.0856775812815532e16, "pica": _INCH / 6, "survey_mi": 5280 * 1200 / 3937},
    "time": {"yr": 365.25 * 86400, "day d": 86400.0, "hr": 3600.0, "mn min": 60.0, "sec s": 1.0},
    "pressure": {
        "Pa p": 1.0,
        "atm at": 101325.0,
        "mmHg": 133.322,
        "psi": _POUND_FORCE / _INCH**2,
        "Torr": 101325 / 760,
    },
    "force": {"N": 1.0, "dyn dy": 1e-5, "lbf": _POUND_FORCE, "pond": _GRAVITY / 1000},
    "energy": {
        "J": 1.0,
        "e": 1e-7,
        "c": 4.184,
        "cal": 4.1868,
        "eV ev": 1.602176487e-19,
        "HPh hh": 3600 * _HORSEPOWER,
        "Wh wh": 3600.0,
        "flb": _FOOT * _POUND_FORCE,
        "BTU btu": 1055.05585262,
    },
    "power": {"HP h": _HORSEPOWER, "PS": 75 * _GRAVITY, "W w": 1.0},
    "magnetism": {"T": 1.0, "ga": 1e-4},
    "temperature": {"C cel": 1.0, "F fah": 5 / 9, "K kel": 1.0, "Rank": 5 / 9, "Reau": 1.25},
    "volume": {f"{name}3 {name}^3": size**3 for name, size in _LENGTHS.items()}
    | {
        "tsp": _GALLON / 768,
        "tspm": 5e-6,
        "tbs": _GALLON / 256,
        "oz": _GALLON / 128,
        "cup": _GALLON / 16,
        "pt us_pt": _GALLON / 8,
        "uk_pt": _UK_GALLON / 8,
        "qt": _GALLON / 4,
        "uk_qt": _UK_GALLON / 4,
        "gal": _GALLON,
        "uk_gal": _UK_GALLON,
        "l L lt": 0.001,
        "barrel": 42 * _GALLON,
        "bushel": 0.03523907016688,
        "GRT regton": 100 * _FOOT**3,
        "MTON": 40 * _FOOT**3,
    },
    "area": {f"{name}2 {name}^2": size**2 for name, size in _LENGTHS.items()}
    | {"uk_acre": 43560 * _FOOT**2, "us_acre": 43560 * (1200 / 3937) ** 2, "ar": 100.0, "ha": 1e4, "Morgen": 2500.0},
    "information": {"bit": 1.0, "byte": 8.0},
    "speed": {
        "admkn": 6080 * _FOOT / 3600,
        "kn": _NAUTICAL_MILE / 3600,
        "m/h m/hr": 1 / 3600,
        "m/s m/sec": 1.0,
        "mph": _MILE / 3600,
    },
}
#: The temperature, in kelvins, that each scale calls 0.
_ZEROS = {"C cel": 273.15, "F fah": 459.67 * 5 / 9, "Reau": 273.15}
_TAKE_A_PREFIX = frozenset(
    """
    g u m ang ly parsec pc sec s Pa p atm at mmHg N dyn dy pond J e c cal eV ev Wh wh W w T ga K kel l L lt ar bit byte
    m2 m^2 m3 m^3 ang2 ang^2 ang3 ang^3 m/h m/hr m/s m/sec mph uk_pt
    """.split()  # noqa: SIM905
)
_PREFIXES = {
    **{letter: 1e3**power for power, letter in enumerate("kMGTPEZY", 1)},
    **{letter: 1e3**-power for power, letter in enumerate("munpfazy", 1)},
    "h": 100.0,
    "da": 10.0,
    "e": 10.0,
    "d": 0.1,
    "c": 0.01,
}
_BINARY_PREFIXES = {letter + "i": 1024.0**power for power, letter in enumerate("kMGTPEZY", 1)}


class Unit(NamedTuple):
    quantity: str
    size: float
    zero: float


@cache
def _units() -> dict[str, Unit]:
    """A unit's own name goes before a prefixed one that is spelled alike, as "min" and "Pa" are."""
    plain = {
        name: Unit(quantity, size, _ZEROS.get(names, 0.0))
        for quantity, sizes in _SIZES.items()
        for names, size in sizes.items()
        for name in names.split()
    }
    prefixed = {}
    for name in sorted(_TAKE_A_PREFIX):
        unit, power = plain[name], int(name[-1]) if name[-1].isdigit() else 1
        for prefix, factor in (_PREFIXES | (_BINARY_PREFIXES if unit.quantity == "information" else {})).items():
            prefixed[prefix + name] = unit._replace(size=unit.size * factor**power)
    return prefixed | plain


def conversion(source: str, target: str) -> tuple[float, float] | None:
    """The factor and then the shift that take a number from one unit to the other; None if Excel has none."""
    first, second = _units().get(source), _units().get(target)
    if first is None or second is None or first.quantity != second.quantity:
        return None
    return first.size / second.size, round((first.zero - second.zero) / second.size, 11)
