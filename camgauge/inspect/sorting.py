"""Which wall and track each point belongs to, and which points belong to none."""

from dataclasses import dataclass
from enum import IntEnum

import numpy as np
from numpy.typing import NDArray

from camgauge.arrays import Floats, Ints, Mask
from camgauge.cam.mechanism import Mechanism, Wall
from camgauge.cam.projection import Feet
from camgauge.errors import FitError
from camgauge.inspect.dirt import lone_heights, noise_of
from camgauge.inspect.registration import BEYOND_EDGE_MM, on_flank
from camgauge.inspect.tracks import FEWEST_ON_A_TRACK, find_tracks

# A chip or a weld this deep is still followed, where three points of a track in a row show it.
_DEEPEST_DEFECT_MM = 4.0


class Status(IntEnum):
    """What became of a point. The numbers are stored with results."""

    USED = 0
    DIRT = 1  # lone, and proud of its neighbours
    LOW = 2  # lone, and below them: a pore or a false trigger
    FOREIGN = 3  # not on a wall, or on no track


@dataclass(frozen=True)
class Patch:
    """The accepted points of one track, by rising cam angle."""

    wall: Wall
    points: Ints
    noise_mm: float
    lone: Ints  # the points left out of it


@dataclass(frozen=True)
class Sorting:
    patches: tuple[Patch, ...]
    status: NDArray[np.uint8]

    @property
    def used(self) -> Mask:
        return self.status == Status.USED


def sort_points(cam: Mechanism, feet: Feet) -> Sorting:
    status = np.full(len(feet.theta), Status.FOREIGN, dtype=np.uint8)
    near = on_flank(feet)
    tracks: list[tuple[Wall, Ints]] = []
    for number, wall in enumerate(cam.walls):
        on_wall = np.flatnonzero(near & (feet.wall == number))
        if len(on_wall) < FEWEST_ON_A_TRACK:
            continue
        if (found := find_tracks(feet, on_wall)) is None:
            raise FitError(f"The points on the {cam.name_of(wall)} lie on no tracks.", "Probe at fixed radii.")
        deep = np.flatnonzero(~near & (feet.wall == number) & (np.abs(feet.deviation_mm) < _DEEPEST_DEFECT_MM))
        tracks += [(wall, track) for track in _with_deep_defects(feet, found, deep)]

    noises = [noise_of(feet.theta[track], feet.deviation_mm[track]) for _, track in tracks]
    patches = []
    for (wall, track), own_noise in zip(tracks, noises, strict=True):
        # A short track says little about its own noise, and a low guess would make dirt of good points.
        noise = max(own_noise, float(np.median(noises)))
        heights = lone_heights(feet.theta[track], feet.deviation_mm[track], noise)
        status[track] = np.select([heights > 0, heights < 0], [Status.DIRT, Status.LOW], Status.USED)
        patches.append(Patch(wall, track[heights == 0], noise, track[heights != 0]))
    return Sorting(tuple(patches), status)


def _with_deep_defects(feet: Feet, tracks: list[Ints], deep: Ints) -> list[Ints]:
    """Add to each track the runs of its points that are far off the flank."""
    deep = deep[feet.inside_mm[deep] > -BEYOND_EDGE_MM]
    if not len(deep):
        return tracks
    apart: Floats = np.abs(
        [np.interp(feet.theta[deep], feet.theta[t], feet.radius_mm[t]) - feet.radius_mm[deep] for t in tracks]
    )
    joined = []
    for k, track in enumerate(tracks):
        beside = (apart.argmin(axis=0) == k) & (apart[k] < 0.7 * np.abs(feet.deviation_mm[deep]))
        both = np.concatenate([track, deep[beside]])
        order = np.argsort(feet.theta[both])
        is_deep = order >= len(track)
        threes = np.convolve(is_deep, np.ones(3), "same") == 3
        joined.append(both[order][~is_deep | (np.convolve(threes, np.ones(3), "same") > 0)])
    return joined
