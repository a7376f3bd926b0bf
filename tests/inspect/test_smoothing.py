"""The choice of smoothing, on deviations that are written down here."""

import numpy as np
import pytest

from camgauge.inspect.smoothing import smooth
from camgauge.inspect.spline import Basis, Cells, Knots
from tests.cams import rms

CAM_DEG = np.arange(360.0)


def fitted_um(deviation_um):
    theta = np.radians(CAM_DEG)
    basis = Basis(Knots.covering(*np.radians([-4, 363, 1])))
    return 1e3 * smooth(basis, Cells(theta, 0 * theta, deviation_um / 1e3, np.ones(360), theta), 1e-3)(theta, 0 * theta)


@pytest.mark.parametrize(("width_deg", "depth_um"), [(5, 14), (10, 5), (20, 5)])
def test_a_dent_never_roughens_the_rest_of_its_track(width_deg, depth_um):
    true_um = 3 * np.sin(np.radians(CAM_DEG)) - depth_um * 0.5 ** (2 * (CAM_DEG - 200.3) / width_deg) ** 2
    for seed in range(20):
        miss_um = fitted_um(true_um + np.random.default_rng(seed).normal(size=360)) - true_um
        # One smoothing for the whole track, loose enough for the dent, leaves 0.4 of the noise or more.
        assert rms(miss_um[np.abs(CAM_DEG - 200) > 30]) < 0.3
