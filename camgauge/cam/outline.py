"""The edge of a plate: the metal that the passages of its rollers leave round the axis."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from math import ceil
from typing import Self

import numpy as np

from camgauge.arrays import Floats, Mask
from camgauge.errors import DesignError
from camgauge.units import DEGREE, TURN

# A groove and cam angles to the roller's centre and the normal towards the metal, each (2, n).
PitchCurve = Callable[[int, Floats], tuple[Floats, Floats]]

_STEP = 0.25 * DEGREE
_ROUNDING_MM = 1e-7
_CORNER_STEPS, _NUDGE = 4, 1e-6


@dataclass(frozen=True)
class Arc:
    """A stretch of one roller's passage, in unwrapped cam angle."""

    groove: int
    first: float
    last: float
    is_whole: bool = False  # it closes on itself after one turn

    @classmethod
    def whole(cls, groove: int) -> Self:
        return cls(groove, 0.0, TURN, is_whole=True)

    def angles(self, longest_step: float) -> Floats:
        return np.linspace(self.first, self.last, ceil((self.last - self.first) / longest_step) + 1)


def outline_of(pitch_curve: PitchCurve, passages: Iterable[Arc], radius_mm: float) -> tuple[Arc, ...]:
    """The arcs of the edge in order, anticlockwise. Each ends at the corner where the next begins."""
    from scipy.spatial import KDTree

    def edge(groove: int, theta: Floats) -> Floats:
        centre, normal = pitch_curve(groove, theta)
        return centre + radius_mm * normal

    sampled = [(passage, passage.angles(_STEP)) for passage in passages]
    rollers = KDTree(np.hstack([pitch_curve(passage.groove, theta)[0] for passage, theta in sampled]).T)
    spared: list[Arc] = []
    for passage, theta in sampled:
        cut = rollers.query(edge(passage.groove, theta).T, distance_upper_bound=radius_mm - _ROUNDING_MM)[0]
        spared += _runs(passage, theta, np.isinf(cut))

    # Other arcs bound islands of metal that nothing would join to the hub.
    nearest = [np.hypot(*edge(arc.groove, arc.angles(DEGREE))).min() for arc in spared]
    starts, ends = np.stack([edge(arc.groove, np.array([arc.first, arc.last])) for arc in spared]).transpose(2, 0, 1)
    order = [int(np.argmin(nearest))]
    while (following := int(np.hypot(*(starts - ends[order[-1]]).T).argmin())) not in order:
        order.append(following)
    if following != order[0]:
        raise DesignError(
            "The rollers leave no closed plate round the cam's axis.",
            "Check turret.pitch_radius_mm, cam.centre_distance_mm and the motion against the drawing.",
            place="turret",
        )
    arcs = [spared[k] for k in order]
    for k in range(len(arcs) if not arcs[0].is_whole else 0):
        last, first = _corner(edge, arcs[k - 1], arcs[k])
        arcs[k - 1] = replace(arcs[k - 1], last=last)
        arcs[k] = replace(arcs[k], first=first)
    return tuple(arcs)


def _runs(passage: Arc, theta: Floats, spared: Mask) -> Iterator[Arc]:
    if passage.is_whole and spared.all():
        yield passage
        return
    if passage.is_whole:
        # Start where the edge is cut away, so that no run is split at the end of the turn.
        start = int(spared.argmin())
        theta, spared = np.r_[theta[start:-1] - TURN, theta[:start]], np.roll(spared[:-1], -start)
    at = np.flatnonzero(spared)
    for run in np.split(at, np.flatnonzero(np.diff(at) > 1) + 1):
        if len(run) > 1:
            yield Arc(passage.groove, float(theta[run[0]]), float(theta[run[-1]]))


def _corner(edge: Callable[[int, Floats], Floats], before: Arc, after: Arc) -> tuple[float, float]:
    """The cam angle on each arc at which they cross, by Newton's method from their sampled ends."""
    angles = np.array([before.last, after.first])
    for _ in range(_CORNER_STEPS):
        ending, starting = (
            edge(arc.groove, at + np.array([0, _NUDGE])) for arc, at in zip((before, after), angles, strict=True)
        )
        slopes = np.hstack([np.diff(ending), -np.diff(starting)]) / _NUDGE
        angles += np.clip(np.linalg.lstsq(slopes, starting[:, 0] - ending[:, 0])[0], -2 * _STEP, 2 * _STEP)
    return float(angles[0]), float(angles[1])
