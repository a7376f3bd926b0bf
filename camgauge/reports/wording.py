"""A summary's headline and table of figures, worded once for the page and the terminal."""

import textwrap
from dataclasses import dataclass
from math import ceil, log10

from camgauge.reports.coverage import LARGEST_GAP_DEG
from camgauge.reports.summary import Check, Summary, Verdict


@dataclass(frozen=True)
class Row:
    """A figure against its limit, as text. `share` is the part of the limit that it uses."""

    label: str
    value: str
    limit: str
    verdict: Verdict | None
    share: float | None


# Label, the sign that goes before a value, and its unit.
FIGURES = {
    "indexing_accuracy_arcsec": ("Indexing accuracy", "±", "arcsec"),
    "dwell_accuracy_arcsec": ("Dwell accuracy", "±", "arcsec"),
    "profile_um": ("Profile", "", "µm"),
    "least_play_arcsec": ("Least play", "", "arcsec"),
    "most_play_arcsec": ("Most play", "", "arcsec"),
}


def title(summary: Summary) -> str:
    design = summary.design
    return design.name or f"{design.cam.type.capitalize()} cam, {design.motion.stops} stops"


def grade_in_words(summary: Summary) -> str:
    if summary.grade:
        return f"{summary.grade} grade"
    return "not graded" if summary.coverage.gap_deg > LARGEST_GAP_DEG else "below every grade"


def reason(summary: Summary) -> str:
    """Why the verdict is what it is."""
    named = [FIGURES[check.figure][0].lower() for check in summary.checks if check.verdict == summary.verdict]
    if summary.verdict == "fail":
        return f"Outside the limit: {', '.join(named)}."
    if summary.verdict == "undecided":
        return f"The measurement cannot settle: {', '.join(named)}."
    return "Every limit is met."


def rows(summary: Summary) -> list[Row]:
    play = summary.play_arcsec
    values = (
        summary.indexing_accuracy_arcsec,
        summary.dwell_accuracy_arcsec,
        summary.profile_um,
        play.min if play else None,
        play.max if play else None,
    )
    checks = {check.figure: check for check in summary.checks}
    return [_row(figure, value, checks.get(figure)) for figure, value in zip(FIGURES, values, strict=True)]


def terminal_summary(summary: Summary) -> str:
    """In ASCII, for any console."""
    part = " ".join(", ".join(filter(None, (title(summary), summary.serial, summary.vendor))).split())
    one_wall = ", one wall only" if summary.coverage.one_wall_only else ""
    table = [
        f"  {row.label:<18}{_ascii(row.value):>16}   {_ascii(row.limit):<24}{row.verdict or ''}".rstrip()
        for row in rows(summary)
    ]
    remarks = [f"Warning: {text}" for text in summary.warnings] + [f"Note: {text}" for text in summary.notes]
    return "\n".join(
        [
            part,
            f"{summary.verdict.upper()}: {grade_in_words(summary)}{one_wall}. {reason(summary)}",
            *table,
            f"  {summary.points.used:,} of {summary.points.read:,} points used",
            *(textwrap.fill(remark, 100, subsequent_indent="  ", break_on_hyphens=False) for remark in remarks),
        ]
    )


def _row(figure: str, value: float | None, check: Check | None) -> Row:
    label, sign, unit = FIGURES[figure]
    shown = "not measured" if value is None else f"{sign}{value:z.{_places(value, check)}f} {unit}"
    if check is None:
        return Row(label, shown, "no limit", None, None)
    share = value / check.limit if value is not None and "play" not in figure else None
    return Row(label, shown, f"at {check.bound} {sign}{check.limit:g} {unit}", check.verdict, share)


def _places(value: float, check: Check | None) -> int:
    """One decimal place, or as many as show which side of its limit a value is on."""
    margin = abs(value - check.limit) if check else 0
    return min(max(ceil(-log10(2 * margin) + 1e-6), 1), 4) if margin else 1


def _ascii(text: str) -> str:
    return text.replace("±", "+-").replace("µ", "u")
