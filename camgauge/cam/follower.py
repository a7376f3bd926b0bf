"""Where a roller's axis is. This is all that the kinds of cam differ in."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from camgauge.arrays import Floats
from camgauge.cam.vectors import sin_cos, skew

Vector = tuple[float, float, float]


@dataclass(frozen=True)
class Follower:
    """A roller axis that swings about a fixed axis of the housing.

    At swing 0 the roller axis is `origin_mm + l direction`. It swings right-handed about `spin`
    through `pivot_mm`.
    """

    pivot_mm: Vector
    spin: Vector
    origin_mm: Vector
    direction: Vector

    def axis(self, swing: Floats) -> tuple[Floats, Floats]:
        """The roller axis's origin and unit direction in the housing: (n,) to two of (3, n)."""
        both = self._rodrigues @ np.array([np.ones_like(swing), *sin_cos(swing)])
        return both[:3], both[3:]

    def velocity(self, point: Floats) -> Floats:
        """How a point of the follower moves in the housing, per radian of swing."""
        return self.turning(point - np.reshape(self.pivot_mm, (3, 1)))

    def turning(self, vector: Floats) -> Floats:
        """How a vector fixed in the follower changes, per radian of swing."""
        return self._skew @ vector

    @cached_property
    def _skew(self) -> Floats:
        return skew(np.array(self.spin, dtype=float))

    @cached_property
    def _rodrigues(self) -> Floats:
        """Origin and direction as combinations of 1, sin and cos of the swing, (6, 3)."""
        k = self._skew
        arm = np.subtract(self.origin_mm, self.pivot_mm)
        terms = np.vstack([np.column_stack([v + k @ k @ v, k @ v, -k @ k @ v]) for v in (arm, self.direction)])
        terms[:3, 0] += self.pivot_mm
        return terms
