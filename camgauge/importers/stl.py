"""The distinct vertices of an STL mesh, in the order in which they first appear."""

import math
import re
import struct

import numpy as np
from numpy.typing import NDArray

from camgauge.arrays import Floats
from camgauge.errors import PointsError
from camgauge.importers import limits, scans
from camgauge.importers.found import File, Found
from camgauge.importers.statements import EXPORT_AGAIN, cut_short

HEADER_BYTES = 84
TRIANGLE = np.dtype([("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("attribute", "<u2")])

_TEXT_SIGN = re.compile(r"\s*solid\b[^\r\n]*\s+(facet|endsolid)", re.IGNORECASE)
_VERTEX = re.compile(r"(?im)(?:^|(?<=\r))[ \t]*vertex[ \t]([^\r\n]*)")


def recognises(file: File) -> bool:
    return _is_binary(file) or bool(_TEXT_SIGN.match(file.head))


def _promised(data: bytes) -> int:
    return int.from_bytes(data[HEADER_BYTES - 4 : HEADER_BYTES], "little")


def _is_binary(file: File) -> bool:
    """By its length, since the header is free text and may say `solid`; if cut short, by its first normal."""
    data = file.data
    if len(data) == HEADER_BYTES + TRIANGLE.itemsize * _promised(data):
        return True
    if len(data) < HEADER_BYTES + TRIANGLE.itemsize or "\0" not in file.head[:HEADER_BYTES]:
        return False
    length = math.hypot(*struct.unpack_from("<3f", data, HEADER_BYTES))
    return _promised(data) > 0 and (length == 0 or math.isclose(length, 1, abs_tol=0.01))


def read(file: File) -> Found:
    is_text = not _is_binary(file) and _TEXT_SIGN.match(file.head)
    corners = _text_corners(file.text()) if is_text else _binary_corners(file.data)
    corners = corners + corners.dtype.type(0)  # -0.0 and 0.0 are one vertex
    _, first = np.unique(corners.view(f"V{3 * corners.itemsize}"), return_index=True)
    limits.check_count(len(first))
    found = scans.scan(list(corners[np.sort(first)].T))
    found.notes.append("The points are a mesh's vertices, which meshing may have smoothed.")
    return found


def _binary_corners(data: bytes) -> NDArray[np.float32]:
    count = _promised(data)
    size = HEADER_BYTES + count * TRIANGLE.itemsize
    scans.check_promise(count, "triangles", size, len(data))
    if data[size:].strip(b"\0\r\n"):
        raise scans.more_than_promised()
    return np.frombuffer(data, TRIANGLE, count, HEADER_BYTES)["corners"].reshape(-1, 3)


def _text_corners(text: str) -> Floats:
    if not text.rstrip()[-1000:].splitlines()[-1].lstrip().lower().startswith("endsolid"):
        raise cut_short("without endsolid")
    rows = _VERTEX.findall(text)
    if len(rows) != 3 * len(re.findall(r"(?i)\bendfacet\b", text)):
        raise PointsError("A facet does not have three vertices.", EXPORT_AGAIN)
    body = "\n".join(row.strip() or "?" for row in rows).encode("ascii", "replace")
    return scans.text_rows(body, 0, len(rows), 3)
