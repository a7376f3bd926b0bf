"""Where the nominal cam locates its follower."""

import numpy as np

from camgauge.arrays import Floats, Ints, Mask
from camgauge.cam.mechanism import Mechanism, Wall
from camgauge.units import DEGREE, TURN

_ACROSS = 5


def held(cam: Mechanism, steps: int) -> tuple[Mask, Mask]:
    """At each of so many cam angles over a turn: whether a drive flank governs, and whether a brake flank does."""
    drive, brake = np.zeros((2, steps), dtype=bool)
    for wall in cam.walls:
        theta, _, contact = cam.flank_grid(wall, TURN / steps, _ACROSS)
        step, works = np.rint(theta / TURN * steps).astype(np.intp) % steps, contact.governs & (contact.inside_mm >= 0)
        drive[step[works & (contact.lever_mm > 0)]] = True
        brake[step[works & (contact.lever_mm < 0)]] = True
    return drive, brake


def held_by_another(cam: Mechanism, wall: Wall, theta: Floats) -> Mask:
    """Whether, at these places on a wall, another flank holds the same side. A sliver at an edge does not count."""
    own = _whole_degrees(theta)
    drives = cam.contact(wall, theta, float(np.mean(cam.span_mm(wall.groove)))).lever_mm > 0
    found = np.zeros(len(theta), dtype=bool)
    for other in cam.walls:
        angles, _, contact = cam.flank_grid(other, DEGREE, _ACROSS)
        wide = (contact.governs & (contact.inside_mm >= 0)).reshape(-1, _ACROSS).sum(axis=1) > 1
        degrees, driving = _whole_degrees(angles[::_ACROSS])[wide], (contact.lever_mm[2::_ACROSS] > 0)[wide]
        same_flank = (other == wall) & ((degrees == own[:, None]) | cam.motion.returns)
        found |= (((degrees - own[:, None]) % 360 == 0) & (driving == drives[:, None]) & ~same_flank).any(axis=1)
    return found


def _whole_degrees(theta: Floats) -> Ints:
    return np.rint(theta / DEGREE).astype(np.intp)
