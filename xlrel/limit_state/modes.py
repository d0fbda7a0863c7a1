"""The ways in which a series system fails, each as a margin of its own.

The margin of a system follows only the mode that is lowest at the moment, so a search on it overlooks modes that are
written in larger units, and some of very many. Searched one by one, none is overlooked.
"""

import numpy as np

from xlrel.arrays import Array
from xlrel.limit_state.allowance import Allowance
from xlrel.limit_state.model import Model

_MOST_MODES, _MOST_NESTED_MODES, _MOST_CHOICES = 256, 24, 12


def series_modes(model: Model, sign: int, samples: Array, allowance: Allowance) -> list[Model]:
    """Models of which the lowest is this one at the samples (the highest, if `sign` is -1); none if it has no modes."""
    if not model.program.choices():
        return []
    values = dict(zip(model.program.inputs, model.joint.values(samples), strict=True))

    def margins(part: Model) -> Array:
        return sign * part.at([values[i] for i in part.program.inputs], samples.shape[1])

    def split(part: Model, room: int) -> list[Model]:
        whole = margins(part)
        for register, options in part.program.choices()[:_MOST_CHOICES]:
            if len(options) > room or allowance.is_spent:
                continue
            modes, matters = [], False
            for option in options:
                modes.append(part.running(part.program.choosing(register, option)))
                own = margins(modes[-1])
                if np.any(own < whole):
                    break
                matters |= bool(np.any(own > whole))
            else:
                if matters:
                    return modes
        return []

    waiting = split(model, _MOST_MODES)
    done: list[Model] = []
    while waiting:
        mode = waiting.pop(0)
        room = _MOST_NESTED_MODES - len(waiting) - len(done)
        nested = split(mode, room) if room > 1 and not allowance.is_spent else []
        if nested:
            waiting += nested
        else:
            done.append(mode)
    return [mode for mode in done if mode.size]
