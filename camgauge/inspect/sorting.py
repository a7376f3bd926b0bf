"""Which wall and track each point belongs to, and which points belong to none."""

from collections.abc import Iterator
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
from camgauge.inspect.tracks import FEWEST_ON_A_TRACK, find_tracks, round_the_turn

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
    proud: Mask  # which of those stand above it
    scanned: bool = False
    averaged: int = 1  # the tracks on its wall, itself included


@dataclass(frozen=True)
class Sorting:
    patches: tuple[Patch, ...]
    status: NDArray[np.uint8]

    @property
    def used(self) -> Mask:
        return self.status == Status.USED


def sort_points(cam: Mechanism, feet: Feet) -> Sorting:
    near, within_reach = on_flank(feet), np.abs(feet.deviation_mm) < _DEEPEST_DEFECT_MM
    tracks: list[tuple[Wall, Ints]] = []
    patches: list[Patch] = []
    for number, wall in enumerate(cam.walls):
        mine = within_reach & (feet.wall == number)
        if np.count_nonzero(mine & near) < FEWEST_ON_A_TRACK:
            continue
        if found := find_tracks(cam, feet, np.flatnonzero(mine & near)):
            tracks += [(wall, track) for track in _with_deep_defects(cam, feet, found, np.flatnonzero(mine & ~near))]
        else:
            patches += _scanned(cam, wall, feet, np.flatnonzero(mine & (feet.inside_mm > -_BEYOND_SCANNED_EDGE_MM)))
    readings = [_readings(feet, track) for _, track in tracks]
    patches += _cleaned(
        cam, feet, [(wall, track[track == first]) for (wall, track), first in zip(tracks, readings, strict=True)]
    )

    status = np.full(len(feet.theta), Status.FOREIGN, dtype=np.uint8)
    for patch in patches:
        status[patch.points] = Status.USED
        status[patch.lone] = np.where(patch.proud, Status.DIRT, Status.LOW)
    for (_, track), first in zip(tracks, readings, strict=True):
        status[track] = status[first]
    return Sorting(tuple(patches), status)


def _scanned(cam: Mechanism, wall: Wall, feet: Feet, points: Ints) -> Iterator[Patch]:
    if len(points) < _FEWEST_SCANNED:
        return
    judged = screen(feet.theta[points] * np.mean(cam.radii_mm), feet.l_mm[points], feet.deviation_mm[points])
    if np.count_nonzero(judged.accepted) >= _FEWEST_SCANNED:
        lone = judged.height_mm != 0
        yield Patch(
            wall, points[judged.accepted], judged.noise_mm, points[lone], judged.height_mm[lone] > 0, scanned=True
        )


def _readings(feet: Feet, track: Ints) -> Ints:
    """For each point, the first that has the same reading. Taken twice, a row would seem to have no noise."""
    fresh = np.append(True, np.hypot(np.diff(feet.theta[track]), np.diff(feet.deviation_mm[track])) > _SAME_READING)
    return track[fresh][np.cumsum(fresh) - 1]


def _cleaned(cam: Mechanism, feet: Feet, tracks: list[tuple[Wall, Ints]]) -> Iterator[Patch]:
    """The tracks, less their lone points."""
    tracks = [(wall, track) for wall, track in tracks if len(track) >= FEWEST_ON_A_TRACK]
    noises = [noise_of(feet.theta[track], feet.deviation_mm[track]) for _, track in tracks]
    for (wall, track), own_noise in zip(tracks, noises, strict=True):
        # A short track says little about its own noise, and a low guess would make dirt of good points.
        noise = max(own_noise, float(np.median(noises)))
        theta, source = round_the_turn(cam, feet.theta[track])
        heights = lone_heights(theta, feet.deviation_mm[track[source]], noise)[theta == feet.theta[track[source]]]
        lone, averaged = heights != 0, sum(other == wall for other, _ in tracks)
        yield Patch(wall, track[~lone], noise, track[lone], heights[lone] > 0, averaged=averaged)


def _with_deep_defects(cam: Mechanism, feet: Feet, tracks: list[Ints], deep: Ints) -> list[Ints]:
    """Add to each track the runs of its points that are far off the flank."""
    deep = deep[feet.inside_mm[deep] > -BEYOND_EDGE_MM]
    if not len(deep):
        return tracks
    level = cam.track_levels(feet.l_mm, feet.radius_mm)[0]
    apart: Floats = np.abs([np.interp(feet.theta[deep], feet.theta[t], level[t]) - level[deep] for t in tracks])
    joined = []
    for k, track in enumerate(tracks):
        beside = (apart.argmin(axis=0) == k) & (apart[k] < 0.7 * np.abs(feet.deviation_mm[deep]))
        both = np.concatenate([track, deep[beside]])
        order = np.argsort(feet.theta[both])
        is_deep = order >= len(track)
        threes = np.convolve(is_deep, np.ones(3), "same") == 3
        joined.append(both[order][~is_deep | (np.convolve(threes, np.ones(3), "same") > 0)])
    return joined
