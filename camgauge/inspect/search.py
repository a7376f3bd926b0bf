"""The global search that each `--align` calls for."""

from dataclasses import replace
from itertools import islice

import numpy as np

from camgauge.cam.mechanism import Mechanism
from camgauge.inspect.axes import guesses
from camgauge.inspect.misfit import flank_points, is_gripped, is_this_cam, misfit_mm
from camgauge.inspect.pose import END_FOR_END, FREEDOMS, Cloud, from_twist
from camgauge.inspect.registration import SAMPLE, Placement, search_about_z
from camgauge.inspect.settings import Settings

_MOST_AXES = 8
# No wrong pose fits within this; a cam that is this good ends the search.
_FOUND_MM = 0.06


def search(cam: Mechanism, cloud: Cloud, settings: Settings, count: int = SAMPLE) -> list[Placement]:
    """The best distinct placements of a sample of `count` points, best first."""
    sample, freedoms = cloud.sample(count), FREEDOMS[settings.align]
    if settings.align != "free":
        return search_about_z(cam, sample, freedoms, END_FOR_END if settings.flip else np.eye(4))

    found: list[Placement] = []
    for start in islice(guesses(cam, cloud), _MOST_AXES):
        found = sorted([*found, *search_about_z(cam, sample, freedoms, start)], key=lambda each: each.cost)[:4]
        best = found[0]
        if misfit_mm(best, flank_points(best)) < _FOUND_MM and is_gripped(best, freedoms) and is_this_cam(best):
            break
    return [the_right_way_up(placement, settings) for placement in found]


def the_right_way_up(placement: Placement, settings: Settings) -> Placement:
    """The nominal cam is the same end for end. Take the fit whose +z is nearer the file's, or with `flip` the other."""
    if settings.align != "free" or (placement.cam_from_file[2, 2] >= 0) != settings.flip:
        return placement
    turn = from_twist(np.array([0, 0, placement.cam.reversal_turn, 0, 0, 0]))
    return replace(placement, cam_from_file=turn @ END_FOR_END @ placement.cam_from_file)
