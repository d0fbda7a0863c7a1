"""A margin as an engineer types it: lines of text over named variables."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from typing import Protocol

import formualizer

from xlrel.errors import InputError, RangeError, suggestion
from xlrel.formulas import syntax, value_codes
from xlrel.formulas.compiler import RULES, Compiler, Rule
from xlrel.formulas.operands import Operand, as_block
from xlrel.formulas.program import Kind, Program, Term

MAX_LINE_LENGTH, MAX_NESTING, MAX_LINES = 8192, 64, 500
_PLAIN_SIGNS = str.maketrans("−–×·⋅÷\u00a0\u202f\u2009\t", "--***/    ", "\u200b\ufeff")
_DEFINITION = re.compile(r"([^\W\d][\w.]*)\s*=(.*)", re.DOTALL)
_WORDS = re.compile(r'"[^"]*"|[\w.]+\(?')
_PIECES = re.compile(r'"[^"]*"|\{[^}]*\}|(?P<open>[\w.]*\()|(?P<close>\))|(?<![\w.])(?P<comma>\d+,\d+)(?![\d.]*\()')


class Input(Protocol):
    """A name that a margin may use. One that is not random stands for its mean."""

    @property
    def name(self) -> str: ...

    @property
    def mean(self) -> float: ...

    @property
    def is_random(self) -> bool: ...


def find_name(name: str, known: Sequence[str]) -> str | None:
    """An exact match wins; otherwise case is ignored."""
    if name in known:
        return name
    alike = [other for other in known if other.casefold() == name.casefold()]
    if len(alike) > 1:
        raise InputError(f"{name} could be {' or '.join(alike)}: type one of them exactly")
    return alike[0] if alike else None


class _TypedCompiler(Compiler):
    def __init__(self, variables: Sequence[Input], more_rules: Mapping[str, Rule]) -> None:
        super().__init__(len(variables), more_rules)
        self.names: dict[str, Operand] = {
            variable.name: Term(Kind.NUMBER, register=i) if variable.is_random else Term(Kind.NUMBER, variable.mean)
            for i, variable in enumerate(variables)
        }
        self.used: set[str] = set()

    def leaf(self, node: syntax.Node) -> Operand:
        assert isinstance(node, syntax.Name)
        name = node.text if node.text in self.names else find_name(node.text, list(self.names))
        if name is None:
            nearest = suggestion(node.text, [*self.names, "PI()"])
            raise InputError(f"the name {node.text} is not a variable or an earlier helper{nearest}")
        self.used.add(name)
        return self.names[name]


def compile_margin(
    lines: Sequence[str], variables: Sequence[Input], more_rules: Mapping[str, Rule] | None = None
) -> tuple[Program, set[str]]:
    """The program of the last line, and the names that the lines use. Lines before it are `name = formula`."""
    if len(lines) > MAX_LINES:
        raise RangeError(f"limit_state has {len(lines):,} lines, but the most is {MAX_LINES}.")
    compiler = _TypedCompiler(variables, more_rules or {})
    margin = _compile_margin_lines(compiler, lines)
    if not any(variable.name in compiler.used for variable in variables):
        raise InputError(
            'limit_state uses none of the variables, but it must be a formula typed as text, like "R - S".'
        )
    return Program(compiler, [compiler.number(margin)]), compiler.used


def compile_formula(
    formula: str, where: str, lines: Sequence[str], variables: Sequence[Input], more_rules: Mapping[str, Rule]
) -> Program:
    """The program of another formula, which may use the names that the lines of a sound margin define."""
    compiler = _TypedCompiler(variables, more_rules)
    _compile_margin_lines(compiler, lines)
    return Program(compiler, [compiler.number(_compile_checked(compiler, formula, where, is_last=True))])


def unused_helpers(lines: Sequence[str], formulas: Sequence[str] = ()) -> list[str]:
    """The helpers of a sound margin that neither its last line nor these formulas need, however indirectly."""
    definitions = (_DEFINITION.fullmatch(_plain(line)) for line in lines[:-1])
    unused = {definition[1]: definition[2] for definition in definitions if definition}
    helpers, waiting = list(unused), [_plain(text) for text in (lines[-1], *formulas)]
    while waiting and unused:
        for word in _WORDS.findall(waiting.pop()):
            meant = [word] if word in helpers else [name for name in helpers if name.casefold() == word.casefold()]
            waiting += [unused.pop(name) for name in meant if name in unused]
    return list(unused)


def _plain(line: str) -> str:
    return unicodedata.normalize("NFC", line).translate(_PLAIN_SIGNS).strip().removeprefix("=").strip()


def _compile_margin_lines(compiler: _TypedCompiler, lines: Sequence[str]) -> Term:
    for number, line in enumerate(lines, 1):
        where = "limit_state" if len(lines) == 1 else f"Line {number} of limit_state"
        margin = _compile_checked(compiler, line, where, is_last=number == len(lines))
    return margin


def _compile_checked(compiler: _TypedCompiler, line: str, where: str, is_last: bool) -> Term:
    _check_size(line, where)
    try:
        return _compile_line(compiler, line, is_last)
    except InputError as error:
        raise InputError(f"{where} cannot be used: {error}.") from None
    except RecursionError:
        raise RangeError(f"{where} is nested too deeply: split it into helper lines.") from None


def _check_size(line: str, where: str) -> None:
    if len(line) > MAX_LINE_LENGTH:
        raise RangeError(
            f"{where} has {len(line):,} characters, but the most is {MAX_LINE_LENGTH:,}: use helper lines."
        )
    depth = 0
    for bracket in re.findall(r"[()]", line):
        depth += 1 if bracket == "(" else -1
        if depth > MAX_NESTING:
            raise RangeError(f"{where} has more than {MAX_NESTING} levels of nesting: split it into helper lines.")


_NOT_A_MARGIN = "it is a comparison, but a margin is a number that is below zero at failure, like R - S"


def _compile_line(compiler: _TypedCompiler, line: str, is_last: bool) -> Term:
    text, name = _plain(line), None
    if definition := _DEFINITION.fullmatch(text):
        name, text = definition[1], definition[2]
        if name in compiler.names or (is_last and find_name(name, list(compiler.names))):
            raise InputError(_NOT_A_MARGIN if is_last else f"{name} is defined twice")
    elif not is_last:
        raise InputError("a line before the last must define a helper, as in A = b*h")
    text = _decimal_points(text)
    tree = syntax.parse(text)
    _refuse_negated_power(text)
    result = compiler.compile(tree)
    if name:
        compiler.names[name] = result
    terms = as_block(result).terms
    if is_last:
        if len(terms) > 1:
            raise InputError("it gives an array, but a margin is one number")
        if terms[0].kind is Kind.LOGICAL:
            raise InputError(_NOT_A_MARGIN)
        if terms[0].kind is Kind.ANY and (terms[0].register is not None or value_codes.is_coded(terms[0].constant)):
            raise InputError("it can give text or a logical value, but a margin must always be a number")
    return terms[0]


def _decimal_points(text: str) -> str:
    """Decimal commas as points: all of them in a line with `;`, else those that cannot separate arguments."""
    if syntax.has_semicolons(text):
        return syntax.from_semicolons(text)
    takes_several = [False]

    def mended(match: re.Match[str]) -> str:
        if match["open"] is not None:
            name = match["open"][:-1].upper()
            takes_several.append(bool(name) and (name not in RULES or RULES[name][2] > 1))
        elif match["close"] and len(takes_several) > 1:
            takes_several.pop()
        elif match["comma"] and not takes_several[-1]:
            if re.fullmatch(r"[1-9]\d{0,2},\d{3}", match[0]):
                raise InputError(f"{match[0]} is ambiguous, as the comma may mark thousands or decimals")
            return match[0].replace(",", ".")
        return match[0]

    return _PIECES.sub(mended, text) if "," in text else text


def _refuse_negated_power(text: str) -> None:
    if "^" not in text:
        return
    # For each open bracket: whether a minus sign stands before the operand that is being read.
    negated = [False]
    for token in formualizer.tokenize("=" + text).tokens():
        kind, edge = str(token.token_type), str(token.subtype)
        if edge == "Open":
            negated.append(False)
        elif edge == "Close":
            negated.pop()
        elif kind == "OpPrefix":
            negated[-1] |= token.value == "-"
        elif kind in ("OpInfix", "Sep"):
            if token.value == "^" and negated[-1]:
                raise InputError(
                    "Excel reads -x^2 as (-x)^2 and mathematics as -(x^2), so add parentheses to say which you mean"
                )
            negated[-1] = False
