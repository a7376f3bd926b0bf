"""A cam with its rollers, and the nominal flanks that follow from them.

Every flank lies one roller radius from the surface that the roller's axis sweeps, so everything
here is written once, on `Follower`. A kind of cam adds only where its rollers and its metal are.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from camgauge.arrays import Floats, Ints
from camgauge.cam.follower import Follower
from camgauge.cam.motion import Motion
from camgauge.cam.travel import SWINGING, Travel
from camgauge.cam.vectors import cross, dot, length, radius, turned, unit

# Newton's method finds the `l` of a given radius to rounding in four steps; one is spare.
_RADIUS_STEPS = 5


class Wall(NamedTuple):
    """One side of a groove, over all the turns that it winds through. `side` +1 is the +z side."""

    groove: int
    side: int


@dataclass(frozen=True)
class Contact:
    """Where a nominal roller touches its wall. Vectors are (3, n), in the cam frame."""

    point_mm: Floats
    normal: Floats  # from the roller into the metal
    lever_mm: Floats  # excess metal over the lead that it causes: above 0 on a drive wall
    pressure_angle: Floats


@dataclass(frozen=True)
class Mechanism(ABC):
    follower: Follower
    motion: Motion
    sense: int  # +1 if the swing grows as the follower advances
    start_swings: tuple[float, ...]  # of each groove's roller, at cam angle 0
    roller_radius_mm: float
    roller_span_mm: tuple[float, float]
    width_mm: float

    @abstractmethod
    def nearby_rollers(self, points_mm: Floats) -> Iterator[tuple[Ints, Floats]]:
        """For points in the cam frame, the groove and rough cam angle of each roller passage that may
        have cut them, the likeliest first."""

    @abstractmethod
    def passage(self, groove: int) -> tuple[float, float]:
        """Unwrapped cam angles between which this groove's roller can touch the cam."""

    @property
    @abstractmethod
    def reversal_turn(self) -> float:
        """After half a turn about x, this turn about z lays the nominal cam on itself again."""

    @abstractmethod
    def name_of(self, wall: Wall) -> str:
        """What the shop calls this wall."""

    @property
    def travel(self) -> Travel:
        return SWINGING

    @cached_property
    def walls(self) -> tuple[Wall, ...]:
        """In the order that `wall_number` counts them."""
        return tuple(Wall(groove, side) for groove in range(len(self.start_swings)) for side in (-1, 1))

    @staticmethod
    def wall_number(groove: Ints, side: Floats) -> Ints:
        return 2 * groove + (side > 0)

    def swing(self, groove: Ints | int, theta: Floats, derivatives: int = 0) -> list[Floats]:
        """The swing `tau` of a groove's roller, then its derivatives by cam angle."""
        advance, *rates = self.motion.advance(theta, derivatives)
        start = np.asarray(self.start_swings)[groove]
        return [self.sense * advance + start, *(self.sense * rate for rate in rates)]

    def sweep(self, point_mm: Floats, swing_rate: Floats) -> Floats:
        """How a point of the follower moves through the cam per radian of cam angle, in housing axes."""
        velocity = swing_rate * self.follower.velocity(point_mm)
        velocity[0] -= point_mm[1]
        velocity[1] += point_mm[0]
        return velocity

    def contact(self, wall: Wall, theta: Floats, l_mm: Floats | float) -> Contact:
        """The wall's point that the roller touches at `l_mm` along its axis."""
        swing, rate = self.swing(wall.groove, theta, 1)
        origin, direction = self.follower.axis(swing)
        centre = origin + l_mm * direction
        normal = wall.side * unit(cross(self.sweep(centre, rate), direction))
        travel = self.follower.velocity(centre)
        lever = -self.sense * dot(normal, travel)
        return Contact(
            point_mm=turned(centre + self.roller_radius_mm * normal, theta),
            normal=turned(normal, theta),
            lever_mm=lever,
            pressure_angle=np.arccos(np.minimum(np.abs(lever) / length(travel), 1)),
        )

    def inside_mm(self, point_mm: Floats, l_mm: Floats | float) -> Floats:
        """How far a point of a wall lies inside the wall's edges; below 0 there is no wall."""
        near, far = self.roller_span_mm
        return np.minimum(np.minimum(l_mm - near, far - l_mm), self.width_mm / 2 - np.abs(point_mm[2]))

    def l_at_radius(self, wall: Wall, theta: Floats, radius_mm: float) -> Floats:
        """Where along the roller a track of this radius runs; NaN where the wall has no such point."""
        near, far = self.roller_span_mm
        reach, step_mm = far - near, 1e-3
        l_mm = np.full_like(theta, (near + far) / 2)
        for _ in range(_RADIUS_STEPS):
            here, next_to = (radius(self.contact(wall, theta, l).point_mm) for l in (l_mm, l_mm + step_mm))
            slope = (next_to - here) / step_mm
            move = (radius_mm - here) * slope / (slope**2 + 1e-12)
            l_mm = np.clip(l_mm + move, near - reach, far + reach)
        point = self.contact(wall, theta, l_mm).point_mm
        found = (np.abs(radius(point) - radius_mm) < 1e-6) & (self.inside_mm(point, l_mm) >= 0)
        return np.where(found, l_mm, np.nan)

    def flank_grid(self, wall: Wall, step: float, across: int) -> tuple[Floats, Floats, Contact]:
        """Cam angle, `l` and contact on a grid over the whole passage, flattened; `across` varies fastest."""
        first, last = self.passage(wall.groove)
        along = np.arange(np.floor(first / step), np.ceil(last / step) + 1) * step
        theta, l_mm = (a.ravel() for a in np.meshgrid(along, np.linspace(*self.roller_span_mm, across), indexing="ij"))
        return theta, l_mm, self.contact(wall, theta, l_mm)

    @cached_property
    def radii_mm(self) -> tuple[float, float]:
        """The least and the greatest distance of a wall from the cam's axis."""
        radii = []
        for wall in self.walls:
            _, l_mm, contact = self.flank_grid(wall, np.radians(2), 5)
            radii.append(radius(contact.point_mm)[self.inside_mm(contact.point_mm, l_mm) >= 0])
        every = np.concatenate(radii)
        return float(every.min()), float(every.max())
