"""The cutting machine's errors, as `result.json` stores them."""

from math import ceil, degrees

from numpy.linalg import LinAlgError
from pydantic import Field

from camgauge.inspect.causes import Estimate, MachineErrors, Obstacle, machine_errors
from camgauge.inspect.pipeline import Inspection
from camgauge.reports.record import Record


class Cause(Record):
    """Actual minus nominal. Where the points cannot tell it, the figures are None and `obstacle` says why."""

    value: float | None = None
    uncertainty: float | None = None  # 95%
    share: float | None = None  # of the squared deviations, from 0 to 1
    obstacle: Obstacle | None = None


class Causes(Record):
    centre_distance_um: Cause = Field(default_factory=Cause)
    tool_radius_um: Cause = Field(default_factory=Cause)
    cross_offset_um: Cause = Field(default_factory=Cause)
    runout_um: Cause = Field(default_factory=Cause)  # the eccentricity
    runout_deg: Cause = Field(default_factory=Cause)  # its direction in the cam frame
    swing_arcsec: Cause = Field(default_factory=Cause)  # half the range of the next three together
    swing_scale_ppm: Cause = Field(default_factory=Cause)
    swing_repeating_arcsec: Cause = Field(default_factory=Cause)
    swing_not_repeating_arcsec: Cause = Field(default_factory=Cause)
    unexplained_um: Cause = Field(default_factory=Cause)  # rms, with the noise


def causes_of(inspection: Inspection) -> Causes:
    errors = errors_of(inspection)
    if errors is None:
        return Causes()
    physical = errors.physical
    direction = Cause(obstacle=physical["runout"] if isinstance(physical["runout"], str) else "uncertain")
    if errors.runout_direction:
        angle, uncertainty = map(degrees, errors.runout_direction)
        direction = Cause(value=round(angle, 2) % 360, uncertainty=_rounded_up(uncertainty))
    return Causes(
        centre_distance_um=_stored(physical["centre_distance"]),
        tool_radius_um=_stored(physical["tool_radius"]),
        cross_offset_um=_stored(physical["cross_offset"]),
        runout_um=_stored(physical["runout"]),
        runout_deg=direction,
        swing_arcsec=_stored(errors.swing),
        swing_scale_ppm=_stored(physical["swing_scale"]),
        swing_repeating_arcsec=_stored(errors.repeating),
        swing_not_repeating_arcsec=_stored(errors.not_repeating),
        unexplained_um=Cause(value=round(errors.unexplained_um, 3), share=round(errors.unexplained_share, 4)),
    )


def errors_of(inspection: Inspection) -> MachineErrors | None:
    """None if the points tell nothing at all, which is no reason to lose the cam's verdict."""
    if inspection.cam.levels_mm:
        return None
    try:
        return machine_errors(inspection, inspection.freedoms)
    except LinAlgError:
        return None


def _stored(found: Estimate | Obstacle) -> Cause:
    if isinstance(found, str):
        return Cause(obstacle=found)
    return Cause(
        value=round(found.value, 3) + 0.0, uncertainty=_rounded_up(found.uncertainty), share=round(found.share, 4)
    )


def _rounded_up(uncertainty: float) -> float:
    return ceil(uncertainty * 1000) / 1000
