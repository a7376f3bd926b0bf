"""Wildcards in paths, which neither cmd.exe nor a manifest expands."""

import glob
from contextlib import suppress
from pathlib import Path

from camgauge.reports.comparison.names import natural_order


def matches(pattern: str, folder: Path = Path()) -> list[Path]:
    """What a name or a pattern finds from `folder`. A name that exists is never taken for a pattern."""
    with suppress(OSError):  # such as a name that is too long to exist
        if (folder / pattern).exists():
            return [folder / pattern]
    found = glob.glob(pattern, root_dir=folder)  # noqa: PTH207 (Path.glob takes no absolute pattern)
    return [folder / name for name in sorted(found, key=natural_order)]
