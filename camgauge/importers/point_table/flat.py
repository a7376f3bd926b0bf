"""Tables of a flat cam, whose points may have two coordinates: x and y, or radius and angle."""

from collections.abc import Sequence

from camgauge.arrays import Floats
from camgauge.errors import PointsError
from camgauge.importers.point_table import unnamed
from camgauge.importers.point_table.blocks import blocks_of
from camgauge.importers.point_table.headings import heading
from camgauge.importers.point_table.words import Sense
from camgauge.importers.tables.runs import Run, Table


def coordinates_in(table: Table) -> int:
    """Whether the table's points have 2 or 3. A z that is broken in some rows is still a z."""
    for size in (3, 2):
        for block in blocks_of(table, None, size)[1:]:
            if rows := block.rows(2):
                return 2 if size == 2 or _z_is_empty(block.names, block.spaced, rows) else 3
    rows = blocks_of(table, None, 2)[0].rows(2)
    if not rows:
        return 3
    usual, sample = unnamed.usual_rows(rows, None)
    return _unheaded(sample[:, usual.numeric], [column + 1 for column in usual.numeric])


def _z_is_empty(names: Sequence[str], spaced: bool, rows: Sequence[Run]) -> bool:
    heights = [column for column, name in enumerate(names) if heading(name).quantity in (Sense.Z, Sense.HEIGHT)]
    return not spaced and not any(run.cell(column) for run in rows for column in heights)


def _unheaded(numbers: Floats, columns: list[int]) -> int:
    if len(columns) != 3:
        return min(len(columns), 3)
    if (angle := unnamed.angle_in_pair(numbers[:, :2])) is not None:
        if unnamed.is_cartesian_pair(numbers[:, 1:]) or unnamed.angle_in_pair(numbers[:, 1:]) is not None:
            return 2
        polar = f"--columns a={columns[angle]},r={columns[1 - angle]}"
        raise PointsError(
            "The table has no headings. It seems to hold angles and radii, and a third column of numbers.",
            f"If so, give {polar}, or {polar},z={columns[2]} if that column is the height.",
        )
    return 2 if len(numbers) >= unnamed.FEW_ROWS and unnamed.counts_rows(numbers[:, 0]) else 3
