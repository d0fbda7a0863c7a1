"""Calls that formualizer gets wrong, said again in terms of functions that it gets right or that are replaced."""

import math

from xlrel.formulas.excel_math import spelled_number
from xlrel.formulas.syntax import ARITHMETIC, Call, Error, Literal, Matrix, Node
from xlrel.workbook.addresses import Area
from xlrel.workbook.book import Book
from xlrel.workbook.signatures import REDUCING

READING_TEXT = ("LEN", "LEFT", "RIGHT", "MID", "SUBSTITUTE", "TRIM", "REPLACE")
_OMITTED, _TRUE, _FALSE = Literal(None), Literal(True), Literal(False)
_ON_NUMBERS = REDUCING - {"AND", "OR", "XOR", "CONCAT", "TEXTJOIN", "COUNT", "COUNTA", "COUNTBLANK", "ROWS", "COLUMNS"}


def in_other_words(node: Call) -> Call:
    name, args = node.name, node.args
    if name == "&":
        pieces = [args[1]]
        while isinstance(args[0], Call) and args[0].name == "&":
            args = args[0].args
            pieces.append(args[1])
        return Call("CONCATENATE", (args[0], *reversed(pieces)))
    if name in READING_TEXT and args:
        return Call(name, (Call("CONCATENATE", args[:1]), *args[1:]))
    if name == "EXACT":
        return Call(name, tuple(Call("CONCATENATE", (arg,)) for arg in args))
    if name == "SEARCH":
        return Call(name, (*(Call("LOWER", (arg,)) for arg in args[:2]), *args[2:]))
    if name == "SWITCH" and len(args) > 2:
        pairs = zip(args[1::2], args[2::2], strict=False)
        cases = [part for case, result in pairs for part in (Call("=", (args[0], case)), result)]
        return Call("IFS", (*cases, *((_TRUE, args[-1]) if len(args) % 2 == 0 else ())))
    if name in ("SUMIF", "AVERAGEIF") and len(args) == 3 and isinstance(args[0], Area) and isinstance(args[2], Area):
        return Call(name + "S", (args[2], *args[:2]))
    if name in _ON_NUMBERS:
        return Call(name, tuple(map(_typed_text_as_number, args)))
    if name == "CHOOSE" and args:
        return Call(name, (Call("*", (args[0], Literal(1.0))), *args[1:]))
    if name == "INDEX" and len(args) > 1:
        return _index(args)
    if name == "XLOOKUP" and len(args) > 2 and args[3:4] in ((), (_OMITTED,)):
        return Call(name, (*args[:3], Call("NA", ()), *args[4:]))
    if name in ("LINEST", "LOGEST", "TREND", "GROWTH") and 0 < len(args) <= 4:
        return _regression(name, *args)
    return node


def _typed_text_as_number(arg: Node) -> Node:
    """Text in a cell is passed over, but text that is typed as an argument must spell a number."""
    if not (isinstance(arg, Literal) and isinstance(arg.value, str)):
        return arg
    return Error("#VALUE!") if math.isnan(number := spelled_number(arg.value)) else Literal(number)


def _index(args: tuple[Node, ...]) -> Call:
    """With a row alone, an array gives that whole row. The first of one area needs no naming."""
    table = args[0]
    if len(args) == 2 and isinstance(table, Matrix) and len(table.rows) > 1 < len(table.rows[0]):
        return Call("INDEX", (*args, Literal(0.0)))
    return Call("INDEX", args[:3] if args[3:] == (Literal(1.0),) and not isinstance(table, Call) else args)


def _regression(name: str, ys: Node, xs: Node = _OMITTED, third: Node = _OMITTED, fourth: Node = _OMITTED) -> Call:
    """The engine would take an omitted argument for 0."""
    if xs == _OMITTED:
        xs = Call("SEQUENCE", (Call("ROWS", (ys,)), Call("COLUMNS", (ys,))))
    defaults = (_TRUE, _FALSE) if name in ("LINEST", "LOGEST") else (xs, _TRUE)
    rest = (default if arg == _OMITTED else arg for arg, default in zip((third, fourth), defaults, strict=True))
    return Call(name, (ys, xs, *rest))


def _last_arguments(node: Call) -> tuple[Node, ...]:
    return () if node.name == "LOOKUP" else node.args[2:] if node.name == "MATCH" else node.args[3:]


def is_approximate(node: Call) -> bool:
    is_classic = node.name in ("LOOKUP", "MATCH", "VLOOKUP", "HLOOKUP")
    return is_classic and _last_arguments(node) not in ((_FALSE,), (_OMITTED,))  # FALSE equals 0


def needs_bisection(book: Book, node: Call) -> bool:
    """Whether a lookup must be left to the replacement, which is slower: the engine's is right only for plain cases."""
    name, args = node.name, node.args
    if len(args) < 2 + (name in ("VLOOKUP", "HLOOKUP", "XLOOKUP")):
        return False
    if name in ("XLOOKUP", "XMATCH"):
        return len(args) > (4 if name == "XLOOKUP" else 2)
    if not is_approximate(node):
        return False
    if _last_arguments(node) not in ((), (_TRUE,)) or not isinstance(table := args[1], Area):
        return True
    across = name == "HLOOKUP" or (name != "VLOOKUP" and table.width > table.height)
    keys = Area.at(table.first, *((1, table.width) if across else (table.height, 1)))
    if name == "LOOKUP" and (keys.bottom, keys.right) not in book.sheet(keys.sheet).values:
        return True  # the engine would take spare rows for keys of 0
    return not (book.sheet(keys.sheet).ascends(keys) and _is_a_number_or_a_cell(args[0]))


def _is_a_number_or_a_cell(key: Node) -> bool:
    """The engine would find the text "4" among numbers. A cell can be tested for that cheaply."""
    if isinstance(key, Call):
        return key.name in ARITHMETIC and (key.name != "+" or len(key.args) == 2)
    return key.size == 1 if isinstance(key, Area) else isinstance(key, Literal) and not isinstance(key.value, str)
