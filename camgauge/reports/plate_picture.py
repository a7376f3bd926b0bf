"""A flat cam's plates from +z, with the deviations of their edges magnified."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from camgauge.arrays import Floats
from camgauge.cam.flat import Flat
from camgauge.cam.outline import Arc
from camgauge.inspect.pipeline import Inspection
from camgauge.reports.charts import GREY, INK, PALE, deviation_scale, panels
from camgauge.units import DEGREE, MICROMETRE

_MOST_POINTS = 6000
# The worst deviation is drawn as about this share of the plate's least radius.
_SHARE = 0.14
_TICK = 30 * DEGREE


def plate_picture(cam: Flat, inspection: Inspection) -> Figure:
    figure, views = panels(1, 4.4, columns=len(cam.outlines), share_x=False)
    scale = deviation_scale(float(inspection.figures.profile_um))
    times = float(f"{_SHARE * cam.radii_mm[0] / (scale.get_clim()[1] * MICROMETRE):.1g}")
    used = np.flatnonzero(inspection.sorting.used)
    used = used[:: len(used) // _MOST_POINTS + 1]
    feet, cloud = inspection.feet[used], inspection.cloud[used]
    shown = cloud.points_mm + (cloud.ball_radius_mm - (times - 1) * feet.deviation_mm) * feet.normal
    plate = np.array([cam.plate_of(wall.groove) for wall in cam.walls])[feet.wall]

    for number, (axes, outline) in enumerate(zip(views, cam.outlines, strict=True)):
        _nominal(axes, cam, outline)
        colours = scale.to_rgba(feet.deviation_mm[plate == number] / MICROMETRE)
        x_mm, y_mm, _ = shown[:, plate == number]
        axes.scatter(x_mm, y_mm, s=9, c=colours, edgecolors=GREY, linewidths=0.15, zorder=3)
        name = ("Lower plate", "Upper plate")[number] if len(views) > 1 else "Profile"
        axes.set(title=f"{name}, deviations × {times:,.0f}", xlabel="x (mm)", aspect="equal")
    for axes in views[1:]:
        axes.sharex(views[0])
        axes.sharey(views[0])
    views[0].set_ylabel("y (mm)")
    views[0].autoscale_view()
    figure.colorbar(
        scale, ax=views, panchor=False, shrink=0.8, aspect=28, label="Deviation (µm); excess metal is positive"
    )
    return figure


def _nominal(axes: Axes, cam: Flat, outline: tuple[Arc, ...]) -> None:
    """The drawn edge, marked with the cam angle at which the roller meets it."""
    edge = np.hstack([cam.edge_mm(arc.wall, arc.angles(DEGREE / 2)) for arc in outline])
    axes.fill(*edge, facecolor=PALE, edgecolor=INK, linewidth=0.8)
    axes.plot(0, 0, "+", color=INK)
    labelled: list[Floats] = []
    for arc in outline:
        theta = np.arange(np.ceil(arc.first / _TICK), arc.last / _TICK - 1e-6) * _TICK
        places, inward = cam.edge_mm(arc.wall, theta), cam.pitch_curve(arc.wall, theta)[1] * cam.radii_mm[0]
        for angle, place, normal in zip(theta, places.T, inward.T, strict=True):
            label = place + 0.3 * normal
            if all(np.hypot(*(label - other)) > 0.17 * cam.radii_mm[1] for other in labelled):
                labelled.append(label)
                axes.plot(*np.transpose([place, place + 0.1 * normal]), color=GREY, linewidth=0.6)
                axes.text(
                    label[0],
                    label[1],
                    f"{angle / DEGREE:z.0f}°".replace("-", "−"),
                    ha="center",
                    va="center",
                    color=GREY,
                    size=7,
                )
