"""The follower's motion over a turn of the cam."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from camgauge.arrays import Floats, Mask
from camgauge.cam.piecewise import Piece, Piecewise
from camgauge.units import TURN

# Segment ends are sums of rounded angles; a sample that falls on one belongs to the dwell.
_ON_THE_END = 1e-9


@dataclass(frozen=True)
class Segment:
    """A stroke along a law, or a dwell if there is no law."""

    angle: float
    stroke: float = 0.0
    law: Piecewise | None = None


class Motion:
    """Segments that fill one turn, repeated turn after turn."""

    def __init__(self, segments: Sequence[Segment]) -> None:
        pieces: list[Piece] = []
        dwells = []
        start = reached = 0.0
        for segment in segments:
            if segment.law is None:
                pieces.append(Piece(start, (reached,)))
                dwells.append((start, start + segment.angle))
            else:
                pieces += [
                    piece.stretched(start, segment.angle, reached, segment.stroke) for piece in segment.law.pieces
                ]
            start += segment.angle
            reached += segment.stroke
        self._within_turn = Piecewise(pieces)
        self.dwells = tuple(dwells)
        self.advance_per_turn = reached

    def advance(self, theta: Floats, derivatives: int = 0) -> list[Floats]:
        """The advance at the unwrapped cam angle, then its derivatives by that angle."""
        turns = np.floor(theta / TURN)
        within, *rates = self._within_turn(theta - turns * TURN, derivatives)
        return [within + turns * self.advance_per_turn, *rates]

    def in_dwell(self, theta: Floats) -> Mask:
        inside = np.zeros(np.shape(theta), dtype=bool)
        for start, end in self.dwells:
            inside |= (theta - start + _ON_THE_END) % TURN <= end - start + 2 * _ON_THE_END
        return inside
