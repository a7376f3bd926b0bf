"""Conjugate contact: the swing at which the roller just touches a fitted line.

At each cam angle the roller is put where the first-order formula says. The place on the line that
reaches furthest into it is found, and the swing is corrected by Newton's method until that place lies
on the roller. The search looks far enough along the line for the roller to bridge a narrow dent.
"""

import numpy as np

from camgauge.arrays import Floats
from camgauge.cam.mechanism import Mechanism
from camgauge.cam.vectors import dot, length, turned
from camgauge.inspect.lines import STEP, Line

# Half the width of the last parabola: narrow for the sharpest spline, wide against rounding.
_FINE = STEP / 5
# How far past a line's last step the roller may touch it.
_OVERHANG = 2


def lead(cam: Mechanism, line: Line) -> Floats:
    """The follower's lead over theory, in the direction of indexing, at each step of the line."""
    theta = line.theta
    nominal = cam.swing(line.wall.groove, theta)[0]
    swing = nominal + cam.sense * line.deviation_mm / cam.contact(line.wall, theta, line.l_mm).lever_mm

    touch = _deepest_place(cam, line, swing)
    around = [turned(line.curve(touch + shift), -theta) for shift in (-_FINE, 0, _FINE)]
    for _ in range(3):
        origin, direction = cam.follower.axis(swing)
        offsets = [_from_axis(point, origin, direction) for point in around]
        _, nearest = _vertex(*(length(offset) for offset in offsets))
        closing = dot(offsets[1], cam.follower.velocity(around[1] - offsets[1])) / length(offsets[1])
        swing = swing + (nearest - cam.roller_radius_mm) / closing
    return cam.sense * (swing - nominal)


def _deepest_place(cam: Mechanism, line: Line, swing: Floats) -> Floats:
    """For each step, the cam angle of the line's point nearest the roller's axis."""
    count = len(line.steps)
    places = (line.steps[0] + np.arange(-_OVERHANG, count + _OVERHANG)) * STEP
    points = line.curve(places)
    # The roller falls away from the nominal flank as the square of the distance; four times the
    # line's whole range of height allows for a hollow flank.
    reach_mm = np.sqrt(8 * cam.roller_radius_mm * np.ptp(line.deviation_mm))
    either_way = int(reach_mm / np.median(length(np.diff(points)))) + 2

    origin, direction = (turned(vector, line.theta) for vector in cam.follower.axis(swing))
    rows = np.arange(count)
    tried = np.clip(rows + _OVERHANG + np.arange(-either_way, either_way + 1)[:, None], 0, len(places) - 1)
    distance = length(_from_axis(points[:, tried], origin[:, None], direction[:, None]))
    best = np.clip(distance.argmin(axis=0), 1, 2 * either_way - 1)
    shift, _ = _vertex(*(distance[best + k, rows] for k in (-1, 0, 1)))
    return np.clip(places[tried[best, rows]] + shift * STEP, places[0], places[-1])


def _from_axis(point: Floats, origin: Floats, direction: Floats) -> Floats:
    offset = point - origin
    return offset - dot(offset, direction) * direction


def _vertex(before: Floats, at: Floats, after: Floats) -> tuple[Floats, Floats]:
    """Where, within one spacing, the parabola through three values is least, and its value there."""
    slope, bend = (after - before) / 2, before - 2 * at + after
    shift = np.clip(-slope / np.maximum(bend, 1e-15), -1, 1)
    return shift, at + shift * (slope + shift * bend / 2)
