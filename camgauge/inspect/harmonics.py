"""The error's spectrum, in orders of the cam's turn."""

import numpy as np

from camgauge.arrays import Floats

# A wave of order 36 is 10 degrees long.
ORDERS = 36


def spectrum(error: Floats) -> tuple[Floats, Floats]:
    """Amplitude and phase of `amplitude sin(order theta + phase)`, from order 1. Gaps are bridged straight."""
    steps, measured = np.arange(len(error)), ~np.isnan(error)
    whole = np.interp(steps, steps[measured], error[measured], period=len(error))
    waves = 2j * np.fft.rfft(whole)[1 : ORDERS + 1] / len(error)
    return np.abs(waves), np.angle(waves)
