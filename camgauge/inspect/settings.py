"""The choices that shape an inspection."""

from dataclasses import dataclass
from typing import Literal, cast, get_args

from camgauge.errors import OptionError

Align = Literal["axis", "free", "none"]
Method = Literal["deviation", "coordinates"]
DecisionRule = Literal["guard-band", "simple"]
CamAxis = Literal["x", "y", "z"]
Compensation = Literal["axial", "cylinder", "radial", "vectors"]
WayUp = Literal["up", "down"]

PUBLISHED_CONTROL_POINTS = 80


def ways_in(text: str | None) -> tuple[WayUp, ...]:
    """From `up,down`. `Settings` checks each."""
    return tuple(cast(WayUp, word) for word in (text or "").lower().replace(",", " ").split())


@dataclass(frozen=True)
class Settings:
    align: Align = "axis"
    flip: bool = False
    method: Method = "deviation"
    control_points: int | None = None  # to a whole turn of a track, for the coordinates method
    datum_axis: bool = False  # z was taken from points on the bore or the journals
    decision_rule: DecisionRule = "guard-band"
    cam_axis: CamAxis = "z"
    compensated: Compensation | None = None
    stylus_fit: bool = True
    separate_setups: bool | None = None  # None leaves it to be checked that several files share a frame
    ways_up: tuple[WayUp, ...] = ()  # for each file, where the cam's +z end was

    def __post_init__(self) -> None:
        for option, value, choices in (
            ("--align", self.align, Align),
            ("--method", self.method, Method),
            ("--decision-rule", self.decision_rule, DecisionRule),
            ("--cam-axis", self.cam_axis, CamAxis),
            ("--compensated", self.compensated or "axial", Compensation),
            *(("--ways-up", way, WayUp) for way in self.ways_up),
        ):
            if value not in get_args(choices):
                raise OptionError(f"There is no {option} {value}.", f"Use {' or '.join(get_args(choices))}.")
        if self.datum_axis and self.align != "axis":
            raise OptionError(
                f"--datum-axis sets the axis, and --align {self.align} would ignore it.", "Use one of them."
            )
        if self.separate_setups and (self.datum_axis or self.align == "none"):
            other = "--datum-axis" if self.datum_axis else "--align none"
            cause = f"--separate-setups gives each file its own frame, and {other} gives all files the same."
            raise OptionError(cause, f"Export each file with its z on the bore, and leave out {other}.")
        if self.ways_up and not self.separate_setups:
            raise OptionError("--ways-up is for files from different set-ups.", "Add --separate-setups, or use --flip.")
        if self.ways_up and self.flip:
            raise OptionError("--ways-up already says which way up the first file is.", "Leave out --flip.")
        if self.control_points is None:
            return
        if self.method != "coordinates":
            raise OptionError(
                "--control-points has no effect on the deviation method, which finds its own smoothing.",
                "Leave it out, or add --method coordinates.",
            )
        if self.control_points < 8:
            raise OptionError(
                f"{self.control_points} control points cannot follow a turn of a cam.",
                f"The published method uses {PUBLISHED_CONTROL_POINTS}.",
            )
