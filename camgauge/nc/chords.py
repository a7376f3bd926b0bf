"""Straight moves that follow a pass within a tolerance."""

from dataclasses import dataclass
from math import acos, ceil

import numpy as np
from scipy.interpolate import CubicSpline

from camgauge.arrays import Floats
from camgauge.cam.mechanism import Mechanism
from camgauge.cam.vectors import length, turned
from camgauge.nc.toolpath import Pass, nominal_pivot_mm

# A move is tried at these shares of its length. Between them its error can be a fifteenth larger.
_TRIED_AT, _MARGIN = np.array([0.25, 0.5, 0.75]), 0.9
_MOST_HALVINGS = 16


def chord_angle(radius_mm: float, tolerance_mm: float) -> float:
    """The widest arc whose chord stays within the tolerance of it."""
    return 2 * acos(max(1 - tolerance_mm / radius_mm, 0))


@dataclass(frozen=True)
class Head:
    """A swinging head whose tool's tip, `pivot_length_mm` from the swing axis, runs where the roller ends.

    Its positions are arrays (5, n): cam angle, swing, and where its swing axis stands in the housing.
    """

    cam: Mechanism
    pivot_length_mm: float

    def positions(self, run: Pass) -> Floats:
        return np.vstack([run.theta, run.swing, run.pivot_mm + self._beyond_pivot(run.swing)])

    def tool_ends_mm(self, positions: Floats) -> Floats:
        """The two ends of the tool's working length, in the cam frame: (3, 2, n)."""
        theta, swing = positions[:2]
        origin, direction = self.cam.follower.axis(swing)
        origin = origin + positions[2:] - self._beyond_pivot(swing) - nominal_pivot_mm(self.cam)
        return np.stack([turned(origin + l_mm * direction, theta) for l_mm in self.cam.roller.span_mm], axis=1)

    def _beyond_pivot(self, swing: Floats) -> Floats:
        return (self.cam.roller.span_mm[1] - self.pivot_length_mm) * self.cam.follower.axis(swing)[1]


def moves_along(head: Head, run: Pass, tolerance_mm: float) -> Floats:
    """The positions between which the axes may move linearly.

    No move turns the cam further than a chord of its outer radius allows, so the tolerance also holds on a
    control that moves the tool's tip in a straight line. Where the swing bends, moves are halved until it does.
    """
    exact = CubicSpline(run.theta, head.positions(run), axis=1)
    count = ceil(np.ptp(run.theta) / chord_angle(head.cam.radii_mm[1], tolerance_mm))
    theta = np.linspace(run.theta[0], run.theta[-1], count + 1)
    for _ in range(_MOST_HALVINGS):
        ends = exact(theta)
        straight = (ends[:, :-1, None] + np.diff(ends)[..., None] * _TRIED_AT).reshape(len(ends), -1)
        apart_mm = length(head.tool_ends_mm(straight) - head.tool_ends_mm(exact(straight[0])))
        too_long = apart_mm.max(axis=0).reshape(-1, len(_TRIED_AT)).max(axis=1) > _MARGIN * tolerance_mm
        if not too_long.any():
            return ends
        theta = np.sort(np.concatenate([theta, (theta[:-1] + np.diff(theta) / 2)[too_long]]))
    raise ArithmeticError("The moves do not come within the chord tolerance.")
