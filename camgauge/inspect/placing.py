"""All the points in the cam frame: sorted from a rough pose, then moved to the least-squares one."""

from dataclasses import dataclass, replace

import numpy as np

from camgauge.arrays import Floats, Mask
from camgauge.cam.chunks import in_chunks
from camgauge.cam.mechanism import Mechanism
from camgauge.cam.projection import Feet, project, project_again
from camgauge.cam.vectors import length
from camgauge.inspect.pose import Cloud, Freedoms, apply, from_twist, response
from camgauge.inspect.sorting import Sorting, sort_points
from camgauge.units import MICROMETRE

# After a move of 10 um, first order gives the deviations to 0.003 um, which spares a scan a second projection.
_FIRST_ORDER_MM, _FIRST_ORDER_FOR_FEW_MM = 10 * MICROMETRE, 0.01 * MICROMETRE
_FEW = 100_000


@dataclass(frozen=True)
class Placed:
    cam_from_file: Floats
    cloud: Cloud
    feet: Feet
    sorting: Sorting


def place(cam: Mechanism, cloud: Cloud, pose: Floats, freedoms: Freedoms) -> Placed:
    cloud = cloud.moved(pose)
    feet = project(cam, cloud.points_mm, cloud.ball_radius_mm)
    sorting = sort_points(cam, feet)
    # A relief is cut roughly, and must not move the frame in which the working flanks are judged.
    working = sorting.used & np.equal(cam.departures.relief_mm(feet.wall, feet.theta), 0)
    enough_mm = _FIRST_ORDER_FOR_FEW_MM if len(cloud) < _FEW else _FIRST_ORDER_MM
    for _ in range(4 if freedoms and sorting.patches else 0):
        twist = _least_squares_step(cloud.points_mm, feet, working, freedoms)
        pose = from_twist(twist) @ pose
        _move(cloud.points_mm, feet, twist)
        if length(twist[:3]) * cam.radii_mm[1] + length(twist[3:]) < enough_mm:
            break
        project_again(cam, cloud.points_mm, cloud.ball_radius_mm, feet)
    if cam.motion.returns:
        # The move may have taken a point across the end of the turn.
        patches = (
            replace(patch, points=patch.points[np.argsort(feet.theta[patch.points])]) for patch in sorting.patches
        )
        sorting = replace(sorting, patches=tuple(patches))
    return Placed(pose, cloud, feet, sorting)


def _least_squares_step(points_mm: Floats, feet: Feet, accepted: Mask, freedoms: Freedoms) -> Floats:
    def products(chunk: slice) -> Floats:
        columns = response(points_mm[:, chunk], feet.normal[:, chunk])[list(freedoms)]
        rows = np.vstack([columns, feet.deviation_mm[chunk]]) * accepted[chunk]
        return rows[:-1] @ rows.T

    equations = np.sum(in_chunks(products, len(accepted)), axis=0)
    twist = np.zeros(6)
    twist[list(freedoms)] = -np.linalg.lstsq(equations[:, :-1], equations[:, -1])[0]
    return twist


def _move(points_mm: Floats, feet: Feet, twist: Floats) -> None:
    """Move the points in place, and their deviations to first order."""
    motion = from_twist(twist)

    def move(chunk: slice) -> None:
        moved = apply(motion, points_mm[:, chunk])
        feet.deviation_mm[chunk] -= ((moved - points_mm[:, chunk]) * feet.normal[:, chunk]).sum(axis=0)
        points_mm[:, chunk] = moved

    in_chunks(move, points_mm.shape[1])
