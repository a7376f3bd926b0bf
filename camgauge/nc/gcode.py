"""The post-processor: a tool path as G-code for one machine."""

from collections.abc import Iterator, Sequence
from math import ceil, hypot, sqrt

import numpy as np

from camgauge.arrays import Floats
from camgauge.cam.mechanism import Mechanism
from camgauge.cam.vectors import length
from camgauge.errors import OptionError
from camgauge.nc.chords import Head, moves_along
from camgauge.nc.machine_file import MachineTool
from camgauge.nc.text import inert
from camgauge.nc.toolpath import LINEAR_AXES, Pass, ToolPath
from camgauge.units import DEGREE
from camgauge.version import __version__

# The rows of a head's positions.
_ROWS = ("cam", "swing", *LINEAR_AXES)
_OUT = _ROWS.index("centre_distance")
# Well under half a turn, so that a control that takes the shorter way round takes ours.
_LONGEST_RAPID = 90 * DEGREE
# Rounding may take this much of the chord tolerance. Beyond it the moves get absurdly short.
_MOST_ROUNDING = 0.8


def gcode(cam: Mechanism, path: ToolPath, machine: MachineTool, header: Sequence[str]) -> str:
    """The whole program, or an `OptionError` if this machine cannot follow the path.

    Each line of `header` must begin with our own words: some controls obey a comment's first word.
    """
    settings = machine.program
    pivot_length_mm = cam.roller.span_mm[1] if settings.pivot_length_mm is None else settings.pivot_length_mm
    head = Head(cam, pivot_length_mm)
    tolerance_mm = _left_for_chords_mm(machine, head)
    cuts = [moves_along(head, run, tolerance_mm) for run in path]
    # From here the tool misses the blank at any swing.
    swept_mm = hypot(max(pivot_length_mm, np.ptp(cam.roller.span_mm)), path[0].tool_radius_mm)
    out_mm = max(cam.radii_mm[1] + swept_mm, *(cut[_OUT].max() for cut in cuts)) + settings.clearance_mm
    writer = _Writer(machine, head, out_mm)

    notes = [
        "PROVE THIS PROGRAM OUT BEFORE CUTTING. IT HAS NOT RUN ON ANY MACHINE.",
        *header,
        f"Machine {machine.name or 'unnamed'}",
        f"Tool radius {path[0].tool_radius_mm:.4f} mm, no cutter compensation",
        f"Tool tip {pivot_length_mm:g} mm from the swing axis",
        *_fixed_axes(machine, np.hstack(cuts)),
        f"Chord tolerance {settings.chord_tolerance_mm:g} mm",
        f"Written by camgauge {__version__}",
    ]
    lines = ["%", *map(_comment, notes), "G21 G90 G40 G94", *writer.withdraw(), f"S{settings.spindle_rpm:.0f} M3"]
    for number, (run, cut) in enumerate(zip(path, cuts, strict=True)):
        lines += writer.one_pass(run, cut, cuts[number - 1][:, -1] if number else cut[:, 0])
    return "\n".join([*lines, "M5", "M30", "%", ""])


class _Writer:
    """Every word is an absolute position, rounded once, so that rounding cannot accumulate."""

    def __init__(self, machine: MachineTool, head: Head, out_mm: float) -> None:
        self.settings, self.axes, self.head, self.out_mm = machine.program, machine.axes, head, out_mm
        self.retracts = "centre_distance" in self.axes

    def withdraw(self) -> list[str]:
        if not self.retracts:
            return [_comment("Withdraw the tool clear of the blank by hand"), "M0"]
        return [f"G0 {self._words(np.full((len(_ROWS), 1), self.out_mm), ['centre_distance'])[0]}"]

    def one_pass(self, run: Pass, cut: Floats, before: Floats) -> Iterator[str]:
        """Position with the tool withdrawn, feed in beyond the end of the groove, cut, and feed out."""
        yield _comment(f"Groove {run.groove}, " + {0: "both walls", 1: "+z wall", -1: "-z wall"}[run.side])
        count = max(ceil(np.abs(cut[:2, 0] - before[:2]).max() / _LONGEST_RAPID), 1)
        rapids = np.linspace(before, cut[:, 0], count + 1, axis=1)[:, 1:]
        yield from (f"G0 {words}" for words in self._words(self._withdrawn(rapids)))
        if not self.retracts:
            yield from (_comment("Bring the tool to its working depth by hand"), "M0")
        feed = f"F{self.settings.feed_mm_per_min:.1f}"
        start, *blocks = self._words(cut)
        yield f"G1 {start} {feed}"
        if self.settings.inverse_time:
            yield "G93"
        for words, rate in zip(blocks, self._feeds(cut), strict=True):
            yield f"G1 {words} F{rate:.{3 if rate >= 1 else 6}f}"
        yield "G94"
        yield from [f"G1 {self._words(self._withdrawn(cut[:, -1:]))[0]} {feed}"] if self.retracts else self.withdraw()

    def _withdrawn(self, positions: Floats) -> Floats:
        moved = positions.copy()
        moved[_OUT] = self.out_mm
        return moved

    def _feeds(self, cut: Floats) -> Floats:
        """F for each move, such that the faster end of the tool passes the metal at the feed."""
        minutes = length(np.diff(self.head.tool_ends_mm(cut))).max(axis=0) / self.settings.feed_mm_per_min
        if self.settings.inverse_time:
            return 1 / minutes
        # LinuxCNC's rule: the length is that of XYZ, or failing them of UVW, or failing them of ABC.
        steps = {self.axes[name].letter: np.diff(self._readings(cut, name)) for name in self.axes}
        moved = np.zeros_like(minutes)
        for letters in ("XYZ", "UVW", "ABC"):
            squares = sum(steps[letter] ** 2 for letter in letters if letter in steps)
            moved = np.where(moved > 0, moved, np.sqrt(squares))
        return np.maximum(moved / minutes, 1e-6)

    def _words(self, positions: Floats, names: Sequence[str] | None = None) -> list[str]:
        ordered = sorted(names or self.axes, key=lambda name: "XYZUVWABC".index(self.axes[name].letter))
        block = " ".join(f"{self.axes[name].letter}{{:z.{self.settings.decimals}f}}" for name in ordered)
        return [block.format(*row) for row in np.transpose([self._readings(positions, n) for n in ordered]).tolist()]

    def _readings(self, positions: Floats, name: str) -> Floats:
        """What the axis reads at these positions. Nothing is written that has not passed through here."""
        axis, values = self.axes[name], positions[_ROWS.index(name)]
        readings = axis.zero + axis.sign * (np.degrees(values) if axis.unit == "deg" else values)
        readings = readings.round(self.settings.decimals)
        if axis.travel and not axis.travel[0] <= readings.min() <= readings.max() <= axis.travel[1]:
            reached = readings.min() if readings.min() < axis.travel[0] else readings.max()
            raise OptionError(
                f"The program would take {axis.letter} to {reached:g} {axis.unit}, beyond its travel of "
                f"{axis.travel[0]:g} to {axis.travel[1]:g}.",
                f"Check the axis's sign and zero_{axis.unit}, or set the part up elsewhere.",
                place=f"{name}.travel_{axis.unit}",
            )
        return readings


def _left_for_chords_mm(machine: MachineTool, head: Head) -> float:
    """The chord tolerance, less the most that rounding all axes at once can move the tool."""
    settings = machine.program
    per_unit_mm = sqrt(3) + DEGREE * (head.cam.radii_mm[1] + max(head.pivot_length_mm, head.cam.roller.span_mm[1]))
    rounding_mm = 0.5 * 10.0**-settings.decimals * per_unit_mm
    if rounding_mm > _MOST_ROUNDING * settings.chord_tolerance_mm:
        raise OptionError(
            f"Rounding to {settings.decimals} decimals can move the tool by {rounding_mm:.4f} mm, which leaves too "
            f"little of the chord tolerance, {settings.chord_tolerance_mm:g} mm.",
            "Give more decimals, or a larger chord_tolerance_mm.",
            place="program.decimals",
        )
    return settings.chord_tolerance_mm - rounding_mm


def _fixed_axes(machine: MachineTool, positions: Floats) -> Iterator[str]:
    """Where each axis that the machine lacks must be set. It is refused if the path moves it."""
    for name in LINEAR_AXES:
        if name in machine.axes:
            continue
        values = positions[_ROWS.index(name)]
        if np.ptp(values) > 10.0**-machine.program.decimals:
            raise OptionError(
                f"The machine has no [{name}] axis, and the path moves it by {np.ptp(values):.4f} mm.",
                "A tool smaller than the roller, a pivot length and a path corrected for runout all need linear "
                "axes. Add the axis, or do without them.",
                place=name,
            )
        yield f"Set by hand, {name.replace('_', ' ')} {values.mean():z.4f} mm"


def _comment(text: str) -> str:
    return f"({inert(text)})"
