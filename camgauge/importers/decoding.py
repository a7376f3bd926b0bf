"""Bytes to text: the one place that decides what a file's encoding is."""

import codecs
from collections.abc import Callable

from camgauge.errors import OptionError, PointsError

# UTF-32's little-endian mark begins with UTF-16's, so it comes first.
MARKS = (
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)
# What Windows calls "ANSI" in western Europe and America, in China and in Japan. A tie goes to the first.
CODE_PAGES = {"windows-1252": "cp1252", "gbk": "gb18030", "shift-jis": "cp932"}


def decode(
    data: bytes, encoding: str | None = None, sense: Callable[[str], float] | None = None
) -> tuple[str, str]:
    """The text of `data`, without a byte-order mark, and the name of its encoding."""
    for mark, name in MARKS:
        if data.startswith(mark):
            data, encoding = data[len(mark) :], encoding or name
            break
    for name in [encoding] if encoding else ["utf-8", *CODE_PAGES]:
        try:
            return data.decode(CODE_PAGES.get(name, name)), name
        except LookupError:
            raise OptionError(f"There is no encoding named {name!r}.", "Try utf-8 or gbk.") from None
        except UnicodeError:
            continue
    raise PointsError("The file is not text in a known encoding.", "Save it as UTF-8.")
