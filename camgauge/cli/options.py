"""Arguments and options that several commands share."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from camgauge.inspect.settings import Align, DecisionRule

_READING = "Reading the points"

DesignFile = Annotated[Path, Argument(metavar="DESIGN", help="The design file; `camgauge init` writes one.")]
OutFolder = Annotated[Path, Option("--out", metavar="DIR", help="The folder for the results.")]
NoReport = Annotated[bool, Option("--no-report", help="Skip pictures and documents.")]

Alignment = Annotated[
    Align,
    Option(help="axis: z is the bore's axis. free: any pose, which hides runout. none: already in the cam frame."),
]
DatumAxis = Annotated[
    Path | None, Option(metavar="FILE", help="Points on the bore or on both journals, in the same frame.")
]
LabFile = Annotated[
    Path | None, Option("--lab", metavar="FILE", help="The CMM and the room; `camgauge init --lab` writes one.")
]
Temperature = Annotated[float | None, Option(metavar="CELSIUS", help="The part's, in place of the lab file's.")]
Rule = Annotated[DecisionRule, Option(help="guard-band: allow for the uncertainty. simple: ignore it.")]

Units = Annotated[
    str | None,
    Option(metavar="mm|inch|um", help="The points' unit, where the file states none.", rich_help_panel=_READING),
]
ProbeRadius = Annotated[
    float | None,
    Option(metavar="MM", help="The points are centres of a ball of this radius.", rich_help_panel=_READING),
]
Format = Annotated[
    str | None,
    Option(metavar="NAME", help="The file's format, in place of detecting it.", rich_help_panel=_READING),
]
Columns = Annotated[
    str | None,
    Option(
        metavar="X,Y,Z",
        help="The columns to take, by heading or by number from 1. A flat cam's may be x=1,y=2 or a=1,r=2.",
        rich_help_panel=_READING,
    ),
]
Encoding = Annotated[
    str | None, Option(metavar="NAME", help="The text's encoding, such as gbk.", rich_help_panel=_READING)
]
Sheet = Annotated[str | None, Option(metavar="NAME", help="The workbook's sheet.", rich_help_panel=_READING)]
