"""Simulated points as a file that says what it is."""

from pathlib import Path

import numpy as np

from camgauge.arrays import Floats


def write_points(path: Path, points_mm: Floats, made_by: str) -> None:
    title = f"# Simulated points, not a measurement.\n# {' '.join(made_by.split())}\nx_mm,y_mm,z_mm"
    with path.open("w", encoding="utf-8", errors="backslashreplace", newline="\n") as file:
        np.savetxt(file, points_mm, fmt="%.6f", delimiter=",", header=title, comments="")
