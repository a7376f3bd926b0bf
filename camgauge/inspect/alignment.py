"""The cam's frame, or the reason why these points do not give one."""

import numpy as np

from camgauge.arrays import Floats
from camgauge.cam.design import Design
from camgauge.cam.mechanism import Mechanism
from camgauge.errors import FitError
from camgauge.inspect.diagnosis import explain_misfit, slight_slip_warnings
from camgauge.inspect.misfit import flank_points, is_this_cam, misfit_mm
from camgauge.inspect.pose import END_FOR_END, FREEDOMS, Cloud
from camgauge.inspect.registration import SAMPLE, Placement, grip, search, settle
from camgauge.inspect.settings import Settings
from camgauge.units import MICROMETRE

# Fewer than one to every 12 degrees of a single turn.
FEWEST_POINTS = 30
# A whole turn grips with 0.1 to 0.3. At this, 1 um of the cam's own error can move the frame by 0.1 mm.
_LEAST_GRIP = 0.01
# A cam that fits no better than this anywhere is a bad one, wherever its points lie.
_BAD_EITHER_WAY_MM = 50 * MICROMETRE


def find_frame(design: Design, cam: Mechanism, cloud: Cloud, settings: Settings) -> tuple[Floats, list[str]]:
    """A robust `cam_from_file` from a sample of the points, with any doubts about it."""
    if len(cloud) < FEWEST_POINTS:
        raise FitError(
            f"Too few points: there are {len(cloud)}, and at least {FEWEST_POINTS} are needed.",
            "Probe a track all round the cam, with a point to every degree or two.",
        )
    freedoms = FREEDOMS[settings.align]
    found = search(cam, cloud.sample(SAMPLE), settings.align, END_FOR_END if settings.flip else np.eye(4))
    placed, *rivals = sorted((settle(near, freedoms) for near in found), key=lambda placement: placement.cost)

    on_flank = placed.on_flank
    gripped = grip(cam, placed.points_mm[:, on_flank], placed.feet[on_flank], freedoms) >= _LEAST_GRIP
    # Circles fit any cam's dwell, so a loose fit that disowns many points is no fit.
    if not is_this_cam(placed) or (not gripped and on_flank.mean() < 0.9):
        raise explain_misfit(design, placed, found[0], settings)
    if not gripped:
        raise FitError(
            "The points do not fix the cam's rotation: they lie in the dwell, or on too short a stretch of the index.",
            "Probe the index as well, from one dwell to the next.",
        )
    warnings = slight_slip_warnings(design, placed, settings)
    if any(_fits_as_well(rival, placed) for rival in rivals):
        doubt = "they fit as well on two different stretches of the flanks."
        remedy = "Probe the whole index, from one dwell to the next, on both walls."
        if misfit_mm(placed, flank_points(placed)) < _BAD_EITHER_WAY_MM:
            raise FitError(f"The points do not fix the cam's rotation: {doubt}", remedy)
        warnings.append(
            f"The cam is so far out that its points may lie on another wall than is shown: {doubt} {remedy}"
        )
    return placed.cam_from_file, warnings


def _fits_as_well(rival: Placement, placed: Placement) -> bool:
    counted = flank_points(placed)
    limit = 1.5 * misfit_mm(placed, counted) + MICROMETRE
    return placed.differs_from(rival) and misfit_mm(rival, counted) < limit
