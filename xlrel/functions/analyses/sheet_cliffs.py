"""Where a sheet stops describing the structure: it hides an error, gives a text, or chooses a larger section.

A sheet is written for one set of inputs, and an analysis takes it far from them. Rays from the medians find the places.
"""

import math
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray
from scipy import special

from xlrel.arrays import Array
from xlrel.cells import CellError, shown
from xlrel.limit_state.model import Model
from xlrel.workbook.tracing.sheet_model import SheetModel

_RANDOM_RAYS, _MOST_AXES, _STEPS, _HALVINGS = 24, 8, 40, 24
_FARTHEST = 8.0
#: A region matters from this share of pf.
_SHARE_OF_PF = 0.05
# A jump counts if it gives back half of what the margin has lost, and a tenth of the whole margin. The steps of tables
# and of rounding are smaller. One far larger than the margin is a pole, which has a warning of its own.
_SHARE_OF_LOSS, _SHARE_OF_MARGIN, _POLE = 0.5, 0.1, 1e4
_MOST_NAMED = 6


def _rays(model: Model) -> Array:
    """Unit columns: the steepest descent, the weightiest variables alone, and directions around the descent."""
    axes = np.eye(model.size)
    slopes = np.nan_to_num(model.margin(-axes) - model.margin(axes))
    descent = slopes[:, None] / (np.linalg.norm(slopes) or 1)
    weightiest = axes[:, np.argsort(-np.abs(slopes))[:_MOST_AXES]]
    around = descent + np.random.default_rng(0).standard_normal((model.size, _RANDOM_RAYS)) / math.sqrt(model.size)
    rays = np.hstack([descent[:, : int(slopes.any())], weightiest, -weightiest, around])
    return rays / np.linalg.norm(rays, axis=0)


def _scan(model: Model, reach: float) -> tuple[Array, Array]:
    """Points by variable, radius and ray, and their margins by radius and ray."""
    points = _rays(model)[:, None, :] * np.linspace(0, reach, _STEPS + 1)[:, None]
    return points, model.margin(points.reshape(model.size, -1)).reshape(points.shape[1:])


@np.errstate(all="ignore")
def jump_warnings(sheet: SheetModel, model: Model, beta: float) -> Iterator[str]:
    if not model.size or beta <= 0 or model.program.affine() is not None:
        return
    points, g = _scan(model, min(-float(special.ndtri(_SHARE_OF_PF * special.ndtr(-beta))), _FARTHEST))
    if (g[1:] == 0).any() and not (g < 0).any() and math.isinf(beta):
        radius, ray = np.argwhere(g == 0)[0]
        yield (
            f"{sheet.trace.name} stops exactly at its limit ({_where(model, points[:, radius, ray])}), which counts as "
            "safe: analyse the result before MIN, MAX or IF caps it."
        )
    yield from _jumps(sheet, model, points, g)


def _jumps(sheet: SheetModel, model: Model, points: Array, g: Array) -> Iterator[str]:
    radii, rays = np.nonzero(_is_a_jump(g[0, 0], g[:-1], g[1:]))
    if not radii.size:
        return
    near, far, before, after = points[:, radii, rays], points[:, radii + 1, rays], g[radii, rays], g[radii + 1, rays]
    for _ in range(_HALVINGS):
        middle = (near + far) / 2
        there = model.margin(middle)
        is_beyond = there - before > after - there
        near, before = np.where(is_beyond, near, middle), np.where(is_beyond, before, there)
        far, after = np.where(is_beyond, middle, far), np.where(is_beyond, there, after)
    for i in np.flatnonzero(_is_a_jump(g[0, 0], before, after) & (after - before < _POLE * g[0, 0]))[:1]:
        ours, theirs = (sheet.engine.at(_inputs(model, u[:, i])) for u in (near, far))
        changes = zip(sheet.engine.cells, ours, theirs, strict=True)
        for cell, old, new in (change for change in changes if _differ(*change[1:])):
            yield (
                f"On the way to failure the result jumps back to safety, where {cell} goes from {_shown(old)} to "
                f"{_shown(new)} ({_where(model, far[:, i])}). If the sheet hides an error there, make it fail; if it "
                "chooses a larger size, give that cell a constant row."
            )
            return


def _is_a_jump(start: float, before: Array, after: Array) -> NDArray[np.bool_]:
    lost, least = start - before, _SHARE_OF_MARGIN * start
    return (after > 0) & (lost > least) & (after - before > np.maximum(_SHARE_OF_LOSS * lost, least))


def _differ(old: object, new: object) -> bool:
    if isinstance(old, float) and isinstance(new, float):
        return not math.isclose(old, new, rel_tol=1e-3, abs_tol=1e-6)
    return str(old) != str(new)


@np.errstate(all="ignore")
def where_undefined(sheet: SheetModel, model: Model) -> str:
    """A sentence on the cell that first stops being a number; empty if the rays meet none."""
    points, g = _scan(model, _FARTHEST)
    for radius, ray in np.argwhere(np.isnan(g))[:1]:
        usual, there = (sheet.engine.at(_inputs(model, points[:, r, ray])) for r in (max(radius - 1, 0), radius))
        for cell, old, new in zip(sheet.engine.cells, usual, there, strict=True):
            if type(old) is float and type(new) is not float:
                return f"{cell} gives {_shown(new)} {_where(model, points[:, radius, ray])}."
    return ""


def _inputs(model: Model, u: Array) -> list[float]:
    values = dict(zip(model.program.inputs, model.joint.values(u[:, None])[:, 0], strict=True))
    return [values.get(i, variable.mean) for i, variable in enumerate(model.variables)]


def _where(model: Model, u: Array) -> str:
    values = _inputs(model, u)
    moved = sorted(model.program.inputs[k] for k in np.argsort(-np.abs(u))[:_MOST_NAMED])
    return "at " + ", ".join(f"{model.variables[i].name} = {values[i]:.4g}" for i in moved)


def _shown(value: object) -> str:
    return f"{value:.4g}" if isinstance(value, float) else value.code if isinstance(value, CellError) else shown(value)
