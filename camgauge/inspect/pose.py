"""Rigid motions between the file's frame and the cam's, and how deviations respond to them."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from camgauge.arrays import Floats, Ints, Mask
from camgauge.cam.mechanism import Mechanism
from camgauge.cam.vectors import cross, length, skew, unit

# Freedoms index a twist: rotations about x, y and z, then shifts along them.
Freedoms = tuple[int, ...]
_FREEDOMS: dict[str, Freedoms] = {"none": (), "axis": (2, 5), "free": (0, 1, 2, 3, 4, 5)}
# Points that keep this near a plane (rms) are one track round a flat cam.
_PLANAR_MM = 0.3

# Half a turn about x.
END_FOR_END = np.diag([1.0, -1.0, -1.0, 1.0])


@dataclass(frozen=True)
class Cloud:
    """Probed points (3, n), each with the radius of the ball whose centre it is."""

    points_mm: Floats
    ball_radius_mm: Floats

    def __len__(self) -> int:
        return self.points_mm.shape[1]

    def __getitem__(self, which: Mask | Ints | slice) -> Self:
        return type(self)(self.points_mm[:, which], self.ball_radius_mm[which])

    def sample(self, count: int) -> Self:
        """At most `count` points, the same on every run."""
        if len(self) <= count:
            return self
        return self[np.random.default_rng(0).choice(len(self), count, replace=False)]

    def moved(self, pose: Floats) -> Self:
        return type(self)(apply(pose, self.points_mm), self.ball_radius_mm)


def freedoms_of(cam: Mechanism, cloud: Cloud, align: str) -> Freedoms:
    """What `--align` fits. A flat cam's flanks fix no shift along z, and one track round it fixes no tilt."""
    if not cam.levels_mm:
        return _FREEDOMS[align]
    planar = np.linalg.eigvalsh(np.cov(cloud.sample(2000).points_mm))[0] < _PLANAR_MM**2
    return tuple(freedom for freedom in _FREEDOMS[align] if freedom not in ((0, 1, 5) if planar else (5,)))


def about_z(turn: float, shift_mm: float = 0.0) -> Floats:
    return from_twist(np.array([0, 0, turn, 0, 0, shift_mm]))


def apply(poses: Floats, points_mm: Floats) -> Floats:
    """Poses (..., 4, 4) on points (3, n) give (..., 3, n)."""
    moved = poses[..., :3, :3] @ points_mm
    moved += poses[..., :3, 3:]
    return moved


def from_twist(twists: Floats) -> Floats:
    """The poses (..., 4, 4) that rotate by a twist's first half and then shift by its second."""
    rotation = np.moveaxis(twists[..., :3], -1, 0)
    angle, k = length(rotation)[..., None, None], skew(rotation)
    poses = np.zeros((*twists.shape[:-1], 4, 4))
    poses[..., :3, :3] = np.eye(3) + np.sinc(angle / np.pi) * k + np.sinc(angle / (2 * np.pi)) ** 2 / 2 * k @ k
    poses[..., :3, 3] = twists[..., 3:]
    poses[..., 3, 3] = 1
    return poses


def onto_axis(point_mm: Floats, direction: Floats) -> Floats:
    """The pose that lays a line on z by the least rotation, so that x and z keep their meaning if it is near z."""
    up = unit(direction if direction[2] >= 0 else -direction)
    k = skew(cross(up, np.array([0.0, 0.0, 1.0])))
    pose = np.eye(4)
    pose[:3, :3] += k + k @ k / (1 + up[2])
    pose[:2, 3] = -pose[:2, :3] @ point_mm
    return pose


def response(points_mm: Floats, normal: Floats) -> Floats:
    """How each deviation changes with each part of a twist of the points: (6, ...)."""
    return -np.concatenate([cross(points_mm, normal), normal])
