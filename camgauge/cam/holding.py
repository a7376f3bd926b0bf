"""Where the nominal cam locates its follower."""

import numpy as np

from camgauge.arrays import Mask
from camgauge.cam.mechanism import Mechanism
from camgauge.units import TURN


def held(cam: Mechanism, steps: int) -> tuple[Mask, Mask]:
    """At each of so many cam angles over a turn: whether a drive flank governs, and whether a brake flank does."""
    drive, brake = np.zeros((2, steps), dtype=bool)
    for wall in cam.walls:
        theta, _, contact = cam.flank_grid(wall, TURN / steps, 5)
        step, works = np.rint(theta / TURN * steps).astype(np.intp) % steps, contact.governs & (contact.inside_mm >= 0)
        drive[step[works & (contact.lever_mm > 0)]] = True
        brake[step[works & (contact.lever_mm < 0)]] = True
    return drive, brake
