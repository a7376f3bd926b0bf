"""Telling a log's rows from its titles and headings, and either from a row that is broken."""

import re
from dataclasses import replace

import numpy as np

from camgauge.arrays import Floats, Ints
from camgauge.errors import PointsError
from camgauge.importers.encoder_log.angles import unit_in, without_sexagesimals, words_of
from camgauge.importers.encoder_log.columns import Angle
from camgauge.importers.encoder_log.table import Lined
from camgauge.importers.point_table.rows import is_comment, is_remark
from camgauge.importers.tables.cells import NUMBER
from camgauge.importers.tables.runs import Run, Table, gather

_MEND = "Mend the row or delete it, or export the log again."
_NO_VALUE = re.compile(r"(?i)[-+]?(nan|inf(inity)?)|n/?a|null|#\S+|-+|\?+")
_BRACKETED = re.compile(r"\s+(?=[(\[])")
# Headings stand within so many rows above the first readings.
_ROWS_ABOVE = 4


def headings_of(table: Table, first: Run) -> list[str]:
    """A heading for each cell of the first row of readings, joined with any row of units under it."""
    width, above = len(first.cells), [run for run in table.runs if run.line < first.line][-_ROWS_ABOVE:]
    units = [""] * width
    for run in reversed(above):
        cells = [cell.lstrip("#%/; ") for cell in run.cells]
        if table.dialect.spaced:
            text = _BRACKETED.sub("_", " ".join(cells))
            cells = (
                text.split() if len(text.split()) == width else re.findall(r"\S+(?: [^\s(\[]+)?(?: [(\[]\S+)?", text)
            )
        cells += [""] * (width - len(cells))
        if run.numeric or not all(re.search(r"[^\W\d]|[°\"']", cells[column]) for column in first.numeric[-2:]):
            continue
        if all(len(words_of(cells[column])) == 1 and unit_in(cells[column]) for column in first.numeric[-2:]):
            units = cells
        else:
            return [f"{name} {unit}".strip() for name, unit in zip(cells[:width], units, strict=False)]
    return units[:width]


def rows_in(lined: Lined, chosen: list[Angle]) -> tuple[list[Floats], Ints, list[str | None]]:
    """Each angle's numbers (rows, its columns), the rows' lines, and any unit that each angle's cells state."""
    table, columns = lined.table, {column for angle in chosen for column in angle.columns}
    runs = [run for run in table.runs if not is_comment(run) and not (run.numeric and is_remark(run))]
    rows = [run for run in runs if columns <= set(run.numeric)]
    if not rows:
        raise PointsError(f"No row has numbers in {' and '.join(map(str, chosen))}.", "Check --columns.")
    # A title such as `Speed, 10` has a word where the rows have a number.
    usual = max(rows, key=len) if len(chosen) > 1 else rows[len(rows) // 2]
    while rows[0].numeric[0] > usual.numeric[0]:
        rows.pop(0)
    # A broken first row would pass for a title.
    for run in reversed([run for run in runs if run.line < rows[0].line]):
        if columns <= set(run.numeric) or not (run.numeric or _NO_VALUE.fullmatch(run.cells[0])):
            break
        if len(run.cells) == len(usual.cells):
            _check_other(run, sorted(columns), table, amid=all(angle.heading for angle in chosen))
    for run in runs:
        if run.line > rows[0].line and not columns <= set(run.numeric):
            _check_other(run, sorted(columns), table, amid=run.line < rows[-1].line)
        elif run.line > rows[0].line and len(run.numeric) > len(usual.numeric):
            cause = f"The row has {len(run.numeric)} numbers, and most have {len(usual.numeric)}."
            raise PointsError(cause, _MEND, place=table.place(run))

    units = []
    for angle in chosen:
        written = {run.shape[angle.columns[0]].removeprefix(NUMBER): run for run in reversed(rows)}
        stated = {unit_in(unit.replace("inch", '"')) or unit: run for unit, run in written.items() if unit}
        if len(stated) > 1 or any(unit_in(unit) is None for unit in stated):
            cause = f"The cells of {angle} are in {' and '.join(stated)}."
            raise PointsError(cause, "Write them in one unit of angle.", place=table.place([*stated.values()][-1]))
        units.append(next(iter(stated), None))
    numbers = [np.concatenate([run.numbers[:, angle.columns] for run in rows]) for angle in chosen]
    return numbers, np.concatenate([lined.lines(run) for run in rows]), units


def _check_other(run: Run, columns: list[int], table: Table, amid: bool) -> None:
    """Refuse a row that gives no reading, if it was meant to give one."""
    cells = [run.cell(column) for column in columns]
    no_value = any(map(_NO_VALUE.fullmatch, cells))
    worded = bool(re.search(r"[^\W\d_]{2}|[\u3040-\u9fff]", run.cells[0])) and not no_value
    if re.fullmatch(r"[-=_*`\s]{3,}", run.text) or (worded and not (amid and set(columns) & set(run.numeric))):
        return
    column = next(column for column in columns if column not in run.numeric)
    fault = f"is {run.cell(column)[:40]!r}, which is not a number" if run.cell(column) else "is empty"
    raise PointsError(f"Column {column + 1} {fault}.", _MEND, place=table.place(run))


def with_angles_as_numbers(sheet: Table) -> Lined:
    """A workbook's sheet, with its cells of degrees, minutes and seconds read. Such rows stand alone."""
    runs, found = [], 0
    for run in sheet.runs:
        cells, counts = zip(*map(without_sexagesimals, run.cells), strict=True)
        if len(run) == 1 and any(counts):
            run, found = next(gather([(run.line, list(cells))], sheet.dialect)), found + 1
        runs.append(run)
    return Lined(replace(sheet, runs=runs), sexagesimal=found > 1)
