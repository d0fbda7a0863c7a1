"""The functions whose results are taken on trust. Any other must agree with the value that the file stores.

These are the ones that engineers use: each is mended where formualizer is known to differ from Excel, or was found not
to differ. Finance, dates, complex numbers, databases and the like are left out, and so is whatever a later engine adds.
"""

from xlrel.formulas.compiler import RULES
from xlrel.formulas.syntax import Call, Literal
from xlrel.workbook.addresses import Area
from xlrel.workbook.signatures import BRANCHING, MIXED, OPERATORS, REDUCING, SCALAR, VOLATILE

_CALENDAR = frozenset(("DATE", "DAY", "HOUR", "MINUTE", "MONTH", "SECOND", "TIME", "WEEKDAY", "YEAR"))
_OTHERS = """
    : ANCHORARRAY LET LAMBDA ROW COLUMN OFFSET INDIRECT TRANSPOSE SEQUENCE MUNIT N T ISREF GCD LCM
    LINEST LOGEST GROWTH RSQ STEYX CORREL PEARSON COVAR COVARIANCE.P COVARIANCE.S
    HARMEAN KURT SKEW SKEW.P VARA VARPA STDEVA STDEVPA PERCENTILE.EXC QUARTILE.EXC SUMX2MY2 SUMX2PY2 SUMXMY2
    """.split()  # noqa: SIM905
TRUSTED = OPERATORS.union(RULES, SCALAR, BRANCHING, REDUCING, MIXED, VOLATILE, _OTHERS) - _CALENDAR - {"ERROR.TYPE"}


def is_trusted(call: Call) -> bool:
    if call.name == "ADDRESS":
        return call.args[3:4] in ((), (Literal(None),), (Literal(True),))  # not in the R1C1 style
    if call.name == "ANCHORARRAY":
        return all(isinstance(arg, Area) for arg in call.args)
    return call.name in TRUSTED
