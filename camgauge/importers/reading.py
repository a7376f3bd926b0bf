"""From paths to one Measurement."""

import hashlib
import re
from collections.abc import Sequence
from os import PathLike
from pathlib import Path

import numpy as np

from camgauge.arrays import Floats
from camgauge.errors import OptionError, PointsError
from camgauge.importers.decoding import decode
from camgauge.importers.measurement import Measurement, Source

MM_PER_UNIT = {"mm": 1.0, "inch": 25.4, "in": 25.4, "um": 0.001}


def read_points(
    paths: str | PathLike[str] | Sequence[str | PathLike[str]],
    *,
    units: str | None = None,
    probe_radius_mm: float | None = None,
    format: str | None = None,
    columns: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
) -> Measurement:
    """Read one file of points, or several that share a frame."""
    if format not in (None, "table") or columns or sheet:
        raise OptionError("Only plain x, y, z tables are read.", "Leave out the format, columns and sheet.")
    unit = (units or "mm").lower()
    if unit not in MM_PER_UNIT:
        raise OptionError(f"{units!r} is not a unit of length.", "Give mm, inch or um.")
    clouds, sources = [], []
    for path in [Path(paths)] if isinstance(paths, str | PathLike) else map(Path, paths):
        try:
            data = path.read_bytes()
        except OSError as error:
            raise PointsError(
                f"The file cannot be opened: {error.strerror}.", "Check its path.", str(path)
            ) from None
        text, found = decode(data, encoding)
        points = _plain_table(text, path.name) * MM_PER_UNIT[unit]
        clouds.append(points)
        sources.append(Source(path.name, hashlib.sha256(data).hexdigest(), "table", len(points), unit, found))
    points = np.concatenate(clouds)
    return Measurement(points, np.broadcast_to(probe_radius_mm or 0.0, len(points)), tuple(sources))


def _plain_table(text: str, name: str) -> Floats:
    rows = []
    for number, line in enumerate(text.splitlines(), 1):
        cells = re.split(r"[,\s]+", line.strip())
        if cells == [""] or [cell[:1].lower() for cell in cells] == ["x", "y", "z"]:
            continue
        try:
            row = [float(cell) for cell in cells]
        except ValueError:
            row = []
        if len(row) != 3 or not np.isfinite(row).all():
            raise PointsError("The row is not three numbers.", "Mend the row.", name, f"line {number}")
        rows.append(row)
    if not rows:
        raise PointsError("The file holds no points.", "Export the measured points again.", name)
    return np.array(rows)
