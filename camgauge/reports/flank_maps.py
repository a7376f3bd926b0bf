"""Each scanned wall, unrolled and coloured by its fitted deviation."""

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from camgauge.inspect.fitting import Fit
from camgauge.inspect.lines import STEP
from camgauge.inspect.pipeline import Inspection
from camgauge.inspect.surface import STRIPS
from camgauge.reports.charts import GREY, INK, deviation_scale, panels
from camgauge.units import MICROMETRE, TURN

_ROWS_TO_A_STRIP = 4
_MOST_CROSSES = 200


def flank_maps(inspection: Inspection, fits: list[Fit]) -> Figure:
    figure, axes = panels(len(fits), 0.6 + min(1.6, 14 / len(fits)) * len(fits), share_x=False)
    scale = deviation_scale(float(inspection.figures.profile_um))
    for fit, each in zip(fits, axes, strict=True):
        across = fit.spline.basis.across
        assert across is not None
        strip_mm = across.step * across.spans / STRIPS
        first, last = min(line.steps[0] for line in fit.lines), max(line.steps[-1] for line in fit.lines)
        picture = np.full((STRIPS * _ROWS_TO_A_STRIP, last - first + 1), np.nan)
        for line in fit.lines:
            lowest = int((line.l_mm[0] - across.start) / strip_mm) * _ROWS_TO_A_STRIP
            for row in range(lowest, lowest + _ROWS_TO_A_STRIP):
                l_mm = np.full(len(line.steps), across.start + (row + 0.5) * strip_mm / _ROWS_TO_A_STRIP)
                picture[row, line.steps - first] = fit.spline(line.theta, l_mm) / MICROMETRE

        left, right = np.degrees(np.array([first - 0.5, last + 0.5]) * STEP)
        extent = (left, right, across.start + STRIPS * strip_mm, across.start)
        each.set_facecolor("#c9ced6")
        each.imshow(scale.to_rgba(picture), extent=extent, aspect="auto", interpolation="nearest")
        for turn in np.arange(np.ceil(first * STEP / TURN), last * STEP / TURN):
            each.axvline(360 * turn, color=GREY, linewidth=0.8, linestyle="--")
        lone = inspection.feet[fit.patch.lone[:_MOST_CROSSES]]
        each.plot(np.degrees(lone.theta), lone.l_mm, "x", color=INK, markersize=3, scalex=False, scaley=False)
        each.set(title=inspection.cam.name_of(fit.patch.wall).capitalize(), ylabel="l (mm)")
        each.xaxis.set_major_locator(MaxNLocator(14, steps=[1, 3, 6, 10]))
        each.grid(visible=False)
    axes[-1].set_xlabel("Cam angle along the wall (deg)")
    figure.colorbar(scale, ax=axes, aspect=12 * len(fits) ** 0.8, pad=0.015, label="Deviation (µm)")
    return figure
