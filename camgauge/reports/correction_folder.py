"""The folder that `camgauge correct` writes."""

from collections.abc import Collection
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from camgauge.errors import OptionError, OutputError, ResultError
from camgauge.nc.correction import TOOL_RADIUS, Correction
from camgauge.nc.prediction import predict
from camgauge.nc.toolpath import LINEAR_AXES, ToolPath, nominal_path
from camgauge.nc.toolpath_file import read_toolpath, write_numbers
from camgauge.reports.correction_inputs import Inspected
from camgauge.reports.correction_words import Outcome
from camgauge.reports.folder import whole_folder
from camgauge.reports.program_folder import CORRECTIONS, PROGRAM, TOOLPATH, Post, design_notes
from camgauge.reports.result import REPORT, SUMMARY
from camgauge.units import MICROMETRE

CONSTANTS = "constants.csv"
_OFFSETS = {"groove": 0, "cam_deg": 2, "swing_deg": 7, "centre_distance_mm": 6, "cross_mm": 6}


@dataclass(frozen=True)
class Request:
    """The options of `camgauge correct`."""

    gain: float
    cap_um: float
    without: Collection[str]
    cut_with: Path | None
    tool_radius_mm: float | None


def write_correction(inspected: list[Inspected], request: Request, post: Post, out: Path, *, report: bool) -> Outcome:
    if (out / SUMMARY).exists():
        raise OutputError("This folder holds an inspection.", "Give --out a folder of its own.", str(out))
    if request.cut_with and request.cut_with.resolve() == (out / TOOLPATH).resolve():
        raise OutputError("This would overwrite the path that cut the cam.", "Give --out a new folder.", str(out))

    correction = _correction(inspected, request, post)
    cam, before = correction.cam, _path_before(correction, request)
    path = correction.applied_to(before)
    outcome = Outcome(
        inspected=inspected,
        correction=correction,
        predictions=[predict(correction, each.part) for each in inspected],
        path=path,
        cut_with=request.cut_with,
        machine=post.machine if post.file else None,
        cautions=list(post.cautions(cam, path)),
    )
    header = [
        *design_notes(inspected[0].summary.design),
        *(f"Corrected from result {each.name}" for each in inspected),
        *(f"Measured file {source.name}" for each in inspected for source in each.summary.inputs),
        f"Gain {request.gain:g}, on "
        + (f"the path {_short(request.cut_with)}" if request.cut_with else "the nominal path"),
        *(["Corrects runout - clamp the blank as the measured cam was"] if correction.runout_mm.any() else []),
    ]
    with whole_folder(out, owned=(TOOLPATH, PROGRAM, CORRECTIONS, CONSTANTS, REPORT)) as staging:
        post.write(staging, cam, path, header)
        _write_offsets(staging, outcome)
        if report:
            from camgauge.reports.correction_page import correction_page

            (staging / REPORT).write_text(correction_page(outcome), encoding="utf-8")
    return outcome


def _correction(inspected: list[Inspected], request: Request, post: Post) -> Correction:
    parts = [each.part for each in inspected]
    without = {*request.without, *(name for name in LINEAR_AXES if name not in post.machine.axes)}
    if parts[0].errors.one_wall:
        without |= {*LINEAR_AXES, TOOL_RADIUS}
    correction = Correction(parts[0].inspection.cam, parts, request.gain, without)
    largest_um = correction.largest_effect_mm() / MICROMETRE
    if not largest_um <= request.cap_um:
        raise ResultError(
            f"The correction would move a wall by {largest_um:.1f} um, beyond the cap of {request.cap_um:g} um.",
            "So large an error is more often a wrong set-up, tool or probe radius than the machine's own. "
            "Find it first; if it is real and repeats, raise --cap-um.",
            ", ".join(str(each.folder) for each in inspected),
        )
    return correction


def _path_before(correction: Correction, request: Request) -> ToolPath:
    if request.cut_with is None:
        return nominal_path(correction.cam, request.tool_radius_mm)
    if request.tool_radius_mm is not None:
        raise OptionError("The path of --cut-with states its own tool.", "Leave --tool-radius out.")
    return read_toolpath(request.cut_with, correction.cam)


def _write_offsets(folder: Path, outcome: Outcome) -> None:
    """The table holds only what varies, so that adding both files applies nothing twice."""
    rows = [
        np.column_stack(np.broadcast_arrays(each.groove, *np.degrees([each.theta, each.swing]), *each.pivot_mm[1::-1]))
        for each in outcome.varying
    ]
    write_numbers(folder / CORRECTIONS, _OFFSETS, np.vstack(rows))
    constants = outcome.constants
    places = {name: _OFFSETS.get(name, 6) for name in constants}
    write_numbers(folder / CONSTANTS, places, np.array([list(constants.values())]))


def _short(file: Path) -> str:
    return "/".join(file.resolve().parts[-2:])
