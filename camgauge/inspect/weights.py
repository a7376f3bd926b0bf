"""Weights for the alignment, so that it does not depend on where the points are dense."""

from collections.abc import Sequence

import numpy as np

from camgauge.arrays import Floats
from camgauge.cam.mechanism import Wall
from camgauge.inspect.lines import STEP
from camgauge.inspect.tracks import NEVER_BRIDGED


def angle_weights(patches: Sequence[tuple[Wall, Floats]]) -> list[Floats]:
    """For the cam angles of each track or scanned wall, the angle that each point stands for.

    A point reaches halfway to its neighbours, and shares that with the other tracks of its wall.
    """
    steps = [np.rint(theta / STEP).astype(np.intp) for _, theta in patches]
    ends = [(int(step.min()), int(step.max())) for step in steps]
    weights = []
    for (wall, _), step, (first, _) in zip(patches, steps, ends, strict=True):
        counts = np.bincount(step - first)
        at = np.flatnonzero(counts)
        spaces = np.diff(at, prepend=-np.inf, append=np.inf)
        # At an end, or beside a gap, a point reaches as far outward as inward.
        sides = np.array([spaces[:-1], spaces[1:]])
        reach = np.where(sides * STEP > NEVER_BRIDGED, sides[::-1], sides).mean(axis=0)
        reach[reach * STEP > NEVER_BRIDGED] = 1
        beside = (span for (other, _), span in zip(patches, ends, strict=True) if other == wall)
        tracks = sum((low - reach / 2 <= first + at) & (first + at <= high + reach / 2) for low, high in beside)
        by_step = np.zeros(len(counts))
        by_step[at] = reach * STEP / tracks / counts[at]
        weights.append(by_step[step - first])
    return weights
