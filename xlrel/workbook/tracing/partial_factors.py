"""Partial factors that were left in a design sheet. An analysis takes their place, so they must be 1."""

import re
from collections.abc import Iterator

from xlrel.formulas.excel_math import spelled_number
from xlrel.formulas.syntax import Call, Literal, Node
from xlrel.workbook.resolving import walk
from xlrel.workbook.tracing.labels import Label, labels
from xlrel.workbook.tracing.trace import Trace
from xlrel.workbook.tracing.typed_numbers import typed_cells

# No partial factor lies outside these; most unit weights, which are called gamma too, do.
_SMALLEST, _LARGEST = 0.4, 4.0
_IN_WORDS = re.compile(
    r"(?:partial|safety|load|resistance|material|capacity|uls|(?:strength|capacity)[ _]reduction)[ _-]*(?:factor|coeff)"
    r"|factor[ _](?:of[ _]safety|(?:on|for)[ _](?:\w+[ _])?(?:loads?|actions?)\b)|teilsicherheit"
    r"|sicherheits(?:beiwert|faktor)|coefficient (?:partiel|de sécurité)|над[её]жности|надійності",
    re.IGNORECASE,
)
_SYMBOL = re.compile(
    r"[γɣ]|(?<![a-z])(?:gam(?:ma|_)|f\.?o\.?s(?![a-z])|psf(?=_)|[gy]_?m[0-2](?![0-9]))|(?-i:\b(?:SF|LF|Ω_?[btcv])\b)",
    re.IGNORECASE,
)
# What a symbol may also stand for.
_SOMETHING_ELSE = re.compile(r"weight|density|wichte|angle|\bstrain|/ ?(?:m|ft|cm)|°|\bdeg", re.IGNORECASE)
# The resistance factor of the American codes. Above 1, the same letter is a creep factor or an angle.
_PHI = re.compile(r"(?:^|, )(?:[φϕ]|phi)[ _]?[a-z]?(?:$|,)", re.IGNORECASE)
# The factors on permanent and variable loads of EN 1990 and of ASCE 7.
_USUAL_PAIRS = ((1.35, 1.5), (1.2, 1.6))
_MOST_NAMED = 6


def _looks_like_one(label: Label, value: float) -> bool:
    text = " | ".join(label)
    has_symbol = _SYMBOL.search(text) or (value < 1 and any(_PHI.search(part) for part in label))
    is_else = _SOMETHING_ELSE.search(text.casefold().replace("self-weight", "").replace("self weight", ""))
    return bool(_IN_WORDS.search(text) or (has_symbol and not is_else))


def _multipliers(tree: Node) -> set[object]:
    products = (node for node in walk(tree) if isinstance(node, Call) and node.name == "*")
    return {arg.value for node in products for arg in node.args if isinstance(arg, Literal)}


def _named_factors(trace: Trace) -> Iterator[str]:
    """Those that are typed into the Name Manager, and stand in no cell."""
    book = trace.host.book
    for (_, name), definition in book.names.items():
        value = spelled_number(definition)
        if _SMALLEST <= value <= _LARGEST and value != 1 and _looks_like_one(Label("", "", "", name), value):
            used = re.compile(rf"(?<![\w.]){re.escape(name)}(?![\w.(])", re.IGNORECASE)
            if any(used.search(book.formula(cell).text) for cell in trace.found.formulas):
                yield (
                    f"The name {name} is {value:g}: that looks like a partial factor, which must be 1 in an analysis. "
                    "Move it to a cell, and give that a constant row."
                )


def partial_factor_warnings(trace: Trace) -> Iterator[str]:
    values = {cell: trace.host.book.stored(cell) for cell in typed_cells(trace.found)[0]}
    likely = {c: x for c, x in values.items() if isinstance(x, float) and _SMALLEST <= x <= _LARGEST and x != 1}
    found = [
        f"{cell} ({label}) is {likely[cell]:g}"
        for cell, label in labels(trace.host, list(likely)).items()
        if _looks_like_one(label, likely[cell])
    ]
    if found:
        listed = ", ".join(found[:_MOST_NAMED]) + ", ..." * (len(found) > _MOST_NAMED)
        yield (
            f"{listed}: that looks like a partial factor, which must be 1 in an analysis. Give its cell a row with the "
            "distribution constant and the mean 1."
        )
    yield from _named_factors(trace)
    for cell, tree in trace.trees.items():
        multipliers = _multipliers(tree)
        for permanent, variable in _USUAL_PAIRS:
            if {permanent, variable} <= multipliers:
                yield (
                    f"{cell} multiplies by {permanent:g} and {variable:g}: those look like partial factors, which must "
                    "be 1 in an analysis. Move them to cells of their own, and give each a constant row."
                )
                return
