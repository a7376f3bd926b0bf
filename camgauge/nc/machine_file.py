"""The machine file: what a post-processor must know of a machine tool and its control."""

from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from camgauge.cam.keys import Length, Number, Table
from camgauge.errors import InputError, OptionError
from camgauge.importers.toml_file import read_toml
from camgauge.nc.toolpath import LINEAR_AXES


def _capital(letter: object) -> object:
    return letter.strip().upper() if isinstance(letter, str) else letter


def _plus_or_minus_one(sign: int) -> int:
    if abs(sign) != 1:
        raise ValueError("should be 1 or -1")
    return sign


def _rising(travel: tuple[float, float]) -> tuple[float, float]:
    if travel[0] >= travel[1]:
        raise ValueError("should be [least, most]")
    return travel


Sign = Annotated[int, Field(strict=True), AfterValidator(_plus_or_minus_one)]
Travel = Annotated[tuple[Number, Number], AfterValidator(_rising)]
# A control's words hold no more digits than this.
Zero = Annotated[Number, Field(ge=-99_999, le=99_999)]


@dataclass(frozen=True)
class Axis:
    """It reads `zero + sign * value`, in its unit."""

    letter: str
    sign: int
    zero: float
    travel: tuple[float, float] | None
    unit: str


class RotaryTable(Table):
    letter: Annotated[Literal["A", "B", "C"], BeforeValidator(_capital)]
    sign: Sign
    zero_deg: Zero = 0.0
    travel_deg: Travel | None = None

    def axis(self) -> Axis:
        return Axis(self.letter, self.sign, self.zero_deg, self.travel_deg, "deg")


class LinearTable(Table):
    letter: Annotated[Literal["X", "Y", "Z", "U", "V", "W"], BeforeValidator(_capital)]
    sign: Sign
    zero_mm: Zero = 0.0
    travel_mm: Travel | None = None

    def axis(self) -> Axis:
        return Axis(self.letter, self.sign, self.zero_mm, self.travel_mm, "mm")


class ProgramTable(Table):
    feed_mm_per_min: Annotated[Number, Field(ge=0.1, le=50_000)]
    spindle_rpm: Annotated[Number, Field(ge=1, le=200_000)]
    inverse_time: Annotated[bool, Field(strict=True)] = True
    decimals: Annotated[int, Field(strict=True, ge=1, le=6)] = 4
    chord_tolerance_mm: Annotated[Number, Field(ge=0.0001, le=0.5)] = 0.001
    clearance_mm: Length = 10.0
    pivot_length_mm: Annotated[Number, Field(ge=0, le=10_000)] | None = None


class MachineTool(Table):
    """The content of a machine file. A linear axis that it leaves out is one that the machine does not have."""

    name: str | None = None
    program: ProgramTable
    cam: RotaryTable
    swing: RotaryTable
    cross: LinearTable | None = None
    centre_distance: LinearTable | None = None
    axial: LinearTable | None = None

    @property
    def axes(self) -> dict[str, Axis]:
        tables = {name: getattr(self, name) for name in ("cam", "swing", *LINEAR_AXES)}
        return {name: table.axis() for name, table in tables.items() if table}

    @model_validator(mode="after")
    def _letters_differ(self) -> Self:
        taken: dict[str, str] = {}
        for name, axis in self.axes.items():
            if (other := taken.setdefault(axis.letter, name)) != name:
                cause = f"{axis.letter} is already the letter of [{other}]."
                raise InputError(cause, "Give each axis its own.", place=f"{name}.letter")
        return self


def load_machine(file: Path | None) -> MachineTool:
    """With no file, a machine whose axes are those of the housing, and which is no particular machine."""
    if file is not None:
        return read_toml(file, MachineTool, OptionError)
    letters = {"cam": "C", "swing": "A", "cross": "X", "centre_distance": "Y", "axial": "Z"}
    return MachineTool.model_validate(
        {"name": "generic, no real machine - give --machine", "program": {"feed_mm_per_min": 100, "spindle_rpm": 500}}
        | {name: {"letter": letter, "sign": 1} for name, letter in letters.items()}
    )
