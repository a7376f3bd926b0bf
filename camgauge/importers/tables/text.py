"""A table in a text file: short or untidy stretches row by row, long even ones through pandas."""

import io
import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import chain, pairwise

import numpy as np

from camgauge.errors import PointsError
from camgauge.importers import limits
from camgauge.importers.decoding import LINE_END, lines_of
from camgauge.importers.tables.cells import PUNCTUATION, SPACES, Dialect, plain, sniff, text_shape
from camgauge.importers.tables.runs import Run, Table, gather

SAMPLE_LINES = 48  # spread over the file, so that no preamble outvotes the rows
BULK_FROM_CHARS = 2**20  # below this, importing pandas takes longer than reading row by row
CHUNK_CHARS = 2**22  # bounds the parser's working memory
THREADS = 2  # every CMM's computer has that many cores, and its software needs the rest
EDGE_CHARS = 2**12  # titles and summaries lie at a file's ends, which are read row by row
SMALLEST_BULK_CHARS = 2**15  # below this, a call to pandas costs more than it saves
# A last number is taken for cut short if this many rows above it all have the same, greater, decimals.
EVEN_ROWS = 5

_OPEN_QUOTE = re.compile(r'(?:^|[,;\t])"[^"]*$')


def read_text(text: str) -> Table | None:
    """The table in `text`, or None if it has no rows of numbers."""
    if len(text) > limits.MAX_POINTS:
        limits.check_count(text.count("\n") - 1)
    dialect = sniff(_sample(text))
    if dialect is None:
        return None
    runs: list[Run] = []
    bulk = len(text) >= BULK_FROM_CHARS
    line = _read_in_bulk(text, dialect, runs) if bulk else _read_rows(plain(text), 1, dialect, runs)
    if not text.endswith(("\n", "\r")):
        check_last_number(plain(text[-EDGE_CHARS:]), dialect, f"line {line - 1}")
    return Table(runs, dialect)


def _after_line(text: str, position: int) -> int:
    """Where the line after the one at `position` starts."""
    end = LINE_END.search(text, position, position + limits.MAX_LINE_CHARS)
    if end is None and len(text) > position + limits.MAX_LINE_CHARS:
        raise _too_long()
    return end.end() if end else len(text)


def _too_long() -> PointsError:
    return PointsError(
        f"A line is longer than the limit of {limits.MAX_LINE_CHARS:,} characters.",
        "Export the table with one row to a line.",
    )


def _sample(text: str) -> list[str]:
    starts = {0} | {_after_line(text, len(text) * step // SAMPLE_LINES) for step in range(SAMPLE_LINES)}
    lines = (plain(text[start : _after_line(text, start)]).rstrip("\r\n") for start in sorted(starts))
    return [line for line in lines if re.search("[0-9]", line)]


def _read_rows(text: str, line: int, dialect: Dialect, runs: list[Run]) -> int:
    """Add the runs of `text`, which starts at `line`, and return the line after it."""
    lines = lines_of(text)
    runs.extend(gather(_rows(lines, line, dialect), dialect))
    return line + len(lines)


def _read_in_bulk(text: str, dialect: Dialect, runs: list[Run]) -> int:
    from concurrent.futures import ThreadPoolExecutor

    def pieces(span: tuple[int, int]) -> list[Run | str]:
        return _pieces(plain(text[slice(*span)]), dialect)

    tail = len(text) - EDGE_CHARS
    cuts = [0, *(_after_line(text, cut) for cut in (*range(EDGE_CHARS, tail, CHUNK_CHARS), tail)), len(text)]
    line = 1
    with ThreadPoolExecutor(THREADS) as pool:  # pandas parses without the interpreter's lock
        for piece in chain.from_iterable(pool.map(pieces, pairwise(cuts))):
            if isinstance(piece, str):
                line = _read_rows(piece, line, dialect, runs)
            else:
                runs.append(replace(piece, line=line))
                line += len(piece)
    return line


def _pieces(chunk: str, dialect: Dialect) -> list[Run | str]:
    """`chunk`, halved until each piece is one run or is short; the short ones stay text."""
    if len(chunk) < SMALLEST_BULK_CHARS or dialect.separator == PUNCTUATION:
        return [chunk]
    if (run := _even_run(chunk, dialect)) is not None:
        return [run]
    middle = _after_line(chunk, len(chunk) // 2)
    return [chunk] if middle == len(chunk) else _pieces(chunk[:middle], dialect) + _pieces(chunk[middle:], dialect)


def _rows(lines: list[str], first: int, dialect: Dialect) -> Iterator[tuple[int, list[str]]]:
    held: tuple[int, str] | None = None
    for number, line in enumerate(lines, first):
        if len(line) > limits.MAX_LINE_CHARS:
            raise _too_long()
        # A spreadsheet quotes a heading that has a line break in it. Only a line of words is joined on.
        if held and '"' in line and not re.search("[0-9][.,][0-9]", line) and len(held[1]) < EDGE_CHARS:
            number, line = held[0], f"{held[1]} {line}"
        elif held:
            yield held[0], dialect.split(held[1])
        held = (number, line) if line.count('"') % 2 and _OPEN_QUOTE.search(line) else None
        if not held:
            yield number, dialect.split(line)
    if held:
        yield held[0], dialect.split(held[1])


def _even_run(chunk: str, dialect: Dialect) -> Run | None:
    """`chunk` as one run, if every row has the shape of the first."""
    import pandas as pd

    first = next(gather(_rows(lines_of(chunk[: _after_line(chunk, 0)]), 1, dialect), dialect), None)
    if first is None or len(first.numeric) < 2:
        return None
    columns = range(len(first.cells))
    try:
        frame = pd.read_csv(
            io.BytesIO(chunk.encode("utf-8", "replace")),
            sep=r"\s+" if dialect.separator == SPACES else dialect.separator,
            decimal=dialect.decimal,
            header=None,
            dtype={column: np.float64 if column in first.numeric else object for column in columns},
            na_filter=False,
            skip_blank_lines=False,
            low_memory=False,
        )
    except ValueError:
        return None
    if frame.shape[1] != len(columns):
        return None
    numbers = np.empty(frame.shape, order="F")
    for column in columns:
        values = frame[column].to_numpy()
        if column in first.numeric:
            even = bool(np.isfinite(values).all())
        else:
            shapes = text_shape("\0".join(set(values))).split("\0")
            even = {shape.strip() for shape in set(shapes)} == {first.shape[column]}
        if not even:
            return None
        numbers[:, column] = values if column in first.numeric else np.nan
    return replace(first, numbers=numbers)


def check_last_number(tail: str, dialect: Dialect, place: str) -> None:
    """Refuse a file that stops in the middle of a number, which would read as another number."""
    *above, last = map(dialect.split, lines_of(tail) or [""])
    if len(last) < 2 or np.isnan(dialect.read(last[-1])[0]):
        return
    ends = [cells[-1] for cells in above[1:] if len(cells) == len(last) and cells[-1][-1:].isdecimal()]
    *usual, own = (len(end.partition(dialect.decimal)[2]) for end in (*ends, last[-1]))
    if len(usual) >= EVEN_ROWS and len(set(usual)) == 1 and own < usual[0]:
        raise PointsError(
            f"The file ends in {last[-1]!r}, with fewer decimals than the rows above and no line end, "
            "so it seems to be cut short.",
            "Copy or export it again; if the row is whole, end it with a line break.",
            place=place,
        )
