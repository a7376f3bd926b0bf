"""PLY, PCD and STL."""

import numpy as np
import pytest

from .samples import POINTS, assert_points, pcd, ply, stl

ENCODINGS = [
    *((ply, name) for name in ("ascii", "binary_little_endian", "binary_big_endian")),
    *((pcd, name) for name in ("ascii", "binary", "binary_compressed")),
]


@pytest.mark.parametrize("encoding", ["ascii", "binary_little_endian", "binary_big_endian"])
@pytest.mark.parametrize("faces", [(), [(0, 1, 2)] * 3, [(0, 1, 2, 3), (0, 1, 2), (0, 1, 2, 3, 4)]])
@pytest.mark.parametrize("faces_first", [False, True])
@pytest.mark.parametrize("newline", ["\n", "\r\n"])
def test_ply_vertices_are_found_beside_any_faces(read, encoding, faces, faces_first, newline):
    assert_points(read(ply(encoding, POINTS, faces, faces_first, newline)), within_mm=0)


@pytest.mark.parametrize(("write", "encoding"), ENCODINGS)
def test_double_precision_survives(read, write, encoding):
    assert_points(read(write(encoding, POINTS * np.pi)), POINTS * np.pi, within_mm=0)


@pytest.mark.parametrize(("write", "encoding"), ENCODINGS)
def test_missing_samples_are_dropped_and_counted(read, refusal, write, encoding):
    measurement = read(write(encoding, np.insert(POINTS, [0, 5], [1, np.nan, 1], axis=0)))
    assert_points(measurement)
    assert measurement.sources[0].dropped == 2
    assert "no points" in refusal(write(encoding, POINTS * np.nan))


@pytest.mark.parametrize(("write", "encoding"), ENCODINGS)
@pytest.mark.parametrize(("count", "said"), [(b"4000000000", "more than the file holds"), (b"11", "holds more")])
def test_a_header_that_disagrees_is_refused(refusal, write, encoding, count, said):
    content = write(encoding)
    for word in (b"vertex ", b"WIDTH ", b"POINTS "):
        content = content.replace(word + b"12", word + count)
    message = refusal(content)
    assert said in message or (write is ply and "rows of face" in message)


def test_a_scan_is_in_millimetres_unless_told_and_says_so(read):
    assert "taken as millimetres" in read(pcd("binary")).sources[0].notes[0]
    assert_points(read(pcd("binary"), units="inch"), POINTS * 25.4)


def test_a_binary_stl_cut_short_is_named_as_such(refusal):
    assert "promises 10 triangles" in refusal(stl(binary=True)[:-30])
