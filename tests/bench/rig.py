"""A simulated test rig. It shares no code with camgauge: its laws are integrated numerically, in degrees."""

from dataclasses import dataclass, field

import numpy as np

CKD = (0, 5, -10, -27, -18, -7)
_T = np.linspace(0, 1, 80_001)
_ACCELERATIONS = {
    "modified-sine": np.select(
        [_T < 1 / 8, _T < 7 / 8],
        [np.sin(4 * np.pi * _T), np.cos(4 * np.pi / 3 * (_T - 1 / 8))],
        np.sin(4 * np.pi * (_T - 1)),
    ),
    "cycloidal": np.sin(2 * np.pi * _T),
    "harmonic": np.cos(np.pi * _T),
    "polynomial-345": _T * (1 - _T) * (1 - 2 * _T),
}


def _integral(values):
    return np.concatenate([[0], np.cumsum(values[1:] + values[:-1])])


_SHAPES = {name: (twice := _integral(_integral(each))) / twice[-1] for name, each in _ACCELERATIONS.items()}


def indexing(stops=8, index=120, law="modified-sine"):
    """Segments of angle, stroke and law."""
    return ((index, 360 / stops, law), (360 - index, 0, None))


def waves(*terms):
    """Arc seconds against cam degrees, from (order, amplitude, phase)."""
    return lambda cam: sum((size * np.sin(np.radians(order * cam + phase)) for order, size, phase in terms), 0 * cam)


WAVY = waves((2, 12, 30), (7, 6, 100), (19, 1.5, 0))


@dataclass(frozen=True)
class Unit:
    segments: tuple = field(default_factory=indexing)
    cam_error: object = field(default_factory=waves)
    stops: tuple = (0,)  # arc seconds, one to each stroke
    stepped: bool = False  # each stop's error arrives at once, as its stroke starts

    def _along(self, cam, of_stroke):
        turns, within = np.divmod(cam, 360)
        total, start = turns * sum(of_stroke(stroke) for _, stroke, law in self.segments if law), 0
        for angle, stroke, law in self.segments:
            if law:
                total = total + of_stroke(stroke) * np.interp((within - start) / angle, _T, _SHAPES[law])
            start += angle
        return total

    def nominal(self, cam):
        return self._along(cam, lambda stroke: stroke)

    def error(self, cam):
        strokes = self._along(cam, lambda stroke: 1) - 1
        strokes = np.ceil(strokes) if self.stepped else strokes
        return self.cam_error(cam) + np.interp(strokes, range(len(self.stops)), self.stops, period=len(self.stops))

    def seen(self, turns):
        """The error every 0.25 deg, less what a least-squares phase and zero take from it."""
        cam = np.arange(0, 360 * turns, 0.25)
        return self.without_phase(cam, self.error(cam))

    def without_phase(self, cam, error):
        columns = np.column_stack([np.ones(len(cam)), self.nominal(cam + 0.02) - self.nominal(cam - 0.02)])
        return error - columns @ np.linalg.lstsq(columns, error, rcond=None)[0]

    def log(self, cam, *, noise=0.5, zeros=(77.7, 213.4), senses=(1, 1), wrap=False, lost=0, input_noise=0, seed=0):
        """Input and output in degrees, as (2, rows)."""
        random = np.random.default_rng(seed)
        backward = np.gradient(cam) < 0
        error = self.error(cam) + lost * (backward - 0.5) + random.normal(0, noise, len(cam))
        angles = np.array([cam + random.normal(0, input_noise / 3600, len(cam)), self.nominal(cam) + error / 3600])
        angles = angles * np.array(senses)[:, None] + np.array(zeros)[:, None]
        return angles % 360 if wrap else angles


def turns(count, step=0.5, start=0.0):
    return start + np.arange(0, 360 * count + step / 2, step)


def unevenly(count, step=0.5, start=0.0, seed=0):
    """At random times."""
    return start + np.sort(np.random.default_rng(seed).uniform(0, 360 * count, round(360 * count / step)))


def write(path, log, heading="input_deg,output_deg"):
    np.savetxt(path, np.transpose(log), fmt="%.7f", delimiter=",", header=heading, comments="")
    return path


def half_range(values):
    return (np.nanmax(values) - np.nanmin(values)) / 2
