"""The path of a cutting tool that stands in for the roller, and the walls that it leaves."""

from dataclasses import dataclass
from math import ceil, floor

import numpy as np

from camgauge.arrays import Floats
from camgauge.cam.mechanism import Mechanism, Wall
from camgauge.cam.projection import project
from camgauge.cam.vectors import cross, dot, turned, unit
from camgauge.errors import OptionError
from camgauge.units import DEGREE

ROW_STEP = 0.25 * DEGREE
# The rows of `Pass.pivot_mm`: the housing's x, y and z.
LINEAR_AXES = ("cross", "centre_distance", "axial")
BOTH_WALLS = 0
# Places along the roller at which a cut is judged.
_ACROSS = 9


@dataclass(frozen=True)
class Pass:
    """One run of the tool along a groove, by rising cam angle."""

    groove: int
    side: int  # of the wall that it finishes, or `BOTH_WALLS`
    theta: Floats
    swing: Floats
    pivot_mm: Floats  # (3, n), in the housing
    tool_radius_mm: float

    @property
    def walls(self) -> list[Wall]:
        return [Wall(self.groove, side) for side in (-1, 1) if self.side in (side, BOTH_WALLS)]

    def tool_axis(self, cam: Mechanism) -> tuple[Floats, Floats]:
        """Its origin and direction in the cam frame."""
        origin, direction = cam.follower.axis(self.swing)
        return turned(origin + self.pivot_mm - nominal_pivot_mm(cam), self.theta), turned(direction, self.theta)


ToolPath = tuple[Pass, ...]


def nominal_pivot_mm(cam: Mechanism) -> Floats:
    return np.reshape(cam.follower.pivot_mm, (3, 1)).astype(float)


def nominal_path(cam: Mechanism, tool_radius_mm: float | None = None) -> ToolPath:
    """One pass a groove with a tool of the roller's size; one a wall with a smaller tool."""
    radius_mm = cam.roller.radius_mm if tool_radius_mm is None else tool_radius_mm
    if not 0 < radius_mm <= cam.roller.radius_mm:
        raise OptionError(
            f"A tool of radius {radius_mm:g} mm cannot cut the groove of a roller of radius "
            f"{cam.roller.radius_mm:g} mm.",
            "Give --tool-radius as a radius in millimetres, no larger than the roller's.",
        )
    passes = []
    for groove in range(len(cam.start_swings)):
        first, last = cam.passage(groove)
        theta = np.arange(floor(first / ROW_STEP), ceil(last / ROW_STEP) + 1) * ROW_STEP
        for side in (BOTH_WALLS,) if radius_mm == cam.roller.radius_mm else (-1, 1):
            offset: Floats = np.zeros((3, len(theta)))
            if side != BOTH_WALLS:
                offset = _towards_wall(cam, Wall(groove, side), theta) * (cam.roller.radius_mm - radius_mm)
            swing = cam.swing(groove, theta)[0]
            passes.append(Pass(groove, side, theta, swing, nominal_pivot_mm(cam) + offset, radius_mm))
    return tuple(passes)


def _towards_wall(cam: Mechanism, wall: Wall, theta: Floats) -> Floats:
    """Where to move a tool that is one unit too small, in the housing.

    The normal twists along the contact line, so no offset suits all of it. This one bisects the normals at the
    roller's ends, and is so long that the middle is overcut by as much as the ends keep: the least worst error.
    """
    near, far = (turned(cam.contact(wall, theta, l_mm).normal, -theta) for l_mm in cam.roller.span_mm)
    between = unit(near + far)
    return between * 2 / (1 + dot(between, near))


def cut_error_mm(cam: Mechanism, path: ToolPath) -> tuple[float, float]:
    """The least and the greatest deviation that a faultless machine leaves on the walls. NaN if it cuts none."""
    found = [np.array([np.nan])]
    for run in path:
        origin, direction = run.tool_axis(cam)
        for l_mm in np.linspace(*cam.roller.span_mm, _ACROSS):
            centre = origin + l_mm * direction
            normal = unit(cross(np.gradient(centre, run.theta, axis=1), direction))
            for wall in run.walls:
                on_cam = cam.contact(wall, run.theta, l_mm).inside_mm >= 0
                # A direction of travel needs a row on either side.
                on_cam[[0, -1]] = False
                left = centre + cam.handedness * wall.side * run.tool_radius_mm * normal
                found.append(project(cam, left[:, on_cam]).deviation_mm)
    every = np.concatenate(found)
    return float(np.fmin.reduce(every)), float(np.fmax.reduce(every))


def ends_are_clear(cam: Mechanism, path: ToolPath) -> bool:
    """Whether every pass starts and ends with the working length of its tool beyond an end face."""
    for run in path:
        origin, direction = (vector[2, [0, -1]] for vector in run.tool_axis(cam))
        nearest = np.min([np.abs(origin + l_mm * direction) for l_mm in cam.roller.span_mm], axis=0)
        if np.any(nearest - run.tool_radius_mm * np.sqrt(1 - direction**2) <= cam.width_mm / 2):
            return False
    return True
