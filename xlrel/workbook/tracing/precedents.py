"""The cells that some cells depend on, and which of them depend on an input."""

import re
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator
from contextlib import suppress
from functools import reduce

from xlrel.errors import InputError
from xlrel.formulas.syntax import Call, Node
from xlrel.workbook.addresses import Address, Area, parse_area, split_sheet
from xlrel.workbook.book import Book, Position, positions_in
from xlrel.workbook.resolving import NotComputable, resolve, resolve_text, walk

#: The formulas and the areas that a walk passes through.
Step = Address | Area
_TEXTS = re.compile(r'"[^"]*"')
_REFERENCES = re.compile(r"(?:'(?:[^']|'')*'!|[\w.\[\]]+!)?[\w$.:\\]+(?:\[(?:[^\[\]]|\[[^\[\]]*\])*\])?")


def formulas_in(book: Book, area: Area) -> list[Address]:
    """The formulas that give the cells of an area their values."""
    sheet = book.sheet(area.sheet)
    anchors = [sheet.array_anchors[position] for position in positions_in(area, sheet.array_anchors)]
    return [Address(area.sheet, *p) for p in dict.fromkeys((*positions_in(area, sheet.formulas), *anchors))]


def areas_in(tree: Node) -> list[Area]:
    return [node for node in walk(tree) if isinstance(node, Area)]


def _ends(node: Node) -> list[Area]:
    """The areas in which a computed range may end. Those that only say where are not among them."""
    match node:
        case Call(":" | "()", args):
            return [area for arg in args for area in _ends(arg)]
        case Call("INDEX" | "OFFSET", (table, *_)) | Call("XLOOKUP", (_, _, table, *_)):
            return _ends(table)
    return areas_in(node)


class Precedents:
    """A depth-first walk with a stack of its own, so that a chain of any length is followed. It stops at `inputs`.

    Circles and formulas that cannot be read are noted and passed, since they matter only if an input feeds them.
    """

    def __init__(
        self,
        book: Book,
        roots: Iterable[Area],
        inputs: Collection[Address] = (),
        before_reading: Callable[[Area], None] = lambda area: None,
        pinned: Callable[[Address, Node], tuple[Node, list[Area]]] = lambda cell, tree: (tree, []),
    ) -> None:
        """`pinned` gives a tree with its computed references as plain ones, and the areas that steer them."""
        self.book, self.inputs, self._before_reading, self._pinned = book, set(inputs), before_reading, pinned
        #: What each formula and each area reads. Each stands after those, except in a circle.
        self.reads: dict[Step, list[Step]] = {}
        self.trees: dict[Address, Node] = {}
        #: The formulas that have no tree, with a clause that says why.
        self.unreadable: dict[Address, str] = {}
        self.circles: list[list[Address]] = []
        for root in roots:
            if root not in self.reads:
                self._walk(root)
        self.formulas = [step for step in self.reads if isinstance(step, Address)]
        self.areas = [step for step in self.reads if isinstance(step, Area)]
        #: The formulas and the areas that depend on an input.
        self.varying = self._fed_by_inputs()

    def _walk(self, root: Area) -> None:
        on_path: dict[Step, list[Step]] = {root: self._read_by(root)}
        stack: list[tuple[Step, Iterator[Step]]] = [(root, iter(on_path[root]))]
        while stack:
            step, children = stack[-1]
            for child in children:
                if child in on_path:
                    path = list(on_path)
                    self.circles.append([cell for cell in path[path.index(child) :] if isinstance(cell, Address)])
                elif child not in self.reads:
                    on_path[child] = self._read_by(child)
                    stack.append((child, iter(on_path[child])))
                    break
            else:
                stack.pop()
                self.reads[step] = on_path.pop(step)

    def _read_by(self, step: Step) -> list[Step]:
        if isinstance(step, Area):
            self._before_reading(step)
            return [cell for cell in formulas_in(self.book, step) if cell not in self.inputs]
        formula = self.book.formula(step)
        try:
            tree = resolve(self.book, step)
        except NotComputable as obstacle:
            if formula.obstacle:  # its text does not show what it reads
                raise InputError(f"{step} cannot be computed: {obstacle}; type its value in.") from None
            self.unreadable[step] = str(obstacle)
            shift = (step.row - formula.origin[0], step.column - formula.origin[1])
            return list(self._mentioned(formula.text, step, shift, set()))
        self.trees[step], steering = self._pinned(step, tree)
        return [*steering, *self._areas_of(self.trees[step], step)]

    def _areas_of(self, tree: Node, cell: Address) -> Iterator[Area]:
        for node in walk(tree):
            if isinstance(node, Area):
                yield node
            elif isinstance(node, Call):
                if node.name == ":" and (ends := _ends(node)):  # it may reach any cell between them
                    yield reduce(Area.hull, (end for end in ends if end.sheet == ends[0].sheet))
                for definition in self._definitions(node.name, cell):  # a named LAMBDA
                    yield from self._mentioned(definition, cell, (cell.row - 1, cell.column - 1), set())

    def _definitions(self, name: str, cell: Address) -> list[str]:
        keys = ((scope, name.casefold()) for scope in (cell.sheet.casefold(), None))
        return [self.book.names[key] for key in keys if key in self.book.names]

    def _mentioned(self, text: str, cell: Address, shift: Position, opened: set[str]) -> Iterator[Area]:
        """Whatever may be a reference to this workbook in a formula that cannot be resolved whole."""
        for piece in _REFERENCES.findall(_TEXTS.sub("", text)):
            rest = split_sheet(piece)[1]
            area = parse_area(rest, cell.sheet, *shift)
            moved = piece.removesuffix(rest) + area.cells_text if area else piece
            with suppress(NotComputable):  # a cell of another workbook, or a name that is opened below
                yield from areas_in(resolve_text(self.book, moved, cell))
            for definition in set(self._definitions(rest, cell)) - opened:
                opened.add(definition)
                yield from self._mentioned(definition, cell, (cell.row - 1, cell.column - 1), opened)

    def _fed_by_inputs(self) -> set[Step]:
        readers: dict[Step, list[Step]] = defaultdict(list)
        for step, children in self.reads.items() if self.inputs else ():
            for child in children:
                readers[child].append(step)
        pending: list[Step] = [area for area in self.areas if self._holds_an_input(area)]
        fed = set(pending)
        while pending:
            new = [reader for reader in readers[pending.pop()] if reader not in fed]
            fed.update(new)
            pending += new
        return fed

    def _holds_an_input(self, area: Area) -> bool:
        return area.first in self.inputs if area.size == 1 else any(cell in area for cell in self.inputs)
