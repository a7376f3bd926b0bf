"""A tool path and its program in a folder: what `camgauge program` writes, and `camgauge correct` builds on."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Self

from camgauge.cam.design import Design, mechanism_of
from camgauge.cam.mechanism import Mechanism
from camgauge.errors import OptionError, OutputError
from camgauge.nc.gcode import gcode
from camgauge.nc.machine_file import MachineTool, load_machine
from camgauge.nc.toolpath import BOTH_WALLS, ToolPath, cut_error_mm, ends_are_clear, nominal_path
from camgauge.nc.toolpath_file import write_toolpath
from camgauge.reports.folder import whole_folder
from camgauge.reports.result import SUMMARY
from camgauge.reports.wording import drawing_data
from camgauge.units import MICROMETRE

TOOLPATH, PROGRAM, CORRECTIONS = "toolpath.csv", "program.nc", "corrections.csv"


@dataclass(frozen=True)
class Post:
    """A machine, and the file that described it."""

    machine: MachineTool
    file: Path | None

    @classmethod
    def load(cls, file: Path | None) -> Self:
        return cls(load_machine(file), file)

    def write(self, folder: Path, cam: Mechanism, path: ToolPath, header: Sequence[str]) -> None:
        try:
            program = gcode(cam, path, self.machine, header)
        except OptionError as error:
            raise error.in_file(str(self.file or "")) from None
        write_toolpath(folder / TOOLPATH, path)
        (folder / PROGRAM).write_text(program, encoding="ascii", newline="\n")

    def cautions(self, cam: Mechanism, path: ToolPath) -> Iterator[str]:
        if self.file is None:
            yield f"{PROGRAM} is for a generic machine, with a made-up feed and speed. Describe yours with --machine."
        if not ends_are_clear(cam, path):
            yield (
                "The cam is so wide that the tool cannot swing out past its end faces. It feeds in and out along "
                "the centre distance: check that the blank is clear there."
            )
        yield "No program from camgauge has run on a real machine tool yet. Prove this one out before cutting."


def write_nominal_program(design: Design, tool_radius_mm: float | None, post: Post, out: Path) -> list[str]:
    """Returns the lines to show the user."""
    for name, held in ((SUMMARY, "an inspection"), (CORRECTIONS, "a correction")):
        if (out / name).exists():
            raise OutputError(f"This folder holds {held}.", "Give --out a folder of its own.", str(out))
    cam = mechanism_of(design)
    path = nominal_path(cam, tool_radius_mm)
    header = [*design_notes(design), "Nominal path, not corrected for any machine"]
    lines = [f"One pass a groove, with a tool of the roller's radius, {cam.roller.radius_mm:g} mm."]
    if path[0].side != BOTH_WALLS:
        least, most = (error / MICROMETRE for error in cut_error_mm(cam, path))
        header.append(f"This small tool leaves {least:+.1f} to {most:+.1f} um, excess metal positive")
        lines = [
            f"One pass a wall, with a tool of radius {path[0].tool_radius_mm:g} mm. Rough the groove out first.",
            f"No offset suits the whole contact line: the walls will deviate by {least:+.1f} to {most:+.1f} um.",
        ]
        if (limit := design.tolerance.profile_um) and 2 * max(-least, most) > limit:
            lines.append(f"Warning: that alone breaks the profile limit of {limit:g} um. Use a larger tool.")
    with whole_folder(out, owned=(TOOLPATH, PROGRAM)) as staging:
        post.write(staging, cam, path, header)
    return [*lines, *(f"Note: {caution}" for caution in post.cautions(cam, path))]


def design_notes(design: Design) -> list[str]:
    """The design in a program's header. The name alone could be that of an earlier drawing."""
    notes = [f"Design {design.name or 'unnamed'}", *([f"Drawing {design.drawing}"] if design.drawing else [])]
    for table, keys in drawing_data(design):
        if table not in ("datum", "tolerance", "check", "grades_arcsec"):
            notes += [f"Design {table} {key}" for key in re.split(r", (?=\w+ = )", keys)]
    return notes
