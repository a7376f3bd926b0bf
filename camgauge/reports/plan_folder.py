"""The folder that `camgauge plan` writes, and what it says of it."""

import csv
from collections.abc import Iterator
from itertools import count
from pathlib import Path

import numpy as np

from camgauge.cam.design import Design
from camgauge.cam.mechanism import Mechanism
from camgauge.nc.dmis import dmis
from camgauge.nc.plan import Plan, Stretch
from camgauge.reports.folder import whole_folder
from camgauge.reports.program_folder import design_notes
from camgauge.units import DEGREE, TURN

TABLE, PROGRAM = "plan.csv", "plan.dmi"
# Named as nominals, so that an inspection refuses them rather than report a perfect cam.
_HEADING = "point,wall,track_radius_mm,cam_deg,nominal_x_mm,nominal_y_mm,nominal_z_mm,i,j,k,stylus,repeats_point"
# An inspection may take a wider space between points for a gap.
_WIDEST_SPACE = 4 * DEGREE


def write_plan(design: Design, plan: Plan, out: Path) -> list[str]:
    """Returns the lines to show the user."""
    with whole_folder(out, owned=(TABLE, PROGRAM)) as staging:
        with (staging / TABLE).open("w", encoding="utf-8", newline="") as file:
            csv.writer(file, lineterminator="\n").writerows([_HEADING.split(","), *_rows(plan)])
        (staging / PROGRAM).write_text(dmis(plan, design_notes(design)), encoding="ascii", newline="\r\n")
    return list(_in_words(plan))


def _rows(plan: Plan) -> Iterator[list[object]]:
    numbers = count(1)
    for repeated, stretch in [*(("", stretch) for stretch in plan.stretches), *plan.repeats]:
        track = plan.cam.name_of(stretch.wall), f"{stretch.radius_mm:g}"
        for row in np.vstack([np.degrees(stretch.theta), stretch.point_mm, stretch.outward]).T:
            yield [next(numbers), *track, *(f"{value:z.6f}" for value in row), stretch.arm, repeated]


def _in_words(plan: Plan) -> Iterator[str]:
    points = sum(len(stretch.theta) for stretch in plan.in_order)
    yield f"{points:,} points, of which the last {len(plan.repeats)} are repeats to show drift."
    yield (
        f"A ball of radius {plan.ball_radius_mm:g} mm fits the groove, and retracts {plan.retract_mm:g} mm "
        "clear of the opposite wall."
    )
    every = sorted([*plan.stretches, *plan.unreached], key=lambda each: (each.radius_mm, each.wall, each.theta[0]))
    width = max(len(plan.cam.name_of(stretch.wall)) for stretch in every)
    yield f"  {'Wall':<{width}}  Radius mm  Cam angles deg  Points  Stylus points to  Free length mm"
    for stretch in every:
        first, last = np.degrees(stretch.theta[[0, -1]])
        arm = f"{stretch.arm:<16}  {stretch.free_length_mm:14.0f}" if stretch.arm else "none reaches: left out"
        track = f"{plan.cam.name_of(stretch.wall):<{width}}  {stretch.radius_mm:9g}"
        yield f"  {track}  {first:z5.0f} to {last:z5.0f}  {len(stretch.theta):6}  {arm}"
    for side, drives in (("drive", True), ("brake", False)):
        if missing := _missing(plan.cam, plan.stretches, drives):
            yield (
                f"Warning: no {side} wall is probed over {np.degrees(missing):.0f} deg of the turn, so the "
                "inspection will have a gap. Try another --radius, or a smaller ball."
            )


def _missing(cam: Mechanism, stretches: list[Stretch], drives: bool) -> float:
    middle_mm = float(np.mean(cam.roller.span_mm))
    sides = [each.theta[(cam.contact(each.wall, each.theta, middle_mm).lever_mm > 0) == drives] for each in stretches]
    angles = np.sort(np.concatenate(sides) % TURN)
    spaces = np.diff(angles, append=angles[0] + TURN) if len(angles) else np.array([TURN])
    return float(spaces[spaces > _WIDEST_SPACE].sum())
