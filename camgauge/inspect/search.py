"""The global search that each `--align` calls for."""

from itertools import islice

import numpy as np

from camgauge.cam.mechanism import Mechanism
from camgauge.cam.symmetry import reversal_turn
from camgauge.inspect.axes import guesses
from camgauge.inspect.misfit import flank_points, is_gripped, is_this_cam, misfit_mm
from camgauge.inspect.pose import END_FOR_END, Cloud, freedoms_of
from camgauge.inspect.registration import SAMPLE, Placement, search_about_z
from camgauge.inspect.settings import Settings

_MOST_AXES = 8
# No wrong pose fits within this; a cam that is this good ends the search.
_FOUND_MM = 0.06


def search(cam: Mechanism, cloud: Cloud, settings: Settings, count: int = SAMPLE) -> list[Placement]:
    """The best distinct placements of a sample of `count` points, best first."""
    sample, freedoms = cloud.sample(count), freedoms_of(cam, cloud, settings.align)
    if settings.align != "free":
        return search_about_z(cam, sample, freedoms, END_FOR_END if settings.flip else np.eye(4))

    found: list[Placement] = []
    ways_up = (np.eye(4), END_FOR_END) if reversal_turn(cam) is None else (np.eye(4),)
    for start in islice(guesses(cam, cloud), _MOST_AXES):
        more = [placement for way in ways_up for placement in search_about_z(cam, sample, freedoms, way @ start)]
        found = sorted([*found, *more], key=lambda each: each.cost)[:4]
        best = found[0]
        if misfit_mm(best, flank_points(best)) < _FOUND_MM and is_gripped(best, freedoms) and is_this_cam(best):
            break
    return found
