"""Each figure of a design check over the turn, with its limit and its worst place."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from camgauge.arrays import Floats, Mask
from camgauge.cam.mechanism import STEEPEST, Mechanism
from camgauge.check.review import Finding, Review
from camgauge.check.trace import Trace
from camgauge.reports.charts import BLUE, GREY, ORANGE, RED, legend_beside, over_the_turn, panels
from camgauge.units import DEGREE, TURN

# Radii run off to infinity where a wall is straight, so the axis stops at this many times the least.
_RADII_SHOWN = 3
_BAR = 0.3


def pressure_chart(review: Review) -> Figure:
    figure, (axes,) = panels(1, 3.0)
    findings = _by_name(review)
    for (duty, trace), colour in zip(review.pressures.items(), (BLUE, ORANGE), strict=True):
        _curve(axes, trace, DEGREE, color=colour, label=duty.capitalize(), linewidth=2.2 if colour == BLUE else 1.3)
        if duty in review.steepest:
            label = f"{duty.capitalize()}, steepest\nalong the roller"
            _curve(axes, review.steepest[duty], DEGREE, color=colour, label=label, linewidth=0.9, linestyle=":")
        _worst(axes, findings[f"{duty}_pressure_angle_deg"], colour)
    if review.cam.is_paired:
        _limit(axes, review.limits.pressure_angle_deg, RED, "Limit")
    else:
        _limit(axes, review.limits.pressure_angle_deg, BLUE, "Limit on rise")
        _limit(axes, review.limits.return_pressure_angle_deg, ORANGE, "Limit on return")
    if axes.get_ylim()[1] > STEEPEST / DEGREE:
        axes.axhline(STEEPEST / DEGREE, color=GREY, linewidth=1, label="Too steep to hold")
    axes.set_ylim(0, axes.get_ylim()[1] + 2)
    return _finished(figure, axes, review, "Pressure angle (deg)")


def holding_chart(review: Review) -> Figure:
    """A row for each flank, showing when it is the best-placed on either side."""
    rows: dict[tuple[int, int], list[tuple[Floats, Mask, str]]] = {}
    for trace, colour in zip(review.pressures.values(), (BLUE, ORANGE), strict=True):
        holds, turns = trace.value < STEEPEST, np.nan_to_num(trace.theta) // TURN
        for wall, turn in np.unique([trace.wall[holds], turns[holds]], axis=1).T.astype(int):
            works = holds & (trace.wall == wall) & (turns == turn)
            rows.setdefault((wall, turn), []).append((trace.angle / DEGREE, works, colour))
    figure, (axes,) = panels(1, 1.2 + 0.24 * len(rows))
    for row, flank in enumerate(sorted(rows)):
        for angle_deg, works, colour in rows[flank]:
            axes.fill_between(angle_deg, row - _BAR, row + _BAR, works.tolist(), color=colour, linewidth=0)
    gaps = [(first / DEGREE, (last - first) / DEGREE) for side in review.unheld.values() for first, last in side]
    axes.broken_barh(gaps, (len(rows) - _BAR, 2 * _BAR), color=RED)
    for label, colour in (("Driving", BLUE), ("Braking", ORANGE)):
        axes.fill_between([], [], color=colour, label=label)
    axes.set_yticks(range(len(rows) + 1), [*(_flank_name(review.cam, *flank) for flank in sorted(rows)), "Not held"])
    axes.set_ylim(len(rows) + 0.6, -0.6)
    axes.grid(False, axis="y")
    return _finished(figure, axes, review, "")


def radius_chart(review: Review) -> Figure:
    figure, (axes,) = panels(1, 3.0)
    findings = {shape: _by_name(review)[f"{shape}_radius_mm"] for shape in review.radii}
    least = [finding.value for finding in findings.values() if finding.value is not None]
    limits = [finding.limit or 0 for finding in findings.values()]
    size_mm = review.cam.radii_mm[1]
    top = 1.05 * max(_RADII_SHOWN * min(max(least), size_mm), size_mm, *limits)
    for (shape, finding), colour in zip(findings.items(), (BLUE, ORANGE), strict=True):
        if finding.value is not None and finding.value < top:
            _curve(axes, review.radii[shape], 1.0, color=colour, label=shape.capitalize())
            _worst(axes, finding, colour)
            _limit(axes, finding.limit, colour, f"Limit, {shape}")
    for k, lost in enumerate(each for each in review.undercuts if each.cause == "fold"):
        for start in (lost.first % TURN, lost.first % TURN - TURN):
            ends = np.degrees([start, start + lost.last - lost.first])
            axes.axvspan(*ends, color=RED, alpha=0.2, label=None if k or start < 0 else "Undercut")
    axes.set_ylim(min(least) - top / 20 if min(least) < 0 else 0, top)
    return _finished(figure, axes, review, "Radius of curvature (mm)")


def rib_chart(review: Review, rib: Trace) -> Figure:
    figure, (axes,) = panels(1, 2.5)
    finding = _by_name(review)["rib_thickness_mm"]
    _curve(axes, rib, 1.0, color=BLUE, label="Thinnest rib")
    _worst(axes, finding, BLUE)
    _limit(axes, finding.limit, RED, "Limit")
    axes.set_ylim(0, 1.08 * axes.get_ylim()[1])
    return _finished(figure, axes, review, "Rib thickness (mm)")


def _by_name(review: Review) -> dict[str, Finding]:
    return {finding.figure: finding for finding in review.findings}


def _flank_name(cam: Mechanism, wall: int, turn: int) -> str:
    name = cam.name_of(cam.walls[wall]).capitalize()
    return name if cam.motion.returns else f"{name}, turn {turn}".replace("-", "−")


def _curve(axes: Axes, trace: Trace, unit: float, **style: object) -> None:
    axes.plot(trace.angle / DEGREE, trace.value / unit, **style)  # type: ignore[arg-type]


def _worst(axes: Axes, finding: Finding, colour: str) -> None:
    if finding.spot and finding.value is not None:
        place, face = (finding.spot.theta % TURN / DEGREE, finding.value), "white" if finding.is_met else RED
        axes.plot(*place, "o", color=colour, markerfacecolor=face, markersize=6, zorder=5, clip_on=False)


def _limit(axes: Axes, limit: float | None, colour: str, label: str) -> None:
    if limit is not None:
        axes.axhline(limit, color=colour, linestyle="--", linewidth=1, label=label)


def _finished(figure: Figure, axes: Axes, review: Review, label: str) -> Figure:
    over_the_turn(axes, review.cam.motion, named=True)
    axes.set_ylabel(label)
    legend_beside(axes)
    return figure
