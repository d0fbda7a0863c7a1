"""A stand-in for Excel or Calc as the tracer sees one: it hands over cells, and counts the trips."""

from xlrel.functions import FUNCTIONS, call
from xlrel.workbook.addresses import parse_area, split_sheet
from xlrel.workbook.sources import ArrayFormula, Formulas, Outline, Reference


def area(text):
    sheet, cells = split_sheet(text)
    return parse_area(cells, sheet)


class OpenWorkbook:
    """Cells by address. A pair is a formula and the value that the host shows for it, and a list is a block."""

    def __init__(self, cells, names=(), arrays=()):
        self.cells, self.names, self.trips, self.read = {}, names, 0, set()
        self.arrays = [ArrayFormula(area(extent), *rest) for extent, *rest in arrays]
        self.update(cells)

    def update(self, cells):
        for address, value in cells.items():
            sheet, top, left = area(address).first
            for r, row in enumerate(value if isinstance(value, list) else [[value]], top):
                for c, content in enumerate(row, left):
                    self.cells[sheet, r, c] = content if isinstance(content, tuple) else ("", content)
        self.sheets = list(dict.fromkeys(sheet for sheet, _, _ in self.cells))
        self.last_row, self.last_column = (max(at[i] for at in self.cells) for i in (1, 2))

    def outline(self):
        self.trips += 1
        return Outline("open.xlsx", self.sheets, self.names)

    def _rows(self, block, part, blank):
        bottom, right = min(block.bottom, self.last_row), min(block.right, self.last_column)
        rows, columns = range(block.top, bottom + 1), range(block.left, right + 1)
        return [[self.cells.get((block.sheet, r, c), (blank, blank))[part] for c in columns] for r in rows]

    def formulas(self, areas):
        self.trips += 1
        return [Formulas(self._rows(a, 0, ""), [f for f in self.arrays if f.extent.overlap(a)]) for a in areas]

    def values(self, areas):
        self.trips += 1
        self.read.update(cell for block in areas if block.size < 1000 for cell in block)
        return [self._rows(block, 1, None) for block in areas]

    def reference(self, *texts, caller=None):
        return Reference(self, tuple(map(area, texts)), caller and area(caller))

    def call(self, name, result, kind, variables, *rest, caller=None):
        arguments = [self.reference(*result.split(","), caller=caller), kind, self.reference(variables), *rest]
        return call(FUNCTIONS[name], arguments)
