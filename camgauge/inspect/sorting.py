"""Which wall and track each point belongs to, and which points belong to none."""

from dataclasses import dataclass
from enum import IntEnum

import numpy as np
from numpy.typing import NDArray

from camgauge.arrays import Floats, Ints, Mask
from camgauge.cam.mechanism import Mechanism, Wall
from camgauge.cam.projection import Feet
from camgauge.inspect.dirt import lone_heights, noise_of
from camgauge.inspect.registration import BEYOND_EDGE_MM, on_flank
from camgauge.inspect.screening import screen
from camgauge.inspect.tracks import FEWEST_ON_A_TRACK, find_tracks

# A chip or a weld this deep is still followed, where three points of a track in a row show it.
_DEEPEST_DEFECT_MM = 4.0
# Next to an edge the next face begins, and only this much is allowed for the error of the frame.
_BEYOND_SCANNED_EDGE_MM = 0.02
_FEWEST_SCANNED = 30
# In radians and millimetres: rounding inside, far below the last digit of any file.
_SAME_READING = 1e-11


class Status(IntEnum):
    """What became of a point. The numbers are stored with results."""

    USED = 0
    DIRT = 1  # lone, and proud of its neighbours
    LOW = 2  # lone, and below them: a pore or a false trigger
    FOREIGN = 3  # not on a wall, or on no track


@dataclass(frozen=True)
class Patch:
    """The accepted points of one track, by rising cam angle, or of a whole scanned wall."""

    wall: Wall
    points: Ints
    noise_mm: float
    lone: Ints  # the points left out of it
    scanned: bool
    averaged: int  # the tracks on its wall, itself included


@dataclass(frozen=True)
class Sorting:
    patches: tuple[Patch, ...]
    status: NDArray[np.uint8]

    @property
    def used(self) -> Mask:
        return self.status == Status.USED


def sort_points(cam: Mechanism, feet: Feet) -> Sorting:
    status = np.full(len(feet.theta), Status.FOREIGN, dtype=np.uint8)
    near, within_reach = on_flank(feet), np.abs(feet.deviation_mm) < _DEEPEST_DEFECT_MM
    tracks: list[tuple[Wall, Ints]] = []
    patches = []

    def keep(wall: Wall, points: Ints, accepted: Mask, heights: Floats, noise: float, *, scanned: bool) -> None:
        averaged = 1 if scanned else sum(other == wall for other, _ in tracks)
        patch = Patch(wall, points[accepted], noise, points[heights != 0], scanned, averaged)
        status[patch.points] = Status.USED
        status[patch.lone] = np.where(heights[heights != 0] > 0, Status.DIRT, Status.LOW)
        patches.append(patch)

    for number, wall in enumerate(cam.walls):
        mine = within_reach & (feet.wall == number)
        if np.count_nonzero(mine & near) < FEWEST_ON_A_TRACK:
            continue
        if found := find_tracks(feet, np.flatnonzero(mine & near)):
            tracks += [(wall, track) for track in _with_deep_defects(feet, found, np.flatnonzero(mine & ~near))]
        elif len(points := np.flatnonzero(mine & (feet.inside_mm > -_BEYOND_SCANNED_EDGE_MM))) >= _FEWEST_SCANNED:
            judged = screen(feet.theta[points] * np.mean(cam.radii_mm), feet.l_mm[points], feet.deviation_mm[points])
            if np.count_nonzero(judged.accepted) >= _FEWEST_SCANNED:
                keep(wall, points, judged.accepted, judged.height_mm, judged.noise_mm, scanned=True)

    # A row that a file holds twice is one reading; as two, it would seem to have no noise.
    copies = []
    for k, (wall, track) in enumerate(tracks):
        fresh = np.append(True, np.hypot(np.diff(feet.theta[track]), np.diff(feet.deviation_mm[track])) > _SAME_READING)
        copies.append((track[~fresh], track[fresh][np.cumsum(fresh)[~fresh] - 1]))
        tracks[k] = wall, track[fresh]
    tracks = [(wall, track) for wall, track in tracks if len(track) >= FEWEST_ON_A_TRACK]

    noises = [noise_of(feet.theta[track], feet.deviation_mm[track]) for _, track in tracks]
    for (wall, track), own_noise in zip(tracks, noises, strict=True):
        # A short track says little about its own noise, and a low guess would make dirt of good points.
        noise = max(own_noise, float(np.median(noises)))
        heights = lone_heights(feet.theta[track], feet.deviation_mm[track], noise)
        keep(wall, track, heights == 0, heights, noise, scanned=False)
    for copy, original in copies:
        status[copy] = status[original]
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
