"""`camgauge check`."""

from collections.abc import Callable
from pathlib import Path
from typing import Annotated

import typer
from typer import Option

import camgauge
from camgauge.cli import options
from camgauge.cli.console import Exit, say
from camgauge.errors import naming_design


def check(
    design: options.DesignFile,
    out: Annotated[
        Path | None, Option("--out", metavar="DIR", help="Also write the figures and their plots to this folder.")
    ] = None,
    no_report: options.NoReport = False,
) -> None:
    """Check a design: pressure angle, curvature, undercut, ribs and holding of a cam; locking arcs of gears."""
    from camgauge.drives import is_of_gears

    passes = (_check_gears if is_of_gears(design) else _check_cam)(design, out, report=not no_report)
    raise typer.Exit(Exit.PASSED if passes else Exit.NOT_PASSED)


def _check_gears(design: Path, out: Path | None, *, report: bool) -> bool:
    from camgauge.drives import load_gears
    from camgauge.reports.check.folder import PAGE, SUMMARY
    from camgauge.reports.gears.folder import check_gears
    from camgauge.reports.gears.wording import terminal_summary

    found = check_gears(load_gears(design), out, report=report)
    say(terminal_summary(found))
    if out:
        say(f"Report: {out / PAGE}" if report else f"Result: {out / SUMMARY}")
    return found.verdict == "pass"


def _check_cam(design: Path, out: Path | None, *, report: bool) -> bool:
    from camgauge.check.review import review
    from camgauge.reports.check.folder import PAGE, SUMMARY, write_check
    from camgauge.reports.check.summary import summary_of
    from camgauge.reports.check.words import terminal_summary

    with naming_design(design):
        found = review(camgauge.load_design(design))
    summary = summary_of(found)
    if out:
        write_check(found, summary, out, report=report)
    say(terminal_summary(summary))
    if out:
        say(f"Report: {out / PAGE}" if report else f"Result: {out / SUMMARY}")
    return found.passes


COMMANDS: tuple[Callable[..., None], ...] = (check,)
