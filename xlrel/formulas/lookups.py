"""Lookups in which the key, the table or both depend on a variable."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any, NamedTuple

import numpy as np

from xlrel.arrays import Array, Floats
from xlrel.errors import InputError
from xlrel.formulas import logic, value_codes
from xlrel.formulas.operands import ERROR, NOT_AVAILABLE, ONE, ZERO, Block, Emitter, Operand, as_block, each, fixed
from xlrel.formulas.program import Kind, Term


class Search(NamedTuple):
    #: 0 for an equal entry; 1 for the largest that is not above the key; -1 for the smallest that is not below it.
    side: int
    #: Whether the last of equal entries wins.
    last: bool = False
    needs_order: bool = False


@dataclass(frozen=True)
class Stair:
    """The place of a number in an approximate lookup among numbers: the commonest lookup, and a quick one."""

    side: int
    #: The entries times `side`, ascending. Before the first lies #N/A, and from each one on, its place.
    edges: tuple[float, ...]
    places: tuple[float, ...]

    @cached_property
    def _arrays(self) -> tuple[Array, Array]:
        return np.array(self.edges), np.array([value_codes.NOT_AVAILABLE, *self.places])

    def __call__(self, key: Floats) -> Floats:
        edges, places = self._arrays
        return places[edges.searchsorted(self.side * key, side="right")] + 0 * key

    def tread(self, key: float) -> tuple[float, float]:
        """The lower and the upper end of the keys that have the same place as this one; they may be infinite."""
        at = int(self._arrays[0].searchsorted(self.side * key, side="right"))
        low, high = sorted(self.side * edge for edge in (-np.inf, *self.edges, np.inf)[at : at + 2])
        return low, high


@dataclass(frozen=True)
class _Pick:
    """The entry of a table at a place that counts from 1. The entries that vary come as further arguments."""

    table: tuple[float, ...]
    varying: tuple[int, ...]

    @cached_property
    def _padded(self) -> Array:
        return np.array([np.nan, *self.table, np.nan])

    def __call__(self, at: Floats, *samples: Floats) -> Floats:
        index = np.fmin(np.fmax(at, 0), len(self.table) + 1).astype(int)
        result = self._padded[index]
        for i, values in zip(self.varying, samples, strict=True):
            result = np.where(index == i + 1, values, result)
        return np.where(np.isnan(at), at, result)


def _position(out: Emitter, key: Term, entries: list[Term], search: Search) -> Term:
    """The key's place among the entries, from 1, or #N/A."""
    key, entries = out.coded(key), [out.coded(term) for term in entries]
    if any(term.register is not None for term in entries):
        return out.emit(partial(_scan, out.coding, search), key, *entries)
    constants = np.array([term.constant for term in entries])
    places = np.flatnonzero(~np.isnan(constants) & (constants != value_codes.BLANK))
    if search.needs_order:
        for rank in (0, 1):
            ordered = out.coding.to_order(constants[places][value_codes.type_rank(constants[places]) == rank])
            if np.any(search.side * np.diff(ordered) < 0) and (rank == 0 or key.kind is Kind.ANY):
                raise InputError("it makes an approximate lookup in a list that is not sorted")
    if not places.size:
        return NOT_AVAILABLE
    places = places if search.last else places[::-1]
    if search.side and key.kind is Kind.NUMBER and not value_codes.is_coded(constants[places]).any():
        places = places[np.argsort(search.side * constants[places], kind="stable")]
        edges = search.side * constants[places]
        return out.emit(Stair(search.side, tuple(edges.tolist()), tuple((places + 1.0).tolist())), key)
    return out.emit(partial(bisect, out.coding, search, constants[places], places + 1.0), key)


def bisect(texts: value_codes.Coding, search: Search, entries: Array, places: Array, key: Floats) -> Floats:
    sign = search.side or 1
    values, wanted = sign * np.asarray(texts.to_order(entries)), sign * texts.to_order(key)
    order = np.argsort(values, kind="stable")
    index = np.searchsorted(values[order], wanted, side="right") - 1
    found = order[index]
    hit = (
        (index >= 0)
        & (value_codes.type_rank(entries)[found] == value_codes.type_rank(key))
        & (key != value_codes.BLANK)
    )
    if not search.side:
        hit &= values[found] == wanted
    return np.where(hit, places[found], np.where(np.isnan(key), key, value_codes.NOT_AVAILABLE)) + 0 * key


def _scan(texts: value_codes.Coding, search: Search, key: Floats, *entries: Floats) -> Floats:
    sign = search.side or 1
    wanted = sign * texts.to_order(key)
    best: Any = -np.inf
    place: Any = value_codes.NOT_AVAILABLE
    for number, entry in enumerate(entries, 1):
        value = sign * texts.to_order(entry)
        fits = (value <= wanted if search.side else value == wanted) & (entry != value_codes.BLANK)
        better = (
            fits
            & (value_codes.type_rank(entry) == value_codes.type_rank(key))
            & (value >= best if search.last else value > best)
        )
        best, place = np.where(better, value, best), np.where(better, number, place)
    return np.where(np.isnan(key), key, place)


def _pick(out: Emitter, place: Term, choices: list[Term]) -> Term:
    """The choice at a place that counts from 1."""
    place = out.number(place)
    if place.register is None:
        inside = 1 <= place.constant < len(choices) + 1
        return choices[int(place.constant) - 1] if inside else place if np.isnan(place.constant) else ERROR
    kind, choices = out.alike(choices)
    varying = tuple(i for i, term in enumerate(choices) if term.register is not None)
    pick = _Pick(tuple(term.constant for term in choices), varying)
    return out.emit(pick, place, *(choices[i] for i in varying), kind=kind)


def choose(out: Emitter, place: Operand, *choices: Operand) -> Operand:
    places = as_block(place).terms
    if (
        len(places) == 1
        and places[0].register is None
        and 1 <= (at := out.number(places[0]).constant) < len(choices) + 1
    ):
        return choices[int(at) - 1] or ZERO
    return each(lambda at, *terms: _pick(out, at, list(terms)), place, *choices)


def match(out: Emitter, key: Operand, entries: Operand, side: Operand = ONE) -> Operand:
    block, sign = as_block(entries), int(np.sign(np.nan_to_num(fixed(side, "the type of MATCH"))))
    search = Search(sign, last=bool(sign), needs_order=bool(sign))
    return each(lambda term: _position(out, term, block.terms, search), key) if 1 in block.shape else NOT_AVAILABLE


def _cell_at(out: Emitter, block: Block, row: Term, column: Term) -> Term:
    row, column = out.number(row), out.number(column)
    if column.register is None:
        return _pick(out, row, [_pick(out, column, line) for line in block.rows])
    return _pick(out, column, [_pick(out, row, line) for line in block.transposed().rows])


def index(out: Emitter, table: Operand, row: Operand, column: Operand = None) -> Operand:
    block = as_block(table)
    if column is None and block.shape[0] == 1:
        row, column = ONE, row

    def places(operand: Operand, size: int, across: bool) -> Operand:
        """0 or nothing stands for every row, or every column."""
        terms = as_block(operand).terms
        if len(terms) > 1 or terms[0].register is not None or out.number(terms[0]).constant != 0:
            return operand
        every = Block([[Term(Kind.NUMBER, float(i)) for i in range(1, size + 1)]])
        return every if across else every.transposed()

    height, width = block.shape
    return as_block(each(partial(_cell_at, out, block), places(row, height, False), places(column, width, True)))


def window(out: Emitter, table: Operand, starts: list[Operand], steps: list[int]) -> Operand:
    """A range of a fixed size that moves in a table, such as INDEX(list, i):INDEX(list, i+1)."""
    lines = []
    for start, step in zip(starts, steps, strict=True):
        at = out.number(as_block(start).terms[0])
        lines.append(
            Block([[out.emit(np.add, at, out.coding.term(float(k)))] for k in range(min(step, 0), max(step, 0) + 1)])
        )
    if len(lines) == 2 or as_block(table).shape[0] == 1:
        lines[-1] = lines[-1].transposed()
    return index(out, table, *lines)


def stretch(out: Emitter, entries: list[Term], first: Term, last: Term) -> Block:
    def kept(place: int, x: Floats, i: Floats, j: Floats) -> Floats:
        low, high = np.floor(np.minimum(i, j)), np.floor(np.maximum(i, j))
        return np.where(
            (low >= 1) & (high <= len(entries)),
            np.where((low <= place) & (place <= high), x, value_codes.BLANK),
            np.nan,
        )

    return Block(
        [
            [out.emit(partial(kept, place), out.coded(term), first, last, kind=Kind.ANY)]
            for place, term in enumerate(entries, 1)
        ]
    )


def table_lookup(
    across: bool, out: Emitter, key: Operand, table: Operand, line: Operand, approximate: Operand = ONE
) -> Operand:
    block = as_block(table).transposed() if across else as_block(table)
    keys = [row[0] for row in block.rows]
    search = (
        Search(1, last=True, needs_order=True) if fixed(approximate, "the last argument of a lookup") else Search(0)
    )
    return each(lambda term, at: _cell_at(out, block, _position(out, term, keys, search), at), key, line)


def lookup(out: Emitter, key: Operand, entries: Operand, results: Operand = None) -> Operand:
    block = as_block(entries)
    lines = block.rows if block.shape[1] > block.shape[0] else block.transposed().rows
    choices, search = as_block(results).terms if results else lines[-1], Search(1, last=True, needs_order=True)
    return each(lambda term: _pick(out, _position(out, term, lines[0], search), choices), key)


def modern_match(out: Emitter, key: Operand, entries: Operand, mode: Operand = None, order: Operand = None) -> Operand:
    side, direction = fixed(mode, "the match mode"), fixed(order, "the search mode")
    if side not in (-1, 0, 1):
        raise InputError("a lookup with wildcards is not supported on random values")
    block, search = as_block(entries), Search(-int(side), last=direction == -1)
    return each(lambda term: _position(out, term, block.terms, search), key) if 1 in block.shape else ERROR


def modern_lookup(
    out: Emitter, key: Operand, entries: Operand, results: Operand, missing: Operand = None, *modes: Operand
) -> Operand:
    keys, block = as_block(entries), as_block(results)
    down = keys.shape[1] == 1 and keys.shape[0] == block.shape[0]
    if not down and keys.shape != (1, block.shape[1]):
        return ERROR
    place = modern_match(out, key, entries, *modes)
    found = index(out, block, place, ZERO) if down else index(out, block, ZERO, place)
    if missing is None:
        return found
    not_found = each(lambda at, term: out.emit(_not_found, at, out.coded(term), kind=Kind.LOGICAL), place, key)
    return logic.branch(out, not_found, missing, found)


def _not_found(place: Floats, key: Floats) -> Floats:
    return (np.isnan(place) & ~np.isnan(key)) + 0.0


FUNCTIONS: dict[str, tuple[Callable[..., Operand], int, int]] = {
    "CHOOSE": (choose, 2, 255),
    "MATCH": (match, 2, 3),
    "XMATCH": (modern_match, 2, 4),
    "INDEX": (index, 2, 3),
    "VLOOKUP": (partial(table_lookup, False), 3, 4),
    "HLOOKUP": (partial(table_lookup, True), 3, 4),
    "LOOKUP": (lookup, 2, 3),
    "XLOOKUP": (modern_lookup, 3, 6),
    "TRANSPOSE": (lambda out, table: as_block(table).transposed(), 1, 1),
}
