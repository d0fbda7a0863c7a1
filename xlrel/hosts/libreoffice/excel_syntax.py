"""A formula as Calc's API spells it, in the English syntax of an .xlsx file."""

import re

from xlrel.workbook.addresses import LAST_COLUMN, LAST_ROW, column_letters, column_number

_QUOTED = r"'(?:[^']|'')*'"
_SHEET = rf"(?:{_QUOTED}|\w+)"
_CELL, _COLUMN, _ROW = r"\$?[A-Z]{1,3}\$?[0-9]+", r"\$?[A-Z]{1,3}", r"\$?[0-9]+"
_TO = rf":(?:\$?{_SHEET}\.)?"
_TOKENS = re.compile(
    rf"""(?P<text>"(?:[^"]|"")*")
    |(?P<table_part>\[(?:[^\[\]]|\[[^\[\]]*\])*\])
    |(?P<function>[^\W\d][\w.]*(?=\())
    |(?P<link>{_QUOTED}\#)?(?:\$?(?P<sheet>{_SHEET})\.)?
     (?P<cells>{_CELL}(?:{_TO}{_CELL})?|{_COLUMN}{_TO}{_COLUMN}|{_ROW}{_TO}{_ROW})(?![\w.(])
    |\$?(?P<scope>{_QUOTED})\.
    |[\w.]+|\#[A-Z/0]+[!?]?|.""",
    re.VERBOSE | re.DOTALL,
)
_LAST_SHEET = re.compile(rf":\$?({_SHEET})\.")
_RELATIVE = re.compile(r"\$[A-Z]+|\$[0-9]+|([A-Z]+)|([0-9]+)")
_ADD_IN = re.compile(r"COM\.SUN\.STAR\.SHEET\.ADDIN\.\w+\.GET|ORG\.XLREL\.FUNCTIONS\.", re.IGNORECASE)
_OPERATORS = {";": ",", "|": ";", "~": ",", "!": " "}
# As Calc itself writes them to an .xlsx file.
_FUNCTIONS = {
    "CEILING": "CEILING.MATH",
    "CEILING.XCL": "CEILING",
    "FLOOR": "FLOOR.MATH",
    "FLOOR.XCL": "FLOOR",
    "CONVERT": "ORG.OPENOFFICE.CONVERT",
    "SKEWP": "SKEW.P",
    "FORMULA": "FORMULATEXT",
}


def translated(formula: str, up: int = 0, left: int = 0) -> str:
    """Relative references are moved by `up` and `left`, around the sheet's edge as in the definition of a name."""

    def moved(part: re.Match[str]) -> str:
        if part[1]:
            return column_letters((column_number(part[1]) - 1 - left) % LAST_COLUMN + 1)
        return str((int(part[2]) - 1 - up) % LAST_ROW + 1) if part[2] else part[0]

    def token(match: re.Match[str]) -> str:
        if match["cells"]:
            cells = _LAST_SHEET.sub(":", match["cells"])
            return _prefix(match) + (_RELATIVE.sub(moved, cells) if up or left else cells)
        if match["function"]:
            return _FUNCTIONS.get(match[0]) or _ADD_IN.sub("", match[0])
        if match["table_part"]:
            return match[0].replace("];", "],")
        return match["scope"] + "!" if match["scope"] else _OPERATORS.get(match[0], match[0])

    return _TOKENS.sub(token, formula)


def _prefix(reference: re.Match[str]) -> str:
    last = _LAST_SHEET.search(reference["cells"])
    sheets = dict.fromkeys(filter(None, (reference["sheet"], last and last[1])))
    names = ":".join(sheet[1:-1] if sheet.startswith("'") else sheet for sheet in sheets)
    return f"'{'[1]' if reference['link'] else ''}{names}'!" if names else ""
