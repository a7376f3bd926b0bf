"""Does the 95% interval hold the truth on random cams, probed as shops probe them? No lab file is given.

Usage: python -m benchmarks.shop_floor [CAMS [FIRST_SEED [PROCESSES]]]
Cams, points and truth come from the tests' second models. Each cam is measured twice: with a star stylus whose balls
are 0 to 3 um off, and with 0.3 to 1 um of correlated noise; and with white noise and one stylus or a perfect star.
"""

import os

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import sys
from concurrent.futures import ProcessPoolExecutor

import numpy as np
import pandas as pd

import camgauge
from tests import cams, kinds
from tests.models import Model
from tests.probing import THREE_TRACKS, Points, respaced, round_the_plates, truth_of, waves

BALL_MM = 1.5
# Words of the warnings and notes that blame the measurement.
CAUSES = ("stylus", "dust", "dirt", "chamfer", "cut back", "ridge", "correlated over", "short waves", "beyond the")


def random_cam(seed):
    """Half are globoidal. Returns the kind, the design, exact ball centres and the truth."""
    random = np.random.default_rng([seed, 13])
    kind = "globoidal" if seed % 2 else kinds.TYPES[seed // 2 % 4]
    # Every fifth parallel cam has one stop, and hollows that whole degrees of cam angle cannot follow.
    number = seed // 8 + seed // 32 if kind == "parallel" else seed // 8
    design = cams.random_design(seed // 2) if seed % 2 else kinds.random_design(kind, number)
    size = random.uniform(0.2, 1) * (0.4 if kind == "translating" else 1)
    terms = [(k, size * random.uniform(0, 25) / k**0.7, random.uniform(0, 360)) for k in random.choice(12, 4) + 1]
    model = Model(design, waves(design, *terms))
    strings = round_the_plates(model, (-0.2, 0.2)) if design.is_flat else list(model.strings(THREE_TRACKS))
    exact = Points.on(model, respaced(strings, random.choice([0.25, 0.5, 1.0])), BALL_MM)
    return kind, design, exact, truth_of(model, strings)


def trial(seed):
    kind, design, exact, truth = random_cam(seed)
    random = np.random.default_rng([seed, 14])
    offsets_um = random.normal(size=(4, 3))
    offsets_um *= random.uniform(0, 3, (4, 1)) / np.linalg.norm(offsets_um, axis=1, keepdims=True)
    first_deg, white_um = random.uniform(0, 360), random.uniform(0.2, 0.6)
    star = exact.by_star(offsets_um, first_deg, overlap=random.choice([0, 0, 3]))
    measurements = {
        "shop floor": star.noisy(seed, white_um, random.uniform(0.3, 1), random.uniform(1, 6)),
        "clean": (exact.by_star(0 * offsets_um, first_deg) if seed % 3 == 0 else exact).noisy(seed, 2 * white_um),
    }
    pose = random.uniform(0, 360), random.uniform(-50, 50)
    return [
        {"measurement": name, "kind": kind, "seed": seed, **judged(design, points.in_file(*pose), truth)}
        for name, points in measurements.items()
    ]


def judged(design, points_mm, truth):
    try:
        result = cams.inspect(design, points_mm, BALL_MM)
    except camgauge.InputError as error:
        print(f"Refused: {error}", file=sys.stderr)
        return {"refused": True, "held": False, "named": True}
    summary = result.summary
    u = getattr(summary.uncertainty, summary.key("indexing_accuracy"))
    miss = summary.indexing_accuracy - truth.accuracy
    said = [text for text in summary.warnings + summary.notes if not text.startswith("No seam")]
    return {
        "refused": False,
        "held": abs(miss) <= u,
        "named": any(word in text for text in said for word in CAUSES),
        "u_um": u * truth.um_on_flank,
        "miss_um": abs(miss) * truth.um_on_flank,
        "curve_um": cams.rms(result.transmission.error[::4] - truth.error) * truth.um_on_flank,
    }


if __name__ == "__main__":
    count, first, processes = (int(text) for text in [*sys.argv[1:], *["200", "10000", "2"][len(sys.argv) - 1 :]])
    with ProcessPoolExecutor(processes) as pool:
        table = pd.DataFrame([row for rows in pool.map(trial, range(first, first + count)) for row in rows])
    how = {"seed": "count", "refused": "sum", "held": "mean", "named": "mean"}
    how |= dict.fromkeys(("u_um", "miss_um", "curve_um"), "median")
    print("Runs; refused; share in which U held; share in which a cause was named; medians of U, miss and curve's rms.")
    for keys in (["measurement", "kind"], ["measurement"]):
        print(table.groupby(keys).agg(how).round(3), end="\n\n")
