"""A probing plan: tracks at fixed radii, split into stretches that one arm of a star stylus reaches."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from math import ceil
from typing import Self

import numpy as np
from scipy.integrate import cumulative_trapezoid

from camgauge.arrays import Floats, Ints
from camgauge.cam.mechanism import Mechanism, Wall
from camgauge.cam.vectors import length, turned
from camgauge.errors import OptionError
from camgauge.inspect.tracks import FEWEST_ON_A_TRACK
from camgauge.nc.measured import runs_of
from camgauge.nc.stylus import ARMS, free_lengths_mm
from camgauge.units import DEGREE

# The usual approach and retract of a touch probe, and the least that leaves it room to get up to speed.
_RETRACT_MM, _LEAST_RETRACT_MM = 2.0, 0.5
# Points keep this far from a wall's edges, which are chamfered, and the ball this far from the floor.
_EDGE_MM = 1.0
# The inspection tells tracks apart by their radii.
_LEAST_APART_MM = 1.0
_SEARCH_STEP = 0.25 * DEGREE
# Long styli bend, so an arm is kept only while it needs at most this much more length than another would.
_SPARE_LENGTH_MM = 15.0
_REPEATS = 4


@dataclass(frozen=True)
class Stretch:
    """Neighbouring points of one track. Vectors are (3, n), in the cam frame."""

    wall: Wall
    radius_mm: float
    theta: Floats
    point_mm: Floats
    outward: Floats  # the true normal, out of the metal
    arm: str | None = None  # None where no arm reaches
    free_length_mm: float = 0.0  # that the arm needs

    def __getitem__(self, which: Ints) -> Self:
        return replace(self, theta=self.theta[which], point_mm=self.point_mm[:, which], outward=self.outward[:, which])


@dataclass(frozen=True)
class Plan:
    cam: Mechanism
    ball_radius_mm: float
    retract_mm: float
    stretches: list[Stretch]
    repeats: list[tuple[int, Stretch]]  # single points probed again at the end, each with its first number
    unreached: list[Stretch]  # left out

    @property
    def in_order(self) -> list[Stretch]:
        return [*self.stretches, *(stretch for _, stretch in self.repeats)]


def plan_for(cam: Mechanism, radii_mm: Sequence[float], ball_radius_mm: float, step: float) -> Plan:
    """`step` is the cam angle between points in the dwell. It halves where the flank curves most."""
    # A retract never passes the middle of the groove.
    retract_mm = min(_RETRACT_MM, cam.roller.radius_mm - ball_radius_mm)
    if not (ball_radius_mm > 0 and retract_mm >= _LEAST_RETRACT_MM):
        raise OptionError(
            f"A ball of radius {ball_radius_mm:g} mm cannot probe and retract in a groove "
            f"{2 * cam.roller.radius_mm:g} mm wide.",
            f"Give --probe-radius as a radius, above 0 and up to {cam.roller.radius_mm - _LEAST_RETRACT_MM:g} mm.",
        )
    if np.any(np.diff(np.sort(radii_mm)) < _LEAST_APART_MM):
        raise OptionError(f"Two tracks are less than {_LEAST_APART_MM:g} mm apart.", "Spread each --radius out.")

    every: list[Stretch] = []
    for radius_mm in radii_mm:
        tracks = [track for wall in cam.walls for track in _tracks(cam, wall, radius_mm, ball_radius_mm, step)]
        if not tracks:
            inner, outer = cam.radii_mm
            raise OptionError(
                f"No wall has room for this ball at the radius {radius_mm:g} mm.",
                f"The walls lie between {inner:.1f} and {outer:.1f} mm: choose a --radius well within that, "
                "or a smaller ball.",
            )
        every += [stretch for track in tracks for stretch in _by_arm(cam, track, ball_radius_mm, retract_mm)]
    reached = [stretch for stretch in every if stretch.arm]
    if not reached:
        raise OptionError("No arm of a star stylus reaches these tracks.", "Try a larger --radius, or another ball.")
    unreached = [stretch for stretch in every if not stretch.arm]
    return Plan(cam, ball_radius_mm, retract_mm, reached, list(_repeats(reached)), unreached)


def _tracks(cam: Mechanism, wall: Wall, radius_mm: float, ball_radius_mm: float, step: float) -> Iterator[Stretch]:
    """Each unbroken run of a wall at this radius."""
    fine = np.arange(*cam.passage(wall.groove), _SEARCH_STEP)
    # Where there is no track, the roller's root stands in: it is on the edge, so it has no room.
    l_mm = np.nan_to_num(cam.l_on_track(wall, fine, radius_mm), nan=cam.roller.span_mm[0])
    contact = cam.contact(wall, fine, l_mm)
    above_floor_mm = cam.roller.span_mm[1] - l_mm - ball_radius_mm
    room = np.minimum(contact.inside_mm, above_floor_mm) >= _EDGE_MM
    for run in runs_of(room):
        if np.ptp(fine[run]) < FEWEST_ON_A_TRACK * step:
            continue
        # In the housing the normal stands still through a dwell, and turns as the flank curves.
        bend = length(np.gradient(turned(contact.normal[:, run], -fine[run]), fine[run], axis=1))
        density = 1 + bend / max(bend.max(), 1e-3)
        counted = cumulative_trapezoid(density / step, fine[run], initial=0)
        theta = np.interp(np.linspace(0, counted[-1], ceil(counted[-1]) + 1), counted, fine[run])
        places = cam.contact(wall, theta, cam.l_on_track(wall, theta, radius_mm))
        yield Stretch(wall, radius_mm, theta, places.point_mm, -places.normal)


def _by_arm(cam: Mechanism, track: Stretch, ball_radius_mm: float, retract_mm: float) -> Iterator[Stretch]:
    """Keep each arm for as long as it reaches, both touching and retracted."""
    count, arms = len(track.theta), list(ARMS)
    touching, retracted = (track.point_mm + (ball_radius_mm + off_mm) * track.outward for off_mm in (0, retract_mm))
    lengths = free_lengths_mm(cam, touching, retracted, ball_radius_mm)
    reaches = lengths <= np.fmin.reduce(lengths) + _SPARE_LENGTH_MM
    first = 0
    while first < count:
        onward = np.cumprod(reaches[:, first:], axis=1).sum(axis=1)
        if onward.any():
            best = int(onward.argmax())
            which = first + np.arange(onward[best])
            yield replace(track[which], arm=arms[best], free_length_mm=float(lengths[best, which].max()))
        else:
            which = first + np.arange(np.cumprod(~reaches[:, first:].any(axis=0)).sum())
            yield track[which]
        first += len(which)


def _repeats(stretches: list[Stretch]) -> Iterator[tuple[int, Stretch]]:
    """The middle points of the first stretches, which face different ways and were probed longest ago."""
    before = 0
    for stretch in stretches[:_REPEATS]:
        middle = len(stretch.theta) // 2
        yield before + middle + 1, stretch[np.array([middle])]
        before += len(stretch.theta)
