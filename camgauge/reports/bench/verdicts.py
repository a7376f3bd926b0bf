"""A bench figure against its limit."""

from math import ceil, isnan

from camgauge.inspect.settings import DecisionRule
from camgauge.reports.summary import Check, Verdict


def check_of(
    figure: str, value: float | None, doubt: float | None, limit: float, rule: DecisionRule, *, whole: bool
) -> Check:
    """A range can only grow with more of the lap, so a figure that is not `whole` can fail but cannot pass."""
    guard = (doubt or 0.0) if rule == "guard-band" else 0.0
    verdict: Verdict = "undecided"
    if value is not None and value - guard > limit:
        verdict = "fail"
    elif value is not None and value + guard <= limit and whole:
        verdict = "pass"
    return Check(figure=figure, value=value, limit=limit, bound="most", verdict=verdict)


def rounded_up(doubt: float) -> float | None:
    return None if isnan(doubt) else ceil(doubt * 1e4) / 1e4
