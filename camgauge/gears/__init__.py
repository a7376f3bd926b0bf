"""Incomplete non-circular gear drives: the design file, the pitch curves, the motion and the locking arcs."""
