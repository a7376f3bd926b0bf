"""The cutting machine's errors, as `result.json` stores them."""

from camgauge.inspect.pipeline import Inspection
from camgauge.inspect.settings import Settings
from camgauge.reports.record import Record


class Causes(Record):
    pass


def causes_of(inspection: Inspection, settings: Settings) -> Causes:
    return Causes()
