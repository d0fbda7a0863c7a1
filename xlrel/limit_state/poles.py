"""Whether a margin changes sign through a pole, as 1/(1 − P/Pcr) does, where that matters.

Beyond such a pole a formula has lost its meaning: a column that has buckled counts as safe again.
"""

from collections.abc import Callable, Iterator
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from scipy import special

from xlrel.arrays import Array
from xlrel.formulas import excel_math
from xlrel.formulas.program import Kind, Program, Term
from xlrel.limit_state.form import NoDesignPoint, design_points
from xlrel.limit_state.model import Model

# The region matters if it holds this share of the probability: half the default target of a simulation.
_MATTERS = 0.01
# Samples at half the spread of the farthest pole that matters: one in 44 lies beyond it, so it is all but never missed.
_SAMPLES, _SPREAD = 256, 0.5
# The most divisors that are searched, and the halvings that place a pole to seven digits.
_MOST_SEARCHED, _HALVINGS = 8, 24
_MOST_NAMED = 3
_TRIGONOMETRIC = {
    excel_math.KERNELS[name].function: divisor
    for name, divisor in {"TAN": np.cos, "SEC": np.cos, "COT": np.sin, "CSC": np.sin}.items()
}


class _Division(NamedTuple):
    """The step that fills `register` divides by `divisor(term)`."""

    register: int
    divisor: Callable[..., Any]
    term: Term


@np.errstate(all="ignore")
def pole_warnings(model: Model, beta: float) -> list[str]:
    """For the likeliest pole that matters beside a result of this index."""
    least = np.log(_MATTERS) + special.log_ndtr(-abs(beta))
    reach = -float(special.ndtri_exp(least))
    for division in _changing_sign(model, reach)[:_MOST_SEARCHED]:
        step = {division.register: (division.divisor, (division.term,))}
        divisor = model.running(model.program.replacing(step).giving([Term(Kind.NUMBER, register=division.register)]))
        points = _zeros(divisor)
        for point in points.T[np.linalg.norm(points, axis=0) < reach][:2]:
            u = model.lifted(divisor, point[:, None])
            share, is_safe = _misjudged(model, division.register, divisor.program, u)
            if np.log(share) - point @ point / 2 > least:
                return [_warning(divisor, point, share * np.exp(-point @ point / 2), is_safe)]
    return []


def _divisions(program: Program) -> Iterator[_Division]:
    for register, (function, terms) in program.steps.items():
        if function is np.divide and terms[1].register is not None:
            yield _Division(register, np.positive, terms[1])
        elif function is excel_math.power and terms[1].register is None and terms[1].constant < 0:
            yield _Division(register, np.positive, terms[0])
        elif function in _TRIGONOMETRIC:
            yield _Division(register, _TRIGONOMETRIC[function], terms[0])


@lru_cache(maxsize=8)
def _normals(size: int) -> Array:
    return np.random.default_rng(size).standard_normal((size, _SAMPLES))


def _changing_sign(model: Model, reach: float) -> list[_Division]:
    """Those whose divisor has both signs among scattered samples, the most evenly split first."""
    if not (divisions := list(_divisions(model.program))) or not np.isfinite(reach):
        return []
    operands = model.program.giving([division.term for division in divisions])
    rows = model.outputs(operands, max(_SPREAD * reach, 1) * _normals(model.size))
    divisors = np.array([division.divisor(row) for division, row in zip(divisions, rows, strict=True)])
    rarer = np.minimum((divisors < 0).sum(axis=1), (divisors > 0).sum(axis=1))
    return [divisions[i] for i in np.argsort(-rarer, kind="stable") if rarer[i]]


def _zeros(divisor: Model) -> Array:
    try:
        return design_points(divisor).points
    except NoDesignPoint as failure:
        return failure.points


def _misjudged(model: Model, register: int, divisor: Program, centre: Array) -> tuple[float, bool]:
    """The probability, over exp(−½|centre|²), of a verdict that a pole has turned; and whether that verdict is safe.

    It is sampled around the pole's likeliest point, and each sample is traced back towards the origin, to the pole.
    """
    offsets = _normals(model.size)
    u, home = centre + offsets, offsets[:, :1] / 100  # not the origin itself, where a divisor may be exactly 0
    side = np.sign(model.outputs(divisor, home)[0])
    is_beyond = side * model.outputs(divisor, u)[0] < 0
    before, beyond = np.broadcast_to(home, u.shape), u
    for _ in range(_HALVINGS):
        middle = (before + beyond) / 2
        has_passed = side * model.outputs(divisor, middle)[0] < 0
        before, beyond = np.where(has_passed, before, middle), np.where(has_passed, middle, beyond)
    # Where IF or MIN has the last word beyond the pole, the quotient's sign makes no difference there.
    function, terms = model.program.steps[register]
    mirrored = model.program.replacing({register: (lambda *operands: -function(*operands), terms)})
    verdict = np.sign(model.margin(beyond))
    is_turned = (verdict * model.margin(before) < 0) & (verdict * model.outputs(mirrored, beyond)[0] < 0)
    margin = model.margin(u)
    # Inside ABS or a divisor, the pole fails on both sides, and the margin recovers further on. If the quotient's sign
    # makes no difference there, as in a resonance, that recovery is real.
    recovers = (model.margin(before) < 0) & (margin > 0) & ~np.isclose(model.outputs(mirrored, u)[0], margin, atol=0)
    counted = is_beyond & ((is_turned & (verdict * margin > 0)) | recovers)
    weights = counted * np.exp(-centre[:, 0] @ offsets)
    return float(weights.mean()), bool(weights @ np.nan_to_num(np.sign(margin)) > 0)


def _warning(divisor: Model, point: Array, probability: float, is_safe: bool) -> str:
    values = divisor.joint.values(point[:, None])[:, 0]
    names = [divisor.variables[i].name for i in divisor.program.inputs]
    where = ", ".join(f"{names[i]} = {values[i]:.3g}" for i in np.argsort(-np.abs(point), kind="stable")[:_MOST_NAMED])
    remedy = "if it fails, as a buckled column does, say so with IF or MIN" if is_safe else "say with IF what it means"
    return (
        f"The margin changes sign through a pole, where it divides by zero (near {where}). The region beyond, with a "
        f"probability of about {probability:.1g}, counts as {'safe' if is_safe else 'failure'}: {remedy}."
    )
