"""A faulty unit in the second model, run by brute force. It shares no code with the package.

Nothing here knows which roller meets which flank: every roller is tried against every track.
"""

from dataclasses import dataclass

import numpy as np

from tests.models import Model
from tests.reference import ARCSEC, rz

UM = 1e-3
FAULTS = ("pitch_arcsec", "diameter_um", "radial_um", "height_um", "behind_um_per_mm", "aside_um_per_mm")


def unit(vectors):
    return vectors / np.linalg.norm(vectors, axis=-1, keepdims=True)


def random_faults(rollers, seed, sizes=(25, 6, 12, 15, 0.3, 0.3)):
    """A row of `FAULTS` for each roller, in the order in which they meet the cam."""
    faults = np.random.default_rng(seed).normal(size=(rollers, len(FAULTS))) * sizes
    faults[:, [0, 3]] -= faults[:, [0, 3]].mean(axis=0)
    return faults


class Built(Model):
    """`housing_um` moves the turret along the housing's x, y and z."""

    def __init__(self, design, faults=None, housing_um=(0, 0, 0), **cut):
        super().__init__(design, **cut)
        self.nominal, self.housing = Model(design), np.multiply(housing_um, UM)
        self.faults = np.zeros((len(self.rollers), len(FAULTS))) if faults is None else faults
        # Roller 1 is the first to reach the line of centres as the turret advances.
        to_go = [(1e-9 - self.s * self.tau(roller, 0.0)) % (2 * np.pi) for roller in self.rollers]
        self.arrivals = np.argsort(to_go).tolist()

    def axis(self, roller, advance, l):
        pitch, _, radial, height, tilt_behind, tilt_aside = self.faults[self.arrivals.index(roller)]
        advance, middle = advance - pitch * ARCSEC, np.mean(self.span(roller))
        centre = self.nominal.axis(roller, advance, middle)
        along = self.nominal.axis(roller, advance, middle + 1) - centre
        behind = unit(self.nominal.axis(roller, advance - 1e-6, middle) - centre)
        up = np.array([0.0, 0, 1] if self.kind == "parallel" else [1.0, 0, 0])
        outward = unit((centre - (0, self.design.cam.centre_distance_mm, 0)) * (1 - up))
        aside = up if self.kind == "globoidal" else outward
        direction = unit(along + (tilt_behind * behind + tilt_aside * aside) * UM)
        moved = centre + (radial * outward + height * up) * UM + self.housing
        return moved + np.asarray(l - middle)[..., None] * direction

    def oversize(self, roller):
        return self.faults[self.arrivals.index(roller), 1] * UM / 2

    def air(self, roller, advance, points):
        return super().air(roller, advance, points) - self.oversize(roller)

    def probe_rollers(self, shares=(0.2, 0.8), around=8, arc_deg=360, ball=0.0):
        """Points (rollers, n, 3) on each roller in the order of arrival, with z along the turret's axis."""
        rollers = []
        for roller in self.arrivals:
            l = np.repeat(np.interp(shares, (0, 1), self.span(roller)), around)
            turn = np.radians(np.tile(np.linspace(-0.5, 0.5, around + 1)[:-1] * arc_deg, len(shares)))[:, None]
            centre = self.axis(roller, 0.0, l)
            along = self.axis(roller, 0.0, l + 1) - centre
            first = unit(np.cross(along, np.cross((1, 0, 0) if self.kind == "globoidal" else (0, 1, 0), along)))
            outward = np.cos(turn) * first + np.sin(turn) * np.cross(along, first)
            normal = unit(outward - (self.radius_at(1.0) - self.radius_at(0.0)) * along)
            rollers.append(centre + (self.radius_at(l) + self.oversize(roller))[:, None] * outward + ball * normal)
        points = np.array(rollers) - (0, self.design.cam.centre_distance_mm, 0)
        return points if self.kind == "parallel" else points[..., [1, 2, 0]]


@dataclass
class Sides:
    drive_arcsec: np.ndarray
    brake_arcsec: np.ndarray
    clear: np.ndarray  # no flank is within a degree or two of starting or ending


def sides(built, cam, strings, theta, thinner_mm=0.0):
    """At these cam angles, turn the turret each way until a roller touches. A flank's tracks are averaged."""
    thinner_mm, advance = np.broadcast_to(thinner_mm, theta.shape), built.advance(theta)
    clear, leads = np.ones(len(theta), bool), {}
    for groove, side, l, probed in strings:
        for run in np.split(probed, np.flatnonzero(np.diff(probed) > 1.5 * np.diff(probed).min()) + 1):
            run = np.arange(run[0] - np.radians(4), run[-1] + np.radians(4), np.radians(0.5))
            in_housing = rz(-theta[:, None], cam.flank(groove, side, run, l)[0])
            for roller in built.rollers:
                air = built.nominal.air(roller, advance[:, None], in_housing)
                nearest = np.abs(air).argmin(axis=1)
                from_end = np.minimum(nearest, len(run) - 1 - nearest) / 2 - 4
                near = np.abs(air).min(axis=1) < 0.15
                clear &= ~(near & (np.abs(from_end) < 2))
                at = np.flatnonzero(near & (from_end >= 2))
                if not len(at):
                    continue
                fine = run[nearest[at], None] + np.radians(np.linspace(-4, 4, 321))
                points = rz(-theta[at, None], cam.flank(groove, side, fine.ravel(), l)[0].reshape(*fine.shape, 3))
                lead, steepness_deg, drives = _touch(built, roller, advance[at], points, thinner_mm[at], l)
                clear[at[np.abs(steepness_deg - 70) < 1.5]] = False
                for k in np.flatnonzero(steepness_deg < 70):
                    leads.setdefault((at[k], drives[k], roller, side), []).append(lead[k])
    drive, brake = np.full((2, len(theta)), np.nan)
    for (k, drives, *_), found in leads.items():
        curve, first = (drive, np.fmax) if drives else (brake, np.fmin)
        curve[k] = first(curve[k], np.mean(found) / ARCSEC)
    return Sides(drive, brake, clear)


def _touch(built, roller, advance, points, thinner_mm, l):
    def air(lead):
        return built.air(roller, (advance + lead)[:, None], points).min(axis=1) + thinner_mm

    opening = (air(1e-5) - air(-1e-5)) / 2e-5
    speed = np.linalg.norm(built.axis(roller, advance + 1e-6, l) - built.axis(roller, advance, l), axis=-1) / 1e-6
    free, touching = 0.02 * np.sign(opening), -0.02 * np.sign(opening)
    for _ in range(20):
        lead = (free + touching) / 2
        hits = air(lead) < 0
        free, touching = np.where(hits, free, lead), np.where(hits, lead, touching)
    return lead, np.degrees(np.arccos(np.minimum(np.abs(opening) / speed, 1))), opening > 0
