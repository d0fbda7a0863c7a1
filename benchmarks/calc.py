"""Times in the real LibreOffice Calc. Install the extension, close Calc, and run this on the Python that has `uno`.

Each is the processor time of Calc and the worker together, as Linux counts it.
"""

import os
import sys
import tempfile
from contextlib import suppress
from pathlib import Path

sys.path.append(str(Path(__file__).parent.parent / "tests" / "hosts" / "libreoffice"))
from calc_driver import Calc  # noqa: E402

STEPS = ["=C{0}*0.5+A2*0.5", "=SQRT(C{0}*A3)", "=IF(C{0}>A4;C{0}*0.9+1;C{0})", "=MAX(C{0};A5*0.5)", "=C{0}+0.01*A1"]
FAMILIES = ["normal", "lognormal", "gumbel", "lognormal", "normal"]
EDITS = 5


def ticks(process):
    """Of a process and all that it started."""
    total = 0
    with suppress(OSError):
        total += sum(map(int, Path(f"/proc/{process}/stat").read_text().rpartition(")")[2].split()[11:13]))
        for children in Path(f"/proc/{process}/task").glob("*/children"):
            total += sum(map(ticks, children.read_text().split()))
    return total


def seconds(calc, work):
    start = ticks(calc.office.pid)
    work()
    return (ticks(calc.office.pid) - start) / os.sysconf("SC_CLK_TCK")


def calculation(calc, formulas, unrelated):
    """Chains of 50 formulas, side by side."""
    texts = []
    for start in range(0, formulas, 50):
        texts += ["=A1", *(STEPS[row % 5].format(start + row) for row in range(1, 49))]
        texts.append(f"=C{start + 49}" + f"+C{start}" * bool(start))
    texts[-1] = f"=B1-({texts[-1][1:]})/{formulas // 50}"
    calc.new("S", "Other")
    calc.type("S.A1", [[10, 16]] + [[10, None]] * 4)
    calc.type("S.C1", [[text] for text in texts])
    calc.type(
        "S.H1", [["cell", "distribution", "mean", "sd"], *([f"A{i}", d, 10, 1.5] for i, d in enumerate(FAMILIES, 1))]
    )
    if unrelated:
        calc.type("Other.A1", [[row, f"=A{row}*2"] for row in range(1, unrelated // 2 + 1)])
    calc.type("S.M1", f'=REL_SHEET(C{formulas};"margin";H1:K6;"beta")')


def after_an_edit(calc, limit):
    def edit():
        calc.type("S.B1", limit)
        assert isinstance(calc.value("S.M1"), float), calc.press("Explain", "S.M1")

    return seconds(calc, edit)


def main(calc, saved):
    for case, (formulas, unrelated) in enumerate(((50, 0), (2000, 0), (50, 100_000))):
        calculation(calc, formulas, unrelated)
        typed = min(after_an_edit(calc, 16.1 + case / 10 + edit / 100) for edit in range(EDITS))
        calc.save(saved)
        calc.open(saved)
        opened = min(after_an_edit(calc, 16.15 + case / 10 + edit / 100) for edit in range(EDITS))
        print(f"{formulas:,} formulas, {unrelated:,} unrelated cells: {typed:.2f} s typed, {opened:.2f} s from a file")
    calc.new("S")
    calc.type("S.A1", [[400 + row, row - 1, f"=REL_BETA(A{row};3;B{row};4)"] for row in range(1, 8001)])
    print(f"The first save of 8,000 typed calls: {seconds(calc, lambda: calc.save(saved)):.1f} s")


if __name__ == "__main__":
    office = Calc()
    try:
        with tempfile.TemporaryDirectory() as folder:
            main(office, Path(folder, "saved.xlsx"))
    finally:
        office.end()
