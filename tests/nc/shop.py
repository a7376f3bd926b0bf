"""A second machine tool, which cuts from `toolpath.csv` by the formulas of the conventions page.

It shares no code with the package. A wall's deviation is how far the tool stays from the nominal wall.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.interpolate import CubicSpline

from tests.reference import ARCSEC, Cam, rz


def read_table(path):
    return np.genfromtxt(path, delimiter=",", names=True, encoding="utf-8")


@dataclass(frozen=True)
class Faults:
    centre_distance_um: float = 0.0
    tool_radius_um: float = 0.0
    cross_um: float = 0.0
    axial_um: float = 0.0
    phase_deg: float = 0.0
    runout_um: tuple[float, float] = (0.0, 0.0)
    scale: float = 0.0
    swing_arcsec: Callable = lambda theta, tau: 0 * theta


def wave(order, arcsec=20.0, phase=0.5):
    return lambda theta, tau: arcsec * np.sin(order * theta + phase)


WORN = Faults(centre_distance_um=25, tool_radius_um=-8, runout_um=(6, -4), swing_arcsec=wave(3))


class Cut:
    """The cam that a machine with these faults makes of a tool path file, or of the drawing."""

    def __init__(self, design, faults, toolpath=None):
        self.cam, self.faults = Cam(design), faults
        self.rows = None if toolpath is None else read_table(toolpath)

    def _commanded(self, groove, side):
        """Swing, cross, centre distance and axial against cam angle, and the tool's radius."""
        cam = self.cam
        if self.rows is None:
            return lambda theta: (cam.tau(groove, theta)[0], 0 * theta, cam.c + 0 * theta, 0 * theta), cam.roller
        rows = self.rows[(self.rows["groove"] == groove) & np.isin(self.rows["side"], (0, side))]
        axes = [np.radians(rows["swing_deg"]), rows["cross_mm"], rows["centre_distance_mm"], rows["axial_mm"]]
        return CubicSpline(np.radians(rows["cam_deg"]), axes, axis=1), rows["tool_radius_mm"][0]

    def deviation_mm(self, groove, side, theta, l):
        faults, (commanded, tool) = self.faults, self._commanded(groove, side)
        points = self.cam.wall(groove, side, theta, l) - np.array([*faults.runout_um, 0]) / 1000

        def squared_distance(at):
            tau, cross, centre, axial = commanded(at)
            tau = tau * (1 + faults.scale) + faults.swing_arcsec(at, tau) * ARCSEC
            errors = np.array([faults.cross_um, faults.centre_distance_um, faults.axial_um]) / 1000
            pivot = np.stack([cross, centre, axial], axis=-1) + errors
            x, y, z = (rz(-at - np.radians(faults.phase_deg), points) - pivot).T
            return x**2 + (y * np.sin(tau) + z * np.cos(tau)) ** 2

        at, nudge = theta.copy(), 1e-4
        for _ in range(3):
            before, here, after = (squared_distance(at + step) for step in (-nudge, 0, nudge))
            at -= nudge * (after - before) / (2 * (after - 2 * here + before))
        return np.sqrt(squared_distance(at)) - tool - faults.tool_radius_um / 1000

    def _outward(self, groove, side, theta, l):
        return self.cam.wall(groove, side, theta, l, ball=1.0) - self.cam.wall(groove, side, theta, l)

    def probe(self, tracks, noise_um=1.0, seed=0):
        points = []
        for track in tracks:
            place = track.groove, track.side, track.theta
            place += (self.cam.l_at(*place, track.radius),)
            points.append(self.cam.wall(*place) + self.deviation_mm(*place)[:, None] * self._outward(*place))
        points = np.vstack(points)
        return points + np.random.default_rng(seed).normal(size=points.shape) * noise_um / 1000

    def walls_um(self, aligned=True, sides=(-1, 1)):
        """Deviations all over the walls, to their edges, less the best turn about z and shift along it."""
        design, deviations, moves = self.cam.design, [], []
        turns = design.motion.stops // 4 + 1
        along = np.radians(np.arange(-360 * turns, 360 * (turns + 1), 1.0))
        grid = [each.ravel() for each in np.meshgrid(along, np.linspace(*design.turret.roller_span_mm, 5))]
        for groove in range(design.turret.rollers // design.motion.stops):
            theta, l = (each[np.abs(self.cam.tau(groove, grid[0])[0]) < 1.2] for each in grid)
            for side in sides:
                on = np.abs(self.cam.wall(groove, side, theta, l)[:, 2]) <= design.cam.width_mm / 2
                place = groove, side, theta[on], l[on]
                deviations.append(self.deviation_mm(*place) * 1000)
                outward = self._outward(*place)
                moves.append(np.column_stack([np.cross(self.cam.wall(*place), outward)[:, 2], outward[:, 2]]))
        deviation, move = np.concatenate(deviations), np.vstack(moves)
        return deviation - aligned * move @ np.linalg.lstsq(move, deviation)[0]

    def worst_um(self, **options):
        return float(np.abs(self.walls_um(**options)).max())
