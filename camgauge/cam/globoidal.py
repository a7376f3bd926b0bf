"""The globoidal indexing cam: rollers stand out from the turret like spokes."""

from collections.abc import Iterator
from dataclasses import dataclass
from math import ceil, pi

import numpy as np

from camgauge.arrays import Floats, Ints
from camgauge.cam.follower import Follower
from camgauge.cam.mechanism import Mechanism, Wall
from camgauge.cam.vectors import radius
from camgauge.units import DEGREE, TURN


def spoke(centre_distance_mm: float) -> Follower:
    """The roller axis `Q(l) = (0, C - l cos tau, l sin tau)`."""
    pivot = (0.0, centre_distance_mm, 0.0)
    return Follower(pivot_mm=pivot, spin=(-1, 0, 0), origin_mm=pivot, direction=(0, -1, 0))


@dataclass(frozen=True)
class Globoidal(Mechanism):
    def nearby_rollers(self, points_mm: Floats) -> Iterator[tuple[Ints, Floats]]:
        # A point is cut within a few degrees of where it crosses the turret's plane,
        # by one of the two rollers that it then lies between.
        theta = np.arctan2(-points_mm[0], points_mm[1])
        seen_at = np.arctan2(points_mm[2], self.follower.pivot_mm[1] - radius(points_mm))
        starts = len(self.start_swings)
        pitch = self.motion.advance_per_turn / starts
        place = self.sense * (seen_at - self.swing(0, theta)[0]) / pitch
        nearest = np.rint(place)
        for roller in (nearest, nearest + np.where(place > nearest, 1, -1)):
            turns, groove = np.divmod(roller.astype(np.intp), starts)
            yield groove, theta + turns * TURN

    def passage(self, groove: int) -> tuple[float, float]:
        # Past this swing the whole roller is outside the cam's width.
        reach = (self.width_mm / 2 + self.roller_radius_mm) / self.roller_span_mm[0]
        limit = np.arcsin(reach) if reach < 1 else pi / 2
        turns = ceil(pi / self.motion.advance_per_turn) + 1
        theta = np.arange(-360 * turns, 360 * turns) * DEGREE
        within = theta[np.abs(self.swing(groove, theta)[0]) < limit]
        return float(within[0] - DEGREE), float(within[-1] + DEGREE)

    @property
    def reversal_turn(self) -> float:
        # Every law is symmetric, so the end of the index takes the place of its start.
        return self.motion.dwells[0][0] + pi

    def name_of(self, wall: Wall) -> str:
        role = "drive wall" if wall.side == -self.sense else "brake wall"
        return role if len(self.start_swings) == 1 else f"{role} of groove {wall.groove}"
