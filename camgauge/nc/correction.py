"""From the errors of a machine to the offsets that cancel them."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from camgauge.arrays import Floats, Mask
from camgauge.cam.mechanism import Mechanism, Wall
from camgauge.cam.vectors import turned
from camgauge.inspect import causes_model as model
from camgauge.inspect.causes import MachineErrors, machine_errors
from camgauge.inspect.lines import STEP, STEPS_PER_TURN
from camgauge.inspect.pipeline import Inspection
from camgauge.inspect.pose import Freedoms
from camgauge.nc.measured import BLEND, Measured, runs_of
from camgauge.nc.toolpath import LINEAR_AXES, ToolPath, nominal_path
from camgauge.units import ARCSEC, DEGREE, MICROMETRE

# All that can be left out of a correction. From one wall, all but runout are.
RUNOUT, TOOL_RADIUS = "runout", "tool_radius"
_ALONG_LINEAR_AXES = [model.CROSS_OFFSET, model.CENTRE_DISTANCE, model.SHIFT_ALONG_Z]


@dataclass(frozen=True)
class Part:
    """One measured cam."""

    inspection: Inspection
    freedoms: Freedoms  # that its alignment took out of the points
    errors: MachineErrors
    measured: Measured

    @classmethod
    def of(cls, inspection: Inspection, freedoms: Freedoms) -> Self:
        return cls(inspection, freedoms, machine_errors(inspection, freedoms), Measured(inspection))

    def error(self, column: int) -> float:
        """A turn or shift that the alignment chose is no error of the machine's."""
        return 0.0 if column in self.freedoms else float(self.errors.values[column])


@dataclass(frozen=True)
class Correction:
    """What to add to the path that cut these parts. It is their mean, so what does not repeat averages out."""

    cam: Mechanism
    parts: Sequence[Part]
    gain: float
    without: Collection[str]  # of `LINEAR_AXES`, `RUNOUT` and `TOOL_RADIUS`

    @property
    def tool_radius_mm(self) -> float:
        return 0.0 if TOOL_RADIUS in self.without else self._against(model.TOOL_RADIUS) * MICROMETRE

    @property
    def constant_pivot_mm(self) -> Floats:
        """(3, 1), along `LINEAR_AXES`."""
        return self._wanted_constant_mm * self._has_axis

    @property
    def runout_mm(self) -> Floats:
        """The shift of the tool in the cam frame that cancels runout, (3, 1)."""
        shift = np.array([[self._against(model.RUNOUT_X)], [self._against(model.RUNOUT_Y)], [0]]) * MICROMETRE
        return shift * (RUNOUT not in self.without)

    def pivot_mm(self, theta: Floats) -> Floats:
        return self._wanted_pivot_mm(theta) * self._has_axis

    def swing(self, groove: int, theta: Floats) -> Floats:
        """It also stands in for the linear axes that are left out, and fades where nothing was measured."""
        weights = np.array([part.measured.weight(groove, theta) for part in self.parts])
        errors = np.array([part.errors.swing_arcsec(groove, theta) for part in self.parts]) * ARCSEC
        wanted = -self.gain * np.sum(weights * errors, axis=0) / np.maximum(weights.sum(axis=0), 1e-300)
        # Flanks that were cut turned on by an angle are those of a swing that came late by it.
        wanted -= self._against(model.TURN_ABOUT_Z) * model.TWIST_RADIANS * self.cam.swing(groove, theta, 1)[1]
        wanted += self._swing_like(groove, theta, self._wanted_pivot_mm(theta) * ~self._has_axis)
        return wanted * (1 - np.prod(1 - weights, axis=0))

    def applied_to(self, path: ToolPath) -> ToolPath:
        return tuple(
            replace(
                run,
                swing=run.swing + self.swing(run.groove, run.theta),
                pivot_mm=run.pivot_mm + self.pivot_mm(run.theta),
                tool_radius_mm=run.tool_radius_mm + self.tool_radius_mm,
            )
            for run in path
        )

    def effect_mm(self, wall: Wall, theta: Floats, l_mm: Floats) -> Floats:
        """The metal that it adds to a wall."""
        per_pivot, per_swing = _responses(self.cam, wall, theta, l_mm)
        moved = np.sum(per_pivot * self.pivot_mm(theta), axis=0) + per_swing * self.swing(wall.groove, theta)
        return moved - self.tool_radius_mm

    def largest_effect_mm(self) -> float:
        largest = 0.0
        for wall in self.cam.walls:
            theta, l_mm, contact = self.cam.flank_grid(wall, DEGREE, 3)
            on_cam = contact.inside_mm >= 0
            largest = max(largest, np.abs(self.effect_mm(wall, theta[on_cam], l_mm[on_cam])).max(initial=0))
        return float(largest)

    def unmeasured(self, groove: int) -> list[tuple[float, float]]:
        """The stretches of cam angle, unwrapped, where the groove has a wall and no part was measured."""
        known = np.any([part.measured.known[groove] for part in self.parts], axis=0)
        measured = self.parts[0].measured
        theta = measured.theta[groove]
        return [(theta[run[0]], theta[run[-1]]) for run in runs_of(measured.on_cam[groove] & ~known)]

    def play_at_risk(self) -> float:
        """The most swing that one flank is given while another, at the same cam angle, is left as it was."""
        runs = nominal_path(self.cam)
        left = np.zeros(STEPS_PER_TURN, dtype=bool)
        for run in runs:
            for first, last in self.unmeasured(run.groove):
                left[np.arange(round((first + BLEND) / STEP), round((last - BLEND) / STEP)) % STEPS_PER_TURN] = True
        beside = [(run.groove, run.theta[left[np.rint(run.theta / STEP).astype(int) % STEPS_PER_TURN]]) for run in runs]
        return max(float(np.abs(self.swing(groove, theta)).max(initial=0)) for groove, theta in beside)

    def _against(self, column: int) -> float:
        return -self.gain * float(np.mean([part.error(column) for part in self.parts]))

    @property
    def _has_axis(self) -> Mask:
        return np.array([[name not in self.without] for name in LINEAR_AXES])

    @property
    def _wanted_constant_mm(self) -> Floats:
        return np.array([[self._against(column)] for column in _ALONG_LINEAR_AXES]) * MICROMETRE

    def _wanted_pivot_mm(self, theta: Floats) -> Floats:
        return self._wanted_constant_mm + turned(self.runout_mm, -theta)

    def _swing_like(self, groove: int, theta: Floats, pivot_mm: Floats) -> Floats:
        """The swing that moves the walls as this shift of the pivot does, midway across what was probed."""
        middle = np.full_like(theta, np.mean([part.inspection.flanks.l_mm.mean() for part in self.parts]))
        per_pivot, per_swing = _responses(self.cam, Wall(groove, 1), theta, middle)
        return np.sum(per_pivot * pivot_mm, axis=0) / per_swing


def _responses(cam: Mechanism, wall: Wall, theta: Floats, l_mm: Floats) -> tuple[Floats, Floats]:
    """Millimetres of excess metal for a millimetre along each linear axis, and for a radian of swing."""
    rigid, per_arcsec = model.signatures(cam, np.full(len(theta), cam.walls.index(wall)), theta, l_mm)
    return rigid[_ALONG_LINEAR_AXES], per_arcsec * MICROMETRE / ARCSEC
