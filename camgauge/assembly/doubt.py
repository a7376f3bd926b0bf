"""What the uncertainty of a turret's measurement does to the unit's figures, by seeded Monte Carlo."""

from dataclasses import dataclass, replace

import numpy as np

from camgauge.arrays import Floats
from camgauge.assembly.parts import Housing, Turret
from camgauge.assembly.running import Figures
from camgauge.assembly.unit import Unit
from camgauge.inspect.influences import COVERAGE_FACTOR

# These find a standard deviation to about 5%.
_TRIALS = 200


@dataclass(frozen=True)
class Doubt:
    """At 95%."""

    figures: Figures
    error: Floats  # over the lap


def turret_doubt(unit: Unit, turret: Turret, housing: Housing) -> Doubt:
    """Each roller's errors are taken to be independent."""
    random, found = np.random.default_rng(0), unit.estimate(turret, housing)
    trials = _TRIALS if turret.sigmas.any() else 1
    figures, of_figures, of_error = np.array(found.figures), np.zeros(len(Figures._fields)), 0 * found.curves.error
    for _ in range(trials):
        trial = unit.estimate(replace(turret, errors=random.normal(turret.errors, turret.sigmas)), housing)
        # About the figure as found, not the trials' mean: noise widens a range, and that bias counts too.
        of_figures += (trial.figures - figures) ** 2
        of_error += (trial.curves.error - found.curves.error) ** 2
    of_figures, of_error = (COVERAGE_FACTOR * np.sqrt(squares / trials) for squares in (of_figures, of_error))
    return Doubt(Figures(*of_figures.tolist()), of_error)
