"""Station accuracy, as makers' catalogues quote it."""

import numpy as np
from numpy.typing import ArrayLike

from camgauge.arrays import Floats


def station_accuracy(stop_errors: ArrayLike) -> Floats:
    """Plus or minus this holds every stop: half the range along the last axis, in the errors' own unit.

    A stop that was not measured is NaN. Fewer than two stops have no range, and give NaN.
    """
    errors = np.asarray(stop_errors, dtype=float)
    most, least = (extreme.reduce(errors, axis=-1, initial=np.nan) for extreme in (np.fmax, np.fmin))
    return np.where(np.sum(~np.isnan(errors), axis=-1) >= 2, (most - least) / 2, np.nan)
