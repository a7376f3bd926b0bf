"""Tool paths, their corrections, G-code and probing plans."""
