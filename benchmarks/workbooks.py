"""Whole processes on large workbooks, and the speed of a compiled calculation sheet."""

import statistics
import tempfile
import time
from pathlib import Path

import numpy as np
import xlsxwriter
from timing import process

from xlrel.hosts.headless.calculating import read_book
from xlrel.hosts.headless.study import Request, study
from xlrel.workbook.xlsx.package import Package

HEADLINE = [
    "REL_BETA(A{0},2.7,B{0},3.8)",
    "REL_GUMBEL_PF(A{0},2.7,B{0},3.8)",
    "FLANGE_BOLTS(B{0},16,5.6)",
    "UNIFSUM_PF(A{0},B{0},0,3)",
]
STEPS = [
    "C{0}*1.01+A2/50",
    "IF(C{0}>A3,C{0}-0.1,C{0}+0.1)",
    "SQRT(C{0}^2+A4)",
    "MAX(C{0},A5)+SIN(A1)/9",
    "C{0}+VLOOKUP(A3,E1:F4,2)",
]


def calc(folder, rows, formulas):
    path = folder / "cells.xlsx"
    with xlsxwriter.Workbook(path, {"constant_memory": True}) as book:
        sheet = book.add_worksheet()
        for row in range(rows):
            sheet.write_row(
                row, 0, [27 + row / rows, 19 + row / rows, "=" + formulas[row % len(formulas)].format(row + 1)]
            )
    return min(process("-m", "xlrel", "calc", path, "-o", folder / "out.xlsx") for _ in range(3))


def calculation_sheet(path, unrelated):
    with xlsxwriter.Workbook(path) as book:
        sheet, other = book.add_worksheet("Calc"), book.add_worksheet("Other")
        sheet.write_column("C1", ["=A1", *("=" + STEPS[row % 5].format(row) for row in range(1, 49)), "=24-C49"])
        sheet.write_row("H1", ["name", "distribution", "mean", "sd", "cell"])
        for i, dist in enumerate(["normal", "lognormal", "gumbel", "lognormal", "normal"], 1):
            sheet.write_row(i, 7, [f"x{i}", dist, 10, 1.5, f"A{i}"])
            sheet.write(i - 1, 0, 10)
        for i in range(4):
            sheet.write_row(i, 4, [4 * i, i / 10])
        for row in range(unrelated // 2):
            other.write_row(row, 0, [row, f"=REL_BETA(A{row + 1},1,1,1)"])
    return Request(path, "Calc!C50", "Calc!H1:L6")


def timed(work):
    times = []
    for _ in range(3):
        start = time.perf_counter()
        result = work()
        times.append(time.perf_counter() - start)
    return min(times), result


def main(folder):
    for title, formulas in (
        ("REL_BETA", HEADLINE[:1]),
        ("REL_GUMBEL_PF", HEADLINE[1:2]),
        ("the four headline functions", HEADLINE),
    ):
        (small, _), (large, memory) = calc(folder, 10_000, formulas), calc(folder, 100_000, formulas)
        print(
            f"calc -o, 100,000 cells of {title}: {large:.2f} s, {memory:.0f} MB, {large / small:.1f} times 10,000 cells"
        )
    runs = [
        (process("-m", "xlrel", "eval", "=REL_GUMBEL_PF(1,0.08,0.4,0.12)")[0], process("-c", "import scipy.special")[0])
        for _ in range(15)
    ]
    ours, floor = map(statistics.median, zip(*runs, strict=True))
    print(f"eval: {ours:.3f} s, {ours / floor:.2f} times importing scipy.special")

    plain, crowded = (calculation_sheet(folder / f"{count}.xlsx", count) for count in (0, 100_000))
    alone, found = timed(lambda: study(plain))
    rng = np.random.default_rng(0)
    sampling, _ = timed(lambda: [found.model.random_margins(rng, 10_000) for _ in range(100)])
    print(f"analyze, {found.formulas} formulas: {1 / sampling:.1f} million samples a second, {alone:.2f} s in all")
    together, loading = timed(lambda: study(crowded))[0], timed(lambda: read_book(Package.open(crowded.book)))[0]
    print(f"100,000 unrelated cells add {together - alone:.2f} s; loading them takes {loading:.2f} s")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        main(Path(temporary))
