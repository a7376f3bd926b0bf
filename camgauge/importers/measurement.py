"""What every reader returns."""

from dataclasses import dataclass

from camgauge.arrays import Floats


@dataclass(frozen=True)
class Source:
    """What was found in one file. The report and `convert` show it."""

    name: str
    sha256: str
    format: str
    points: int
    unit: str
    encoding: str | None = None
    columns: str | None = None
    dropped: int = 0  # samples that a scan marks as missing
    notes: tuple[str, ...] = ()  # what was assumed, in whole sentences
    unit_assumed: bool = False  # neither the file nor the user stated it


@dataclass(frozen=True)
class Measurement:
    """Points in file order and in the file's frame, never compensated here."""

    points_mm: Floats  # (n, 3), or (n, 2) for points of a flat cam that have no z
    # (n,); 0 where the point lies on the metal, NaN for the centre of a ball whose size nobody stated.
    # It may be a read-only view of one number.
    ball_radius_mm: Floats
    sources: tuple[Source, ...] = ()
    warnings: tuple[str, ...] = ()

    @property
    def is_flat(self) -> bool:
        return self.points_mm.shape[1] == 2
