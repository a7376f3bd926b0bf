"""The list of commands. Each imports its heavy modules only when it runs."""

from typing import Annotated

import typer

from camgauge.cli import designing, lots, machining
from camgauge.cli.assemble import assemble
from camgauge.cli.bench import bench
from camgauge.cli.console import say
from camgauge.cli.convert import convert
from camgauge.cli.inspect import inspect
from camgauge.cli.simulate import simulate
from camgauge.cli.start import demo, init
from camgauge.cli.view import view
from camgauge.version import __version__

app = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False)

for panel, commands in {
    "Inspect": (inspect, view, convert),
    "Many parts": lots.COMMANDS,
    "Make a better cam": machining.COMMANDS,
    "The assembled indexer": (assemble, bench),
    "Design": designing.COMMANDS,
    "Get started": (demo, init, simulate),
}.items():
    for command in commands:
        app.command(rich_help_panel=panel)(command)


def _print_version(asked: bool) -> None:
    if asked:
        say(f"camgauge {__version__}")
        raise typer.Exit


@app.callback(epilog="Exit status: 0 passed or done, 1 failed or undecided, 2 unusable input, 3 a fault of ours.")
def _camgauge(
    _: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    """Inspect indexing cams: from CMM points to the motion that this very cam will give."""
