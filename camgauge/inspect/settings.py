"""The choices that shape an inspection."""

from dataclasses import dataclass
from typing import Literal, get_args

from camgauge.errors import OptionError

Align = Literal["axis", "free", "none"]
Method = Literal["deviation", "coordinates"]
DecisionRule = Literal["guard-band", "simple"]

PUBLISHED_CONTROL_POINTS = 80


@dataclass(frozen=True)
class Settings:
    align: Align = "axis"
    flip: bool = False
    method: Method = "deviation"
    control_points: int | None = None  # to a whole turn of a track, for the coordinates method
    datum_axis: bool = False  # z was taken from points on the bore or the journals
    decision_rule: DecisionRule = "guard-band"

    def __post_init__(self) -> None:
        for option, value, choices in (
            ("--align", self.align, Align),
            ("--method", self.method, Method),
            ("--decision-rule", self.decision_rule, DecisionRule),
        ):
            if value not in get_args(choices):
                raise OptionError(f"There is no {option} {value}.", f"Use {' or '.join(get_args(choices))}.")
        if self.datum_axis and self.align != "axis":
            raise OptionError(
                f"--datum-axis sets the axis, and --align {self.align} would ignore it.", "Use one of them."
            )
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
