"""The report's "What to change": each cause with its sign in words, or why the points cannot tell it."""

from collections.abc import Iterator
from dataclasses import dataclass

from camgauge.inspect.causes import Obstacle
from camgauge.inspect.pipeline import Inspection
from camgauge.reports.causes import Cause, Causes
from camgauge.reports.summary import Summary

_OBSTACLES: dict[Obstacle | None, str] = {
    "one-wall": "On one wall it looks like a shift along the axis. A track on the opposite wall would tell it.",
    "alignment": "The alignment takes it out of the points.",
    "imitated": "On these tracks, other errors leave the same marks.",
    "uncertain": "The points are too few, or too scattered, for the little that it shows.",
    None: "The points do not separate the machine's errors.",
}
_HIDDEN_BY_ALIGNMENT = {
    "Cross offset": "It looks like a turn of the cam. Tracks near both ends of the roller, or a scan, may tell it.",
    "Runout": "A free alignment takes it out of the points. Tracks measured from the bore's axis would tell it.",
}


@dataclass(frozen=True)
class Finding:
    label: str
    figure: str | None
    share: float | None
    words: str
    part_of_swing: bool = False


def causes_section(summary: Summary, inspection: Inspection) -> dict[str, object]:
    """What the template `causes.html` gets as `causes`."""
    causes = summary.causes
    return {
        "findings": list(findings(causes)),
        "unexplained": causes.unexplained_um,
        "wants_more_tracks": causes.swing_repeating_arcsec.value is None,
    }


def findings(causes: Causes) -> Iterator[Finding]:
    yield _finding(
        "Centre distance",
        causes.centre_distance_um,
        "µm",
        "The swing axis stood {size} too far from the cam's axis. Bring it in.",
        "The swing axis stood {size} too near the cam's axis. Take it out.",
    )
    yield _finding(
        "Tool radius",
        causes.tool_radius_um,
        "µm",
        "The tool cut {size} over size, on its radius: the groove is wide.",
        "The tool cut {size} under size, on its radius: the groove is narrow.",
    )
    yield _finding(
        "Cross offset",
        causes.cross_offset_um,
        "µm",
        "The tool swung {size} to the +x side of the cam's axis.",
        "The tool swung {size} to the -x side of the cam's axis.",
    )
    angle = causes.runout_deg
    towards = "" if angle.value is None else f", towards {angle.value:.0f}° ± {max(angle.uncertainty or 0, 1):.0f}°"
    runout = f"The flanks are centred {{size}} off the bore{towards} in the cam frame. True up the blank on its arbor."
    yield _finding("Runout", causes.runout_um, "µm", runout)

    swing = "The swing was out by up to {size} either way"
    mixed = causes.swing_repeating_arcsec.value is None
    yield _finding(
        "Swing error",
        causes.swing_arcsec,
        "arcsec",
        swing + (". This includes the causes that cannot be told." if mixed else "."),
    )
    yield _finding(
        "scale",
        causes.swing_scale_ppm,
        "ppm",
        "The swing axis turned {size} too far.",
        "The swing axis turned {size} too little.",
        part_of_swing=True,
    )
    repeating = "It follows the cam's angle: look to the work spindle's gearing, or to the program."
    yield _finding("repeating each turn", causes.swing_repeating_arcsec, "arcsec", repeating, part_of_swing=True)
    other = "It follows the swing, or time: look to the swing axis's pitch error, and to warming up."
    yield _finding("not repeating", causes.swing_not_repeating_arcsec, "arcsec", other, part_of_swing=True)


def _finding(
    label: str, cause: Cause, unit: str, above: str, below: str | None = None, part_of_swing: bool = False
) -> Finding:
    """`above` and `below` word a value either side of zero. Without `below`, the value has no sign."""
    if cause.value is None or cause.uncertainty is None:
        hidden = _HIDDEN_BY_ALIGNMENT.get(label) if cause.obstacle == "alignment" else None
        return Finding(label, None, None, hidden or _OBSTACLES[cause.obstacle], part_of_swing)
    places = 0 if unit == "ppm" else 1
    uncertainty = max(cause.uncertainty, 10**-places)
    figure = f"{cause.value:{'+' if below else ''}z.{places}f} ± {uncertainty:.{places}f} {unit}"
    words = (below if below and cause.value < 0 else above).format(size=f"{abs(cause.value):.{places}f} {unit}")
    if abs(cause.value) <= uncertainty:
        words = "None, within the uncertainty."
    return Finding(label, figure, cause.share, words, part_of_swing)
