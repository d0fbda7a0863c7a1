"""Where an event lies in the standard normal space, by the searches that an ordinary analysis uses."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import partial, reduce
from operator import itemgetter

import numpy as np

from xlrel.arrays import Array
from xlrel.formulas.program import Builder, Kind, Program, Term
from xlrel.limit_state import particles
from xlrel.limit_state.estimate import Plan
from xlrel.limit_state.form import NoDesignPoint, design_points
from xlrel.limit_state.model import Model
from xlrel.limit_state.variables import Variable

_PARTICLES, _FEW_PARTICLES = 2000, 500


@dataclass(frozen=True)
class Leads:
    #: Design points, as columns.
    points: Array
    #: Groups of samples within the event.
    clouds: list[Array]


class ScoreModel(Model):
    """A parallel system whose margins are a function of the scores themselves, and not formulas: a row for each."""

    def __init__(self, margins: Callable[[Array], Array], size: int, cost: float) -> None:
        builder = Builder(size)
        quiet = np.errstate(all="ignore")(lambda *scores: margins(np.array(scores)))
        rows = builder.emit(quiet, *_inputs(range(size)))
        # Spelled out as a MAX, so that FORM knows of the corners.
        parts = [builder.emit(itemgetter(i), rows) for i in range(len(quiet(*np.zeros((size, 1)))))]
        program = Program(builder, [reduce(partial(builder.emit, np.maximum), parts)])
        super().__init__(_reading([], 0), [])
        self.variables = [Variable("score", "normal", 0.0, 1.0)] * size  # perhaps more than a table may have
        self._load(program)
        self.cost = cost


def _inputs(places: Iterable[int]) -> list[Term]:
    return [Term(Kind.NUMBER, register=i) for i in places]


def _reading(places: Iterable[int], variables: int) -> Program:
    return Program(Builder(variables), _inputs(places))


def part(model: Model, places: Iterable[int]) -> Model:
    """A model whose dimensions are the variables at these places in the table."""
    return model.running(_reading(places, len(model.variables)))


def inputs_of(programs: Iterable[Program]) -> set[int]:
    return {i for program in programs for i in program.inputs}


def values_at(model: Model, u: Array) -> dict[int, Array]:
    """The variables' values, by their places in the table."""
    return dict(zip(model.program.inputs, model.joint.values(u), strict=True))


def outputs(programs: Sequence[Program], values: dict[int, Array], count: int) -> Array:
    """A row of results for each program."""
    rows = np.empty((len(programs), count))
    for row, program in zip(rows, programs, strict=True):
        row[:] = program.run([values[i] for i in program.inputs])[0]
    return rows


def likely_points(plan: Plan) -> Array:
    """The design points, even if FORM cannot vouch for them; failing that, the mean of a few failures; or none."""
    model = plan.model
    if not model.size:
        return np.empty((0, 0))
    try:
        return design_points(model, thorough=True).points
    except NoDesignPoint as failure:
        found = None if failure.points.size else particles.subset(plan, _FEW_PARTICLES)
        return found.points.mean(axis=1, keepdims=True) if found else failure.points


def explored(plan: Plan) -> list[Array]:
    """Failures that subset simulation and annealing reach."""
    found = (explore(plan, plan.population(_PARTICLES)) for explore in (particles.subset, particles.anneal))
    return [population.points for population in found if population]
