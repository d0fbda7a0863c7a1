"""What has been observed of a structure."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from xlrel.arrays import Array
from xlrel.formulas.program import Program


@dataclass(frozen=True)
class Observation:
    """A quantity, plus a normal error of measurement, was found to be above, below or at a value."""

    quantity: Program
    #: One of >, >=, <, <= and =.
    relation: str
    value: float
    sd: float

    def shortfall(self, quantity: Array, error: Array | float) -> Array:
        """Below zero where an inequality holds, given the score of its error. An undefined quantity satisfies none."""
        excess = quantity + self.sd * error - self.value
        short = -excess if self.relation.startswith(">") else excess
        if self.relation.endswith("="):
            short = np.where(short == 0, -np.finfo(float).tiny, short)
        return np.where(np.isnan(short), np.inf, short)


def spreads(rows: Sequence[Array] | Array) -> Array:
    """A column with a scale for each row of samples, which is above 0 whatever they hold."""
    finite = [row[np.isfinite(row)] for row in rows]
    found = np.array([np.median(np.abs(row - np.median(row))) or row.std() if row.size else 0.0 for row in finite])
    return np.where((found > 0) & np.isfinite(found), found, 1.0)[:, None]
