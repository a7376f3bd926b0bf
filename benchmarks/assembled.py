"""Does the assembled unit's 95% interval hold the truth? A simulated cam and turret, each probed again and again.

Usage: python -m benchmarks.assembled [RUNS]
The truth is the same unit from points without noise.
"""

import os

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import sys
from concurrent.futures import ProcessPoolExecutor
from itertools import product

import numpy as np

from camgauge.units import ARCSEC
from tests.assembly.repeated import TURRETS, repeat


def row(case):
    misses, doubts = repeat(*case)
    names = "".join(f"{name:<11}" for name in case[:3])
    held = "".join(f"{share:8.0%}" for share in np.mean(np.abs(misses) <= doubts, axis=0))
    return f"{names}{held}{np.median(doubts[:, 0]) / ARCSEC:10.2f}"


if __name__ == "__main__":
    count = int(sys.argv[1]) if len(sys.argv) > 1 else 100
    print(f"{'':33} station   index   least    most preload  interf. median U")
    with ProcessPoolExecutor(2) as pool:
        for line in pool.map(row, product(("globoidal", "barrel", "parallel"), ["wavy"], TURRETS, [count])):
            print(line, flush=True)
