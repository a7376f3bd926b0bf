"""Does a perfect cam's interval include zero, when a real CMM's scanning trace is laid along its tracks?

Usage: python -m benchmarks.traces TRACE...
A trace is a text file of deviations in micrometres, one a line. Each track gets it from a random start, with a random
sign. No lab file is given.
"""

import os

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import sys
from pathlib import Path

import numpy as np

from tests.inspect.shop import exact, inspected

SEEDS = range(100, 106)
# Degrees between points, and tracks on each wall.
LAYOUTS = ((0.25, (0.25, 0.5, 0.75)), (1.0, (0.25, 0.5, 0.75)), (0.25, (0.5,)))


def includes_zero(points, trace_mm, seed):
    random = np.random.default_rng(seed)
    starts = ((count, random.integers(len(trace_mm))) for count in np.bincount(points.track))
    noise = [random.choice([-1, 1]) * trace_mm.take(start + np.arange(count), mode="wrap") for count, start in starts]
    summary = inspected(points.lifted(np.concatenate(noise))).summary
    return summary.indexing_accuracy_arcsec <= summary.uncertainty.indexing_accuracy_arcsec


if __name__ == "__main__":
    for step_deg, shares in LAYOUTS:
        points = exact(step_deg=step_deg, shares=shares, terms=())
        for path in map(Path, sys.argv[1:]):
            held = sum(includes_zero(points, np.loadtxt(path) / 1000, seed) for seed in SEEDS)
            print(f"{step_deg:g} deg, {len(shares)} a wall, {path.name}: {held} of {len(SEEDS)}", flush=True)
