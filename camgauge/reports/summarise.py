"""An inspection, put into the figures and words that are stored."""

import datetime
from dataclasses import asdict, dataclass

import numpy as np

from camgauge.cam.design import Design
from camgauge.importers import Measurement
from camgauge.inspect.datum import Cylinder
from camgauge.inspect.fitting import Fit
from camgauge.inspect.pipeline import Inspection
from camgauge.inspect.pose import apply
from camgauge.inspect.settings import Settings
from camgauge.inspect.sorting import Status
from camgauge.reports.causes import causes_of
from camgauge.reports.coverage import LARGEST_GAP_DEG, coverage_of
from camgauge.reports.grading import checks_of, grade_of, number, verdict_of
from camgauge.reports.remarks import notes_of, warnings_of
from camgauge.reports.summary import Alignment, DatumAxis, Deviations, Play, PointCounts, Summary, Track
from camgauge.reports.table import Transmission
from camgauge.units import MICROMETRE
from camgauge.version import __version__


@dataclass(frozen=True)
class Labels:
    """What the user says of the part. None of it changes a figure."""

    serial: str | None
    vendor: str | None
    date: datetime.date | None
    operator: str | None


def summarise(
    inspection: Inspection,
    table: Transmission,
    design: Design,
    measurement: Measurement,
    settings: Settings,
    labels: Labels,
    datum: Measurement | None,
) -> Summary:
    figures, coverage = inspection.figures, coverage_of(inspection)
    checks = checks_of(design, figures, coverage)
    accuracy = _rounded(figures.indexing_accuracy_arcsec)
    least, most = number(figures.least_play_arcsec), number(figures.most_play_arcsec)
    deviation_um = inspection.feet.deviation_mm[inspection.sorting.used] / MICROMETRE
    balls = measurement.ball_radius_mm
    counts = np.bincount(inspection.sorting.status, minlength=len(Status))
    summary = Summary(
        version=__version__,
        **asdict(labels),
        verdict=verdict_of(checks),
        grade=grade_of(design, accuracy) if coverage.gap_deg <= LARGEST_GAP_DEG else None,
        indexing_accuracy_arcsec=accuracy,
        dwell_accuracy_arcsec=number(figures.dwell_accuracy_arcsec),
        profile_um=_rounded(figures.profile_um),
        play_arcsec=None if least is None or most is None else Play(min=least, max=most),
        tilt_um_per_mm=number(np.fmax.reduce(np.abs(table.tilt_um_per_mm))),
        keyway_error_deg=number(figures.keyway_error_deg),
        shoulder_error_mm=number(figures.shoulder_error_mm),
        deviation_um=Deviations(
            min=_rounded(deviation_um.min()),
            max=_rounded(deviation_um.max()),
            rms=_rounded(np.sqrt(np.mean(deviation_um**2))),
        ),
        checks=checks,
        warnings=[],
        notes=[],
        causes=causes_of(inspection, settings),
        points=PointCounts(read=int(counts.sum()), **{status.name.lower(): int(counts[status]) for status in Status}),
        coverage=coverage,
        tracks=[_track(fit, inspection, settings) for fit in inspection.fits],
        alignment=_alignment(inspection, datum),
        design=design,
        settings=settings,
        probe_radius_mm=np.unique(balls[:1] if np.ptp(balls) == 0 else balls).tolist(),
        inputs=list(measurement.sources),
    )
    warnings = [*measurement.warnings, *(datum.warnings if datum else ()), *warnings_of(summary, inspection)]
    return summary.model_copy(update={"warnings": warnings, "notes": list(notes_of(summary))})


def _rounded(value: object) -> float:
    return round(float(np.asarray(value)), 4) + 0.0


def _track(fit: Fit, inspection: Inspection, settings: Settings) -> Track:
    feet, points = inspection.feet, fit.patch.points
    first, last = (_rounded(np.degrees(end(fit.cells.theta))) for end in (np.min, np.max))
    return Track(
        wall=inspection.cam.name_of(fit.patch.wall),
        radius_mm=None if fit.patch.scanned else _rounded(np.median(feet.radius_mm[points])),
        cam_deg=(first, last),
        points=len(points),
        noise_um=_rounded(fit.spline.noise_mm / MICROMETRE),
        smoothing_deg=round(min(np.degrees(fit.spline.cutoff), 360), 1) if settings.method == "deviation" else None,
    )


def _alignment(inspection: Inspection, datum: Measurement | None) -> Alignment:
    matrix = inspection.cam_from_file
    return Alignment(
        matrix=matrix.tolist(),
        turn_deg=round(np.degrees(np.arctan2(matrix[1, 0], matrix[0, 0])), 6),
        shift_mm=round(matrix[2, 3], 6),
        datum_axis=_datum_axis(inspection, inspection.datum, datum) if inspection.datum and datum else None,
    )


def _datum_axis(inspection: Inspection, fit: Cylinder, datum: Measurement) -> DatumAxis:
    # A ball's centre lies inside a bore and outside a journal, and only a bore can be probed within the cam's width.
    z_mm = apply(inspection.cam_from_file, datum.points_mm.T)[2]
    journals = np.abs(z_mm).min() > inspection.cam.width_mm / 2
    ball_mm = float(datum.ball_radius_mm[0]) * (-1 if journals else 1)
    return DatumAxis(
        kind="journals" if journals else "bore",
        diameters_mm=[round(diameter + 2 * ball_mm, 7) for diameter in fit.diameters_mm],
        form_um=_rounded(fit.form_mm / MICROMETRE),
        points=len(z_mm),
        inputs=list(datum.sources),
    )
