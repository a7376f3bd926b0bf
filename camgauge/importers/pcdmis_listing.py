"""The listing of a PC-DMIS program that has been run: its hits, and its point features."""

import re
from dataclasses import dataclass, field

import numpy as np

from camgauge.errors import PointsError
from camgauge.importers.found import File, Found, nominal_warnings
from camgauge.importers.statements import EXPORT_AGAIN, Log, cut_short, reals, statements

_FEATURE = re.compile(r"[^=/]*= *FEAT/(?P<kind>.*)")
_FRAME = re.compile(r"(?:[^=/]*= *)?(?:ALIGNMENT/START|RECALL/ALIGNMENT)")


@dataclass
class _Feature:
    kind: str
    place: str
    stated: dict[str, tuple[str, str]] = field(default_factory=dict)  # THEO and ACTL: the text and its place
    hits: list[tuple[list[float], list[float]]] = field(default_factory=list)  # measured with its vector; nominal
    promised_hits: int | None = None
    measuring: bool = False
    constructed: bool = False

    def points(self) -> list[tuple[list[float], list[float]]]:
        """The hits; for a point feature that lists none, its actual."""
        if self.measuring or self.promised_hits not in (None, len(self.hits)):
            raise PointsError(
                "The feature's hits are incomplete, so the listing is cut short or was edited.",
                EXPORT_AGAIN,
                place=self.place,
            )
        if self.hits or self.constructed or not re.search(r"\bPOINT\b", self.kind):
            return self.hits
        if len(self.stated) < 2:
            raise cut_short("before this point's THEO and ACTL, or lacks one", self.place)
        actual, nominal = (_numbers(*self.stated[word], 6) for word in ("ACTL", "THEO"))
        return [(actual, nominal[:3])]

    def follow(self, word: str, rest: str, place: str) -> None:
        if word in ("THEO", "ACTL"):
            self.stated.setdefault(word, (rest, place))
        elif word == "HIT":
            numbers = _numbers(re.sub(r"^(?:[A-Z ]+,)+", "", rest), place, 9)
            self.hits.append((numbers[6:] + numbers[3:6], numbers[:3]))
        elif word == "MEAS":
            count = re.match(r"[A-Z ]+, *([0-9]{1,9})\b", rest)
            self.measuring, self.promised_hits = True, int(count[1]) if count else None
        elif word == "ENDMEAS":
            self.measuring = False
        elif word == "CONSTR":
            self.constructed = True

    def repeats_its_nominal(self) -> bool:
        texts = {text.replace(" ", "") for text, _ in self.stated.values()}
        return len(self.stated) == 2 and len(texts) == 1


def _numbers(text: str, place: str, count: int) -> list[float]:
    if text.count("<") != text.count(">"):
        raise PointsError("A bracket is not closed.", EXPORT_AGAIN, place=place)
    if any(group.count(",") != 2 for group in re.findall("<([^<>]*)>", text)[: count // 3]):
        raise PointsError("A bracket does not hold three numbers.", EXPORT_AGAIN, place=place)
    return reals(re.sub("[<>]", "", text).split(","), count, place)


def read(file: File) -> Found:
    log, feature = Log(), _Feature("", "line 1")
    nominals: list[list[float]] = []
    measured: list[_Feature] = []

    def close() -> None:
        points = feature.points()
        if points and re.search(r"\bPOLA?R\b", feature.kind):
            raise PointsError(
                "The feature is listed in polar coordinates, whose work plane is not known here.",
                "Switch the features to cartesian, and list the program again.",
                place=feature.place,
            )
        for actual, nominal in points:
            log.add(actual)
            nominals.append(nominal)
        if points:
            measured.append(feature)

    for place, text in statements(file.text()):
        word, _, rest = text.partition("/")
        begins = _FEATURE.match(text)
        if begins or word in ("PROBECOMP", "TIP") or _FRAME.match(text):
            close()
            feature = _Feature(begins["kind"] if begins else "", place)
            if word == "PROBECOMP":
                log.compensate(rest.strip() == "ON")
            elif word == "TIP":
                log.stylus = rest.partition(",")[0].strip()
            elif not begins:
                log.change_frame(place)
        else:
            feature.follow(word.strip(), rest, place)
    close()
    return _found(log, nominals, measured)


def _found(log: Log, nominals: list[list[float]], features: list[_Feature]) -> Found:
    if not features:
        raise PointsError("The listing holds no hits and no measured points.", "List the program with its hits.")
    actuals = [point[:3] for point in log.points]
    if actuals == nominals or all(feature.repeats_its_nominal() for feature in features):
        raise PointsError(
            "Every ACTL equals its THEO: the program was run offline, and the listing holds no measurement.",
            "Run it on the CMM, and list it again.",
        )
    found = Found(log.parts(), warnings=nominal_warnings(np.array(actuals), np.array(nominals)))
    if any("SCAN" in feature.kind for feature in features) and log.ball_radius is None:
        found.notes.append("A manual scan with no CAD surface stays at the ball's centre: if so, give --probe-radius.")
    return found
