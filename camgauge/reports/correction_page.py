"""`report.html` for a correction."""

from collections.abc import Iterator

import numpy as np
from matplotlib.figure import Figure

from camgauge.inspect.lines import CAM_ANGLES
from camgauge.reports import correction_words as words
from camgauge.reports import wording
from camgauge.reports.cam_picture import cam_picture
from camgauge.reports.causes_section import causes_section
from camgauge.reports.charts import BLUE, GREY, ORANGE, PALE, SERIES, data_uri, house_style, over_the_turn, panels
from camgauge.reports.correction_inputs import plus_z_end
from camgauge.reports.correction_words import Outcome
from camgauge.reports.html import render
from camgauge.units import ARCSEC, MICROMETRE


def correction_page(outcome: Outcome) -> str:
    first = outcome.inspected[0]
    with house_style():
        charts = {
            "offsets": data_uri(_offsets_chart(outcome)),
            "forecast": data_uri(_forecast_chart(outcome)),
            "cam": data_uri(cam_picture(first.part.inspection), "png"),
        }
    return render(
        "correction.html",
        outcome=outcome,
        title=wording.title(first.summary),
        forecast=_typeset(words.forecast(outcome)),
        warnings=list(map(_typeset, words.warnings(outcome))),
        notes=list(words.notes(outcome)),
        figures=list(_figures(outcome)),
        constants=list(_constants(outcome)),
        parts=[
            (each, _typeset(words.recut(each.summary, prediction)), plus_z_end(each.summary))
            for each, prediction in zip(outcome.inspected, outcome.predictions, strict=True)
        ],
        causes=causes_section(first.summary, first.part.inspection) if len(outcome.inspected) == 1 else None,
        charts=charts,
    )


def _typeset(text: str) -> str:
    return text.replace("+-", "±").replace(" um", " µm")


def _figures(outcome: Outcome) -> Iterator[tuple[str, str, str]]:
    for figure, (label, sign, unit) in wording.FIGURES.items():
        measured, predicted = outcome.worst(figure)
        if not np.isnan(measured):
            yield label, f"{sign}{measured:z.1f} {unit}", f"{sign}{predicted:z.1f} {unit}"


def _constants(outcome: Outcome) -> Iterator[tuple[str, str, str]]:
    """Each constant offset, and what it is on the machine's own axis."""
    axes = outcome.machine.axes if outcome.machine else {}
    for key, value in outcome.constants.items():
        name, _, unit = key.rpartition("_")
        places = 5 if unit == "deg" else 4
        if round(value, places):
            typed = f"{axes[name].letter} {axes[name].sign * value:+.{places}f}" if name in axes else ""
            if name == "tool_radius":
                typed = f"Ask for a radius of {outcome.path[0].tool_radius_mm:.4f} mm"
            yield name.replace("_", " ").capitalize(), f"{value:+.{places}f} {unit}", typed


def _offsets_chart(outcome: Outcome) -> Figure:
    grooves = outcome.varying
    moves_pivot = any(each.pivot_mm.any() for each in grooves)
    figure, (swing, *linear) = panels(1 + moves_pivot, 4.2 if moves_pivot else 2.6)
    for each in grooves:
        cam_deg, colour = np.degrees(each.theta), SERIES[each.groove % len(SERIES)]
        swing.plot(cam_deg, each.swing / ARCSEC, color=colour, label=f"Groove {each.groove}")
        for first, last in np.degrees(outcome.correction.unmeasured(each.groove)):
            swing.axvspan(first, last, color=PALE, linewidth=0, zorder=0)
        for axes in linear:
            axes.plot(cam_deg, each.pivot_mm[1] / MICROMETRE, color=BLUE)
            axes.plot(cam_deg, each.pivot_mm[0] / MICROMETRE, color=ORANGE)
    swing.set_ylabel("Swing (arcsec)")
    if len(grooves) > 1:
        swing.legend(loc="lower right", bbox_to_anchor=(1, 1), ncols=min(len(grooves), 8))
    for axes in linear:
        axes.set_ylabel("For runout (µm)")
        axes.legend(["Centre distance", "Cross"], loc="lower right", bbox_to_anchor=(1, 1), ncols=2)
    figure.axes[-1].set_xlabel("Cam angle along the groove (deg)")
    swing.margins(x=0)
    return figure


def _forecast_chart(outcome: Outcome) -> Figure:
    figure, (axes,) = panels(1, 2.7)
    for each, prediction in zip(outcome.inspected, outcome.predictions, strict=True):
        axes.plot(np.degrees(CAM_ANGLES), each.part.inspection.curves.error / ARCSEC, color=GREY, linewidth=1)
        axes.plot(np.degrees(CAM_ANGLES), prediction.next_cam.error / ARCSEC, color=BLUE)
    axes.legend(["Measured", "Next cam"], loc="upper left", bbox_to_anchor=(1, 1))
    axes.set_ylabel("Error (arcsec)")
    over_the_turn(axes, outcome.correction.cam.motion, named=True)
    return figure
