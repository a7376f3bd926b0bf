"""The walls as drawn, with their clearance and reliefs. It shares no code with the package."""

import numpy as np


def passages(model, step_deg, furthest=3.0):
    """Each roller that may meet the cam, with the cam angles at which it has swung no further than this."""
    if model.net:
        turns, rollers = int(np.pi / model.net) + 2, range(round(model.net * len(model.rollers) / (2 * np.pi)))
        theta = np.radians(np.arange(-360 * turns, 360 * turns, step_deg))
    else:
        theta, rollers = np.radians(np.arange(0, 360, step_deg)), np.subtract(model.rollers, len(model.rollers) // 2)
    if not model.design.turret:
        return [(0, theta)]
    found = [(roller, theta[np.abs(model.tau(roller, model.advance(theta))) < furthest]) for roller in rollers]
    return [(roller, near) for roller, near in found if len(near)]


def drawn_wall(model, roller, side, theta, l):
    """Points, and the envelope's normals into the metal."""
    design, (point, normal) = model.design, model.flank(roller, side, theta, l)
    off_um = (design.cam.clearance_um or 0) + 0 * theta
    for relief in design.relief:
        first, last = relief.cam_deg
        within = np.clip(np.minimum(np.degrees(theta) - first, last - np.degrees(theta)) / relief.ramp_deg, 0, 1)
        mine = {"drive": -model.s, "brake": model.s, None: side}[relief.wall] == side
        off_um += (mine and relief.groove in (None, roller)) * relief.depth_um * np.sin(np.pi / 2 * within) ** 2
    return point + off_um[:, None] / 1000 * normal, normal
