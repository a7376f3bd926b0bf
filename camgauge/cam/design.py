"""A cam's drawing data, validated, and the mechanism that they describe."""

from math import pi, radians, tan
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from camgauge.cam.globoidal import Globoidal, spoke
from camgauge.cam.keys import Count, Length, Number, Positive, Table, Word
from camgauge.cam.law_keys import LawKeys
from camgauge.cam.mechanism import Mechanism
from camgauge.cam.motion import Motion, Segment
from camgauge.errors import DesignError
from camgauge.units import TURN

# A trade convention, not a standard.
TRADE_GRADES_ARCSEC = {"high-precision": 15.0, "precision": 30.0, "ordinary": 50.0}


class CamTable(Table):
    type: Annotated[Literal["globoidal"], Word]
    hand: Annotated[Literal["left", "right"], Word]
    centre_distance_mm: Length
    width_mm: Length


class TurretTable(Table):
    rollers: Annotated[Count, Field(ge=3)]
    roller_radius_mm: Length
    roller_span_mm: tuple[Length, Length]
    dwell_on: Annotated[Literal["rib", "groove"], Word]


class MotionTable(LawKeys):
    stops: Count
    index_angle_deg: Annotated[Number, Field(ge=10, le=359)]


class DatumTable(Table):
    """Features on which a file's frame is set: x on the keyway, and z = 0 on the shoulder."""

    keyway_cam_deg: Number | None = None  # the cam angle at which the keyway points at the turret
    shoulder_z_mm: Number | None = None  # in the cam frame


class Tolerance(Table):
    indexing_accuracy_arcsec: Positive | None = None
    dwell_accuracy_arcsec: Positive | None = None
    profile_um: Positive | None = None
    play_arcsec: tuple[Number, Number] | None = None
    keyway_deg: Positive | None = None
    shoulder_mm: Positive | None = None


class Design(Table):
    """The content of a design file. `load_design` makes one."""

    name: str | None = None
    drawing: str | None = None
    cam: CamTable
    turret: TurretTable
    motion: MotionTable
    datum: DatumTable = Field(default_factory=DatumTable)
    tolerance: Tolerance = Field(default_factory=Tolerance)
    grades_arcsec: Annotated[dict[str, Positive], Field(min_length=1)] = TRADE_GRADES_ARCSEC

    @model_validator(mode="after")
    def _possible(self) -> Self:
        if self.motion.law is None:
            raise DesignError("This key is missing.", "Add law under [motion].", place="motion.law")
        _check_turret(self)
        _check_width(self)
        play = self.tolerance.play_arcsec
        if play and play[0] >= play[1]:
            cause = f"The least play, {play[0]:g}, is not below the most, {play[1]:g}."
            raise DesignError(cause, "Write it as [least, most].", place="tolerance.play_arcsec")
        for limit, datum in (("keyway_deg", "keyway_cam_deg"), ("shoulder_mm", "shoulder_z_mm")):
            if getattr(self.tolerance, limit) and getattr(self.datum, datum) is None:
                remedy = f"Add {datum} under [datum]."
                raise DesignError("This limit has no datum to go with it.", remedy, place=f"tolerance.{limit}")
        return self


def mechanism_of(design: Design) -> Mechanism:
    turret, index = design.turret, radians(design.motion.index_angle_deg)
    sense = 1 if design.cam.hand == "right" else -1
    first = 0.5 if turret.dwell_on == "rib" else 0.0
    grooves = range(turret.rollers // design.motion.stops)
    stroke = Segment(index, TURN / design.motion.stops, design.motion.curve())
    return Globoidal(
        follower=spoke(design.cam.centre_distance_mm),
        motion=Motion([stroke, Segment(TURN - index)]),
        sense=sense,
        start_swings=tuple(sense * (groove - first) * TURN / turret.rollers for groove in grooves),
        roller_radius_mm=turret.roller_radius_mm,
        roller_span_mm=turret.roller_span_mm,
        width_mm=design.cam.width_mm,
    )


def _check_turret(design: Design) -> None:
    turret, (near, far) = design.turret, design.turret.roller_span_mm
    if turret.rollers % design.motion.stops:
        raise DesignError(
            f"{turret.rollers} rollers cannot give {design.motion.stops} stops.",
            "The rollers must be a whole multiple of motion.stops.",
            place="turret.rollers",
        )
    if near >= far:
        raise DesignError(
            f"The roller would run from {near:g} mm to {far:g} mm.",
            "Give the distances of its two ends from the turret's axis, the smaller first.",
            place="turret.roller_span_mm",
        )
    if far >= design.cam.centre_distance_mm:
        raise DesignError(
            f"A roller that ends at {far:g} mm reaches the cam's axis, {design.cam.centre_distance_mm:g} mm away.",
            "Check it and cam.centre_distance_mm against the drawing.",
            place="turret.roller_span_mm",
        )
    if turret.roller_radius_mm >= (room := near * tan(pi / turret.rollers)):
        raise DesignError(
            f"{turret.rollers} rollers of radius {turret.roller_radius_mm:g} mm overlap: "
            f"there is room for {room:.1f} mm.",
            "Give the radius, not the diameter, and check turret.rollers and turret.roller_span_mm.",
            place="turret.roller_radius_mm",
        )


def _check_width(design: Design) -> None:
    cam = mechanism_of(design)
    held = set()
    for wall in cam.walls:
        theta, l_mm, contact = cam.flank_grid(wall, np.radians(30), 5)
        if np.any((cam.inside_mm(contact.point_mm, l_mm) >= 0) & cam.motion.in_dwell(theta)):
            held.add(wall.side)
    if len(held) < 2:
        raise DesignError(
            f"A cam {design.cam.width_mm:g} mm wide has no walls to hold the turret in the dwell.",
            "Give the whole width between the end faces, and check turret.dwell_on.",
            place="cam.width_mm",
        )
