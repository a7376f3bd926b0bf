"""Files of CMM points, read into a Measurement."""

from camgauge.importers.measurement import Measurement, Source
from camgauge.importers.reading import read_points

__all__ = ["Measurement", "Source", "read_points"]
