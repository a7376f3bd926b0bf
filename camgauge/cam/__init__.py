"""The nominal cam: its design file, motion and flanks. It knows no other part of the package."""
