"""The functions that programs call. The command is a thin layer over these."""

import datetime
from os import PathLike

import numpy as np
from numpy.typing import ArrayLike

from camgauge.cam.design import Design
from camgauge.errors import DesignError, FitError, OptionError, PointsError
from camgauge.importers import Measurement
from camgauge.importers.toml_file import read_toml
from camgauge.inspect import pipeline
from camgauge.inspect.pose import Cloud
from camgauge.inspect.settings import Align, Method, Settings
from camgauge.reports.result import Result
from camgauge.reports.summarise import Labels, summarise
from camgauge.reports.table import transmission_of

# A kilometre: no CMM reaches so far, and squares of it stay well inside floating point.
_FURTHEST_MM = 1e6


def load_design(path: str | PathLike[str]) -> Design:
    """Read and check a design file. Raises `DesignError`."""
    return read_toml(path, Design, DesignError)


def from_array(points_mm: ArrayLike, *, probe_radius_mm: float = 0.0) -> Measurement:
    """A measurement from points (n, 3) that a program already holds."""
    try:
        points = np.array(points_mm, dtype=float)
    except (TypeError, ValueError):
        raise PointsError("The points are not a table of numbers.", "Give one row of x, y, z a point.") from None
    if points.ndim != 2 or points.shape[1] != 3:
        raise PointsError(f"The points have the shape {points.shape}.", "Give one row of x, y, z a point.")
    if not 0 <= probe_radius_mm < np.inf:
        raise OptionError(f"A probe ball cannot have the radius {probe_radius_mm}.", "Give it in millimetres.")
    return Measurement(points, np.broadcast_to(float(probe_radius_mm), len(points)))


def inspect_cam(
    design: Design,
    measurement: Measurement,
    *,
    align: Align = "axis",
    flip: bool = False,
    method: Method = "deviation",
    control_points: int | None = None,
    serial: str | None = None,
    vendor: str | None = None,
    date: datetime.date | None = None,
    operator: str | None = None,
) -> Result:
    """Find the motion that the measured cam will give, and grade it.

    The options are those of `camgauge inspect`. A bad cam gives a result; input that cannot be used
    raises an `InputError`.
    """
    settings = Settings(align, flip, method, control_points)
    files = ", ".join(source.name for source in measurement.sources)
    try:
        inspection = pipeline.run(design, _cloud_of(measurement, design), settings)
    except (FitError, PointsError, OptionError) as error:
        raise error.in_file(files) from None
    summary = summarise(inspection, design, measurement, settings, Labels(serial, vendor, date, operator))
    return Result(summary, transmission_of(inspection), inspection)


def _cloud_of(measurement: Measurement, design: Design) -> Cloud:
    points, balls = measurement.points_mm, measurement.ball_radius_mm
    if not -_FURTHEST_MM < points.min(initial=0) <= points.max(initial=0) < _FURTHEST_MM:
        row = int(np.argmin(np.all(np.abs(points) < _FURTHEST_MM, axis=1)))
        cause = f"{points[row].tolist()} is NaN, or further away than any CMM reaches."
        raise PointsError(cause, "Remove the point or measure it again.", place=f"point {row + 1}")
    largest = balls.max(initial=0)
    if np.isnan(largest):
        raise OptionError("The points are ball centres, but no radius is stated.", "Give it with --probe-radius.")
    if largest >= design.turret.roller_radius_mm:
        raise OptionError(
            f"A ball of radius {largest:g} mm does not enter the groove of a roller of radius "
            f"{design.turret.roller_radius_mm:g} mm.",
            "Give --probe-radius as a radius, in millimetres.",
        )
    return Cloud(points.T, balls)
