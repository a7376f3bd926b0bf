"""The report's "What to change"."""

from camgauge.inspect.pipeline import Inspection
from camgauge.reports.summary import Summary


def causes_section(summary: Summary, inspection: Inspection) -> dict[str, object]:
    """What the template `causes.html` gets as `causes`."""
    return {}
