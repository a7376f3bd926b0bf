"""A design file of either kind, told by its tables. Each function raises `DesignError`."""

from os import PathLike

from pydantic import BaseModel

from camgauge.api import load_design
from camgauge.cam.design import Design
from camgauge.errors import DesignError
from camgauge.gears.design import GearDesign
from camgauge.importers.toml_file import read_toml


class _Tables(BaseModel):
    gears: object = None


def is_of_gears(path: str | PathLike[str]) -> bool:
    return read_toml(path, _Tables, DesignError).gears is not None


def load_gears(path: str | PathLike[str]) -> GearDesign:
    return read_toml(path, GearDesign, DesignError)


def load_cam_or_gears(path: str | PathLike[str]) -> Design | GearDesign:
    return load_gears(path) if is_of_gears(path) else load_design(path)
