"""Motion laws: displacement from 0 to 1 as time goes from 0 to 1, in closed form."""

from math import pi

from camgauge.cam.piecewise import Piece, Piecewise


def _from_acceleration(*pieces: Piece) -> Piecewise:
    """Integrate the acceleration's shape twice, and scale it to a stroke of 1."""
    displacement = Piecewise(pieces).integral().integral()
    stroke = float(displacement(1.0)[0])
    return Piecewise([piece.stretched(0, 1, 0, 1 / stroke) for piece in displacement.pieces])


def modified(rise_until: float, hold_until: float, fall_until: float) -> Piecewise:
    """The acceleration rises as a quarter sine, holds, falls as a quarter cosine, and rests until half time.

    The second half mirrors the first. Stretches of no length are left out.
    """
    rise, fall = pi / 2 / rise_until, pi / 2 / (fall_until - hold_until)
    pieces = [
        Piece(0, amplitude=1, rate=rise),
        Piece(rise_until, (1,)),
        Piece(hold_until, amplitude=1, rate=fall, phase=pi / 2),
        Piece(fall_until),
        Piece(1 - fall_until, amplitude=-1, rate=fall),
        Piece(1 - hold_until, (-1,)),
        Piece(1 - rise_until, amplitude=-1, rate=rise, phase=pi / 2),
    ]
    ends = [piece.start for piece in pieces[1:]] + [1]
    return _from_acceleration(*(piece for piece, end in zip(pieces, ends, strict=True) if end > piece.start))


LAWS = {
    "modified-sine": modified(1 / 8, 1 / 8, 1 / 2),
    "modified-trapezoid": modified(1 / 8, 3 / 8, 1 / 2),
    "modified-constant-velocity": modified(1 / 16, 1 / 16, 1 / 4),
    "cycloidal": _from_acceleration(Piece(0, amplitude=1, rate=2 * pi)),
    "harmonic": _from_acceleration(Piece(0, amplitude=1, rate=pi, phase=pi / 2)),
    "polynomial-345": Piecewise([Piece(0, (0, 0, 0, 10, -15, 6))]),
}
