"""One simulated measurement, repeated with new noise, against its truth."""

from dataclasses import dataclass
from unittest.mock import patch

import numpy as np

from camgauge.cam.design import mechanism_of
from camgauge.inspect import pipeline
from camgauge.inspect.lab import Lab
from camgauge.inspect.pose import Cloud
from camgauge.inspect.settings import Settings
from camgauge.simulate.machine import Bump, Machine, Wave
from camgauge.simulate.scanner import Scanner
from tests.cams import ONE_TRACK, SIX_TRACKS, WAVY, measure, published
from tests.kinds import TYPES, design_of

CAMS = {
    "perfect": Machine(),
    "wavy": WAVY,
    "dented": Machine(waves=(Wave(1, 6),), bumps=(Bump(200, 5, -14),)),
}
LAYOUTS = ("one track", "six tracks", "scan")
NOISES = ("white", "correlated")
CORRELATION_MM = 5.0
SCANNED = 12_000


@dataclass
class Runs:
    """Of indexing accuracy, dwell accuracy, profile, least play and most play: (runs, 5)."""

    misses: np.ndarray
    doubts: np.ndarray
    alarms: np.ndarray


def _design(layout):
    """A layout may also be a type of cam, on its usual tracks."""
    return design_of(layout) if layout in TYPES else published()


def _points(layout, machine, noise, seed):
    design, noise_um = _design(layout), 1.0 if noise else 0.0
    if layout != "scan":
        tracks = {"one track": ONE_TRACK, "six tracks": SIX_TRACKS}.get(layout, {})
        correlation_mm = CORRELATION_MM if noise == "correlated" else 0.0
        step_deg = 1.0 if noise else 0.25
        return measure(
            design, machine, noise_um=noise_um, correlation_mm=correlation_mm, step_deg=step_deg, seed=seed, **tracks
        )
    cam = mechanism_of(design)
    if noise != "correlated":
        return Scanner(SCANNED if noise else 4 * SCANNED, noise_um=2 * noise_um, seed=seed).measure(cam, machine)
    # A scanning CMM's passes, too many to be taken for tracks.
    return measure(design, machine, tracks_mm=tuple(np.linspace(86, 116, 21)), correlation_mm=CORRELATION_MM, seed=seed)


def _inspect(design, points, lab):
    # The search for the frame takes most of the time and adds nothing here; the least-squares fit after it stays.
    with patch.object(pipeline, "find_frame", return_value=(np.eye(4), [])):
        return pipeline.run(design, Cloud(points.T, np.zeros(len(points))), Settings(), lab=lab)


def _five(figures, design):
    unit = design.travel.fine_name
    names = f"indexing_accuracy_{unit}", f"dwell_accuracy_{unit}", "profile_um", "least_play_arcsec", "most_play_arcsec"
    return [getattr(figures, name) for name in names]


def repeat(layout, noise, cam, runs):
    design = _design(layout)
    scanning = {"scanning_noise_um": 1.0, "scanning_correlation_mm": CORRELATION_MM}
    lab = Lab(cmm=scanning) if noise == "correlated" else None
    exact = _points(layout, CAMS[cam], None, 0)
    if (layout, noise) == ("scan", "correlated"):
        exact = measure(published(), CAMS[cam], tracks_mm=tuple(np.linspace(86, 116, 21)), noise_um=0, step_deg=0.25)
    truth = np.array(_five(_inspect(design, exact, None).figures, design)).round(2)
    inspections = (_inspect(design, _points(layout, CAMS[cam], noise, seed), lab) for seed in range(runs))
    found = [(each.figures, each.uncertainty.figures, each.findings) for each in inspections]
    return Runs(
        misses=np.array([_five(figures, design) for figures, _, _ in found]) - truth,
        doubts=np.array([_five(doubts, design) for _, doubts, _ in found]),
        alarms=np.array([any(finding.found for finding in findings) for _, _, findings in found]),
    )
