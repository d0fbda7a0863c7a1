"""What the add-in asks of Python apart from plain calls. Each takes the arguments as one list, and then its details."""

import os
from collections.abc import Sequence
from itertools import chain
from pathlib import Path
from typing import Any

from xlrel.cells import CellError, Value, to_grid
from xlrel.functions import FUNCTIONS, call, warnings_of
from xlrel.hosts.excel import doctor
from xlrel.hosts.excel.machine import Machine

_MOST_REASONS = 6


def compute(arguments: Sequence[Any], name: str) -> Value:
    return call(FUNCTIONS[name], arguments)


def explain(
    arguments: Sequence[Any], name: str, is_failing: bool, height: int, width: int, down: int, across: int
) -> str:
    """What one call has to say of a cell, which lies `down` and `across` in the cells that its formula fills."""
    if not is_failing:
        return _listed([f"Warning: {warning}" for warning in warnings_of(FUNCTIONS[name], arguments)])
    rows = to_grid(compute(arguments, name))
    # A result of another shape was summed, picked from or cut, and any of its errors may be the one.
    cells = [rows[down][across]] if (len(rows), len(rows[0])) == (height, width) else chain.from_iterable(rows)
    return _listed(list(dict.fromkeys(cell.message for cell in cells if isinstance(cell, CellError) and cell.message)))


def _listed(sentences: list[str]) -> str:
    more = [f"And {len(sentences) - _MOST_REASONS:,} more."] if len(sentences) > _MOST_REASONS else []
    return "\n\n".join(sentences[:_MOST_REASONS] + more)


def diagnose(arguments: Sequence[Any], support_folder: str) -> str:
    environment = dict(os.environ)
    # xlwings' DLL passes the environment on in the code page, which spoils a user's name in other letters.
    if environment.get("APPDATA") and not Path(environment["APPDATA"]).is_dir():
        environment["APPDATA"] = str(Path(support_folder).parent)
    return "\n".join(map(str, doctor.findings(Machine(environment))))
