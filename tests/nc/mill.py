"""A three-axis mill, which cuts a flat cam from the G-code itself. It shares no code with the package.

A plate is what the rollers leave, and its deviation is how far the tool stays from that, at any moment.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.spatial import KDTree

from tests.models import Model
from tests.nc.control import set_ups, traced
from tests.nc.drawn import drawn_wall, passages
from tests.reference import ARCSEC, rz

# Tool positions this far apart leave scallops of 0.04 um with a radius of 3 mm.
STEP_MM = 0.03


@dataclass(frozen=True)
class MillFaults:
    tool_radius_um: float = 0.0
    runout_um: complex = 0j
    scale_ppm: tuple[float, float] = (0.0, 0.0)
    squareness_urad: float = 0.0  # by which the angle from +X to +Y is too wide
    plate_angle_arcsec: float = 0.0  # of the upper plate
    plate_offset_um: complex = 0j
    pitch_um: Callable = lambda x, y: (0 * x, 0 * y)  # of the two screws


def screws(um=3.0, length_mm=37.0, phase=0.0):
    return lambda x, y: (um * np.sin(6.28 * x / length_mm + phase), um * np.cos(5.1 * y / length_mm - phase))


LOOSE = MillFaults(-12, 9 - 6j, (60, -40), 120, 25, 5j, screws())


@dataclass
class Plate:
    level: float
    point: np.ndarray  # (n, 2)
    normal: np.ndarray  # into the metal


def plates_of(design, step_deg=1.0):
    """The lowest first."""
    model, plates = Model(design), []
    levels = [-model.half_width / 2, model.half_width / 2] if design.turret else [0.0]
    for number, level in enumerate(levels):
        coarse, fine = ([each for each in passages(model, step) if each[0] % 2 == number] for step in (step_deg, 0.05))
        rollers = KDTree(np.vstack([rz(at, model.axis(k, model.advance(at), 0.0))[:, :2] for k, at in fine]))
        bare, drawn, normal = (
            np.vstack([of(model, k, side, at, 0.0)[part][:, :2] for k, at in coarse for side in (-1, 1)])
            for of, part in ((Model.flank, 0), (drawn_wall, 0), (drawn_wall, 1))
        )
        left = rollers.query(bare, distance_upper_bound=model.radius - 1e-6)[0] > model.radius
        # Clearance and reliefs take the tip off a corner.
        for aside in (-1, 1):
            left[left] = rollers.query((bare + aside * 0.8 * normal[:, ::-1] * (1, -1))[left])[0] > model.radius - 0.1
        # What lies beyond a roller's path, seen from the axis, is no part of the plate.
        for share in np.linspace(0.3, 0.99, 20):
            left[left] = rollers.query(share * bare[left])[0] > model.radius / 2
        plates.append(Plate(level, drawn[left], normal[left]))
    return plates


class Milled:
    """The cam that a mill with these faults makes of a program, as the interpreter has read it."""

    def __init__(self, plates, output, tool_radius_mm, faults=None, zero=(0, 0, 0)):
        self.plates, self.faults = plates, faults or MillFaults()
        self.radius_mm = tool_radius_mm + self.faults.tool_radius_um / 1000
        self.turned_over = "Turn the cam over" in output
        # The upper plate is cut first.
        self.tips = [traced(moves, STEP_MM) - zero for moves in reversed(set_ups(output))]
        assert len(self.tips) == len(plates)
        self.deviations_mm = [self._deviation_mm(number, number) for number in range(len(plates))]

    def _deviation_mm(self, plate, set_up, below_mm=0.0):
        faults, is_lower = self.faults, set_up < len(self.plates) - 1
        x, y, _ = self.tips[set_up][self.tips[set_up][:, 2] < -below_mm].T
        along_x, along_y = faults.pitch_um(x, y)
        x = x * (1 + faults.scale_ppm[0] * 1e-6) + along_x / 1000 - y * faults.squareness_urad * 1e-6
        y = y * (1 + faults.scale_ppm[1] * 1e-6) + along_y / 1000
        centre = x - 1j * y if is_lower and self.turned_over else x + 1j * y
        if len(self.plates) > 1:
            half = -0.5 if is_lower else 0.5
            centre = (
                centre * np.exp(1j * half * faults.plate_angle_arcsec * ARCSEC) + half * faults.plate_offset_um / 1000
            )
        centre = centre + faults.runout_um / 1000
        tree = KDTree(np.column_stack([centre.real, centre.imag]), balanced_tree=False)
        return tree.query(self.plates[plate].point)[0] - self.radius_mm

    def probe(self, noise_um=1.0, seed=0):
        points = np.vstack(
            [
                np.column_stack([plate.point - deviation[:, None] * plate.normal, 0 * deviation + plate.level])
                for plate, deviation in zip(self.plates, self.deviations_mm, strict=True)
            ]
        )
        return points + np.random.default_rng(seed).normal(size=points.shape) * noise_um / 1000

    def worst_um(self, aligned=True):
        """Anywhere on the edges, less the best turn about z."""
        deviation = np.concatenate(self.deviations_mm) * 1000
        turn = np.concatenate([np.sum(each.point * each.normal[:, ::-1] * (1, -1), axis=1) for each in self.plates])
        return float(np.abs(deviation - aligned * turn * (turn @ deviation) / (turn @ turn)).max())
