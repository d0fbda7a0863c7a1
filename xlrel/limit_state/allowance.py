"""How much work a search for design points may do. It is counted and never timed, so every run gives the same answer.

A short formula never uses it up. A long one with many branches has more of them than any search could visit.
"""

from dataclasses import dataclass, replace
from typing import NamedTuple

from xlrel.formulas.pieces import switch_count
from xlrel.limit_state.model import Model, Tally


class Effort(NamedTuple):
    work: float
    #: For a formula with so many switches that no search would be complete.
    tangled_work: float
    #: A formula of any length may be run this many times.
    fewest_runs: int


#: Where FORM is the answer, and where a simulation verifies it. A million take a second or two.
ASKED_FOR, AS_A_GUIDE = Effort(4e6, 4e6, 200), Effort(1.5e6, 6e4, 30)
_MOST_SWITCHES = 16
# A search that knows of a failure nearer than its best point may go on to settle: for this work, or these runs.
_OVERTIME, _OVERTIME_RUNS = 4e5, 100


@dataclass(frozen=True)
class Allowance:
    tally: Tally
    start: float
    work: float
    overtime: float

    @classmethod
    def of(cls, model: Model, effort: Effort) -> "Allowance":
        work = effort.work if switch_count(model.program) <= _MOST_SWITCHES else effort.tangled_work
        cost = model.program.cost
        overtime = max(_OVERTIME, _OVERTIME_RUNS * cost)
        return cls(model.tally, model.tally.work, max(work, effort.fewest_runs * cost), overtime)

    @property
    def left(self) -> float:
        return self.start + self.work - self.tally.work

    @property
    def is_spent(self) -> bool:
        return self.left <= 0

    @property
    def is_overdrawn(self) -> bool:
        return self.left <= -self.overtime

    def part(self, share: float) -> "Allowance":
        """A share of what is left."""
        return replace(self, start=self.tally.work, work=share * max(self.left, 0))
