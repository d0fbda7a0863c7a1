"""The header of a table of variables: which column holds what, and what its wording says about the numbers."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from difflib import get_close_matches
from functools import lru_cache
from typing import Any, NamedTuple

from xlrel.cells import Grid, clean, is_blank, name_key, shown
from xlrel.errors import InputError
from xlrel.functions.machinery.number_text import SMALL, is_number, to_number

_HEADERS = {
    "name": ("name", "variable", "symbol"),
    "distribution": ("distribution", "dist"),
    "mean": ("mean", "mean_value"),
    "sd": ("sd", "std", "stdev", "std_dev", "standard_deviation"),
    "cov": ("cov", "cv", "coefficient_of_variation"),
    "lower": ("lower", "lower_bound"),
    "upper": ("upper", "upper_bound"),
    "characteristic": ("characteristic", "characteristic_value"),
    "cell": ("cell",),
    "renewed": ("renewed",),
    "model": ("model",),
    "nominal": ("nominal", "nominal_value"),
    "bias": ("bias", "bias_factor"),
    "fractile": ("fractile",),
    "maxima_of": ("maxima_of",),
    "mode": ("mode",),
    "shape": ("shape",),
}
_ROLES = {header: role for role, headers in _HEADERS.items() for header in headers}
_WITHOUT_HEADER = {"name": 0, "distribution": 1, "mean": 2, "sd": 3}
_UNIT = re.compile(r"\(.*\)|\[.*\]|,.*|[.:*%]")
#: The columns that hold a plain ratio or count. The other numbers are in the variable's own unit.
RATIOS = ("cov", "bias", "fractile", "shape")

# Headers that are not read but look meant, and what to do about each.
_LOOK_MEANT = {
    r"min(imum)?(_.*)?|low(er|est)?(_.*)?|lb|from|.*_(min|lower)": 'head it "lower" to truncate there',
    r"(maxim(a|um)|max|largest)_?of(_n)?|maxima|n_?max(ima)?|repetitions": 'head it "maxima_of"',
    r"max(imum)?(_.*)?|upper_.*|high(est)?|ub|to|.*_(max|upper)": 'head it "upper" to truncate there',
    r"trunc.*|bounds?|limits?|cut_?off": 'give the bounds under "lower" and "upper"',
    r"shift|offset|loc(ation)?_param.*|loc|threshold": 'give a shift under "lower", with lognormal3 or weibull3',
    r"char(_.*)?|characteristic_.*|nom(inal)?(_.*)?|x_?k|specified(_.*)?": 'head it "characteristic"',
    r"bias_.*|mean/(nom|char).*": 'head it "bias", and leave the mean blank',
    r"quantile|percentile": 'head it "fractile", and leave the mean blank',
    r"most_likely(_.*)?|peak": 'head it "mode", for triangular or pert',
    r"skew(ness)?|dof|df|degrees_of_freedom|xi|ξ": 'gev and student take a shape under "shape"',
    r"corr(elation)?(_.*)?|rho|ρ": "give correlations as a table of their own",
}
_MISSPELLED = 0.8
_NEARLY_RENEWED = re.compile(r".*renew.*|yearly\??|annual(ly)?\??|(each|every|per)_year\??")

_PER_CENT = re.compile(r"%|‰|per ?cent|\bpct\b")
_LOGARITHM = re.compile(r"\b(ln|lg|log(10|e|s|arithm\w*)?)\b(?![- ]?normal)")
_POWER_OF_TEN = re.compile(r"[x×*·] ?10+(\^?-?[0-9]+)?|\b10\^-?[0-9]+|\b1e-?[0-9]+|\b1,?000\b|thousands?|millions?")
_A_FRACTILE = r"fractile|quantile|percentile|[(\[] ?[0-9.,]+ ?% ?[)\]]"
_OF_THE_MEAN = r"\brel(ative)?\b|(fraction|share|ratio|times|[x×*/]) ?(of )?(the )?mean"
# What a header may add that makes its column another quantity.
_OTHER_QUANTITY = {
    "mean": re.compile(rf"{_A_FRACTILE}|median|geometric|\blocation\b"),
    "sd": re.compile(
        rf"{_OF_THE_MEAN}|variance|\bvar\b|σ(²|\^2)|geometric|\bco?v\b|\b[2-9] ?[x×*]? ?(σ|sigma|sd|std)"
        r"|\b(fraction|ratio|scale)\b"
    ),
    **dict.fromkeys(("lower", "upper"), re.compile(rf"{_OF_THE_MEAN}|{_A_FRACTILE}|σ|sigma|\bsds?\b")),
}
_NOT_A_MEAN = re.compile(r"nominal|characteristic|design")
# Each unit, and those that are the same under another name.
_SAME_UNITS = (
    *("pa n/m2", "kpa kn/m2", "mpa n/mm2 mn/m2", "gpa kn/mm2", "kn/cm2", "psi", "ksi", "psf", "bar"),
    *("n", "kn", "mn", "kip kips", "lb lbf", "kg", "t", "nmm", "nm", "knm", "mnm", "n/m", "kn/m n/mm"),
    *("μm", "mm", "cm", "m", "in", "ft", "mm2", "cm2", "m2", "mm3", "cm3", "m3", "mm4", "cm4", "m4"),
)
_UNITS = {unit: same for same in _SAME_UNITS for unit in same.split()}


class Columns(NamedTuple):
    #: The position of each role.
    places: dict[str, int]
    #: The header of each column, with what a row of units under it adds.
    titles: Sequence[str] = ()

    def cells(self, row: Sequence[Any]) -> dict[str, Any]:
        """The filled cells of a row, by role. A dash is as good as a blank."""
        found = ((role, row[i]) for role, i in self.places.items() if i < len(row))
        return {role: cell for role, cell in found if type(cell) is float or not (is_blank(cell) or _is_a_dash(cell))}

    def with_units(self, row: Sequence[Any], rows: Grid) -> "Columns":
        """A per cent sign over ratios that are all below 1 only says how they are formatted."""
        units = ["" if is_blank(cell) else f" ({clean(str(cell)).strip('()[]')})" for cell in row]
        for i in (self.places[role] for role in RATIOS if self.places.get(role, len(row)) < len(row)):
            if all(abs(to_number("A ratio", r[i], SMALL)) < 1 for r in rows if i < len(r) and is_number(r[i])):
                units[i] = ""
        return self._replace(titles=[title + unit for title, unit in zip(self.titles, units, strict=False)])

    def _remark(self, role: str) -> str:
        """What the role's header says besides its name."""
        has_title = role in self.places and self.titles
        return " ".join(_UNIT.findall(self.titles[self.places[role]])).casefold() if has_title else ""

    def _is_per_cent(self, role: str) -> bool:
        return bool(_PER_CENT.search(self._remark(role)))

    def require_plain(self, role: str) -> None:
        """Refuse a column whose header says that it holds something other than what its role needs."""
        if remedy := self.remedy(role):
            title = shown(self.titles[self.places[role]])
            raise InputError(f"variables has a column headed {title}, which changes what its numbers mean: {remedy}.")

    def remedy(self, role: str) -> str:
        """Empty if the column's header is plain."""
        remark, beside = self._remark(role), self._remark("mean" if "mean" in self.places else "characteristic")
        if not remark or role in ("characteristic", "nominal", "maxima_of"):
            return ""
        if _LOGARITHM.search(remark):
            return f'give the {role} of the variable itself under "{role}"; REL_MOMENTS converts from the logarithm'
        if role in RATIOS:
            example = "1.1 or 110%" if role == "bias" else "0.1 or 10%"
            return f'head it "{role}" and enter {example}' if self._is_per_cent(role) else ""
        relative = self._is_per_cent(role) and not _PER_CENT.search(beside)
        if relative or (role in _OTHER_QUANTITY and _OTHER_QUANTITY[role].search(remark)):
            return {
                "mean": 'give the mean under "mean", or another value under "characteristic" with its "fractile"',
                "sd": 'head it "cov" and enter 0.1 or 10%, or give one standard deviation in the unit of the mean',
            }.get(role, f'give the value itself under "{role}", in the unit of the mean')
        units = {_unit(remark), _unit(beside)} - {None}
        scales = {found and found[0].lstrip("x×*· ") for found in map(_POWER_OF_TEN.search, (remark, beside))}
        return "give it in the unit of the mean" if len(units) > 1 or len(scales) > 1 else ""

    def warnings(self, rows: Grid) -> Iterator[str]:
        """Of the columns that have a number in some of these rows, or seem to mark a variable as renewed."""
        for i, title in enumerate(self.titles):
            if i not in self.places.values() and "renewed" not in self.places and _is_nearly_renewed(_key(title)):
                if any(i < len(row) and not is_blank(row[i]) for row in rows):
                    yield f'The column {shown(title)} of variables is ignored: head it "renewed".'
                continue
            if not any(i < len(row) and is_number(row[i]) for row in rows):
                continue
            if i not in self.places.values() and (remedy := self._meant(_key(title))):
                yield f"The column {shown(title)} of variables is ignored: {remedy}."
            elif i == self.places.get("mean") and _NOT_A_MEAN.search(self._remark("mean")):
                yield f'The column {shown(title)} is read as the mean: a nominal value goes under "characteristic".'

    def _meant(self, key: str) -> str:
        for pattern, remedy in _LOOK_MEANT.items():
            if re.fullmatch(pattern, key):
                return remedy
        unused = [header for header, role in _ROLES.items() if role not in self.places and role != "model"]
        nearest = get_close_matches(key[:100], unused, n=1, cutoff=_MISSPELLED)
        return f'head it "{_ROLES[nearest[0]]}"' if nearest else ""


def _is_nearly_renewed(key: str) -> bool:
    return bool(_NEARLY_RENEWED.fullmatch(key) or get_close_matches(key[:100], ["renewed"], cutoff=0.85))


def _is_a_dash(cell: Any) -> bool:
    return isinstance(cell, str) and clean(cell) in ("-", "—")


def _unit(remark: str) -> str | None:
    """None if it is no unit that is known."""
    return _UNITS.get(re.sub(r"[][(),.·^* ]", "", unicodedata.normalize("NFKC", remark)))


@lru_cache(maxsize=1024)
def _key(title: str) -> str:
    return name_key(_UNIT.sub("", title))


def _header(row: Sequence[Any]) -> Columns | None:
    titles = [clean(cell) if isinstance(cell, str) else "" for cell in row]
    keys = list(map(_key, titles))
    if _ROLES.keys().isdisjoint(keys):
        return None
    found = {role: next((name for name in names if name in keys), None) for role, names in _HEADERS.items()}
    places = {role: keys.index(name) for role, name in found.items() if name}
    if len(places) < 3 and not _is_enough(places):
        return None
    for role, place in places.items():
        if keys.count(keys[place]) > 1:
            raise InputError(f"variables has two columns headed {role}, but it must have one.")
    return Columns(places, titles)


def _is_enough(places: dict[str, int]) -> bool:
    return bool(places.keys() & {"name", "cell"} and places.keys() & {"distribution", "model"})


def split_header(rows: Grid) -> tuple[Columns, Grid]:
    """The columns, and the rows under the header. A header that is repeated, as on a second page, is left out."""
    for i, row in enumerate(rows):
        if columns := _header(row):
            if not _is_enough(columns.places):
                raise InputError(
                    "variables needs the columns name, distribution, mean, and sd or cov; or name and model."
                )
            return columns, [other for other in rows[i + 1 :] if other != row]
    if any(not is_blank(cell) and not isinstance(cell, str) for row in rows for cell in row[4:]):
        raise InputError("variables has numbers beyond its fourth column, so it needs a header row that names them.")
    return Columns(_WITHOUT_HEADER), rows
