"""The transmission function in the units of the shop, and `transmission.csv`."""

from collections.abc import Mapping
from dataclasses import dataclass, fields
from pathlib import Path

import numpy as np

from camgauge.arrays import Floats
from camgauge.inspect.lines import CAM_ANGLES
from camgauge.inspect.pipeline import Inspection
from camgauge.units import ARCSEC, MICROMETRE


@dataclass(frozen=True)
class Transmission:
    """The columns of `transmission.csv`, over one turn of the cam. NaN is not measured."""

    cam_deg: Floats
    nominal_deg: Floats
    actual_deg: Floats
    error_arcsec: Floats
    drive_arcsec: Floats
    brake_arcsec: Floats
    play_arcsec: Floats
    tilt_um_per_mm: Floats
    error_uncertainty_arcsec: Floats

    def columns(self) -> dict[str, Floats]:
        return {field.name: getattr(self, field.name) for field in fields(self)}


def transmission_of(inspection: Inspection) -> Transmission:
    curves, nominal = inspection.curves, inspection.cam.motion.advance(CAM_ANGLES)[0]
    return Transmission(
        cam_deg=np.degrees(CAM_ANGLES).round(9),
        nominal_deg=np.degrees(nominal),
        actual_deg=np.degrees(nominal + curves.error),
        error_arcsec=curves.error / ARCSEC,
        drive_arcsec=curves.drive / ARCSEC,
        brake_arcsec=curves.brake / ARCSEC,
        play_arcsec=curves.play / ARCSEC,
        tilt_um_per_mm=inspection.flanks.tilt(inspection.deviation_mm) / MICROMETRE,
        error_uncertainty_arcsec=inspection.uncertainty.error / ARCSEC,
    )


def write_columns(path: Path, columns: Mapping[str, Floats]) -> None:
    """A CSV file of numbers. Degrees get eight places and all else four; NaN leaves the cell empty."""
    cells = []
    for name, values in columns.items():
        places = 8 if name.endswith("_deg") else 4
        rounded = (np.round(values, places) + 0.0).tolist()
        cells.append(["" if v != v else f"{v:.{places}f}".rstrip("0").rstrip(".") for v in rounded])
    rows = (",".join(row) for row in (columns, *zip(*cells, strict=True)))
    path.write_text("\n".join(rows) + "\n", encoding="utf-8", newline="\n")
