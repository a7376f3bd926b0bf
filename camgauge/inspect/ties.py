"""Peaks that the noise cannot tell apart, made equal.

Noise lifts the highest of many equal peaks far more than it lifts one alone. Equal peaks are common, since a
machine repeats its error on every flank, but a fit never shows them equal, and nor does a cam drawn about it.
"""

import numpy as np

from camgauge.arrays import Floats, Mask

# Two equal peaks come out this many standard deviations of each apart about once in a hundred times.
_REACH = 3.6


def tied_peaks(values: Floats, misses: Floats, among: Mask | bool = True) -> Floats:
    """`values` with each such peak raised to the highest. `misses` are their errors, (trials, values)."""
    heights = np.pad(np.where(among & ~np.isnan(values), values, -np.inf), 1, constant_values=-np.inf)
    peaks = np.flatnonzero((heights[1:-1] >= heights[:-2]) & (heights[1:-1] > heights[2:]))
    tied = values.copy()
    tied[peaks[values[peaks] >= heights.max() - _REACH * misses[:, peaks].std(axis=0)]] = heights.max()
    return tied


def tied_ends(values: Floats, misses: Floats, among: Mask | bool = True) -> Floats:
    """The same at both ends of the range."""
    return -tied_peaks(-tied_peaks(values, misses, among), misses, among)
