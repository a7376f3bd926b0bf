"""Which angles and walls were measured."""

import numpy as np

from camgauge.arrays import Floats
from camgauge.cam.mechanism import Mechanism, Wall
from camgauge.inspect.pipeline import Inspection
from camgauge.reports.summary import Coverage, Span, Unmeasured

# A defect a few degrees wide matters, so no more than this may go unseen in a cam that passes.
LARGEST_GAP_DEG = 5.0


def coverage_of(inspection: Inspection) -> Coverage:
    curves, cam = inspection.curves, inspection.cam
    probed = {fit.patch.wall for fit in inspection.fits if fit.lines}
    return Coverage(
        one_wall_only=bool(np.isnan(curves.drive).all() or np.isnan(curves.brake).all()),
        gap_deg=total_deg(gaps_deg(curves.error)),
        unmeasured_deg=Unmeasured(**{name: gaps_deg(getattr(curves, name)) for name in Unmeasured.model_fields}),
        unmeasured_walls=[cam.name_of(wall) for wall in cam.walls if wall not in probed and _exists(cam, wall)],
    )


def gaps_deg(curve: Floats) -> list[Span]:
    """The empty stretches of a curve over one turn, from the first empty step to the next measured one."""
    empty, step_deg = np.isnan(curve), 360 / len(curve)
    if empty.all():
        return [(0.0, 360.0)]
    starts, ends = (np.flatnonzero(edge) for edge in (empty & ~np.roll(empty, 1), ~empty & np.roll(empty, 1)))
    if len(ends) and ends[0] < starts[0]:
        ends = np.roll(ends, -1)
    return [(float(a * step_deg), float(b * step_deg) or 360.0) for a, b in zip(starts, ends, strict=True)]


def total_deg(spans: list[Span]) -> float:
    return sum((end - start if end > start else end - start + 360 for start, end in spans), 0.0)


def in_words(spans: list[Span], most: int = 4) -> str:
    named = ", ".join(f"{start:g} to {end:g}" for start, end in spans[:most])
    return f"{named} deg" + (f" and {len(spans) - most} more stretches" if len(spans) > most else "")


def _exists(cam: Mechanism, wall: Wall) -> bool:
    _, l_mm, contact = cam.flank_grid(wall, np.radians(2), 5)
    return bool(np.any(cam.inside_mm(contact.point_mm, l_mm) >= 0))
