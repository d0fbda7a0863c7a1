"""The part of a workbook that some cells depend on."""

from collections.abc import Collection, Iterable, Iterator
from dataclasses import replace

from xlrel.errors import InputError
from xlrel.formulas.syntax import Call, Node
from xlrel.workbook.addresses import Address, Area
from xlrel.workbook.book import Book, Position, Sheet
from xlrel.workbook.resolving import NotComputable, resolve, walk

# What these read is known only once they are computed.
_INDIRECT = ("INDIRECT", "OFFSET", ":", "ANCHORARRAY")


def positions_in(area: Area, positions: Collection[Position]) -> Iterator[Position]:
    """Those of the positions that lie in the area, by going through whichever is smaller."""
    if area.size <= len(positions):
        return (cell[1:] for cell in area if cell[1:] in positions)
    return (p for p in positions if area.top <= p[0] <= area.bottom and area.left <= p[1] <= area.right)


class Precedents:
    """A depth-first walk with a stack of its own, so that a chain of any length is followed."""

    def __init__(self, book: Book, roots: Iterable[Area], inputs: Collection[Address] = ()) -> None:
        """The walk stops at `inputs`, whatever they hold."""
        self.book, self.inputs = book, inputs
        #: Each formula's tree, after those of the formulas that it reads.
        self.trees: dict[Address, Node] = {}
        self.areas: set[Area] = set()
        #: The formulas and the areas that depend on an input.
        self.varying: set[Address | Area] = set()
        self.reads_indirectly = False
        for root in roots:
            self._walk(root)

    def _walk(self, root: Area) -> None:
        trees: dict[Address, Node] = {}
        stack: list[tuple[Address | Area, Iterator[Address | Area]]] = [(root, self._children(root, trees))]
        on_path: set[Address | Area] = {root}
        while stack:
            node, children = stack[-1]
            for child in children:
                if child in on_path:
                    path = [step for step, _ in stack]
                    loop = [str(step) for step in path[path.index(child) :] if isinstance(step, Address)]
                    raise InputError(f"{loop[0]} is in a circular reference ({', '.join(loop[:6])}): break the circle.")
                if child not in self.trees and child not in self.areas:
                    stack.append((child, self._children(child, trees)))
                    on_path.add(child)
                    break
                if child in self.varying:
                    self.varying.add(node)
            else:
                stack.pop()
                on_path.remove(node)
                if isinstance(node, Area):
                    self.areas.add(node)
                else:
                    self.trees[node] = trees.pop(node)
                if stack and node in self.varying:
                    self.varying.add(stack[-1][0])

    def _children(self, node: Address | Area, trees: dict[Address, Node]) -> Iterator[Address | Area]:
        if isinstance(node, Area):
            if (node.first in self.inputs) if node.size == 1 else any(cell in node for cell in self.inputs):
                self.varying.add(node)
            sheet = self.book.sheet(node.sheet)
            anchors = [sheet.array_anchors[position] for position in positions_in(node, sheet.array_anchors)]
            cells = (Address(node.sheet, *position) for position in (*positions_in(node, sheet.formulas), *anchors))
            return (cell for cell in cells if cell not in self.inputs)
        try:
            trees[node] = resolve(self.book, node)
        except NotComputable as obstacle:
            raise InputError(f"{node} cannot be computed: {obstacle}.") from None
        parts = list(walk(trees[node]))
        self.reads_indirectly |= any(isinstance(part, Call) and part.name in _INDIRECT for part in parts)
        return (part for part in parts if isinstance(part, Area))

    def extract(self) -> Book:
        """A workbook of these cells alone, with the inputs' formulas taken out."""
        parts = {sheet.name: self._part(sheet) for sheet in (*self.book.sheets.values(), *self.book.linked.values())}
        if not self.reads_indirectly:
            for area in self.areas:
                values = self.book.sheet(area.sheet).values
                parts[area.sheet].values.update({position: values[position] for position in positions_in(area, values)})
            for cell in self.trees:
                parts[cell.sheet].formulas[cell[1:]] = self.book.formula(cell)
        for cell in self.inputs:
            parts[cell.sheet].formulas.pop(cell[1:], None)
            parts[cell.sheet].values[cell[1:]] = 0.0
        sheets, linked = (
            {key: parts[s.name] for key, s in group.items()} for group in (self.book.sheets, self.book.linked)
        )
        return replace(self.book, sheets=sheets, linked=linked)

    def _part(self, sheet: Sheet) -> Sheet:
        if self.reads_indirectly:
            return Sheet(sheet.name, dict(sheet.values), dict(sheet.formulas), sheet.has_hidden_rows)
        return Sheet(sheet.name, has_hidden_rows=sheet.has_hidden_rows)
