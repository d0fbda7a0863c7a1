"""What the design point says about each variable."""

from typing import NamedTuple

import numpy as np

from xlrel.formulas.excel_math import finite
from xlrel.limit_state.form import DesignPoints
from xlrel.limit_state.model import Model


class Share(NamedTuple):
    name: str
    design_value: float
    #: Positive for a resistance.
    alpha: float
    importance: float
    #: NaN where it would divide by zero.
    partial_factor: float


@np.errstate(all="ignore")
def shares(model: Model, found: DesignPoints) -> list[Share]:
    """A row for every variable. With correlation, alpha is Der Kiureghian's γ, which does not depend on their order."""
    inputs, factor = model.program.inputs, model.joint.factor
    point, normal = found.points[:, 0], found.normal
    if factor is not None:
        point, normal = factor @ point, np.linalg.solve(factor.T, normal)
    scores, alphas = np.zeros((2, len(model.variables)))
    if model.correlation is not None:  # a variable outside the margin follows those that it is correlated with
        scores = model.correlation[:, inputs] @ np.linalg.solve(model.correlation[np.ix_(inputs, inputs)], point)
    scores[inputs], alphas[inputs] = point, normal / np.linalg.norm(normal)
    rows = []
    for variable, score, alpha in zip(model.variables, scores, alphas, strict=True):
        design = np.float64(variable.law.value(score))
        characteristic = variable.mean if variable.characteristic is None else variable.characteristic
        # The factor is above 1 when the design value is on the unsafe side of the characteristic one.
        ratio = characteristic / design if alpha * characteristic > 0 else design / characteristic
        partial = 1.0 if design == characteristic else float(finite(ratio))
        rows.append(Share(variable.name, float(design), float(alpha), float(alpha**2), partial))
    return rows
