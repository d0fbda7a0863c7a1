"""Which arguments of Excel's functions take one value, and which take a range."""

from xlrel.formulas.syntax import ARITHMETIC, COMPARISONS

OPERATORS = frozenset((*ARITHMETIC, *COMPARISONS, "&", "%"))

#: Functions whose every argument is one value. Given arrays, they work element by element.
SCALAR = frozenset(
    """
    ABS ACOS ACOSH ACOT ASIN ASINH ATAN ATAN2 ATANH CEILING CEILING.MATH CEILING.PRECISE COMBIN COS COSH COT COTH CSC
    DEGREES ERF ERF.PRECISE ERFC ERFC.PRECISE EVEN EXP FACT FLOOR FLOOR.MATH FLOOR.PRECISE GAMMA GAMMALN
    GAMMALN.PRECISE GAUSS INT LN LOG LOG10 MOD MROUND ODD PERMUT PHI PI POWER QUOTIENT RADIANS ROUND ROUNDDOWN ROUNDUP
    SEC SIGN SIN SINH SQRT SQRTPI TAN TANH TRUNC STANDARDIZE ISO.CEILING
    BETADIST BETAINV CHIDIST CHIINV CONFIDENCE CONFIDENCE.NORM CONFIDENCE.T F.DIST.RT F.INV.RT FDIST FINV
    BETA.DIST BETA.INV BINOM.DIST BINOMDIST CHISQ.DIST CHISQ.DIST.RT CHISQ.INV CHISQ.INV.RT EXPON.DIST EXPONDIST F.DIST
    F.INV GAMMA.DIST GAMMA.INV GAMMADIST GAMMAINV LOGINV LOGNORM.DIST LOGNORM.INV LOGNORMDIST NORM.DIST NORM.INV
    NORM.S.DIST NORM.S.INV NORMDIST NORMINV NORMSDIST NORMSINV POISSON POISSON.DIST T.DIST T.DIST.2T T.DIST.RT T.INV
    T.INV.2T TDIST TINV WEIBULL WEIBULL.DIST
    NOT TRUE FALSE NA ISBLANK ISERR ISERROR ISEVEN ISLOGICAL ISNA ISNONTEXT ISNUMBER ISODD ISTEXT ERROR.TYPE
    CHAR CLEAN CODE CONCATENATE EXACT FIND FIXED LEFT LEN LOWER MID NUMBERVALUE PROPER REPLACE REPT RIGHT SEARCH
    SUBSTITUTE TEXT TRIM UPPER VALUE CONVERT DATE DAY HOUR MINUTE MONTH SECOND TIME WEEKDAY YEAR
    """.split()  # noqa: SIM905
)

#: Functions that return one of their arguments, and evaluate only that one.
BRANCHING = frozenset(("IF", "IFS", "IFERROR", "IFNA", "CHOOSE", "SWITCH"))

#: Functions that reduce ranges to one value. In a plain formula they do not make an expression an array.
REDUCING = frozenset(
    """
    AND AVERAGE AVERAGEA AVEDEV COLUMNS CONCAT COUNT COUNTA COUNTBLANK DEVSQ GEOMEAN MAX MAXA MEDIAN MIN MINA OR PRODUCT
    ROWS STDEV STDEV.P STDEV.S STDEVP SUBTOTAL SUM SUMSQ TEXTJOIN VAR VAR.P VAR.S VARP XOR
    """.split()  # noqa: SIM905
)

_ODD, _EVEN = range(1, 255, 2), range(2, 255, 2)
#: Functions that take ranges, and one value at each of these positions.
MIXED: dict[str, range | tuple[int, ...]] = {
    "VLOOKUP": (0, 2, 3),
    "HLOOKUP": (0, 2, 3),
    "MATCH": (0, 2),
    "XLOOKUP": (0, 4, 5),
    "XMATCH": (0, 2, 3),
    "LOOKUP": (0,),
    "INDEX": (1, 2, 3),
    "RANK": (0, 2),
    "RANK.EQ": (0, 2),
    **dict.fromkeys(("FORECAST", "FORECAST.LINEAR"), (0,)),
    **dict.fromkeys(("LARGE", "SMALL", "COUNTIF", "SUMIF", "AVERAGEIF", "QUARTILE", "PERCENTILE"), (1,)),
    **dict.fromkeys(("QUARTILE.INC", "PERCENTILE.INC"), (1,)),
    "COUNTIFS": _ODD,
    **dict.fromkeys(("SUMIFS", "AVERAGEIFS", "MAXIFS", "MINIFS"), _EVEN),
}

DICE = frozenset(("RAND", "RANDBETWEEN", "RANDARRAY"))
VOLATILE = DICE | {"NOW", "TODAY"}


def takes_one_value(name: str, position: int) -> bool:
    if name in ("IF", "CHOOSE"):  # they can pass a range on
        return position == 0
    return name in OPERATORS or name in SCALAR or name in BRANCHING or position in MIXED.get(name, ())


def forces_arrays(name: str, position: int) -> bool:
    """Whether an expression in this place is computed as an array even in a plain formula, as in SUMPRODUCT."""
    if takes_one_value(name, position) or name in ("IF", "CHOOSE", "@", ":"):
        return False
    return name in ("INDEX", "LOOKUP", "XLOOKUP", "XMATCH") or not (name in REDUCING or name in MIXED)
