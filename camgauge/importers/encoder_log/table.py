"""A log's text as a table. The table reader looks for three numbers a row, so the dialect is chosen here."""

import math
import re
from collections import Counter
from dataclasses import dataclass, replace

import numpy as np

from camgauge.arrays import Ints
from camgauge.errors import PointsError
from camgauge.importers import limits
from camgauge.importers.decoding import lines_of
from camgauge.importers.encoder_log.angles import without_sexagesimals
from camgauge.importers.tables.cells import SPACES, Dialect, plain
from camgauge.importers.tables.runs import Run, Table, gather
from camgauge.importers.tables.text import BULK_FROM_BYTES, EDGE_BYTES, check_last_number, read_text

# The dialect is judged on the last lines of the file's first bytes, where the titles have ended.
_SAMPLE_BYTES, _SAMPLE_LINES = 2**16, 60
# Most telling first: a comma may be a decimal mark, and a space may be padding.
_DIALECTS = [Dialect(separator, mark) for separator in ("\t", ";", "|", ",", SPACES) for mark in ".,"]
_MAY_BE_SEXAGESIMAL = re.compile(r"[0-9] ?[°ºd度] ?[0-9]|[0-9]:[0-9]{2}:")


@dataclass(frozen=True)
class Lined:
    table: Table
    filled: Ints | None = None  # the numbers of the lines that are not blank, if some are
    sexagesimal: bool = False

    def lines(self, run: Run) -> Ints:
        """A run passes over blank lines, and knows only its first."""
        if self.filled is None:
            return np.arange(run.line, run.line + len(run))
        first = int(np.searchsorted(self.filled, run.line))
        return self.filled[first : first + len(run)]


def table_in(utf8: bytes) -> Lined:
    count, start = 0, plain(utf8[:_SAMPLE_BYTES].decode("utf-8", "replace"))
    if _MAY_BE_SEXAGESIMAL.search(start):
        commas = 2 * len(re.findall(r"(?m)^.*[;\t|]", start)) < len(lines_of(start))
        text, count = without_sexagesimals(plain(utf8.decode("utf-8")), between_commas=commas)
        utf8 = text.encode("utf-8")
    dialect = _dialect_of(lines_of(plain(utf8[:_SAMPLE_BYTES].decode("utf-8", "replace"))))
    table = _long_table(utf8, dialect) if len(utf8) >= BULK_FROM_BYTES else None
    if table is None:
        lines = lines_of(plain(utf8.decode("utf-8")))
        if max(map(len, lines)) > limits.MAX_LINE_CHARS:
            cause = f"A line is longer than the limit of {limits.MAX_LINE_CHARS:,} characters."
            raise PointsError(cause, "Export the log with one row to a line.")
        table = Table(list(gather(enumerate(map(dialect.split, lines), 1), dialect)), dialect)
        if not utf8.endswith((b"\n", b"\r")):
            check_last_number(plain(utf8[-EDGE_BYTES:].decode("utf-8", "replace")), dialect, f"line {len(lines)}")
    if len(table.runs) == 1 == len(row := table.runs[0]) and len(row.numeric) == len(row.cells) > 2:  # a list in a line
        column = gather(((row.line, [cell]) for cell in row.cells), dialect)
        return Lined(replace(table, runs=list(column)), None, count > 0)
    if sum(map(len, table.runs)) == utf8.count(b"\n") and b"\r\r" not in utf8:
        return Lined(table, None, count > 0)
    filled = np.flatnonzero([bool(line.strip(b' \t,;|"')) for line in utf8.splitlines()]) + 1
    return Lined(table, filled, count > 0)


def _dialect_of(lines: list[str]) -> Dialect:
    """The one that leaves the fewest digits outside numbers, and then makes the fewest numbers of them."""
    sample = [line[:2000] for line in lines if re.search("[0-9]", line)][-_SAMPLE_LINES:]
    if not sample:
        raise PointsError("The file has no rows of numbers.", "Export the log with a row for each pair of readings.")

    def misfit(dialect: Dialect) -> tuple[int, int]:
        rows = [[cell for cell in dialect.split(line) if re.search("[0-9]", cell)] for line in sample]
        stuck = [sum(math.isnan(dialect.read(cell)[0]) for cell in row) for row in rows]
        numbers = [len(row) - count for row, count in zip(rows, stuck, strict=True)]
        return Counter(stuck).most_common(1)[0][0], -sum(map(bool, numbers))

    # `12,5` alone on a line is one number with a decimal comma only if no heading has two cells.
    headed = any("," in line and not re.search("[0-9]", line) for line in lines[:_SAMPLE_LINES])
    whole = all(re.fullmatch(r"\s*[-+]?[0-9]+(,[0-9]+)?\s*", line) for line in sample)
    one_column = whole and not headed and len(lines) < _SAMPLE_LINES
    present = [
        each
        for each in _DIALECTS
        if each.separator == SPACES or 2 * sum(each.separator in s for s in sample) > len(sample)
    ]
    return Dialect(SPACES, ",") if one_column else min(present, key=misfit)


def _long_table(utf8: bytes, dialect: Dialect) -> Table | None:
    """Through the bulk reader, which finds its own dialect: so it gets no titles, and must agree."""
    cut = utf8.rfind(b"\n", 0, _SAMPLE_BYTES) + 1
    head = lines_of(plain(utf8[:cut].decode("utf-8")))
    body = read_text(utf8[cut:])
    if body is None or body.dialect.split(head[-1] if head else "") != dialect.split(head[-1] if head else ""):
        return None
    if body.dialect.decimal != dialect.decimal:
        return None
    runs = [*gather(enumerate(map(dialect.split, head), 1), dialect)]
    return Table(runs + [replace(run, line=run.line + len(head)) for run in body.runs], dialect)
