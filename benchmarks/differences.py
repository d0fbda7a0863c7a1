"""Count the cells whose stored value `xlrel calc -o` would change without a word.

Run `python benchmarks/differences.py FOLDER` on workbooks that Excel saved. Cells that depend on the clock or on RAND
are left out, as in `xlrel check`.
"""

import re
import sys
from collections import Counter
from pathlib import Path

from xlrel.errors import FileError
from xlrel.hosts.headless.calculating import recalculate_file
from xlrel.hosts.headless.checking import stale_cells


def main(folder):
    books = cells = declined = 0
    differing, functions = Counter(), Counter()
    for path in sorted(Path(folder).rglob("*.xls[xm]")):
        try:
            result = recalculate_file(path)
        except FileError as error:
            print(error)
            continue
        books, cells, declined = books + 1, cells + len(result.values), declined + len(result.uncomputed)
        for cell, stored, fresh in stale_cells(result):
            formula = result.book.formula(result.book.formula_cell(cell)).text
            differing[path.name] += 1
            functions.update(set(re.findall(r"([A-Z][A-Z0-9.]*)\(", formula)))
            print(f"{path.name} {cell}: ={formula[:100]} stores {stored!r}, computes to {fresh!r}")
    print(f"{books} workbooks, {cells:,} cells computed, {declined:,} formulas reported as not computed.")
    print(f"{differing.total():,} cells in {len(differing)} workbooks differ unannounced.")
    if functions:
        print("Their functions:", ", ".join(f"{name} {count}" for name, count in functions.most_common()))


if __name__ == "__main__":
    main(sys.argv[1])
