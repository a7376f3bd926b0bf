"""The whole inspection: align, sort onto flanks, fit, solve contact, summarise."""

from dataclasses import dataclass

import numpy as np

from camgauge.arrays import Floats
from camgauge.cam.design import Design, mechanism_of
from camgauge.cam.mechanism import Mechanism
from camgauge.cam.projection import Feet, project
from camgauge.errors import FitError
from camgauge.inspect import contact
from camgauge.inspect.alignment import find_frame
from camgauge.inspect.figures import Figures, figures_of
from camgauge.inspect.fitting import Fit, fit_track
from camgauge.inspect.lines import STEP
from camgauge.inspect.pose import FREEDOMS, Cloud, Freedoms, from_twist
from camgauge.inspect.registration import least_squares_step
from camgauge.inspect.settings import PUBLISHED_CONTROL_POINTS, Settings
from camgauge.inspect.sorting import Sorting, sort_points
from camgauge.inspect.transmission import Curves, Flanks


@dataclass(frozen=True)
class Inspection:
    cam: Mechanism
    cam_from_file: Floats
    cloud: Cloud  # in the cam frame
    feet: Feet
    sorting: Sorting
    fits: tuple[Fit, ...]
    flanks: Flanks
    curves: Curves
    tilt: Floats
    figures: Figures
    figures_with_lone_points: Figures  # if each were metal, and the roller met its full height
    warnings: tuple[str, ...]


def run(design: Design, cloud: Cloud, settings: Settings) -> Inspection:
    cam = mechanism_of(design)
    rough_pose, warnings = find_frame(design, cam, cloud, settings)
    pose, placed, feet, sorting = _place(cam, cloud, rough_pose, FREEDOMS[settings.align])

    fits = [fit_track(cam, patch, feet) for patch in sorting.patches]
    if settings.method == "coordinates":
        from camgauge.inspect.coordinates import through_coordinates

        count = settings.control_points or PUBLISHED_CONTROL_POINTS
        fits = [through_coordinates(cam, fit, feet, count) for fit in fits]
    lines = [line for fit in fits for line in fit.lines]
    if not lines:
        raise _too_sparse()

    flanks = Flanks(cam, lines)
    leads = np.concatenate([contact.lead(cam, line) for line in lines])
    deviation = np.concatenate([line.deviation_mm for line in lines])
    curves = flanks.curves(leads)

    lone = _lone_heights(fits, feet)
    # A roller rides over a burr, but bridges a pore.
    curves_with_lone = flanks.curves(leads + np.maximum(lone, 0) / flanks.lever_mm)
    return Inspection(
        cam=cam,
        cam_from_file=pose,
        cloud=placed,
        feet=feet,
        sorting=sorting,
        fits=tuple(fits),
        flanks=flanks,
        curves=curves,
        tilt=flanks.tilt(deviation),
        figures=figures_of(flanks, curves, deviation),
        figures_with_lone_points=figures_of(flanks, curves_with_lone, deviation + lone),
        warnings=tuple(warnings),
    )


def _place(cam: Mechanism, cloud: Cloud, pose: Floats, freedoms: Freedoms) -> tuple[Floats, Cloud, Feet, Sorting]:
    """Sort the points from a rough pose, then fit the pose to the accepted ones by least squares."""
    placed = cloud.moved(pose)
    feet = project(cam, placed.points_mm, placed.ball_radius_mm)
    sorting = sort_points(cam, feet)
    if not sorting.patches:
        raise _too_sparse()
    for _ in range(3 if freedoms else 0):
        pose = from_twist(least_squares_step(placed.points_mm, feet, sorting.used, freedoms)) @ pose
        placed = cloud.moved(pose)
        feet = project(cam, placed.points_mm, placed.ball_radius_mm)
    return pose, placed, feet, sorting


def _too_sparse() -> FitError:
    return FitError(
        "Too few points: they fit the design, but lie too far apart to follow a flank.",
        "Probe tracks at fixed radii, with a point to every degree or two.",
    )


def _lone_heights(fits: list[Fit], feet: Feet) -> Floats:
    """At each sample of the lines, the height of a lone point that was left out there."""
    heights = []
    for fit in fits:
        lone = fit.patch.lone
        steps = np.rint(feet.theta[lone] / STEP).astype(np.intp)
        for line in fit.lines:
            height = np.zeros(len(line.steps))
            here = (steps >= line.steps[0] - 8) & (steps <= line.steps[-1] + 8)
            probed = np.flatnonzero(line.probed)
            at = np.clip(steps[here] - line.steps[0], probed[0], probed[-1])
            height[at] = feet.deviation_mm[lone[here]] - line.deviation_mm[at]
            heights.append(height)
    return np.concatenate(heights)
