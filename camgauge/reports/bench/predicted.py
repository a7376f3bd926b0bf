"""A stored result, opened as the prediction for a bench test."""

import hashlib
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from camgauge.bench.prediction import Prediction
from camgauge.cam.design import Design
from camgauge.errors import ResultError
from camgauge.importers.decoding import storable
from camgauge.reports.bench.drive import Drive
from camgauge.reports.result import TRANSMISSION
from camgauge.reports.stored import load_result
from camgauge.units import ARCSEC

_NOT_GEOMETRY = {"name", "drawing", "datum", "tolerance", "grades_arcsec"}


@dataclass(frozen=True)
class Predicted:
    kind: Literal["inspection", "assembly"]
    name: str
    sha256: str
    serial: str | None
    curve: Prediction
    notes: list[str]


def load_prediction(folder: Path, drive: Drive) -> Predicted:
    """Raises `ResultError`."""
    stored = load_result(folder)
    summary = stored.summary
    _check_same(summary.design, drive, stored.folder)
    table, notes = stored.read_transmission(), []
    if summary.coverage.one_wall_only:
        notes.append("The prediction rests on one wall, and a preloaded roller follows the mean of two.")
    if summary.lab is None:
        notes.append("The prediction's uncertainty leaves out the CMM's: inspect with --lab.")
    curve = Prediction(table.error_arcsec * ARCSEC, table.error_uncertainty_arcsec * ARCSEC)
    return Predicted("inspection", *_identity(stored.folder), summary.serial, curve, notes)


def _identity(folder: Path) -> tuple[str, str]:
    return storable(folder.resolve().name), hashlib.sha256((folder / TRANSMISSION).read_bytes()).hexdigest()


def _check_same(inspected: Design, drive: Drive, folder: Path) -> None:
    theirs, ours = (each.model_dump(exclude=_NOT_GEOMETRY, exclude_none=True) for each in (inspected, drive.design))
    if differing := [table for table in theirs | ours if theirs.get(table) != ours.get(table)]:
        raise ResultError(
            f"It is the result of another design: they differ in {', '.join(f'[{table}]' for table in differing)}.",
            "Give the result for the cam that is in this unit.",
            str(folder),
        )
