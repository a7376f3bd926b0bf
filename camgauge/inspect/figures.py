"""The graded figures, as the conventions define them."""

from dataclasses import dataclass

import numpy as np

from camgauge.arrays import Floats
from camgauge.inspect.transmission import Curves, Flanks
from camgauge.units import ARCSEC, MICROMETRE


@dataclass(frozen=True)
class Figures:
    """One value for each set of curves; NaN for what was not measured."""

    indexing_accuracy_arcsec: Floats
    dwell_accuracy_arcsec: Floats
    profile_um: Floats
    least_play_arcsec: Floats
    most_play_arcsec: Floats


def figures_of(flanks: Flanks, curves: Curves, deviation_mm: Floats) -> Figures:
    """`deviation_mm` is the fitted deviation at the flanks' samples."""
    return Figures(
        indexing_accuracy_arcsec=half_range(curves.error) / ARCSEC,
        dwell_accuracy_arcsec=half_range(curves.error[..., flanks.in_dwell]) / ARCSEC,
        profile_um=2 * _most(np.abs(deviation_mm[..., flanks.probed])) / MICROMETRE,
        least_play_arcsec=-_most(-curves.play) / ARCSEC,
        most_play_arcsec=_most(curves.play) / ARCSEC,
    )


def half_range(values: Floats) -> Floats:
    return (_most(values) + _most(-values)) / 2


def _most(values: Floats) -> Floats:
    return np.fmax.reduce(values, axis=-1, initial=np.nan)
