"""Metal that the drawing takes off the exact envelope on purpose. It is part of the nominal."""

from dataclasses import dataclass

import numpy as np

from camgauge.arrays import Floats, Ints
from camgauge.units import TURN


@dataclass(frozen=True)
class Relief:
    """A stretch that is cut back so that the roller does not touch it. It fades in and out within its ends."""

    walls: tuple[int, ...]  # into `Mechanism.walls`
    first: float
    last: float
    ramp: float
    depth_mm: float
    every_turn: bool  # the walls close on themselves, so their angles wrap

    def at(self, wall: Ints | int, theta: Floats) -> Floats:
        along = (theta - self.first) % TURN if self.every_turn else theta - self.first
        within = np.clip(np.minimum(along, self.last - self.first - along) / self.ramp, 0, 1)
        return np.isin(wall, self.walls) * self.depth_mm * (1 - np.cos(np.pi * within)) / 2


@dataclass(frozen=True)
class Departures:
    """Both are measured along the envelope's normal."""

    clearance_mm: float = 0.0  # on every flank; below 0 it is preload
    reliefs: tuple[Relief, ...] = ()

    def relief_mm(self, wall: Ints | int, theta: Floats) -> Floats | float:
        """Where reliefs overlap, the deeper one holds."""
        return np.max([relief.at(wall, theta) for relief in self.reliefs], axis=0) if self.reliefs else 0.0
