"""Correlated noise, estimated from the points themselves.

The tracks of a wall share the cam's waves and not the noise, so the differences between them are noise. Their
periodogram is fitted by Whittle's likelihood, as white noise plus a first-order autoregression.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from camgauge.arrays import Floats, Ints, Mask
from camgauge.cam.projection import Feet
from camgauge.cam.vectors import length
from camgauge.inspect.dirt import MAD_TO_SIGMA
from camgauge.inspect.fitting import Fit
from camgauge.inspect.noise import Basis, SharedNoise
from camgauge.inspect.sorting import Patch
from camgauge.runs import runs_of
from camgauge.units import DEGREE, MICROMETRE

_FEWEST_POINTS = 48
# Machining errors make tracks differ too, but slowly. Waves up to the first length, in cam angle, show whether the
# noise is correlated, and those up to the second how much. On a single track the cam's own waves begin far sooner.
_BETWEEN_TRACKS, _ON_ONE_TRACK = (24 * DEGREE, 70 * DEGREE), (8 * DEGREE, 24 * DEGREE)
# Twice the log-likelihood that correlation must gain. White noise reaches it about once in 300 measurements.
_CORRELATED = 9.0
# Less than this (rms, in the waves that show it) is rounding or the cam's own shape, and no CMM's noise.
_LEAST_MM = 0.06 * MICROMETRE
# A peak over twice the third highest is a defect of the cam, for the noise repeats its own. Peaks lie this far apart.
_DEFECT, _PEAKS_APART = 2.0, 8 * DEGREE
# Noise that leaves one track this many standard deviations from the others is cut back to that (winsorised).
_WINSOR_SIGMAS = 2.5
_MOST_OF_A_SCAN, _WIDEST_STEP_MM = 30_000, 4.0


@dataclass(frozen=True)
class _Series:
    """Noise along a track, with the variance of one point's."""

    values_mm: Floats
    theta: Floats
    radius_mm: float
    sharp: Mask  # where the cam has a feature that the tracks share, and may not quite line up on

    @property
    def step(self) -> float:
        return float(np.median(np.diff(self.theta)))


def between_tracks(patches: Sequence[Patch], feet: Feet) -> tuple[SharedNoise, Floats | None]:
    """The noise that the tracks of each wall do not share; and the deviations with its wildest peaks cut back."""
    series = [each for tracks in _by_wall(patches, feet) for each in _contrasts(tracks, feet)]
    noise, highest_mm = _estimate(series, _BETWEEN_TRACKS, "tracks")
    if not noise.sigma_mm:
        return noise, None
    deviation_mm = feet.deviation_mm.copy()
    for tracks in _by_wall(patches, feet):
        for track, apart in zip(tracks, _unshared(tracks, feet), strict=True):
            most = _WINSOR_SIGMAS * MAD_TO_SIGMA * np.median(np.abs(np.concatenate([s.values_mm for s in series])))
            for run in runs_of(np.abs(apart) > most):
                if np.abs(apart[run]).max() < highest_mm:
                    deviation_mm[track[run]] -= apart[run] - np.clip(apart[run], -most, most)
    return noise, deviation_mm


def on_single_tracks(patches: Sequence[Patch], feet: Feet) -> SharedNoise:
    """What the noise would be if the short waves of these tracks were not the cam's."""
    series = []
    for patch in patches:
        if not patch.scanned and len(patch.points) >= _FEWEST_POINTS:
            theta, deviation = feet.theta[patch.points], feet.deviation_mm[patch.points]
            short = deviation - _long_waves(theta, deviation, _ON_ONE_TRACK[1] * 1.5)
            radius_mm = float(np.median(feet.radius_mm[patch.points]))
            series.append(_Series(short, theta, radius_mm, _near(np.isin(patch.points, patch.ridge), 3)))
    series = [each for each in series if each.step < _ON_ONE_TRACK[0] / 5]
    return _estimate(series, _ON_ONE_TRACK, "tracks")[0]


def along_scan(fits: Sequence[Fit], points_mm: Floats, feet: Feet) -> SharedNoise:
    """From what the fitted surfaces leave, in the order of the file, if that is the order of a scan."""
    series = []
    for fit in fits:
        points = fit.patch.points[: len(fit.patch.points) - len(fit.patch.ridge)][:_MOST_OF_A_SCAN]
        step_mm = float(np.median(length(np.diff(points_mm[:, points]))))
        if fit.patch.scanned and len(points) >= _FEWEST_POINTS and 0 < step_mm < _WIDEST_STEP_MM:
            left = feet.deviation_mm[points] - fit.spline(feet.theta[points], feet.l_mm[points])
            radius_mm = float(np.median(feet.radius_mm[points]))
            series.append(_Series(left, np.arange(len(left)) * step_mm / radius_mm, radius_mm, left != left))
    return _estimate(series, _BETWEEN_TRACKS, "scan")[0]


def _by_wall(patches: Sequence[Patch], feet: Feet) -> Iterator[list[Ints]]:
    """The tracks of each wall that has several, in order across it."""
    long = [patch for patch in patches if not patch.scanned and len(patch.points) >= _FEWEST_POINTS]
    for wall in dict.fromkeys(patch.wall for patch in long):
        if len(tracks := [patch.points for patch in long if patch.wall == wall]) > 1:
            yield tracks


def _abreast(tracks: Sequence[Ints], theta: Floats, feet: Feet) -> tuple[Floats, Floats, Mask]:
    """Each track's deviation and `l` at these cam angles, and whether it has a point there: (tracks, angles).

    The nearest point is taken, since interpolating would correlate the noise, and moved along the local slope.
    """
    found = []
    for track in tracks:
        own, deviation = feet.theta[track], feet.deviation_mm[track]
        nearest = np.searchsorted((own[1:] + own[:-1]) / 2, theta)
        trend = _running_mean(_running_mean(deviation, 5), 5)
        moved = np.interp(theta, _running_mean(_running_mean(own, 5), 5), trend)
        moved -= np.interp(own[nearest], _running_mean(_running_mean(own, 5), 5), trend)
        spacing = np.gradient(_running_mean(own, 5))[nearest]
        found.append((deviation[nearest] + moved, feet.l_mm[track[nearest]], np.abs(own[nearest] - theta) < spacing))
    deviation, l_mm, there = map(np.array, zip(*found, strict=True))
    return deviation, l_mm, there


def _contrasts(tracks: list[Ints], feet: Feet) -> Iterator[_Series]:
    """Each track against the straight line between its two neighbours; or two tracks against each other."""
    size = min(len(tracks), 3)
    for group in (tracks[k : k + size] for k in range(len(tracks) - size + 1)):
        sparsest = max(group, key=lambda track: np.median(np.diff(feet.theta[track])))
        deviation, l_mm, there = _abreast(group, feet.theta[sparsest], feet)
        together = there.all(axis=0)
        if together.sum() < _FEWEST_POINTS:
            continue
        theta, deviation, l_mm = feet.theta[sparsest][together], deviation[:, together], l_mm[:, together]
        shared = np.median(deviation, axis=0)
        if size == 3:
            weights = np.roll(l_mm, 1, axis=0) - np.roll(l_mm, -1, axis=0)
            values = (weights * deviation).sum(axis=0) / length(weights)
        else:
            values = (deviation[0] - deviation[1]) / np.sqrt(2)
            # A swing error leaves a deviation in proportion to the lever, which differs between the tracks.
            waves = _running_mean(shared - _long_waves(theta, shared, 2 * _BETWEEN_TRACKS[1]), 5)
            share = np.abs(np.diff(l_mm, axis=0)).mean() / np.mean(feet.radius_mm[sparsest])
            values -= np.clip(values @ waves / (waves @ waves + 1e-30), -share, share) * waves
        values -= _long_waves(theta, values, 2 * _BETWEEN_TRACKS[1])
        bend = np.abs(np.diff(shared, 2, prepend=shared[0], append=shared[-1]))
        sharp = _near(bend > 8 * MAD_TO_SIGMA * np.median(bend), 2) & (size == 3)
        yield _Series(values, theta, float(np.median(feet.radius_mm[sparsest])), sharp)


def _unshared(tracks: list[Ints], feet: Feet) -> Iterator[Floats]:
    """For each track, how far its short waves lie from the median of all. The level flank has a vote, to break ties."""
    for number, track in enumerate(tracks):
        theta = feet.theta[track]
        deviation, _, there = _abreast(tracks, theta, feet)
        apart = np.where(there, deviation - deviation[number], 0.0)
        apart -= [_long_waves(theta, each, 2 * _BETWEEN_TRACKS[1]) for each in apart]
        level = _long_waves(theta, deviation[number], _BETWEEN_TRACKS[0]) - deviation[number]
        yield -np.median(np.vstack([apart, level])[: len(tracks) | 1], axis=0)


def _estimate(series: list[_Series], longest: tuple[float, float], basis: Basis) -> tuple[SharedNoise, float]:
    """The noise, and the height above which a peak is none of it."""
    if not series:
        return SharedNoise(), 0.0
    step = min(each.step for each in series)
    series = [each for each in series if each.step < 1.6 * step]
    series = [replace(each, values_mm=np.where(each.sharp, 0, each.values_mm)) for each in series]
    highest_mm = _DEFECT * _third_peak(series)
    frequency, level, count = _bands([_without_defects(each, highest_mm) for each in series], step / longest[1])

    # Four points to a wave are the fewest that can differ from white noise.
    shown = frequency >= min(step / longest[0], 1 / 8)
    gain = _whittle(frequency[shown], level[shown], count[shown])[0] if shown.sum() > 2 else 0.0
    excess = np.sum((level - level[-3:].mean())[shown] * count[shown]) / count.sum()
    if gain < _CORRELATED or excess < _LEAST_MM**2:
        return SharedNoise(basis=basis), highest_mm
    # A CMM's filter or a stylus's resonance can leave less in the long waves than in the short. The smoothing would
    # follow the short ones, so the model must reach their level.
    settled = np.where(count >= 12, level, 0)
    _, variance, carried = _whittle(frequency, np.maximum(level, np.maximum.accumulate(settled[::-1])[::-1]), count)
    step_mm = step * float(np.mean([each.radius_mm for each in series]))
    return SharedNoise(float(np.sqrt(variance)), float(-step_mm / np.log(carried)), basis), highest_mm


def _third_peak(series: list[_Series]) -> float:
    peaks: list[float] = []
    for each in series:
        size = np.abs(each.values_mm)
        for _ in range(3):
            peaks.append(size.max())
            size = size * (np.abs(each.theta - each.theta[size.argmax()]) > _PEAKS_APART)
    return float(sorted(peaks)[-3])


def _without_defects(series: _Series, highest_mm: float) -> Floats:
    values, left_out = series.values_mm, series.sharp.copy()
    for run in runs_of(np.abs(values) > 2 * MAD_TO_SIGMA * np.median(np.abs(values))):
        if np.abs(values[run]).max() > highest_mm:
            left_out[max(run[0] - len(run), 0) : run[-1] + len(run) + 1] = True
    return np.where(left_out, 0, values) / np.sqrt(max(1 - left_out.mean(), 0.5))


def _bands(series: list[Floats], lowest: float) -> tuple[Floats, Floats, Floats]:
    """The periodogram in half octaves from `lowest` cycles a point: frequency, level, and number of values."""
    frequency = np.concatenate([np.fft.rfftfreq(len(each)) for each in series])
    power = np.concatenate([np.abs(np.fft.rfft(each)) ** 2 / len(each) for each in series])
    frequency, power = (values[frequency >= min(lowest, 1 / 8)] for values in (frequency, power))
    band = np.unique(np.floor(2 * np.log2(frequency * (1 - 1e-9))), return_inverse=True)[1]
    count = np.bincount(band).astype(float)
    return np.bincount(band, frequency) / count, np.bincount(band, power) / count + 1e-30, count


def _whittle(frequency: Floats, level: Floats, count: Floats) -> tuple[float, float, float]:
    """Twice the log-likelihood gained over white noise, the correlated part's variance, and its correlation."""
    # No longer correlation than the longest wave can show.
    carried = np.exp(-np.geomspace(2 * np.pi * frequency[0], 2, 30))[:, None, None]
    share = 1 / (1 + np.geomspace(0.01, 300, 50))[:, None]
    shape = 1 - share + share * (1 - carried**2) / (1 - 2 * carried * np.cos(2 * np.pi * frequency) + carried**2)
    scale = (level / shape) @ count / count.sum()
    cost = count.sum() * np.log(scale) + np.log(shape) @ count
    row, column = np.unravel_index(cost.argmin(), cost.shape)
    white = count.sum() * np.log(level @ count / count.sum())
    return 2 * float(white - cost.min()), float(scale[row, column] * share[column, 0]), float(carried[row, 0, 0])


def _long_waves(theta: Floats, values: Floats, wavelength: float) -> Floats:
    """The least-squares sum of a parabola and of cosines down to this wavelength."""
    along = (theta - theta[0]) / np.ptp(theta)
    orders = np.arange(int(2 * np.ptp(theta) / wavelength) + 1)
    columns = np.column_stack([np.cos(np.pi * np.outer(along, orders)), along, along**2])
    gram = columns.T @ columns
    return columns @ np.linalg.solve(gram + 1e-10 * gram[0, 0] * np.eye(len(gram)), columns.T @ values)


def _running_mean(values: Floats, count: int) -> Floats:
    return np.convolve(np.pad(values, count // 2, "reflect", reflect_type="odd"), np.ones(count) / count, "valid")


def _near(mask: Mask, reach: int) -> Mask:
    return np.convolve(mask, np.ones(2 * reach + 1), "same") > 0
