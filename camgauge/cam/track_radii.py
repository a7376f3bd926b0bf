"""Where to probe a cam."""

import numpy as np

from camgauge.cam.mechanism import Mechanism
from camgauge.cam.vectors import radius
from camgauge.units import TURN


def spread_radii_mm(cam: Mechanism, count: int) -> tuple[float, ...]:
    """Track radii over the range in which both sides can be followed furthest round the cam."""
    candidates = np.linspace(*cam.radii_mm, 41)
    angles = 120
    reached = np.zeros((2, len(candidates), angles), dtype=bool)
    for wall in cam.walls:
        theta, l_mm, contact = cam.flank_grid(wall, TURN / angles, 61)
        inside = cam.inside_mm(contact.point_mm, l_mm) >= 0
        nearest = np.abs(radius(contact.point_mm)[inside, None] - candidates).argmin(axis=1)
        angle = np.rint(theta[inside] / TURN * angles).astype(int) % angles
        reached[(contact.lever_mm[inside] > 0).astype(int), nearest, angle] = True
    share = reached.mean(axis=(0, 2))
    good = np.flatnonzero(share >= share.max() - 0.02)
    best = candidates[max(np.split(good, np.flatnonzero(np.diff(good) > 1) + 1), key=len)]
    return tuple(np.round(np.linspace(best[0], best[-1], 2 * count + 1)[1::2], 1).tolist())
