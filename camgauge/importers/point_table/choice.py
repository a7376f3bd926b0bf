"""The --columns option: `5,6,7`, `Meas X,Meas Y,Meas Z` or `r=2,a=3,z=4`."""

from collections.abc import Sequence
from dataclasses import dataclass

from camgauge.errors import OptionError
from camgauge.importers.point_table.headings import CARTESIAN, SYSTEMS, heading
from camgauge.importers.point_table.words import Sense
from camgauge.importers.tables.cells import plain

HOW = "Give three column numbers or headings, as in --columns 2,3,4 or --columns r=2,a=3,z=4."


@dataclass(frozen=True)
class Choice:
    system: tuple[Sense, ...]
    coordinates: tuple[str, ...]  # a number from 1, or a heading, for each of `system`
    angle_unit: Sense | None = None
    ball: str | None = None  # the column of ball radii

    def is_named_by(self, names: Sequence[str]) -> bool:
        asked = [_key(entry) for entry in self.coordinates if not entry.isdecimal()]
        return bool(asked) and set(asked) <= set(map(_key, names))


def parse_choice(option: str) -> Choice:
    entries = [entry.strip() for entry in plain(option).split(",")]
    if len(entries) == 3 and all(entries) and "=" not in option:
        return Choice(CARTESIAN, tuple(entries))
    keyed = {key.strip().lower(): value.strip() for key, _, value in (entry.partition("=") for entry in entries)}
    whole = len(keyed) == len(entries) and all(keyed.values())
    ball = keyed.pop("ball", None)
    by_quantity = {heading(key).quantity: value for key, value in keyed.items()}
    for system in SYSTEMS:
        if whole and len(keyed) == len(system) and set(by_quantity) == set(system):
            angle_unit = next(filter(None, (heading(key).angle_unit for key in keyed)), None)
            return Choice(system, tuple(by_quantity[quantity] for quantity in system), angle_unit, ball)
    raise OptionError(f"--columns {option} does not name a point's three coordinates.", HOW)


def column_of(entry: str, names: Sequence[str], width: int) -> int:
    if entry.isdecimal():
        if not 1 <= int(entry) <= width:
            raise OptionError(f"--columns asks for column {entry}, but the table has {width}.", HOW)
        return int(entry) - 1
    matches = [column for column, name in enumerate(names) if _key(name) == _key(entry)]
    matches = matches or [c for c, name in enumerate(names) if _key(name).endswith(_key(entry))]
    if len(matches) != 1:
        how_many = "several columns have" if matches else "no column has"
        raise OptionError(f"--columns asks for {entry!r}, but {how_many} that heading.", HOW)
    return matches[0]


def _key(name: str) -> str:
    return "".join(name.casefold().split())
