"""The whole inspection: align, sort onto flanks, fit, solve contact, summarise."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from camgauge.arrays import Floats
from camgauge.cam.design import Design, mechanism_of
from camgauge.cam.mechanism import Mechanism
from camgauge.cam.projection import Feet
from camgauge.errors import FitError
from camgauge.inspect import contact
from camgauge.inspect.alignment import find_frame
from camgauge.inspect.datum import Cylinder
from camgauge.inspect.figures import Figures, datum_errors, figures_of
from camgauge.inspect.fitting import Fit, fit_track, lone_heights_mm
from camgauge.inspect.placing import place
from camgauge.inspect.pose import FREEDOMS, Cloud
from camgauge.inspect.settings import PUBLISHED_CONTROL_POINTS, Settings
from camgauge.inspect.sorting import Patch, Sorting
from camgauge.inspect.surface import fit_surface
from camgauge.inspect.transmission import Curves, Flanks

Progress = Callable[[str], object]


def quietly(stage: str) -> None:
    """Progress that nobody watches."""


@dataclass(frozen=True)
class Inspection:
    cam: Mechanism
    cam_from_file: Floats
    datum: Cylinder | None
    cloud: Cloud  # in the cam frame
    feet: Feet
    sorting: Sorting
    fits: tuple[Fit, ...]
    flanks: Flanks
    leads: Floats  # at the samples of `flanks`
    deviation_mm: Floats  # of the fits, at the same samples
    curves: Curves
    figures: Figures
    figures_with_lone_points: Figures  # if each were metal, and the roller met its full height
    warnings: tuple[str, ...]


def run(
    design: Design, cloud: Cloud, settings: Settings, datum: Cylinder | None = None, progress: Progress = quietly
) -> Inspection:
    cam = mechanism_of(design)
    progress("Finding the cam's frame")
    rough_pose, warnings = find_frame(design, cam, cloud, settings, datum)
    progress(f"Placing {len(cloud):,} points on the flanks")
    placed = place(cam, cloud, rough_pose, FREEDOMS[settings.align])

    progress("Fitting the flanks")
    fits = [_fit(cam, patch, placed.feet, settings) for patch in placed.sorting.patches]
    lines = [line for fit in fits for line in fit.lines]
    if not lines:
        raise FitError(
            "Too few points: they fit the design, but lie too far apart to follow a flank.",
            "Probe tracks at fixed radii, with a point to every degree or two.",
        )

    progress("Solving the rollers' contact")
    flanks = Flanks(cam, lines)
    leads = np.concatenate([contact.lead(cam, line) for line in lines])
    deviation = np.concatenate([line.deviation_mm for line in lines])
    curves = flanks.curves(leads)

    off_datums = datum_errors(design, placed.cam_from_file, settings)
    lone = np.concatenate([lone_heights_mm(fit, line, placed.feet) for fit in fits for line in fit.lines])
    # A roller rides over a burr, but bridges a pore.
    curves_with_lone = flanks.curves(leads + np.maximum(lone, 0) / flanks.lever_mm)
    return Inspection(
        cam=cam,
        cam_from_file=placed.cam_from_file,
        datum=datum,
        cloud=placed.cloud,
        feet=placed.feet,
        sorting=placed.sorting,
        fits=tuple(fits),
        flanks=flanks,
        leads=leads,
        deviation_mm=deviation,
        curves=curves,
        figures=figures_of(flanks, curves, deviation, off_datums),
        figures_with_lone_points=figures_of(flanks, curves_with_lone, deviation + lone, off_datums),
        warnings=tuple(warnings),
    )


def _fit(cam: Mechanism, patch: Patch, feet: Feet, settings: Settings) -> Fit:
    if settings.method == "deviation":
        return (fit_surface if patch.scanned else fit_track)(cam, patch, feet)
    if patch.scanned:
        cause = f"--method coordinates needs tracks, and the points on the {cam.name_of(patch.wall)} are scattered."
        raise FitError(cause, "Use --method deviation.")
    from camgauge.inspect.coordinates import through_coordinates

    count = settings.control_points or PUBLISHED_CONTROL_POINTS
    return through_coordinates(cam, fit_track(cam, patch, feet), feet, count)
