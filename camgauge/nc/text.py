"""Users' words inside programs, where they must stay words."""

import re
import unicodedata

# Older controls read lines of 80 characters.
_LONGEST = 76


def inert(text: str) -> str:
    """One short line that holds nothing which ends a comment or a string, or starts a command, in G-code or DMIS."""
    letters = "".join(each for each in unicodedata.normalize("NFKD", text) if not unicodedata.combining(each))
    plain = re.sub(r"[^A-Za-z0-9 .,+=/_-]", lambda match: " " if match[0].isascii() else "?", letters)
    plain = " ".join(plain.split())
    return plain if len(plain) <= _LONGEST else plain[: _LONGEST - 3] + "..."


def comment(text: str) -> str:
    """In G-code. The text must begin with our own words: some controls obey a comment's first word."""
    return f"({inert(text)})"
