"""How soon REL_SHEET answers after an edit. The host is a stand-in, whose trips are counted and not timed."""

import resource
import time

from open_workbook import OpenWorkbook

from workbooks import STEPS
from xlrel.functions.add_in import XLREL
from xlrel.workbook.book import Book, Formula, Sheet
from xlrel.workbook.recalculation import recalculate

FAMILIES = ["normal", "lognormal", "gumbel", "lognormal", "normal"]


def calculation(formulas, limit):
    """Unlike chains of the five kinds of step, side by side, with the values that a host would show."""
    texts = []
    for start in range(0, formulas, 50):
        texts += [f"A1+{start / 1e4}", *(STEPS[row % 5].format(start + row) for row in range(1, 49))]
        texts.append(f"C{start + 49}+C{start}" if start else "C49")
    texts[-1] = f"B1-({texts[-1]})/{formulas // 50}"
    typed = {(i, 1): 10.0 for i in range(1, 6)} | {(1, 2): limit}
    typed |= {(i + 1, c): x for i in range(4) for c, x in ((5, 4.0 * i), (6, i / 10))}
    sheet = Sheet("Calc", typed, {(row, 3): Formula(text, (row, 3)) for row, text in enumerate(texts, 1)})
    values = recalculate(Book(XLREL, {"calc": sheet})).values
    cells = {f"Calc!{'ABCDEF'[c - 1]}{r}": x for (r, c), x in typed.items()}
    cells |= {str(cell): ("=" + texts[cell.row - 1], value) for cell, value in values.items()}
    table = [["cell", "distribution", "mean", "sd"], *([f"A{i}", d, 10, 1.5] for i, d in enumerate(FAMILIES, 1))]
    return cells | {"Calc!H1": table}


def after_an_edit(formulas, unrelated=0):
    book = OpenWorkbook({"Calc!A1": 0, "Calc!N1": [[1.0, ("=N1", 1.0)]] * (unrelated // 2) or 0})
    runs = []
    for edit in range(4):
        book.update(calculation(formulas, 24 + edit / 100 + unrelated * 1e-9))
        book.trips, times = 0, []
        for item in ("beta", "pf"):
            start = time.process_time()
            assert isinstance(book.call("REL_SHEET", f"Calc!C{formulas}", "margin", "Calc!H1:K6", item), float)
            times.append(time.process_time() - start)
        runs.append(times)
    return *(min(times) for times in zip(*runs[1:], strict=True)), book.trips // 2


if __name__ == "__main__":
    for formulas, unrelated in ((50, 0), (2000, 0), (50, 100_000)):
        first, further, trips = after_an_edit(formulas, unrelated)
        memory = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
        print(
            f"{formulas:,} formulas, {unrelated:,} unrelated cells: {first:.3f} s, a further item {further:.3f} s, "
            f"{trips} trips, {memory:.0f} MB"
        )
