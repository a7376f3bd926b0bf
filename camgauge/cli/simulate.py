"""`camgauge simulate`."""

import math
import shlex
import sys
from pathlib import Path
from typing import Annotated, Any, Literal

from typer import Option

import camgauge
from camgauge.cli import options
from camgauge.cli.console import say
from camgauge.errors import OptionError, naming_design

# In micrometres or arc seconds: far beyond the worst cam.
_LARGEST_FAULT = 5000


def _finite(value: Any) -> Any:
    if isinstance(value, float) and not math.isfinite(value):
        raise OptionError(f"An option is {value}.", "Give a number.")
    return value


def _fault(text: str, **more: Any) -> Any:
    return Option(help=text, rich_help_panel="The machine's errors, actual minus nominal", callback=_finite, **more)


def _size(text: str) -> Any:
    return _fault(text, min=-_LARGEST_FAULT, max=_LARGEST_FAULT)


def _probing(text: str, *names: str, **more: Any) -> Any:
    return Option(*names, help=text, rich_help_panel="The CMM", callback=_finite, **more)


def simulate(
    design: options.DesignFile,
    out: Annotated[Path, Option("--out", metavar="FILE", help="The CSV file for the points.")],
    centre_distance_um: Annotated[float, _size("Of the swing pivot from the cam's axis.")] = 0.0,
    tool_radius_um: Annotated[float, _size("Below 0, the tool cuts under size.")] = 0.0,
    cross_offset_um: Annotated[float, _size("Of the swing pivot, along its own axis.")] = 0.0,
    runout_um: Annotated[float, _size("The flanks' eccentricity to the bore.")] = 0.0,
    runout_deg: Annotated[float, _fault("Its direction in the cam frame.")] = 0.0,
    swing_scale: Annotated[float, _fault("1e-4 swings 0.01% too far.", min=-0.05, max=0.05)] = 0.0,
    swing_wave: Annotated[
        list[str] | None,
        _fault(
            "A wave of swing error, in um on a translating follower; may be repeated.", metavar="ORDER,ARCSEC[,DEG]"
        ),
    ] = None,
    bump: Annotated[
        list[str] | None,
        _fault("Excess metal on the drive walls, or a dent; may be repeated.", metavar="CAM_DEG,WIDTH_DEG,UM"),
    ] = None,
    radius: Annotated[
        list[float] | None,
        _probing(
            "A track's radius, or its z on a flat cam; may be repeated.",
            "--radius",
            "--height",
            metavar="MM",
            show_default="spread over the walls",
        ),
    ] = None,
    walls: Annotated[Literal["both", "drive", "brake"], _probing("The walls to probe.")] = "both",
    step_deg: Annotated[float, _probing("Cam angle between points.", min=0.001, max=30)] = 1.0,
    one_turn: Annotated[bool, _probing("Stop each track after 360 degrees.", "--one-turn")] = False,
    probe_radius: Annotated[float, _probing("Write the centres of this ball.", metavar="MM", min=0)] = 0.0,
    noise_um: Annotated[float, _probing("Standard deviation of each coordinate.", min=0)] = 1.0,
    dirt: Annotated[int, _probing("Points that hit a speck of 20 to 60 um.", min=0)] = 0,
    turn_deg: Annotated[float, _probing("How the cam is turned in the file.")] = 0.0,
    shift_mm: Annotated[float, _probing("How it is shifted along z.")] = 0.0,
    scan: Annotated[
        int | None, _probing("Scatter this many points, in place of tracks.", metavar="N", min=1, max=20_000_000)
    ] = None,
    clutter: Annotated[float, _probing("The share of a scan on other faces.", min=0, max=0.9)] = 0.0,
    any_pose: Annotated[bool, _probing("Give a scan a random pose.", "--any-pose")] = False,
    seed: Annotated[int, _probing("The same seed gives the same points.", min=0)] = 0,
) -> None:
    """Cut a cam on a virtual machine with chosen errors, and probe it on a virtual CMM."""
    from camgauge.cam.design import mechanism_of
    from camgauge.cam.undercut import refuse_undercut
    from camgauge.design_file import law_files
    from camgauge.reports.folder import whole_file
    from camgauge.simulate.cmm import Cmm
    from camgauge.simulate.machine import Bump, Machine, Wave
    from camgauge.simulate.points_file import write_points
    from camgauge.simulate.scanner import Scanner

    bumps = tuple(Bump(*_numbers("--bump", text, (3,), "65,4,-12")) for text in bump or ())
    if any(each.width_deg <= 0 for each in bumps):
        raise OptionError("A --bump has no width.", "Give its width in degrees as the second number.")
    machine = Machine(
        centre_distance_um=centre_distance_um,
        tool_radius_um=tool_radius_um,
        cross_offset_um=cross_offset_um,
        runout_um=runout_um,
        runout_deg=runout_deg,
        swing_scale=swing_scale,
        waves=tuple(Wave(*_numbers("--swing-wave", text, (2, 3), "3,20,45")) for text in swing_wave or ()),
        bumps=bumps,
    )
    cmm = Cmm(
        tracks_mm=tuple(radius or ()),
        walls=walls,
        step_deg=step_deg,
        one_turn=one_turn,
        probe_radius_mm=probe_radius,
        noise_um=noise_um,
        dirt=dirt,
        turn_deg=turn_deg,
        shift_mm=shift_mm,
        seed=seed,
    )
    if scan and cmm != Cmm(walls=walls, noise_um=noise_um, seed=seed):
        raise OptionError("--scan does not go with the options for tracks.", "Use --walls, --noise-um and --any-pose.")
    if not scan and (clutter or any_pose):
        raise OptionError("--clutter and --any-pose are for a scan.", "Add --scan N.")
    instrument = Scanner(scan, walls, noise_um, clutter, any_pose, seed) if scan else cmm
    with naming_design(design):
        refuse_undercut(cam := mechanism_of(camgauge.load_design(design)))
    points = instrument.measure(cam, machine)
    with whole_file(out, spare=[design, *law_files(design).values()]) as path:
        write_points(path, points, shlex.join(["camgauge", *sys.argv[1:]]))
    say(f"{len(points):,} simulated points: {out}")


def _numbers(option: str, text: str, counts: tuple[int, ...], example: str) -> list[float]:
    try:
        numbers = [float(part) for part in text.split(",")]
    except ValueError:
        numbers = []
    if len(numbers) not in counts or not all(abs(number) <= _LARGEST_FAULT for number in numbers):
        raise OptionError(f"{option} {text} cannot be read.", f"Write it like {option} {example}.")
    return numbers
