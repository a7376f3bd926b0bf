"""How each format shows itself in a file's first bytes. Extensions lie: one maker saves DMIS as .IGS."""

import math
import re
import struct

from camgauge.importers.found import File

ZIP = b"PK\x03\x04"
COMPOUND_FILE = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"  # the container of an xls
STL_HEADER_BYTES, STL_TRIANGLE_BYTES = 84, 50
TEXT_SHOWS_WITHIN = 256  # characters; a zero byte further on is damage, and is refused with its line


def workbook(file: File) -> bool:
    return file.data.startswith((ZIP, COMPOUND_FILE))


def ply(file: File) -> bool:
    return _starts(file, r"(?i)ply[ \t]*[\r\n]")


def pcd(file: File) -> bool:
    return _starts(file, r"(?:\s*+#.*\n)*+\s*+(?:VERSION.*\n\s*+)?FIELDS.*\n\s*SIZE")


def stl(file: File) -> bool:
    return binary_stl(file) or text_stl(file)


def text_stl(file: File) -> bool:
    return _starts(file, r"(?i)\s*solid\b[^\r\n]*+\s+(facet|endsolid)")


def binary_stl(file: File) -> bool:
    """By its length, since the header is free text and may say `solid`; if cut short, by its first normal."""
    if len(file.data) < STL_HEADER_BYTES + STL_TRIANGLE_BYTES:
        return False
    triangles, *normal = struct.unpack_from("<I3f", file.data, STL_HEADER_BYTES - 4)
    if len(file.data) == STL_HEADER_BYTES + STL_TRIANGLE_BYTES * triangles:
        return True
    length = math.hypot(*normal)
    return triangles > 0 and "\0" in file.head[:STL_HEADER_BYTES] and (length == 0 or abs(length - 1) < 0.01)


def xml(file: File) -> bool:
    """Any XML, so that another kind than QIF is refused by name and not searched for numbers."""
    return _starts(file, r"\s*<(\?xml|!--|!DOCTYPE|(\w+:)?QIFDocument)")


def iges(file: File) -> bool:
    first = re.match(r"[^\r\n]{0,72}[SG][ 0]{6}1(?= *[\r\n])", file.head)
    return first is not None and len(first[0].encode()) >= 80


def pcdmis_xyz(file: File) -> bool:
    return _starts(file, r'(?i)\s*"?XYZIJK\b')


def pcdmis_listing(file: File) -> bool:
    return "/" in file.head and _has_line(file, r"ACTL/|HIT/(BASIC|VECTOR)")


def dmis(file: File) -> bool:
    return "/" in file.head and _has_line(file, r"(?i:(DMISMN|FILNAM|PTMEAS) */|FA? *\([^()\r\n]*\) *= *FEAT)")


def text(file: File) -> bool:
    return "\0" not in file.head[:TEXT_SHOWS_WITHIN] and not file.head.startswith("%PDF")


def _starts(file: File, pattern: str) -> bool:
    return re.match(pattern, file.head) is not None


def _has_line(file: File, pattern: str) -> bool:
    return re.search(rf"[\r\n][ \t]*(?:{pattern})", "\n" + file.head) is not None
