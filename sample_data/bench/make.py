"""Makes the simulated log in this folder. From the project's root: python -m sample_data.bench.make

The unit holds the cam of good.csv, as its inspection finds it. The rig adds stop errors, a wave that the cam
does not explain, lost motion and noise.
"""

from pathlib import Path

import numpy as np

import camgauge
from tests.bench.rig import Unit, turns, waves, write

HERE = Path(__file__).parent
STOPS_ARCSEC = (0, 6, 9, 4, -3, -8, -10, -5)


def main():
    design = camgauge.load_design(HERE.parent / "design.toml")
    cam = camgauge.inspect_cam(design, camgauge.read_points(HERE.parent / "good.csv", probe_radius_mm=1.5)).transmission
    bearing = waves((1, 2.0, 140))
    unit = Unit(
        cam_error=lambda deg: np.interp(deg, cam.cam_deg, cam.error_arcsec, period=360) + bearing(deg),
        stops=STOPS_ARCSEC,
    )
    there = turns(16.2, step=1.0, start=171)
    log = unit.log(np.concatenate([there, there[-2::-1][: 8 * 360]]), noise=0.5, lost=4, wrap=True)
    write(HERE / "log.csv", log, "# SIMULATED by make.py: no measurement.\ninput_deg,output_deg")


if __name__ == "__main__":
    main()
