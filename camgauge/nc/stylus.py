"""Which arm of a star stylus reaches a place on the flanks."""

import numpy as np

from camgauge.arrays import Floats, Mask
from camgauge.cam.mechanism import Mechanism
from camgauge.cam.projection import project
from camgauge.cam.vectors import radius

# Where each arm points, in the cam frame, with the cam's +z end up.
ARMS = {"+x": (1, 0, 0), "-x": (-1, 0, 0), "+y": (0, 1, 0), "-y": (0, -1, 0), "-z": (0, 0, -1)}
# Usual stems are up to two thirds as thick as their ball. This leaves a little air round one.
_STEM_SHARE = 0.75
# Round a moving ball. It also covers what falls between the steps.
_AIR_MM = 0.25
_STEP_MM = 1.0


def free_length_mm(
    cam: Mechanism, touching_mm: Floats, retracted_mm: Floats, arm: str, ball_radius_mm: float
) -> Floats:
    """How much of the arm lies within the cam's outline, for ball centres (3, n); NaN where it fouls.

    The stem must be clear when the ball touches, and the ball itself must be able to back out once retracted.
    """
    return np.maximum(
        _way_out_mm(cam, touching_mm, arm, _STEM_SHARE * ball_radius_mm),
        _way_out_mm(cam, retracted_mm, arm, ball_radius_mm + _AIR_MM),
    )


def _way_out_mm(cam: Mechanism, centres_mm: Floats, arm: str, radius_mm: float) -> Floats:
    back = -np.reshape(ARMS[arm], (3, 1))
    length_mm = np.full(centres_mm.shape[1], np.nan)
    going = np.flatnonzero(_clear(cam, centres_mm, radius_mm))
    along_mm = 0.0
    while going.size:
        along_mm += _STEP_MM
        stem = centres_mm[:, going] + along_mm * back
        out = (radius(stem) > cam.radii_mm[1] + radius_mm) | (np.abs(stem[2]) > cam.width_mm / 2 + radius_mm)
        length_mm[going[out]] = along_mm
        going = going[~out][_clear(cam, stem[:, ~out], radius_mm)]
    return length_mm


def _clear(cam: Mechanism, centres_mm: Floats, radius_mm: float) -> Mask:
    """Whether a sphere is in the air, with rib tops at the rollers' roots and groove floors at their tips."""
    near, far = cam.roller_span_mm
    feet = project(cam, centres_mm, radius_mm, within_mm=0.02)
    return ((feet.deviation_mm > 0) & (feet.l_mm < far - radius_mm)) | (feet.l_mm < near - radius_mm)
