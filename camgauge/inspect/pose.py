"""Rigid motions between the file's frame and the cam's, and how deviations respond to them."""

from dataclasses import dataclass, fields, replace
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
# Each lays one axis of a file on z, and the next in the cycle x, y, z on x.
ONTO_Z = {"x": np.eye(4)[[1, 2, 0, 3]], "y": np.eye(4)[[2, 0, 1, 3]], "z": np.eye(4)}


@dataclass(frozen=True)
class Cloud:
    """Probed points (3, n) in the order of the files, each with the radius of the ball whose centre it is.

    The rest is None where it is the same for all points, or not known.
    """

    points_mm: Floats
    ball_radius_mm: Floats
    file: Ints | None = None
    stylus: Ints | None = None  # as the files label it; -1 where they do not
    setup: Ints | None = None  # points of different set-ups are aligned separately
    vectors: Floats | None = None  # (3, n), as the files give them

    def __len__(self) -> int:
        return self.points_mm.shape[1]

    def __getitem__(self, which: Mask | Ints | slice) -> Self:
        arrays = (getattr(self, field.name) for field in fields(self))
        return type(self)(*(None if array is None else array[..., which] for array in arrays))  # type: ignore[arg-type]

    def sample(self, count: int) -> Self:
        """At most `count` points, the same on every run."""
        if len(self) <= count:
            return self
        return self[np.random.default_rng(0).choice(len(self), count, replace=False)]

    def moved(self, pose: Floats) -> Self:
        vectors = None if self.vectors is None else pose[:3, :3] @ self.vectors
        return replace(self, points_mm=apply(pose, self.points_mm), vectors=vectors)


def numbered(counts: list[int]) -> Ints | None:
    """For files of so many points, the file of each point; None for a single file."""
    return np.repeat(np.arange(len(counts)), counts) if len(counts) > 1 else None


def each_of(numbers: Ints | None, points: Ints, otherwise: int = 0) -> Ints:
    """The file, stylus or set-up of these points."""
    return np.full(len(points), otherwise) if numbers is None else numbers[points]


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
