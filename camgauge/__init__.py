"""Inspect indexing cams: from CMM points to the motion that this very cam will give.

The names in `__all__` are the public interface, and stay. All else in the package may change.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from camgauge.errors import DesignError, FitError, InputError, LabError, OptionError, OutputError, PointsError
from camgauge.version import __version__

if TYPE_CHECKING:
    from camgauge.api import from_array, inspect_cam, load_design, load_lab
    from camgauge.cam.design import Design
    from camgauge.importers import Measurement, read_points
    from camgauge.inspect.lab import Lab
    from camgauge.reports.result import Result

__all__ = [
    "Design",
    "DesignError",
    "FitError",
    "InputError",
    "Lab",
    "LabError",
    "Measurement",
    "OptionError",
    "OutputError",
    "PointsError",
    "Result",
    "__version__",
    "from_array",
    "inspect_cam",
    "load_design",
    "load_lab",
    "read_points",
]


def __getattr__(name: str) -> object:
    # Loaded on first use, so that the command starts, and can report a broken install, without NumPy.
    if name not in __all__:
        raise AttributeError(f"module 'camgauge' has no attribute {name!r}")
    return getattr(import_module("camgauge.importers" if name == "read_points" else "camgauge.api"), name)


def __dir__() -> list[str]:
    return __all__
