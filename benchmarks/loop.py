"""How well causes are found, and how much of a cam's error one correction removes. All of it is simulated."""

import tempfile
from dataclasses import replace
from pathlib import Path

import numpy as np

from camgauge.cam.design import mechanism_of
from camgauge.reports.correction_folder import Request, write_correction
from camgauge.reports.correction_inputs import load_inspected
from camgauge.reports.program_folder import Post
from tests.cams import SIX_TRACKS, inspect, published, random_design
from tests.nc.shop import WORN, Cut, wave
from tests.reference import Cam

CAUSES_RUNS, LOOP_RUNS, DESIGNS = 100, 10, 10
ASKEW = replace(WORN, scale=1e-4, cross_um=20)


def causes():
    design = published()
    tracks = Cam(design).tracks(SIX_TRACKS["tracks_mm"])
    truth = {"centre_distance_um": 25, "tool_radius_um": -8, "runout_um": np.hypot(6, 4)}
    found = []
    for seed in range(CAUSES_RUNS):
        faults = replace(ASKEW, swing_arcsec=wave(1 + seed % 10, phase=seed))
        told = inspect(design, Cut(design, faults).probe(tracks, seed=seed)).summary.causes
        found.append(
            [(getattr(told, name).value - true, getattr(told, name).uncertainty) for name, true in truth.items()]
        )
    print("cause               rms error  worst  mean uncertainty  holds the truth (um)")
    for name, (error, uncertainty) in zip(truth, np.transpose(found, (1, 2, 0)), strict=True):
        figures = np.sqrt(np.mean(error**2)), np.abs(error).max(), uncertainty.mean()
        print(
            f"{name:<20}", *(f"{figure:8.2f}" for figure in figures), f"{np.mean(np.abs(error) <= uncertainty):12.1%}"
        )


def removed(design, faults, radii_mm, seed):
    """The share of the worst deviation, anywhere on the walls, that one correction removes."""
    first = Cut(design, faults)
    with tempfile.TemporaryDirectory() as scratch:
        result, out = Path(scratch, "result"), Path(scratch, "out")
        inspect(design, first.probe(Cam(design).tracks(radii_mm), seed=seed)).save(result, report=False)
        request = Request(gain=1, cap_um=100, without=(), cut_with=None, tool_radius_mm=None)
        write_correction(load_inspected([result], False), request, Post.load(None), out, report=False)
        return 1 - Cut(design, faults, out / "toolpath.csv").worst_um() / first.worst_um()


def loop():
    def show(label, shares):
        print(f"{label:<44} median {np.median(shares):.1%}, least {min(shares):.1%}")

    for label, faults in (("example cam", WORN), ("with a swing scale error and a cross offset", ASKEW)):
        waves = (replace(faults, swing_arcsec=wave(1 + seed, phase=seed)) for seed in range(LOOP_RUNS))
        show(label, [removed(published(), each, SIX_TRACKS["tracks_mm"], seed) for seed, each in enumerate(waves)])
    designs = [random_design(seed) for seed in range(DESIGNS)]
    show("the same on random designs", [removed(d, ASKEW, mechanism_of(d).spread_tracks_mm(3), 0) for d in designs])


if __name__ == "__main__":
    loop()
    causes()
