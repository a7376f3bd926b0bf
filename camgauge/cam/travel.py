"""The units of a follower's motion: angles if it swings, lengths if it slides."""

from dataclasses import dataclass

from camgauge.units import ARCSEC, DEGREE, MICROMETRE


@dataclass(frozen=True)
class Travel:
    """Inside, the swing is in radians or millimetres. Strokes are shown in the coarse unit, errors in the fine."""

    coarse: float
    coarse_name: str  # as it ends a key or a column's heading
    fine: float
    fine_name: str
    fine_label: str  # as it is printed


SWINGING = Travel(DEGREE, "deg", ARCSEC, "arcsec", "arcsec")
SLIDING = Travel(1.0, "mm", MICROMETRE, "um", "µm")
