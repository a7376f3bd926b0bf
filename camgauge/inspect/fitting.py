"""The default method: a smooth deviation, laid on the exact nominal flank."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from camgauge.arrays import Floats
from camgauge.cam.mechanism import Mechanism, Wall
from camgauge.cam.projection import Feet
from camgauge.inspect.lines import STEP, Line, steps_of
from camgauge.inspect.smoothing import smooth
from camgauge.inspect.sorting import Patch
from camgauge.inspect.spline import Basis, Knots, Spline
from camgauge.inspect.tracks import stretches
from camgauge.units import DEGREE

_RUN_ON = DEGREE


@dataclass(frozen=True)
class Fit:
    """A patch of points, fitted."""

    patch: Patch
    lines: tuple[Line, ...]
    spline: Spline


def fit_track(cam: Mechanism, patch: Patch, feet: Feet) -> Fit:
    theta, l_mm, deviation = (values[patch.points] for values in (feet.theta, feet.l_mm, feet.deviation_mm))
    probed = stretches(theta)
    # Knots about as close as the points, but no closer than a roller can feel.
    dense = min((stretch.spacing for stretch in probed), default=DEGREE) < 0.7 * DEGREE
    knots = Knots.covering(theta[0] - 4 * DEGREE, theta[-1] + 4 * DEGREE, 0.5 * DEGREE if dense else DEGREE)
    spline = smooth(Basis(knots), theta, l_mm, deviation, np.ones_like(theta), patch.noise_mm)

    # The roller may touch just beyond the last point, so the track runs on as it was going.
    ends, inward = theta[[0, -1]], np.array([_RUN_ON, -_RUN_ON])
    beyond = 2 * l_mm[[0, -1]] - np.interp(ends + inward, theta, l_mm)
    path = np.r_[ends[0] - _RUN_ON, theta, ends[1] + _RUN_ON], np.r_[beyond[0], l_mm, beyond[1]]

    def l_at(angles: Floats) -> Floats:
        return np.interp(angles, *path)

    curve = laid_on_nominal(cam, patch.wall, spline, l_at)
    lines = []
    for stretch in probed:
        steps, between = steps_of(stretch)
        angles = steps * STEP
        lines.append(Line(patch.wall, steps, between, l_at(angles), spline(angles, l_at(angles)), curve))
    return Fit(patch, tuple(lines), spline)


def laid_on_nominal(
    cam: Mechanism, wall: Wall, spline: Spline, l_at: Callable[[Floats], Floats]
) -> Callable[[Floats], Floats]:
    def curve(theta: Floats) -> Floats:
        l_mm = l_at(theta)
        nominal = cam.contact(wall, theta, l_mm)
        return nominal.point_mm - spline(theta, l_mm) * nominal.normal

    return curve
