"""The whole inspection: align, sort onto flanks, fit, solve contact, summarise."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from camgauge.arrays import Floats
from camgauge.cam.design import Design, mechanism_of
from camgauge.cam.mechanism import Mechanism
from camgauge.cam.projection import Feet
from camgauge.cam.undercut import refuse_undercut
from camgauge.errors import FitError
from camgauge.inspect import contact
from camgauge.inspect.alignment import find_frame
from camgauge.inspect.datum import Cylinder
from camgauge.inspect.figures import Figures, datum_errors, figures_of
from camgauge.inspect.fitting import Fit, fit_track, lone_heights_mm
from camgauge.inspect.influences import influences
from camgauge.inspect.lab import Lab
from camgauge.inspect.noise import SharedNoise, shared_noise
from camgauge.inspect.placing import Placed, place
from camgauge.inspect.pose import Cloud, Freedoms, freedoms_of, from_twist
from camgauge.inspect.repeats import Repeats, find_repeats
from camgauge.inspect.settings import PUBLISHED_CONTROL_POINTS, Settings
from camgauge.inspect.sorting import Sorting
from camgauge.inspect.soundness import Finding, check_drift, check_residuals, check_tracks
from camgauge.inspect.surface import fit_surface
from camgauge.inspect.transmission import Curves, Flanks
from camgauge.inspect.trials import Chain
from camgauge.inspect.uncertainty import Uncertainty, uncertainty_of

Progress = Callable[[str], object]


def quietly(stage: str) -> None:
    """Progress that nobody watches."""


@dataclass(frozen=True)
class Inspection:
    cam: Mechanism
    cam_from_file: Floats
    freedoms: Freedoms  # that the alignment took out of the points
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
    shared_noise: SharedNoise
    uncertainty: Uncertainty
    findings: tuple[Finding, ...]
    warnings: tuple[str, ...]


def run(
    design: Design,
    cloud: Cloud,
    settings: Settings,
    datum: Cylinder | None = None,
    lab: Lab | None = None,
    progress: Progress = quietly,
) -> Inspection:
    cam = mechanism_of(design)
    refuse_undercut(cam)
    progress("Finding the cam's frame")
    rough_pose, warnings = find_frame(design, cam, cloud, settings, datum)
    freedoms = freedoms_of(cam, cloud, settings.align)
    progress(f"Placing {len(cloud):,} points on the flanks")
    placed = place(cam, cloud, rough_pose, freedoms)
    pose, feet = placed.cam_from_file, placed.feet

    progress("Fitting the flanks")
    fits, repeats, shared = _fit_all(cam, placed, settings, lab)
    lines = [line for fit in fits for line in fit.lines]

    progress("Solving the rollers' contact")
    flanks = Flanks(cam, lines)
    leads = np.concatenate([contact.lead(cam, line) for line in lines])
    deviation = np.concatenate([line.deviation_mm for line in lines])
    curves, off_datums = flanks.curves(leads), datum_errors(design, pose, settings)
    # A roller rides over a burr, but bridges a pore.
    lone = np.concatenate([lone_heights_mm(fit, line, feet) for fit in fits for line in fit.lines])
    curves_with_lone = flanks.curves(leads + np.maximum(lone, 0) / flanks.lever_mm)

    progress("Finding the uncertainty")
    chain = Chain(cam, fits, freedoms)
    trials = chain.probe_again(shared, np.random.default_rng(0))
    drift = check_drift(fits, repeats, shared)
    uncertainty = uncertainty_of(
        chain,
        trials,
        flanks,
        leads,
        deviation,
        lambda twists: datum_errors(design, from_twist(twists.T) @ pose, settings),
        influences(lab, datum, pose, drift.size_mm if drift.found else 0.0),
    )
    return Inspection(
        cam=cam,
        cam_from_file=pose,
        freedoms=freedoms,
        datum=datum,
        cloud=placed.cloud,
        feet=feet,
        sorting=placed.sorting,
        fits=tuple(fits),
        flanks=flanks,
        leads=leads,
        deviation_mm=deviation,
        curves=curves,
        figures=figures_of(flanks, curves, deviation, off_datums),
        figures_with_lone_points=figures_of(flanks, curves_with_lone, deviation + lone, off_datums),
        shared_noise=shared,
        uncertainty=uncertainty,
        findings=(*check_residuals(fits, trials, shared), check_tracks(fits, trials), drift),
        warnings=tuple(warnings),
    )


def _fit_all(
    cam: Mechanism, placed: Placed, settings: Settings, lab: Lab | None
) -> tuple[list[Fit], list[Repeats], SharedNoise]:
    """Each patch that can be followed for some way, with its repeated points; and the noise that they share."""
    patches, feet = placed.sorting.patches, placed.feet
    repeats = [find_repeats(patch, feet) for patch in patches]
    shared = shared_noise(lab, repeats)
    fits = [
        fit_surface(cam, patch, feet, shared) if patch.scanned else fit_track(cam, patch, feet, again, shared)
        for patch, again in zip(patches, repeats, strict=True)
    ]
    if settings.method == "coordinates":
        from camgauge.inspect.coordinates import through_coordinates

        count = settings.control_points or PUBLISHED_CONTROL_POINTS
        fits = [through_coordinates(cam, fit, feet, count) for fit in fits]
    if not any(fit.lines for fit in fits):
        raise FitError(
            "Too few points: they fit the design, but lie too far apart to follow a flank.",
            "Probe tracks at fixed radii, with a point to every degree or two.",
        )
    followed = [k for k, fit in enumerate(fits) if fit.lines]
    return [fits[k] for k in followed], [repeats[k] for k in followed], shared
