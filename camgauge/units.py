"""Millimetres and radians are used inside; these factors convert at the edges."""

import math

TURN = 2 * math.pi
DEGREE = math.pi / 180
ARCSEC = DEGREE / 3600
MICROMETRE = 1e-3
INCH = 25.4
