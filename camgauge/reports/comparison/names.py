"""Serials and vendors' names, as people type them."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable

# Control characters, line and paragraph separators, and halves of characters from an undecodable file name.
_BREAKING = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff\ufffe\uffff]")
_INVISIBLE = re.compile("[\xad\u200b\u200e\u200f\u202a-\u202e\u2060\u2066-\u2069\ufeff]")


def one_line(text: str) -> str:
    """Without stray spaces, and with nothing that could end a record."""
    return " ".join(_BREAKING.sub(" ", _INVISIBLE.sub("", text)).split())


def identity(name: str | None) -> str:
    """What all spellings of a name have in common, whatever their case, width and spaces."""
    return one_line(unicodedata.normalize("NFKC", name or "")).casefold()


def usual_spelling(names: Iterable[str | None]) -> str:
    """The commonest spelling, and of several the one in mixed case."""
    counts = Counter(one_line(name or "") for name in names)
    return min(counts, key=lambda name: (-counts[name], name.isupper() or name.islower(), name))


def natural_order(name: str) -> tuple[list[str], str]:
    """A key that sorts A-9 before A-10."""
    return [piece.zfill(20) if piece.isdecimal() else piece for piece in re.split(r"(\d+)", name.casefold())], name
