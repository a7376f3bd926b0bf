"""Each figure of a design check over the turn, with its limit and its worst place."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from camgauge.arrays import Floats
from camgauge.cam.mechanism import STEEPEST
from camgauge.check.review import Finding, Review
from camgauge.check.trace import Trace
from camgauge.reports.charts import BLUE, GREY, ORANGE, RED, legend_beside, over_the_turn, panels
from camgauge.units import DEGREE, TURN

# Radii run off to infinity where a wall is straight, so the axis stops at this many times the least.
_RADII_SHOWN = 4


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
    axes.set_ylim(bottom=0)
    return _finished(figure, axes, review, "Pressure angle (deg)")


def holding_chart(review: Review) -> Figure:
    """A row for each wall, showing when it is the best-placed on either side."""
    cam = review.cam
    used = sorted({int(k) for trace in review.pressures.values() for k in trace.wall[trace.value < STEEPEST]})
    figure, (axes,) = panels(1, 1.1 + 0.3 * (len(used) + 1))
    for (duty, trace), colour, shift in zip(review.pressures.items(), (BLUE, ORANGE), (-0.32, 0.0), strict=True):
        for row, number in enumerate(used):
            works, label = (
                (trace.wall == number) & (trace.value < STEEPEST),
                None if row else f"{duty[:-1].capitalize()}ing",
            )
            axes.fill_between(
                trace.angle / DEGREE, row + shift, row + shift + 0.32, works, color=colour, lw=0, label=label
            )
        gaps = [(first / DEGREE, (last - first) / DEGREE) for first, last in review.unheld[duty]]
        axes.broken_barh(gaps, (len(used) + shift, 0.32), facecolor=RED, edgecolor=RED)
    axes.set_yticks(range(len(used) + 1), [*(cam.name_of(cam.walls[k]).capitalize() for k in used), "Not held"])
    axes.set_ylim(len(used) + 0.6, -0.6)
    axes.grid(False, axis="y")
    return _finished(figure, axes, review, "")


def radius_chart(review: Review) -> Figure:
    figure, (axes,) = panels(1, 3.0)
    findings, shown = _by_name(review), [review.cam.roller.radius_mm]
    for (shape, trace), colour in zip(review.radii.items(), (BLUE, ORANGE), strict=True):
        finding = findings[f"{shape}_radius_mm"]
        if finding.value is not None:
            _curve(axes, trace, 1.0, color=colour, label=shape.capitalize())
            _worst(axes, finding, colour)
            _limit(axes, finding.limit, colour, f"Limit, {shape}")
            shown += [min(finding.value, review.cam.radii_mm[1]), (finding.limit or 0) / 2]
    for k, lost in enumerate(each for each in review.undercuts if each.cause != "rib"):
        for start in (lost.first % TURN, lost.first % TURN - TURN):
            ends = np.degrees([start, start + lost.last - lost.first])
            axes.axvspan(*ends, color=RED, alpha=0.2, label=None if k or start < 0 else "Undercut")
    top = _RADII_SHOWN * max(shown)
    axes.set_ylim(min(0, min(shown) - top / 20) if min(shown) < 0 else 0, top)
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


def _curve(axes: Axes, trace: Trace, unit: float, **style: object) -> None:
    axes.plot(trace.angle / DEGREE, trace.value / unit, **style)  # type: ignore[arg-type]


def _worst(axes: Axes, finding: Finding, colour: str) -> None:
    if finding.spot and finding.value is not None:
        place: Floats = np.array([finding.spot.theta % TURN / DEGREE, finding.value])
        face = "white" if finding.is_met else RED
        axes.plot(*place, "o", color=colour, markerfacecolor=face, markersize=6, zorder=5).pop().set_in_layout(False)


def _limit(axes: Axes, limit: float | None, colour: str, label: str) -> None:
    if limit is not None:
        axes.axhline(limit, color=colour, linestyle="--", linewidth=1, label=label)


def _finished(figure: Figure, axes: Axes, review: Review, label: str) -> Figure:
    over_the_turn(axes, review.cam.motion, named=True)
    axes.set_ylabel(label)
    legend_beside(axes)
    return figure
