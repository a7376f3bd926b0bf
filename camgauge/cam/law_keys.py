"""The keys that choose a motion law, under [motion] or in one of its segments."""

from typing import Annotated

from pydantic import BeforeValidator

from camgauge.cam.keys import Table, plain
from camgauge.cam.laws import LAWS
from camgauge.cam.piecewise import Piecewise

_OTHER_NAMES = {
    "ms": "modified-sine",
    "mt": "modified-trapezoid",
    "modified-trapezoidal": "modified-trapezoid",
    "mcv": "modified-constant-velocity",
    "mcv50": "modified-constant-velocity",
    "cycloid": "cycloidal",
    "simple-harmonic": "harmonic",
    "shm": "harmonic",
    "345": "polynomial-345",
    "345-polynomial": "polynomial-345",
}


def _known_law(word: object) -> object:
    spelt = plain(word)
    if not isinstance(spelt, str) or (law := _OTHER_NAMES.get(spelt, spelt)) not in LAWS:
        raise ValueError(f"should be one of {', '.join(LAWS)}")
    return law


class LawKeys(Table):
    law: Annotated[str, BeforeValidator(_known_law)] | None = None

    def curve(self) -> Piecewise | None:
        """The displacement from 0 to 1 as time goes from 0 to 1; None if no law is given."""
        return LAWS[self.law] if self.law else None
