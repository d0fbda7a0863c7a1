"""What the design point says about each variable."""

from typing import NamedTuple

import numpy as np

from xlrel.arrays import Array
from xlrel.formulas.excel_math import finite
from xlrel.limit_state.form import DesignPoints
from xlrel.limit_state.model import Model
from xlrel.probability import nataf

_STEP = 1e-5


class Share(NamedTuple):
    name: str
    design_value: float
    #: Positive for a resistance.
    alpha: float
    importance: float
    #: NaN where it would divide by zero.
    partial_factor: float


def _normal_in_scores(model: Model, factor: Array, point: Array, normal: Array) -> Array:
    if np.diag(factor).all():
        return np.linalg.solve(factor.T, normal)
    # Variables that move as one share a direction, so only the margin itself tells what each of them adds.
    z, steps = (factor @ point)[:, None], _STEP * np.eye(model.size)
    above, below = (model.at(model.joint.of_scores(z + side * steps), model.size) for side in (1, -1))
    return above - below


@np.errstate(all="ignore")
def shares(model: Model, found: DesignPoints) -> list[Share]:
    """A row for every variable. With correlation, alpha is Der Kiureghian's γ, which does not depend on their order."""
    inputs, factor = model.program.inputs, model.joint.factor
    point, normal = found.points[:, 0], found.normal
    if factor is not None:
        point, normal = factor @ point, _normal_in_scores(model, factor, point, normal)
    scores, alphas = np.zeros((2, len(model.variables)))
    if model.correlation is not None:  # a variable outside the margin follows those that it is correlated with
        among_inputs = model.correlation[np.ix_(inputs, inputs)]
        scores = model.correlation[:, inputs] @ np.linalg.lstsq(among_inputs, point, nataf.SINGULAR / len(point))[0]
    scores[inputs], alphas[inputs] = point, normal / np.linalg.norm(normal)
    rows = []
    for variable, score, alpha in zip(model.variables, scores, alphas, strict=True):
        design = np.float64(variable.law.value(score))
        characteristic = variable.moments[0] if variable.characteristic is None else variable.characteristic
        # The factor is above 1 when the design value is on the unsafe side of the characteristic one.
        ratio = characteristic / design if alpha * characteristic > 0 else design / characteristic
        partial = 1.0 if design == characteristic else float(finite(ratio))
        rows.append(Share(variable.name, float(design), float(alpha), float(alpha**2), partial))
    return rows
