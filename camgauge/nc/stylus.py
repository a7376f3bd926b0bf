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
# An arm longer than this share of the cam's radius gets there only by lying along the groove.
_LONGEST_SHARE = 0.7


def free_lengths_mm(cam: Mechanism, touching_mm: Floats, retracted_mm: Floats, ball_radius_mm: float) -> Floats:
    """How much of each arm lies within the cam's outline, for ball centres (3, n): (arms, n), NaN where it fouls.

    The stem must be clear when the ball touches, and the ball itself must be able to back out once retracted.
    """
    return np.maximum(
        _way_out_mm(cam, touching_mm, _STEM_SHARE * ball_radius_mm),
        _way_out_mm(cam, retracted_mm, ball_radius_mm + _AIR_MM),
    )


def _way_out_mm(cam: Mechanism, centres_mm: Floats, radius_mm: float) -> Floats:
    starts = np.tile(centres_mm, len(ARMS))
    back = -np.repeat(np.transpose(list(ARMS.values())), centres_mm.shape[1], axis=1)
    length_mm = np.full(starts.shape[1], np.nan)
    going = np.arange(starts.shape[1])
    for along_mm in np.arange(0, _LONGEST_SHARE * cam.radii_mm[1], _STEP_MM):
        places = starts[:, going] + along_mm * back[:, going]
        out = (radius(places) > cam.radii_mm[1] + radius_mm) | (np.abs(places[2]) > cam.width_mm / 2 + radius_mm)
        length_mm[going[out]] = along_mm
        going = going[~out][_clear(cam, places[:, ~out], radius_mm)]
        if not going.size:
            break
    return length_mm.reshape(len(ARMS), -1)


def _clear(cam: Mechanism, centres_mm: Floats, radius_mm: float) -> Mask:
    """Whether a sphere is in the air, with rib tops at the rollers' roots and groove floors at their tips."""
    near, far = cam.roller.span_mm
    feet = project(cam, centres_mm, radius_mm, within_mm=0.2)
    return ((feet.deviation_mm > 0) & (feet.l_mm < far - radius_mm)) | (feet.l_mm < near - radius_mm)
