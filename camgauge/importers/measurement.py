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


@dataclass(frozen=True)
class Measurement:
    """Points in file order and in the file's frame, never compensated here."""

    points_mm: Floats  # (n, 3)
    ball_radius_mm: Floats  # (n,); 0 where the point lies on the metal
    sources: tuple[Source, ...] = ()
    warnings: tuple[str, ...] = ()
