import datetime

import pytest

from camgauge.importers import limits

from .samples import NOMINAL, POINTS, SHEET, assert_points, rows, xls, xlsx

NOTES = [["Cam", 17], ["Measured", datetime.datetime(2026, 11, 3, 14, 39)], ["Temperature", 20.4]]


def test_the_one_sheet_with_measured_points_is_found(read):
    measurement = read(xlsx(Notes=NOTES, Nominal=NOMINAL.tolist(), Flank=[*NOTES, [], *SHEET], Empty=[]))
    assert_points(measurement)
    assert measurement.sources[0].columns.startswith("sheet Flank:")


def test_several_sheets_need_the_option(read, refusal):
    book = xlsx(Left=NOMINAL.tolist(), Right=SHEET)
    assert "Left, Right. Choose one with --sheet" in refusal(book)
    assert_points(read(book, sheet="right"))
    assert_points(read(book, sheet="1"), NOMINAL)
    assert "one of: Left, Right" in refusal(book, sheet="Middle")


def test_numbers_stored_as_text(read):
    typed = [line.split(";") for line in rows("{x};{y};{z}", 0, 9, mark=",").splitlines()]
    assert_points(read(xlsx(Points=typed + POINTS[9:].tolist())))


def test_a_text_file_left_in_one_column(read):
    assert_points(read(xlsx(Points=[[line] for line in ("x,y,z\n" + rows("{x},{y},{z}")).splitlines()])))


@pytest.mark.parametrize("row", [["#N/A"] * 3, [1.5, None, 2.5], [1.5, datetime.date(2026, 3, 1), 2.5]])
def test_a_broken_row_is_refused_by_sheet_and_row(refusal, row):
    assert "sheet Points, row 14:" in refusal(xlsx(Points=[[], *POINTS.tolist(), row, *POINTS.tolist()]))


@pytest.mark.parametrize("row", [["#N/A"] * 3, [1.5, "", 2.5], [1.5, True, 2.5]])
def test_a_broken_row_in_an_old_workbook(refusal, row):
    assert "row 13:" in refusal(xls([*POINTS.tolist(), row]))


def test_limits(refusal, monkeypatch):
    monkeypatch.setattr(limits, "MAX_SHEET_CELLS", 300)
    assert "14 rows by 28 columns" in refusal(xlsx(Points=[*SHEET, {"AB": 1}]))
    monkeypatch.setattr(limits, "MAX_UNPACKED_BYTES", 1000)
    assert "unpacks to" in refusal(xlsx(Points=SHEET))
