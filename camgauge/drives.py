"""A design file of either kind, told by its tables."""

from os import PathLike

from pydantic import BaseModel

from camgauge.api import load_design
from camgauge.cam.design import Design
from camgauge.errors import DesignError
from camgauge.gears.design import GearDesign
from camgauge.importers.toml_file import read_toml


class _Tables(BaseModel):
    gears: object = None


def load_cam_or_gears(path: str | PathLike[str]) -> Design | GearDesign:
    """Raises `DesignError`."""
    if read_toml(path, _Tables, DesignError).gears is None:
        return load_design(path)
    return read_toml(path, GearDesign, DesignError)
