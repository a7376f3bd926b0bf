"""The readers, in the order in which they are asked. A new format is one module and one line here."""

from collections.abc import Callable
from dataclasses import dataclass

from camgauge.errors import OptionError, PointsError
from camgauge.importers import dmis, iges, pcd, pcdmis, ply, qif, stl
from camgauge.importers.found import File, Found
from camgauge.importers.point_table import reader as table


@dataclass(frozen=True)
class Format:
    name: str
    recognises: Callable[[File], bool]
    read: Callable[[File], Found]
    options: tuple[str, ...] = ()  # which of columns and sheet it has a use for


FORMATS = (
    Format("workbook", table.is_workbook, table.read_workbook, ("columns", "sheet")),
    Format("ply", ply.recognises, ply.read),
    Format("pcd", pcd.recognises, pcd.read),
    Format("stl", stl.recognises, stl.read),
    Format("qif", qif.recognises, qif.read),
    Format("iges", iges.recognises, iges.read),
    Format("pcdmis-xyz", pcdmis.is_xyz, pcdmis.read_xyz),
    Format("pcdmis-listing", pcdmis.is_listing, pcdmis.read_listing),  # before DMIS, whose words it shares
    Format("dmis", dmis.recognises, dmis.read),
    Format("table", table.is_text, table.read_table, ("columns",)),
)
ALIASES = {
    "csv": "table",
    "txt": "table",
    "xyz": "table",
    "xlsx": "workbook",
    "xls": "workbook",
    "igs": "iges",
}
NAMES = ", ".join(known.name for known in FORMATS)


def format_named(name: str) -> Format:
    key = name.strip().lower()
    for known in FORMATS:
        if known.name == ALIASES.get(key, key):
            return known
    raise OptionError(f"--format {name} is not a format that can be read.", f"Give one of: {NAMES}.")


def format_of(file: File) -> Format:
    for known in FORMATS:
        if known.recognises(file):
            return known
    raise PointsError(
        "The file is neither text nor a binary format that can be read: it is of another kind, or damaged.",
        f"Export the points as one of: {NAMES}.",
    )
