"""Excel's formula language as a small tree. formualizer does the parsing."""

import re
from dataclasses import dataclass
from typing import Any

import formualizer

from xlrel.errors import InputError

ERROR_CODES = ("#NULL!", "#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NUM!", "#N/A", "#SPILL!", "#CALC!")
COMPARISONS = ("=", "<>", "<", "<=", ">", ">=")
ARITHMETIC = ("+", "-", "*", "/", "^")
_FILE_PREFIX = re.compile(r"(?:_xlfn\.|_xlws\.|_xludf\.|_xll\.|org\.xlrel\.Functions\.)*", re.IGNORECASE)
_GROUP = 48
_MAX_BRACKETS = 100


class Node:
    __slots__ = ()


@dataclass(frozen=True, slots=True)
class Literal(Node):
    """None is an omitted argument."""

    value: float | str | bool | None


@dataclass(frozen=True, slots=True)
class Error(Node):
    code: str
    reason: str = ""


@dataclass(frozen=True, slots=True)
class Name(Node):
    """A name or a reference, as typed."""

    text: str


@dataclass(frozen=True, slots=True)
class Matrix(Node):
    rows: tuple[tuple[Node, ...], ...]


@dataclass(frozen=True, slots=True)
class Call(Node):
    """A function, in capitals and without the prefix that files give it, or an operator with one or two operands."""

    name: str
    args: tuple[Node, ...]


def parse(formula: str) -> Node:
    text = "=" + formula.strip().removeprefix("=")
    try:
        try:
            return _convert(formualizer.parse(text).to_dict(), text, {})
        except formualizer.ParserError as error:
            if "height limit" not in str(error) and "too deep" not in str(error):
                raise
            return _parse_in_parts(_regroup(_regroup(text, "*/", "*(1"), "+-", "+(0"))
    except (formualizer.ParserError, formualizer.TokenizerError, UnicodeError) as error:
        raise InputError(_complaint(str(error))) from None
    except RecursionError:
        raise InputError(_complaint("too deep")) from None


def _parse_in_parts(formula: str) -> Node:
    """Parse each bracket by itself: the parser gives up at about 24 levels, where Excel allows 64."""
    parts: dict[str, Node] = {}
    levels: list[list[str]] = [[]]

    def finish(pieces: list[str]) -> Node:
        return _convert(formualizer.parse("=" + "".join(pieces)).to_dict(), formula, parts)

    for token in formualizer.tokenize(formula).tokens():
        edge = str(token.subtype) if str(token.token_type) != "Array" else ""
        if edge == "Open":
            levels.append([])
            if len(levels) > _MAX_BRACKETS:
                raise RecursionError
        levels[-1].append(token.value)
        if edge == "Close" and len(levels) > 1:
            name = f"_xlrel_part_{len(parts)}"
            parts[name] = finish(levels.pop())
            levels[-1].append(name)
    return finish([piece for level in levels for piece in level])


def _complaint(message: str) -> str:
    """The parser's message without its internals."""
    if "too deep" in message or "limit" in message:
        return "it is nested too deeply"
    if re.search("paren|closer|opener|bracket|[Uu]nmatched|Expected ','", message):
        return "its brackets do not pair up"
    if "string" in message:
        return "a quotation mark is not closed"
    if "end of" in message:
        return "it ends too soon"
    return "an operator, a value or a bracket is missing or out of place"


def _convert(node: dict[str, Any], text: str, parts: dict[str, Node]) -> Node:
    match node["node_type"]:
        case "BinaryOp":
            return Call(node["operator"], (_convert(node["left"], text, parts), _convert(node["right"], text, parts)))
        case "Reference":
            return parts.get(node["reference"]) or Name(node["reference"])
        case "Literal":
            value = node["value"]
            if isinstance(value, str) and value.startswith("#") and f'"{value}' not in text:
                return Error(value if value in ERROR_CODES else "#VALUE!")
            return Error("#NUM!") if value == float("inf") else Literal(value)
        case "Function":
            return Call(function_name(node["name"]), tuple([_convert(arg, text, parts) for arg in node["args"]]))
        case "UnaryOp":
            return Call(node["operator"], (_convert(node["operand"], text, parts),))
        case "Array":
            return Matrix(tuple(tuple(_convert(cell, text, parts) for cell in row) for row in node["rows"]))
        case "Omitted":
            return Literal(None)
    raise InputError("it calls the result of an expression")


def function_name(written: str) -> str:
    book, mark, name = written.rpartition("!")
    return book + mark + _FILE_PREFIX.sub("", name, count=1).upper()


def _regroup(formula: str, operators: str, opening: str) -> str:
    """Bracket a very long sum or product in parts: the parser refuses a chain of more than 256 operators."""
    tighter = "^: " if "*" in operators else "^: */"
    pieces, chains = ["="], [0]
    for token in formualizer.tokenize(formula).tokens():
        kind, edge, text = str(token.token_type), str(token.subtype), token.value
        if kind == "OpInfix" and text in operators:
            chains[-1] += 1
            if chains[-1] % _GROUP == 0:
                pieces.append(opening if chains[-1] == _GROUP else ")" + opening)
        elif kind == "Sep" or edge == "Close" or (kind == "OpInfix" and text not in tighter):
            pieces.append(")" * (chains[-1] >= _GROUP))
            chains[-1:] = [] if edge == "Close" and len(chains) > 1 else [0]
        elif edge == "Open":
            chains.append(0)
        pieces.append(text)
    return "".join(pieces) + ")" * (chains[-1] >= _GROUP)


_QUOTED_OR_BRACED = re.compile(r'("[^"]*"|\{[^}]*\})')


def has_semicolons(formula: str) -> bool:
    return any(";" in piece for piece in _QUOTED_OR_BRACED.split(formula)[::2])


def from_semicolons(formula: str) -> str:
    """A formula typed with decimal commas and ; between arguments, in the form that files hold."""
    pieces = _QUOTED_OR_BRACED.split(formula)
    for i, piece in enumerate(pieces):
        if piece.startswith("{"):
            pieces[i] = re.sub(r"(?<=\d),(?=\d)", ".", piece)
        elif not piece.startswith('"'):
            pieces[i] = re.sub(r"(?<![\w.])(\d+),(?=\d)", r"\1.", piece).replace(";", ",")
    return "".join(pieces)
