"""Simulated points as a file that says what it is."""

from pathlib import Path

import numpy as np

from camgauge.simulate.cmm import Probed


def write_points(path: Path, probed: Probed, made_by: str) -> None:
    headings, columns, formats = ["x_mm,y_mm,z_mm"], [probed.points_mm], ["%.6f"] * 3
    if probed.vectors is not None:
        headings, columns, formats = [*headings, "i,j,k"], [*columns, probed.vectors], formats * 2
    if probed.stylus is not None:
        headings, columns, formats = [*headings, "stylus"], [*columns, probed.stylus[:, None] + 1.0], [*formats, "%d"]
    title = f"# Simulated points, not a measurement.\n# {' '.join(made_by.split())}\n{','.join(headings)}"
    with path.open("w", encoding="utf-8", errors="backslashreplace", newline="\n") as file:
        np.savetxt(file, np.hstack(columns), fmt=formats, delimiter=",", header=title, comments="")
