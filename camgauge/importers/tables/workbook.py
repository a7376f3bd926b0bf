"""The sheets of an xlsx or xls workbook, as tables."""

import io
import re
import zipfile
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager

from camgauge.errors import InputError, OptionError, PointsError
from camgauge.importers import limits
from camgauge.importers.tables.cells import Dialect, plain, sniff
from camgauge.importers.tables.runs import Table, gather
from camgauge.importers.tables.text import SAMPLE_LINES, read_text

Rows = Sequence[Sequence[object]]

_CELL_ADDRESS = re.compile(rb"""\sr=["']([A-Z]{1,7})([0-9]{1,10})["']""")


def read_sheets(data: bytes, only: str | None = None, *, pairs: bool = False) -> Iterator[Table]:
    """Every sheet, or the one that `only` names or numbers."""
    with refusing_damage():
        names, rows_of = open_xlsx(data) if data.startswith(b"PK") else _open_xls(data)
    for name in names if only is None else [_chosen(names, only)]:
        with refusing_damage():
            rows = rows_of(name)
        yield _table(rows, name, pairs)


def open_xlsx(data: bytes) -> tuple[list[str], Callable[[str], Rows]]:
    from python_calamine import CalamineWorkbook

    book = CalamineWorkbook.from_filelike(io.BytesIO(_checked(data)))
    return book.sheet_names, lambda name: book.get_sheet_by_name(name).to_python(skip_empty_area=False)


def _open_xls(data: bytes) -> tuple[list[str], Callable[[str], Rows]]:
    """Through xlrd, which tells #N/A from an empty cell."""
    import xlrd

    book = xlrd.open_workbook(file_contents=data, logfile=io.StringIO(), on_demand=True)
    # The value of these kinds of cell is a code or a count of days, and no length.
    marks = {xlrd.XL_CELL_ERROR: "#N/A", xlrd.XL_CELL_DATE: "a date", xlrd.XL_CELL_BOOLEAN: "true or false"}
    return book.sheet_names(), lambda name: [
        [marks.get(cell.ctype, cell.value) for cell in row] for row in book.sheet_by_name(name).get_rows()
    ]


@contextmanager
def refusing_damage() -> Iterator[None]:
    """The libraries meet damage with errors of any class; a panic in Rust is not even an Exception."""
    try:
        yield
    except (InputError, ImportError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:
        raise PointsError(
            f"The file cannot be read as a workbook ({str(error)[:80] or type(error).__name__}): it is damaged, "
            "cut short, locked with a password, or another kind of archive.",
            "Save it again as xlsx or CSV.",
        ) from None


def _checked(data: bytes) -> bytes:
    """The archive, if it is within the limits, with its error cells turned into their text."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        unpacked = sum(member.file_size for member in archive.infolist())
        if unpacked > limits.MAX_UNPACKED_BYTES:
            raise PointsError(
                f"The workbook unpacks to {unpacked:,} bytes; the limit is {limits.MAX_UNPACKED_BYTES:,}.",
                "Save the sheet of points as CSV.",
            )
        members = {member.filename: archive.read(member) for member in archive.infolist()}
    sheets = [name for name in members if "worksheets/" in name]
    for name in sheets:
        _check_extent(members[name])
    if not any(b' t="e"' in members[name] for name in sheets):
        return data
    # The library reads #N/A as an empty cell, and a row of them would pass for a blank row.
    repacked = io.BytesIO()
    with zipfile.ZipFile(repacked, "w") as archive:
        for name, content in members.items():
            archive.writestr(name, content.replace(b' t="e"', b' t="str"') if name in sheets else content)
    return repacked.getvalue()


def _check_extent(sheet: bytes) -> None:
    rows, letters = 0, b""
    for address in _CELL_ADDRESS.finditer(sheet):
        rows = max(rows, int(address[2]))
        if (len(address[1]), address[1]) > (len(letters), letters):
            letters = address[1]
    columns = sum((letter - ord("A") + 1) * 26**place for place, letter in enumerate(reversed(letters)))
    if rows * columns > limits.MAX_SHEET_CELLS:
        raise PointsError(
            f"A sheet spans {rows:,} rows by {columns:,} columns; the limit is {limits.MAX_SHEET_CELLS:,} cells.",
            "Delete the stray cells far from the table, or save it as CSV.",
        )


def _chosen(names: list[str], asked: str) -> str:
    for name in names:
        if name.strip().casefold() == asked.strip().casefold():
            return name
    if asked.isdecimal() and 1 <= int(asked) <= len(names):
        return names[int(asked) - 1]
    raise OptionError(f"The workbook has no sheet {asked!r}.", f"Give --sheet one of: {', '.join(names)}.")


def _table(rows: Rows, sheet: str, pairs: bool) -> Table:
    if rows and len(rows[0]) == 1:  # a text file that the spreadsheet opened without splitting it
        pasted = read_text(
            "".join(f"{_written(row[0], '.')}\n" for row in rows).encode("utf-8", "replace"), pairs=pairs
        )
        if pasted:
            return Table(pasted.runs, pasted.dialect, sheet)
    # Numbers that are stored as text keep the decimal mark of whoever typed them.
    sample = rows[:: max(len(rows) // SAMPLE_LINES, 1)]
    typed = sniff(
        ["\t".join(_written(cell, ".") for cell in row if isinstance(cell, str)) for row in sample], pairs=pairs
    )
    dialect = Dialect("\t", typed.decimal if typed and typed.separator == "\t" else ".")
    cells = ([_written(cell, dialect.decimal) for cell in row] for row in rows)
    return Table(list(gather(enumerate(cells, 1), dialect)), dialect, sheet)


def _written(cell: object, decimal: str) -> str:
    if isinstance(cell, float):
        return repr(cell).removesuffix(".0").replace(".", decimal)
    return " ".join(plain(str(cell)).split())
