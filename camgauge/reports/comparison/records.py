"""The content of `comparison.json`. Every interval is two-sided, at 95%."""

import datetime
from typing import Literal, SupportsFloat

from camgauge.cam.design import Design
from camgauge.reports.record import Record
from camgauge.reports.summary import Span, Verdict

COMPARISON = "comparison.json"
FORMAT_VERSION = 1

Rule = Literal["limit", "range", "run", "trend"]


def rounded(value: SupportsFloat) -> float:
    """As it is stored: two places finer than a result's figures, since a mean is finer than its parts."""
    return round(float(value), 6) + 0.0


def span(low: float, high: float) -> Span:
    return rounded(low), rounded(high)


class Part(Record):
    """One cam. If it was measured several times, its figures are the means."""

    serial: str
    date: datetime.date | None  # of its first measurement
    verdict: Verdict
    figures: dict[str, float]
    limits: dict[str, float]
    verdicts: dict[str, Verdict]  # against each of those limits
    uncertainty_arcsec: float | None  # of the indexing accuracy
    results: list[str]


class Spread(Record):
    """A figure over a vendor's parts. One part has no spread."""

    parts: int
    mean: float
    mean_interval: Span | None
    sd: float | None
    sd_interval: Span | None
    min: float
    max: float


class Signal(Record):
    part: int  # its place on the chart, from 1
    serial: str
    rules: list[Rule]


class Control(Record):
    """An individuals chart, and that of the moving range."""

    serials: list[str]
    values: list[float]
    centre: float
    limits: Span
    mean_range: float
    range_limit: float
    signals: list[Signal]
    drift: float | None  # from the first part to the last, if it is significant


class Capability(Record):
    model: Literal["lognormal", "normal"]
    fits: bool  # whether the parts could come from that model
    ppk: float
    interval: Span
    preliminary: bool


class Signature(Record):
    """The error curves of a vendor's parts, split into what they share and what they do not."""

    parts: int
    common_rms_arcsec: float
    scatter_rms_arcsec: float
    corrected_arcsec: float  # the mean indexing accuracy, had each part been rid of the others' mean curve


class Repeatability(Record):
    parts: int
    measurements: int
    sd: float
    sd_interval: Span


class Vendor(Record):
    name: str
    rank: int
    parts: int
    mean_arcsec: float
    passed: int
    failed: int
    undecided: int
    pass_rate: float
    pass_rate_interval: Span
    figures: dict[str, Spread]
    causes: dict[str, Spread]
    signature: Signature | None
    order: Literal["date", "serial"]  # of the control charts
    control: dict[str, Control]
    capability: dict[str, Capability]
    members: list[Part]


class Pair(Record):
    """Two vendors' indexing accuracy, the better first."""

    vendors: tuple[str, str]
    significant: bool  # of the vendors; never, if either has one part
    difference_arcsec: float
    interval_arcsec: Span | None = None  # holds for all pairs at once
    p_value: float | None = None  # adjusted for the number of pairs
    parts_differ: bool | None = None  # with one part: by more than the measurements' uncertainty


class Comparison(Record):
    format_version: int = FORMAT_VERSION
    kind: Literal["comparison"] = "comparison"
    version: str
    conclusion: str
    warnings: list[str]
    vendors: list[Vendor]
    pairs: list[Pair]
    limits: dict[str, float]  # the tightest, where results differ
    repeatability: dict[str, Repeatability]
    design: Design
