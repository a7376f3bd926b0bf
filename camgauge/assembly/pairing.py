"""Which turret to put with which cam."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from camgauge.arrays import Floats, Ints
from camgauge.assembly.lap import mean_of
from camgauge.assembly.parts import Housing, Turret
from camgauge.assembly.running import Running
from camgauge.assembly.unit import Unit

Aim = Literal["preload", "indexing-accuracy", "station-accuracy"]


@dataclass(frozen=True)
class Pairing:
    misses: Floats  # (cams, turrets): each pair's `miss`, in its best mounting
    starts: Ints  # the same shape: the roller with which that mounting starts
    pairs: list[tuple[int, int]]  # by cam


def miss(running: Running, aim: Aim, preload_mm: float) -> float:
    """What is to be small. For `preload`, how far the interference lies from it over the lap (rms)."""
    if aim == "preload":
        return float(np.sqrt(mean_of((running.interference_mm - preload_mm) ** 2)))
    return running.figures.indexing_accuracy if aim == "indexing-accuracy" else running.figures.station_accuracy


def best_pairing(
    units: Sequence[Unit], turrets: Sequence[Turret], housing: Housing, aim: Aim, preload_mm: float
) -> Pairing:
    """The least sum of squared misses. A plain sum would as soon have one bad unit and one perfect as two good ones."""
    from scipy.optimize import linear_sum_assignment

    starts = units[0].lap.mountings
    mounted = [[turret.starting_with(start) for start in starts] for turret in turrets]
    every = np.array(
        [[[miss(unit.estimate(way, housing), aim, preload_mm) for way in ways] for ways in mounted] for unit in units]
    )
    misses = every.min(axis=-1)
    cams, chosen = linear_sum_assignment(misses**2)
    return Pairing(
        misses, np.array(starts)[every.argmin(axis=-1)], list(zip(cams.tolist(), chosen.tolist(), strict=True))
    )
