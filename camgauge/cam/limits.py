"""The [check] table of a design file: limits on the design itself, where [tolerance] limits a part."""

from typing import Annotated

from pydantic import Field

from camgauge.cam.keys import Length, Number, Table

_PressureAngle = Annotated[Number, Field(ge=1, le=89)]


class CheckLimits(Table):
    pressure_angle_deg: _PressureAngle | None = None  # on a disc cam, that of the rises
    return_pressure_angle_deg: _PressureAngle | None = None
    convex_radius_mm: Length | None = None
    concave_radius_mm: Length | None = None
    rib_thickness_mm: Length | None = None
    unheld_deg: Annotated[Number, Field(ge=0, le=360)] | None = None  # of a turn, without a flank on each side
