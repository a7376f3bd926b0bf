"""What a format's reader is given, and what it hands back."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from camgauge.arrays import Floats
from camgauge.importers.decoding import decode, glimpse, to_utf8
from camgauge.importers.units import Unit

HEAD_BYTES = 2**16  # a format shows itself within this, even after a long preamble
# Real probing hits the nominal to the last digit now and then, but not in half the points or 20 in a row.
NOMINAL_SHARE = 0.5
NOMINAL_STRETCH = 20


@dataclass
class File:
    """A file's bytes, with the options that say how to read them."""

    data: bytes
    encoding: str | None = None
    columns: str | None = None
    sheet: str | None = None
    flat: bool = False  # its points may lack z
    decoded_as: str | None = None  # set by `text` and `utf8`

    @cached_property
    def head(self) -> str:
        return glimpse(self.data[:HEAD_BYTES], self.encoding)

    def text(self) -> str:
        text, self.decoded_as = decode(self.data, self.encoding)
        return text

    def utf8(self) -> bytes:
        utf8, self.decoded_as = to_utf8(self.data, self.encoding)
        return utf8


@dataclass(frozen=True)
class Part:
    """Consecutive points of which the file says the same. None means that it does not say."""

    points: Floats  # (n, 3), or (n, 2) with no z; in `unit`
    unit: Unit | None = None
    ball_radius: Floats | float | None = None  # in `unit`; 0 on the metal, NaN for a ball of unstated size
    stylus: Sequence[str] | str | None = None  # its name: one for each point, or one for all
    vectors: Floats | None = None  # (n, 3)


@dataclass
class Found:
    parts: list[Part] = field(default_factory=list)
    columns: str | None = None
    dropped: int = 0
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def nominal_warnings(actual: Floats, nominal: Floats) -> list[str]:
    """A warning if the points repeat their nominals, as they do where a program was not run on the part."""
    same = (actual == nominal).all(axis=1)
    longest = np.diff(np.flatnonzero(np.r_[True, ~same, True])).max() - 1
    if not same.any() or (same.mean() < NOMINAL_SHARE and longest < NOMINAL_STRETCH):
        return []
    return [
        f"{same.sum():,} of {len(same):,} points equal their nominals to the last digit, "
        "so they may be nominals and not measurements."
    ]


def listed(items: Iterable[object], most: int = 6) -> str:
    """The first few of `items`, for a message."""
    names = [str(item) for item in items]
    return ", ".join(names[:most]) + (f" and {len(names) - most:,} more" if len(names) > most else "")
