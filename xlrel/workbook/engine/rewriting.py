"""A cell's formula in the form that makes the engine compute what Excel would."""

import re
from collections.abc import Collection
from functools import lru_cache
from typing import NamedTuple

import formualizer

from xlrel.errors import suggestion
from xlrel.formulas.syntax import COMPARISONS, ERROR_CODES, Call, Error, Literal, Matrix, Name, Node
from xlrel.workbook.add_in import AddIn
from xlrel.workbook.addresses import LAST_COLUMN, LAST_ROW, Address, Area, column_letters, column_number, quoted
from xlrel.workbook.book import Book, Formula
from xlrel.workbook.engine import dates, places
from xlrel.workbook.engine.equivalents import READING_TEXT, in_other_words, is_approximate, needs_bisection
from xlrel.workbook.engine.replacement_functions import LOOKUPS, REPLACED
from xlrel.workbook.engine.trust import TRUSTED, is_trusted
from xlrel.workbook.engine.values import NOT_COMPUTED, knows
from xlrel.workbook.resolving import IN_LINE, NotComputable, Place, resolve, unwrapped
from xlrel.workbook.signatures import BRANCHING, MIXED, OPERATORS, REDUCING, SCALAR, takes_one_value

UNCOMPUTED = f'XLREL.ERROR("{NOT_COMPUTED}")'
#: Every call of xlrel reads this cell, so that changing it has them all made again.
PASS_SHEET = "xlrel*pass"  # no sheet of a workbook can have a * in its name
PASS_CELL = f"'{PASS_SHEET}'!$A$1"
_ABOUT_THE_FILE = ("CELL", "INFO", "ISFORMULA", "FORMULATEXT", "SHEETS")
_RANGE_ENDS = ("INDEX", "OFFSET", "INDIRECT", ":")
_ONE_RESULT = REDUCING | {"SUMPRODUCT", "@", "NOW", "TODAY", "RAND"}

# Most cells of a large workbook are arithmetic and calls on single cells. Those need no tree, and formulas
# that differ only in their digits are treated alike.
_CELL = r"(\$?)([A-Z]{1,2})(\$?)([1-9][0-9]{0,5})(?![\w(.!])"
_CALL = r"(?:\[\d+\]!)?([A-Z][A-Z0-9_]*)\("
_PLAIN_TOKEN = re.compile(
    rf'{_CALL}(?!,)|{_CELL}|[0-9]+\.?[0-9]*(?:E[-+]?[0-9]{{1,2}})?(?![\w!])|"[a-z_]*"|[-+*/^()]|, ?(?![ ,)])'
)
_CELLS, _CALLS = re.compile(r"(?<![\w.])" + _CELL), re.compile(_CALL)
_ANY_DIGIT = bytes.maketrans(b"023456789", b"1" * 9)
_PLAIN_FUNCTIONS = (SCALAR & TRUSTED | {"SUM", "MIN", "MAX"}) - REPLACED - {*READING_TEXT, "SEARCH", "EXACT"}


class Rewritten(NamedTuple):
    text: str
    #: The xlrel functions that it calls.
    calls: Collection[str] = ()
    #: Excel's functions in it for which the engine is not trusted.
    doubts: Collection[str] = ()


def rewrite(book: Book, cell: Address, formula: Formula, site: str = PASS_CELL) -> Rewritten:
    """The engine's formula. Each call of xlrel gets `site` as a first argument."""
    if not formula.extent and (plain := _plainly(book, cell, formula, site)):
        return plain
    writer = Writer(book, site)
    try:
        text, is_array = writer.write(resolve(book, cell))
    except RecursionError:
        raise NotComputable("it is nested too deeply") from None
    if formula.extent and not formula.dynamic:
        text = f"XLREL.FIT({text},{formula.extent.height},{formula.extent.width})"
    elif is_array and not formula.dynamic:
        text = f"XLREL.FIRST({site},{text})" if writer.calls else f"TAKE({text},1,1)"
    if not _parses(text):
        raise NotComputable("it is too long or nested too deeply")
    return Rewritten(text, writer.calls, writer.doubts)


def _plainly(book: Book, cell: Address, formula: Formula, site: str) -> Rewritten | None:
    text = formula.text
    calls = _plain_calls(book.add_in, shape_of(text))
    if calls is None:
        return None
    for start, end, name in calls:
        text = f"{text[:start]}{name}({site},{text[end:]}"
    if (shift := (cell.row - formula.origin[0], cell.column - formula.origin[1])) != (0, 0):
        text = _CELLS.sub(lambda match: _moved(match, *shift), text)
    dated = book.sheet(cell.sheet).dates if calls else ()
    if dated and any((int(match[4]), column_number(match[2])) in dated for match in _CELLS.finditer(text)):
        return None
    return Rewritten(text, [name for _, _, name in calls] if calls else ())


def shape_of(formula: str) -> bytes:
    """The formula with every digit a 1, which most of a column's formulas have in common."""
    return formula.encode(errors="replace").translate(_ANY_DIGIT)


def _parses(text: str) -> bool:
    try:
        formualizer.parse("=" + text)
    except (formualizer.ParserError, formualizer.TokenizerError):
        return False
    return True


@lru_cache(maxsize=1024)
def _plain_calls(add_in: AddIn, shape: bytes) -> list[tuple[int, int, str]] | None:
    """Where a formula of this shape calls xlrel, the last call first; None if the formula needs a tree."""
    text = shape.decode()
    if _PLAIN_TOKEN.sub("", text) or not _parses(text):
        return None
    calls, matches = [], list(_CALLS.finditer(text))
    if '"' in text and any(match[1] in REDUCING for match in matches):
        return None
    for match in matches:
        name, arguments = match[1], text[match.end() :]
        if name in add_in.functions and not arguments.startswith(")"):
            if add_in.functions[name].references or not add_in.functions[name].gives_one_cell:
                return None
            position = add_in.functions[name].item_position
            if position is not None and not (len(matches) == 1 and _names_item(arguments, position)):
                return None
            calls.append((*match.span(), name))
        elif not (name in _PLAIN_FUNCTIONS and knows(name) and match[0] == name + "("):
            return None
    return calls[::-1]


def _names_item(arguments: str, position: int) -> bool:
    return re.match(r' ?"\w', "".join(arguments.split(",")[position : position + 1])) is not None


def _moved(match: re.Match[str], down: int, across: int) -> str:
    fixed_column, letters, fixed_row, digits = match.groups()
    column, row = column_number(letters) + (0 if fixed_column else across), int(digits) + (0 if fixed_row else down)
    return f"{column_letters(column)}{row}" if 0 < row <= LAST_ROW and 0 < column <= LAST_COLUMN else "#REF!"


_PRECEDENCE = {"+": 1, "-": 1, "*": 2, "/": 2}


class Writer:
    """Writes trees as the engine's formulas."""

    def __init__(self, book: Book, site: str = PASS_CELL) -> None:
        self.book = book
        self.functions = book.add_in.functions
        self.site = site
        self.calls: set[str] = set()
        self.doubts: set[str] = set()

    def write(self, node: Node) -> tuple[str, bool]:
        """The text of a node, and whether its value may be an array."""
        match node:
            case Area():
                return self.area(node), node.size > 1
            case Literal(str(text)):
                return '"' + text.replace('"', '""') + '"', False
            case Literal(value):
                return "" if value is None else repr(value).upper(), False
            case Error(code):
                return code if code in ERROR_CODES else "#VALUE!", False
            case Place():
                return self.write(Literal(places.as_text(node)))
            case Name(text):
                return text, True
            case Matrix(rows):
                return "{" + ";".join(
                    ",".join(self.write(cell)[0].strip("()") for cell in row) for row in rows
                ) + "}", True
        assert isinstance(node, Call)
        return self.call(node)

    def area(self, area: Area) -> str:
        cells = area.cells_text
        if area.height == LAST_ROW:
            cells = f"{column_letters(area.left)}:{column_letters(area.right)}"
        elif area.width == LAST_COLUMN:
            cells = f"{area.top}:{area.bottom}"
        return f"{quoted(area.sheet)}!{cells}"

    def call(self, node: Call) -> tuple[str, bool]:
        node = in_other_words(node)
        name = node.name
        if name in LOOKUPS and needs_bisection(self.book, node):
            return self.lookup(node)
        written = [self.argument(node, i) for i in range(len(node.args))]
        texts, arrays = [text for text, _ in written], [is_array for _, is_array in written]
        if name in self.functions:
            return self.xlrel_call(node, texts, arrays)
        lifted = any(is_array and takes_one_value(name, i) for i, is_array in enumerate(arrays))
        filled = ",".join(text or "XLREL.BLANK()" for text in texts)
        if name in COMPARISONS:
            return f'XLREL.COMPARE("{name}",{filled})', lifted
        if name in REPLACED:
            return f"XLREL.{name}({filled})", lifted or name in ("MMULT", "MINVERSE", "MUNIT")
        if name == "()":
            return texts[0], arrays[0]
        if name == "@":
            return f"TAKE({texts[0]},1,1)", False
        if name == IN_LINE:
            return f"XLREL.INLINE({texts[0]},ROW({texts[0]}),COLUMN({texts[0]}),{texts[1]},{texts[2]})", False
        self.check_known(node)
        if not is_trusted(node):
            self.doubts.add(name)
        if name in OPERATORS or name == ":":
            inner = name.join(texts) if len(texts) == 2 else texts[0] + name if name == "%" else name + texts[0]
            return f"({inner})", lifted or name == ":"
        if name in ("ROW", "COLUMN") and arrays == [True] and isinstance(area := node.args[0], Area):
            numbers = f"{area.height},1,{area.top}" if name == "ROW" else f"1,{area.width},{area.left}"
            return f"SEQUENCE({numbers})", True
        if lifted and name in ("IFERROR", "IFNA") and len(texts) == 2:
            return f'XLREL.BRANCH("{name}",{filled})', True
        if lifted and name != "IF":
            return f'XLREL.EACH("{name}",{filled})', True
        if name == "INDIRECT" and texts and self.book.tables:
            texts[0] = f"XLREL.TABLE({texts[0]})"
        text = f"{name}({','.join(texts)})"
        if is_approximate(node) and node.args and isinstance(node.args[0], Area):
            return f"IF(ISTEXT({texts[0]}),NA(),{text})", False  # the list holds only numbers
        if name in ("SUMIFS", "AVERAGEIFS"):  # the engine passes over an error in a matching row, except in MAXIFS
            return f"(0*MAXIFS({','.join(texts)})+{text})", False
        if name in ("PRODUCT", "SUMSQ"):  # they overflow to infinity, which arithmetic turns into #NUM!
            return f"(1*{text})", False
        return text, any(arrays) if name in BRANCHING else not _gives_one_value(node)

    def argument(self, node: Call, position: int) -> tuple[str, bool]:
        name, arg = node.name, node.args[position]
        by_value = name in self.functions or name in REPLACED or name == "IF" or takes_one_value(name, position)
        if isinstance(arg, Area):
            if name in self.functions and dates.holds_a_date(self.book, area := self.book.clipped(arg)):
                sheet = self.write(Literal(area.sheet))[0]
                return f"XLREL.DATED({self.area(area)},{sheet},{area.top},{area.left})", area.size > 1
            if name == "INDEX":
                return f"{quoted(arg.sheet)}!{arg.cells_text}", arg.size > 1
            # The engine ends each whole column at its own last cell, so that two of them no longer pair up.
            return self.write(self.book.clipped(arg) if by_value else arg)
        text, is_array = self.write(arg)
        if position == 0 and len(node.args) == 2 and _binds_as_tightly(arg, name):
            return text[1:-1], is_array  # a long sum must not become a deep nest of brackets
        if by_value and isinstance(arg, Call) and unwrapped(arg).name == ":":
            return f"XLREL.VALUES({text})", True  # its operators cannot read A1:INDEX(...)
        return text, is_array

    def lookup(self, node: Call) -> tuple[str, bool]:
        written = [self.write(self.book.clipped(arg) if isinstance(arg, Area) else arg) for arg in node.args]
        texts = ",".join(text or "XLREL.BLANK()" for text, _ in written)
        lifted = any(is_array and takes_one_value(node.name, i) for i, (_, is_array) in enumerate(written))
        return f"XLREL.{node.name}({texts})", lifted or node.name == "XLOOKUP"

    def xlrel_call(self, node: Call, texts: list[str], arrays: list[bool]) -> tuple[str, bool]:
        self.calls.add(node.name)
        function = self.functions[node.name]
        is_array = any(array and not function.takes_whole(i) for i, array in enumerate(arrays))
        arguments = "".join("," + (text or "XLREL.BLANK()") for text in texts)
        return f"{node.name}({self.site}{arguments})", is_array or function.item_position is not None

    def check_known(self, node: Call) -> None:
        name = node.name
        if name in OPERATORS:
            return
        if name == ":" and all(
            isinstance(end, Area | Error) or getattr(end, "name", "") in _RANGE_ENDS for end in node.args
        ):
            return
        if name in _ABOUT_THE_FILE or (name == "INDIRECT" and node.args[1:] not in ((), (Literal(True),))):
            raise NotComputable(f"the engine cannot follow this use of {name}")
        if name in (",", " ", ":"):
            raise NotComputable("it joins ranges in a way that the engine does not follow")
        if "!" in name or name.startswith("XLREL.") or not re.fullmatch(r"[\w.]+", name) or not knows(name):
            ours = name.startswith(("REL", "FLANGE", "SILO", "UNIF", "LIFE"))
            raise NotComputable(
                f"the function {name} is not known here{suggestion(name, self.functions) if ours else ''}"
            )
        if name in ("SUBTOTAL", "AGGREGATE"):
            for arg in node.args:
                if isinstance(arg, Area) and any(
                    arg.top <= row <= arg.bottom for row in self.book.sheet(arg.sheet).hidden_rows
                ):
                    raise NotComputable(f"{name} depends on which rows are hidden or filtered")


def _binds_as_tightly(left: Node, operator: str) -> bool:
    if not (isinstance(left, Call) and len(left.args) == 2 and operator in _PRECEDENCE):
        return False
    return _PRECEDENCE.get(left.name, 0) >= _PRECEDENCE[operator]


def _gives_one_value(node: Call) -> bool:
    name = node.name
    if name in ("ROW", "COLUMN"):
        return all(isinstance(arg, Area) for arg in node.args)
    return name in SCALAR or name in _ONE_RESULT or (name in MIXED and name not in ("INDEX", "XLOOKUP"))
