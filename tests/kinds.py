"""One design of each kind of cam, and of each kind of drawing."""

from camgauge.cam.design import Design
from tests.cams import published


def segments(*steps, unit="deg"):
    """Each step is an angle of dwell, or an angle, a stroke and a law."""
    keys = ("angle_deg", f"stroke_{unit}", "law")
    return {"segments": [dict(zip(keys, s if isinstance(s, tuple) else (s,), strict=False)) for s in steps]}


GLOBOIDAL = published().model_dump(exclude_unset=True)
BARREL = {
    "cam": {"type": "barrel", "hand": "left", "centre_distance_mm": 118.0, "width_mm": 96.0},
    "turret": {
        "rollers": 12,
        "roller_radius_mm": 13.0,
        "roller_span_mm": [62.0, 80.0],
        "pitch_radius_mm": 120.0,
        "dwell_on": "rib",
    },
    "motion": {"stops": 12, "index_angle_deg": 150.0, "law": "modified-sine"},
}
PARALLEL = {
    "cam": {"type": "parallel", "centre_distance_mm": 125.0, "width_mm": 32.0},
    "turret": {"rollers": 8, "roller_radius_mm": 11.0, "pitch_radius_mm": 52.0},
    "motion": {"stops": 4, "index_angle_deg": 180.0, "law": "modified-sine"},
}
DISC = {
    "cam": {"type": "disc", "centre_distance_mm": 110.0, "base_radius_mm": 40.0, "width_mm": 12.0},
    "follower": {"type": "swinging", "swings": "with", "arm_mm": 95.0, "roller_radius_mm": 9.0},
    "motion": segments((130, 18, "modified-sine"), 50, (110, -18, "polynomial-345"), 70),
}
TRANSLATING = {
    "cam": {"type": "disc", "base_radius_mm": 45.0, "width_mm": 12.0},
    "follower": {"type": "translating", "offset_mm": -8.0, "roller_radius_mm": 8.0},
    "motion": segments((120, 22, "cycloidal"), 60, (100, -22, "modified-trapezoid"), 80, unit="mm"),
}
MS = "modified-sine"


def changed(content, **tables):
    """With keys added to its tables; the motion and the reliefs are replaced whole."""
    merged = {
        name: keys if name in ("motion", "relief") else content.get(name, {}) | keys for name, keys in tables.items()
    }
    return content | merged


CONTENTS = {
    "barrel": BARREL,
    "parallel": PARALLEL,
    "disc": DISC,
    "translating": TRANSLATING,
    "barrel-two-starts": changed(
        BARREL, cam={"hand": "right"}, motion={"stops": 6, "index_angle_deg": 270.0, "law": "cycloidal"}
    ),
    "parallel-two-stops": changed(PARALLEL, motion={"stops": 2, "index_angle_deg": 270.0, "law": MS}),
    "parallel-two-indexes": changed(PARALLEL, motion=segments((100, 45, MS), 80, (100, 45, MS), 80)),
    "parallel-oscillating": changed(PARALLEL, motion=segments((110, 45, MS), 50, (130, -45, MS), 70)),
    "oscillating": changed(GLOBOIDAL, motion=segments((110, 45, MS), 50, (130, -45, "cycloidal"), 70)),
    "two-indexes": changed(GLOBOIDAL, motion=segments((110, 45, MS), 70, (110, 45, MS), 70)),
    "tool-changer": changed(GLOBOIDAL, motion=segments(10, (75, 45, MS), 20, (150, 90, MS), 20, (75, -45, MS), 10)),
    "tapered": changed(GLOBOIDAL, turret={"roller_taper_deg": 8.0}),
    "barrel-tapered": changed(BARREL, turret={"roller_taper_deg": 10.0}),
    "clearance": changed(GLOBOIDAL, cam={"clearance_um": 12.0}),
    "parallel-preloaded": changed(PARALLEL, cam={"clearance_um": -5.0}),
    "relieved": changed(GLOBOIDAL, relief=[{"wall": "brake", "cam_deg": [15.0, 55.0], "depth_um": 200.0}]),
}
TYPES = ("barrel", "parallel", "disc", "translating")


def design_of(name, **tables):
    return Design.model_validate(changed(CONTENTS[name], **tables))
