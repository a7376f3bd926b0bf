"""How the error changes the follower's velocity and acceleration."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from camgauge.arrays import Floats
from camgauge.inspect.lines import STEP
from camgauge.units import DEGREE

# Differentiating twice magnifies noise with the square of its frequency; this keeps waves of 15 deg and longer.
WINDOW_DEG = 10.0


def error_rates(error: Floats) -> tuple[Floats, Floats]:
    """The error's first and second derivatives by cam angle, from a sliding parabola. NaN beside a gap."""
    half = round(WINDOW_DEG * DEGREE / STEP / 2)
    offsets = np.arange(-half, half + 1) * STEP
    _, slope, half_bend = np.linalg.pinv(np.vander(offsets, 3, increasing=True))
    windows = sliding_window_view(np.pad(error, half, mode="wrap"), len(offsets))
    return (windows * slope).sum(axis=1), 2 * (windows * half_bend).sum(axis=1)
