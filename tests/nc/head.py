"""A machine that swings its tool as the roller swings, and so cuts any kind of cam from `toolpath.csv`.

It shares no code with the package. A wall's deviation is how far the tool stays from the wall as drawn.
"""

from dataclasses import dataclass

import numpy as np
from scipy.interpolate import CubicSpline

from tests.models import Model
from tests.nc.drawn import drawn_wall
from tests.nc.shop import read_table
from tests.reference import rz

TURN = 2 * np.pi


@dataclass
class Walls:
    """Places on the walls of a design, along lines of constant `l`."""

    model: Model
    roller: np.ndarray
    side: np.ndarray
    theta: np.ndarray
    point: np.ndarray
    normal: np.ndarray

    @classmethod
    def of(cls, design, shares, step_deg):
        model, found = Model(design), []
        for roller, side, l, theta in model.strings(shares, step_deg):
            found.append((0 * theta + roller, 0 * theta + side, theta, *drawn_wall(model, roller, side, theta, l)))
        return cls(model, *map(np.concatenate, zip(*found, strict=True)))


def swing_of(model, roller, theta):
    if model.design.turret:
        return model.tau(roller, model.advance(theta))
    x, y, _ = model.axis(0, 0.0, 0.0)
    return model.advance(theta) + (y if model.slides else np.arctan2(abs(x), model.design.cam.centre_distance_mm - y))


def air_mm(model, origin, direction, radius_mm, points):
    """Between points and a tool of the roller's shape, whose axis has `l` = 0 at this origin; and their own `l`."""
    l = np.sum((points - origin) * direction, axis=-1)
    beside = np.linalg.norm(points - origin - l[..., None] * direction, axis=-1)
    slope = model.radius_at(1.0) - model.radius_at(0.0)
    return (beside - model.radius_at(l) + model.radius - radius_mm) / np.hypot(1, slope), l


class Swung:
    """The cam that such a machine, with these `Faults`, makes of a tool path file."""

    def __init__(self, walls, faults, toolpath):
        self.walls, self.faults, model, rows = walls, faults, walls.model, read_table(toolpath)
        self.deviation_mm = np.full(len(walls.theta), np.nan)
        steps = np.diff(rows["cam_deg"])
        for run in np.split(rows, np.flatnonzero((steps <= 0) | (steps > 0.3)) + 1):
            along, swing = np.radians(run["cam_deg"]), run["swing_mm"] if model.slides else np.radians(run["swing_deg"])
            axes = CubicSpline(along, [swing, run["cross_mm"], run["centre_distance_mm"], run["axial_mm"]], axis=1)
            theta = walls.theta if model.net else (walls.theta - along[0]) % TURN + along[0]
            mine = (theta >= along[0]) & (theta <= along[-1]) & ((run["side"][0] == 0) | (run["side"][0] == walls.side))
            mine[mine] = np.cos(axes(theta[mine])[0] - swing_of(model, walls.roller[mine], theta[mine])) > 0.999
            self.deviation_mm[mine] = self._least_air_mm(axes, run["tool_radius_mm"][0], theta[mine], walls.point[mine])
        assert not np.isnan(self.deviation_mm).any(), "some of a wall has no pass"

    def _least_air_mm(self, axes, radius_mm, theta, points):
        model, faults = self.walls.model, self.faults
        points = points - np.array([*faults.runout_um, 0]) / 1000
        drawn_pivot = model.axis(0, 0.0, 0.0)[0] * model.slides, model.design.cam.centre_distance_mm or 0, 0
        errors = np.array([faults.cross_um, faults.centre_distance_um, faults.axial_um]) / 1000

        def air(at):
            tau, *pivot = axes(at)
            tau = tau * (1 + faults.scale) + faults.swing_arcsec(at, tau) * model.fine
            advance = model.s * (tau - swing_of(model, 0, np.zeros(1)))
            origin, ahead = (model.axis(0, advance, l) for l in (0.0, 1.0))
            moved = np.stack(pivot, axis=-1) - drawn_pivot + errors
            return air_mm(model, origin + moved, ahead - origin, radius_mm, rz(-at, points))[0]

        low, high = theta - 0.015, theta + 0.015
        for _ in range(12):
            middle = (low + high) / 2
            falls = air(middle + 1e-6) < air(middle - 1e-6)
            low, high = np.where(falls, middle, low), np.where(falls, high, middle)
        return air((low + high) / 2) - faults.tool_radius_um / 1000

    def probe(self, noise_um=1.0, seed=0):
        points = self.walls.point - self.deviation_mm[:, None] * self.walls.normal
        return points + np.random.default_rng(seed).normal(size=points.shape) * noise_um / 1000

    def worst_um(self, aligned=True):
        """Anywhere on the walls, less the best turn about z and shift along it."""
        moves = np.column_stack([np.cross(self.walls.point, self.walls.normal)[:, 2], self.walls.normal[:, 2]])
        deviation = self.deviation_mm * 1000
        return float(np.abs(deviation - aligned * moves @ np.linalg.lstsq(moves, deviation, 1e-9)[0]).max())
