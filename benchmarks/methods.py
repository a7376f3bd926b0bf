"""The two methods' errors side by side, and the cost of the whole command on 3,000 points."""

import tempfile
from pathlib import Path

import numpy as np

from benchmarks.process import CAMGAUGE, cost
from tests import reference
from tests.cams import PUBLISHED_TOML, inspect, measure, published, rms

RUNS = 20


def errors():
    """One track of 360 points from the independent model, against its brute-force motion."""
    design = published()
    cam = reference.Cam(design, lambda theta, side: 0.008 * np.sin(2 * theta + 1) + 0.006 * np.sin(7 * theta))
    (track,) = cam.tracks([97.0], sides=[1])
    track.theta = track.theta[10:370]
    points, truth = cam.probe([track]), cam.sides_arcsec([track])[0]
    print("noise  method        rms  worst  indexing accuracy off by (arcsec; means of the runs)")
    for noise_um in (0, 1, 3):
        for method in ("deviation", "coordinates"):
            rows = []
            for seed in range(RUNS if noise_um else 1):
                noisy = points + np.random.default_rng(seed).normal(size=points.shape) * noise_um / 1000
                found = inspect(design, noisy, align="none", method=method).transmission.drive_arcsec[::4]
                rows.append((rms(found - truth), np.abs(found - truth).max(), abs(np.ptp(found) - np.ptp(truth)) / 2))
            print(f"{noise_um} um   {method:<12}", *(f"{value:5.2f}" for value in np.mean(rows, axis=0)))


def whole_command():
    with tempfile.TemporaryDirectory() as scratch:
        design, points = Path(scratch, "design.toml"), Path(scratch, "points.csv")
        design.write_text(PUBLISHED_TOML, encoding="utf-8")
        np.savetxt(points, measure(published(), tracks_mm=(91, 95, 99, 103), turn_deg=50)[:3000], "%.4f", ",")
        command = [*CAMGAUGE, "inspect", design, points, "--out", Path(scratch, "out")]
        for label, options in (("without the report", ["--no-report"]), ("with the report", [])):
            spent = cost(command + options)
            print(f"3,000 points {label}: {spent.seconds:.2f} s, {spent.megabytes:.0f} MB")


if __name__ == "__main__":
    whole_command()
    errors()
