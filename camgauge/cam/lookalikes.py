"""Designs that differ from a given one by a single slip of the pen."""

from collections.abc import Iterator
from dataclasses import dataclass

from pydantic import ValidationError

from camgauge.cam.design import Design
from camgauge.cam.laws import LAWS
from camgauge.errors import DesignError


@dataclass(frozen=True)
class Dial:
    """A number of the design that points can tell."""

    key: str
    value: float
    step: float  # drawings give it in whole steps
    least_slip: float  # a smaller difference is the machine's fault, not the typist's
    rough_values: tuple[float, ...] = ()  # from one of these, any likely value can be reached


def value_of(design: Design, key: str) -> object:
    table, name = key.split(".")
    return getattr(getattr(design, table), name)


def with_value(design: Design, key: str, value: object) -> Design | None:
    """The design with one key changed, or None if that is no possible cam."""
    table, name = key.split(".")
    content = design.model_dump()
    content[table][name] = value
    try:
        return Design.model_validate(content)
    except (DesignError, ValidationError):
        return None


def slight_slips(design: Design) -> Iterator[tuple[str, object]]:
    """Keys and values that move the flanks so little that the cam may merely look bad."""
    return (("motion.law", law) for law in LAWS if law != design.motion.law)


def gross_slips(design: Design) -> Iterator[tuple[str, object]]:
    yield "cam.hand", "left" if design.cam.hand == "right" else "right"
    yield "turret.dwell_on", "rib" if design.turret.dwell_on == "groove" else "groove"
    for starts in (1, 2, 3, 4):
        stops, left_over = divmod(design.turret.rollers, starts)
        if stops != design.motion.stops and not left_over:
            yield "motion.stops", stops


def dials(design: Design) -> Iterator[Dial]:
    angles = (90, 120, 180, 270, 150, 210, 240, 300, 60, 330)
    yield Dial("motion.index_angle_deg", design.motion.index_angle_deg, 1.0, 1.0, angles)
    centre_mm = design.cam.centre_distance_mm
    yield Dial("cam.centre_distance_mm", centre_mm, 0.5, 1.0, (centre_mm - 8, centre_mm + 8))
