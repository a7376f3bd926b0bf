"""An inspection, put into the figures and words that are stored."""

import datetime
from dataclasses import dataclass

import numpy as np

from camgauge.cam.design import Design
from camgauge.importers import Measurement
from camgauge.inspect.datum import Cylinder
from camgauge.inspect.fitting import Fit
from camgauge.inspect.harmonics import spectrum
from camgauge.inspect.lab import Lab, thermal_scale
from camgauge.inspect.pipeline import Inspection
from camgauge.inspect.pose import apply
from camgauge.inspect.settings import Settings
from camgauge.inspect.sorting import Status
from camgauge.reports.causes import causes_of
from camgauge.reports.confidence import measurement_check, uncertainty_record
from camgauge.reports.coverage import LARGEST_GAP_DEG, coverage_of
from camgauge.reports.grading import checks_of, grade_of, number, verdict_of
from camgauge.reports.remarks import notes_of, warnings_of
from camgauge.reports.summary import Alignment, DatumAxis, Deviations, Harmonic, Play, PointCounts, Summary, Track
from camgauge.reports.table import Transmission
from camgauge.units import MICROMETRE
from camgauge.version import __version__


@dataclass(frozen=True)
class Job:
    """What an inspection was given."""

    design: Design
    measurement: Measurement
    datum: Measurement | None
    settings: Settings
    lab: Lab | None
    serial: str | None
    vendor: str | None
    date: datetime.date | None
    operator: str | None


def summarise(job: Job, inspection: Inspection, table: Transmission) -> Summary:
    design, measurement, datum, settings = job.design, job.measurement, job.datum, job.settings
    figures, coverage, uncertainty = inspection.figures, coverage_of(inspection), uncertainty_record(inspection)
    checks = checks_of(design, figures, uncertainty, coverage, settings.decision_rule)
    whole_turn = coverage.gap_deg <= LARGEST_GAP_DEG
    accuracy_arcsec = number(figures.indexing_accuracy_arcsec)
    least, most = number(figures.least_play_arcsec), number(figures.most_play_arcsec)
    deviation_um = inspection.feet.deviation_mm[inspection.sorting.used] / MICROMETRE
    balls = measurement.ball_radius_mm
    counts = np.bincount(inspection.sorting.status, minlength=len(Status))
    summary = Summary(
        version=__version__,
        serial=job.serial,
        vendor=job.vendor,
        date=job.date,
        operator=job.operator,
        verdict=verdict_of(checks),
        grade=grade_of(design, accuracy_arcsec) if whole_turn and accuracy_arcsec is not None else None,
        indexing_accuracy_arcsec=accuracy_arcsec,
        dwell_accuracy_arcsec=number(figures.dwell_accuracy_arcsec),
        indexing_accuracy_um=number(figures.indexing_accuracy_um),
        dwell_accuracy_um=number(figures.dwell_accuracy_um),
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
        uncertainty=uncertainty,
        checks=checks,
        measurement_checks=[measurement_check(finding) for finding in inspection.findings],
        harmonics=_harmonics(table) if whole_turn else [],
        warnings=[],
        notes=[],
        causes=causes_of(inspection),
        points=PointCounts(read=int(counts.sum()), **{status.name.lower(): int(counts[status]) for status in Status}),
        coverage=coverage,
        tracks=[_track(fit, inspection, settings) for fit in inspection.fits],
        alignment=_alignment(inspection, datum, thermal_scale(job.lab)),
        design=design,
        settings=settings,
        lab=job.lab,
        probe_radius_mm=np.unique(balls[:1] if np.ptp(balls) == 0 else balls).tolist(),
        inputs=list(measurement.sources),
    )
    warnings = [*measurement.warnings, *(datum.warnings if datum else ()), *warnings_of(summary, inspection)]
    return summary.model_copy(update={"warnings": warnings, "notes": list(notes_of(summary, inspection))})


def _rounded(value: object) -> float:
    return round(float(np.asarray(value)), 4) + 0.0


def _harmonics(table: Transmission) -> list[Harmonic]:
    key = f"amplitude_{table.travel.fine_name}"
    return [
        Harmonic(order=order, phase_deg=round(np.degrees(phase), 1), **{key: _rounded(amplitude)})
        for order, (amplitude, phase) in enumerate(zip(*spectrum(table.error), strict=True), start=1)
    ]


def _track(fit: Fit, inspection: Inspection, settings: Settings) -> Track:
    cam, feet, points = inspection.cam, inspection.feet, fit.patch.points
    level_mm = (
        None if fit.patch.scanned else _rounded(np.median(cam.track_levels(feet.l_mm, feet.radius_mm)[0][points]))
    )
    first, last = (_rounded(np.degrees(end(fit.cells.theta))) for end in (np.min, np.max))
    return Track(
        wall=cam.name_of(fit.patch.wall),
        radius_mm=level_mm if cam.track_word == "radius" else None,
        height_mm=level_mm if cam.track_word == "height" else None,
        cam_deg=(first, last),
        points=len(points),
        noise_um=_rounded(fit.noise_mm / MICROMETRE),
        smoothing_deg=round(min(np.degrees(fit.spline.cutoff), 360), 1) if settings.method == "deviation" else None,
    )


def _alignment(inspection: Inspection, datum: Measurement | None, scale: float) -> Alignment:
    matrix = inspection.cam_from_file @ np.diag([scale, scale, scale, 1])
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
