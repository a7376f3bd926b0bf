"""The errors of the machine that cut the cam, as far as the points can tell them apart."""

from dataclasses import dataclass
from math import ceil
from typing import Literal

import numpy as np

from camgauge.arrays import Floats, Ints, Mask
from camgauge.inspect import causes_model as model
from camgauge.inspect.causes_model import Places, SwingTerms
from camgauge.inspect.causes_solver import ANY_SIZE, NO_SIZE, Equations, Prior, Solution
from camgauge.inspect.pipeline import Inspection
from camgauge.inspect.pose import Freedoms
from camgauge.units import DEGREE, MICROMETRE

# Why a cause cannot be told.
Obstacle = Literal["one-wall", "alignment", "imitated", "uncertain"]

# The rule. The alignment hides a cause with which it correlates more than this, 1.00 to two places.
MOST_CORRELATION = 0.995
# A micrometre of a cause must leave this much (rms) that nothing else can imitate. With less, a tenth of a
# micrometre of the CMM's own distortion would read as twenty.
LEAST_OWN_UM = 0.005
# Nobody adjusts a machine on a figure less certain than this, unless it is several times its uncertainty.
MOST_UNCERTAINTY_UM, _CLEARLY = 10.0, 4.0

# Arc seconds at which the waves start. Where either curve could explain the points, the one that repeats does.
_REPEATING_SIZE, _OTHER_SIZE = 10.0, 0.3
# Slow waves resemble runout and centre distance, so the uncertainty always allows for them at this size.
_SLOW_ORDER, _SLOW_SIZE = 4, 5.0
# Short waves that do not repeat could follow a dent, so defects are first sought without them.
_STIFF_ORDER = 8
# A dent's skirt reaches this far beyond where it shows. With their skirts, dents cover less than this share.
_SKIRT_DEG, _MOST_DEFECTIVE = 4, 0.25
# Form errors that the model lacks are taken to be alike over this much of a wall.
_CLUSTER = 15 * DEGREE
# 95% of a normal distribution, in one dimension and in two.
_COVERAGE, _COVERAGE_IN_A_PLANE = 1.96, 2.45
_MOST_CURVE_PLACES = 400

_COLUMNS = {
    "centre_distance": np.array([model.CENTRE_DISTANCE]),
    "tool_radius": np.array([model.TOOL_RADIUS]),
    "cross_offset": np.array([model.CROSS_OFFSET]),
    "runout": np.array([model.RUNOUT_X, model.RUNOUT_Y]),
    "swing_scale": np.array([model.SWING_SCALE]),
}


@dataclass(frozen=True)
class Estimate:
    """Actual minus nominal, its 95% uncertainty, and its share of the squared deviations."""

    value: float
    uncertainty: float
    share: float


@dataclass(frozen=True)
class MachineErrors:
    """Lengths are micrometres, the scale is parts per million, and curves are half their range in arc seconds."""

    physical: dict[str, Estimate | Obstacle]  # by the names of `_COLUMNS`
    runout_direction: tuple[float, float] | None  # in the cam frame, and its uncertainty
    swing: Estimate  # all of it, with whatever the causes that cannot be told add
    repeating: Estimate | Obstacle
    not_repeating: Estimate | Obstacle  # beyond the scale
    unexplained_um: float  # rms, with the noise
    unexplained_share: float
    one_wall: bool
    terms: SwingTerms
    values: Floats  # of the model's columns

    def swing_arcsec(self, groove: int, theta: Floats) -> Floats:
        """How much further than it was told the swing axis turned."""
        return self.values[model.SWING_SCALE :] @ self.terms.arcsec(np.full(len(theta), groove), theta)


def machine_errors(inspection: Inspection, freedoms: Freedoms) -> MachineErrors:
    """`freedoms` are those that the alignment took out of the points."""
    cam, terms = inspection.cam, SwingTerms(inspection.cam)
    places = Places.of(cam, inspection.feet, inspection.sorting.used)
    swing = terms.arcsec(model.grooves_of(cam, places.wall), places.theta)
    equations = _equations(inspection, places, swing)
    # Even with no alignment, the cam's phase and the axial zero are the machine's to get wrong.
    pose = np.union1d(freedoms, [model.TURN_ABOUT_Z, model.SHIFT_ALONG_Z]).astype(np.intp)
    one_wall = bool(np.all(np.isnan(inspection.curves.drive)) or np.all(np.isnan(inspection.curves.brake)))

    # First with every cause free, so that each uncertainty allows for all the others.
    prior = _prior(terms, pose)
    slow = np.r_[terms.slow(terms.repeating, _SLOW_ORDER), terms.slow(terms.pitch, _SLOW_ORDER)]
    cautious = prior.with_size(slow, _SLOW_SIZE, least=_SLOW_SIZE)
    equations, free = _fit_sound_rows(equations, places.theta, terms, cautious)
    cluster = ((places.theta - places.theta.min()) // _CLUSTER).astype(np.intp) * len(cam.walls) + places.wall
    found = {name: _size(equations, free, columns, cluster) for name, columns in _COLUMNS.items()}
    obstacles = {name: _obstacle(equations, name, found[name], pose, terms, one_wall) for name in _COLUMNS}

    # Then with the causes that stand clear of their uncertainty taken off, for the swing to explain the rest. No
    # swing can imitate the little that a cross offset leaves beside the cam's phase, so that may stay in too.
    held = np.zeros_like(free.values)
    for name, columns in _COLUMNS.items():
        value, uncertainty = found[name]
        if name != "swing_scale" and not obstacles[name] and abs(value) > uncertainty:
            held[columns] = free.values[columns]
    prior = prior.with_size(model.PHYSICAL, NO_SIZE).with_size([model.SWING_SCALE], ANY_SIZE)
    if obstacles["cross_offset"] and not one_wall:
        prior = prior.with_size([model.CROSS_OFFSET], ANY_SIZE)
    rest = equations.less(held).solve(prior)
    values = held + rest.values

    shown = swing[:, :: ceil(swing.shape[1] / _MOST_CURVE_PLACES)]
    parts = {name: columns for name, columns in _COLUMNS.items() if not obstacles[name]}
    curves = {"repeating": terms.repeating, "not_repeating": np.r_[terms.pitch, terms.drift]}
    curves["swing"] = np.arange(model.SWING_SCALE, len(values))
    squares = {name: equations.squares_beyond(values, columns, pose) for name, columns in (parts | curves).items()}
    left = float(np.sum((equations.values - values @ equations.columns) ** 2 + places.scatter_um**2))
    total = sum(squares[name] for name in parts if name != "swing_scale") + squares["swing"] + left + 1e-12
    # The swing has then taken up another cause, and its parts are not the swing axis's own.
    mixed = any(obstacle in ("imitated", "uncertain") for obstacle in obstacles.values())

    def curve(name: str) -> Estimate:
        columns = curves[name]
        covariance = (rest if mixed else free).covariance[np.ix_(columns, columns)]
        size = _half_range(shown[columns - model.SWING_SCALE], values[columns], covariance)
        return Estimate(*size, squares[name] / total)

    return MachineErrors(
        physical={name: obstacles[name] or Estimate(*found[name], squares[name] / total) for name in _COLUMNS},
        runout_direction=None if obstacles["runout"] else _direction(values[_COLUMNS["runout"]], found["runout"][1]),
        swing=curve("swing"),
        repeating="imitated" if mixed else curve("repeating"),
        not_repeating="imitated" if mixed else curve("not_repeating"),
        unexplained_um=float(np.sqrt(left / len(places.theta))),
        unexplained_share=left / total,
        one_wall=one_wall,
        terms=terms,
        values=values,
    )


def _equations(inspection: Inspection, places: Places, swing_arcsec: Floats) -> Equations:
    weight = np.sqrt(places.count / places.count.mean())
    rigid, per_arcsec = model.signatures(inspection.cam, places.wall, places.theta, places.l_mm)
    columns = np.vstack([rigid * weight, swing_arcsec * (per_arcsec * weight)])
    noise_um = np.median([fit.spline.noise_mm for fit in inspection.fits]) / MICROMETRE
    return Equations(columns, places.deviation_um * weight, noise_um / np.sqrt(places.count.mean()))


def _prior(terms: SwingTerms, pose: Ints) -> Prior:
    """The pose and the physical causes may have any size. A wave has to earn its own."""
    prior = Prior(np.full(len(terms.band), _OTHER_SIZE), np.full(len(terms.band), NO_SIZE), terms.band)
    prior = prior.with_size(terms.repeating, _REPEATING_SIZE).with_size(model.TWIST, NO_SIZE)
    return prior.with_size(np.r_[pose, model.PHYSICAL], ANY_SIZE, least=ANY_SIZE)


def _fit_sound_rows(equations: Equations, theta: Floats, terms: SwingTerms, prior: Prior) -> tuple[Equations, Solution]:
    """The fit, and its equations, with dents and burrs left out."""
    other = np.r_[terms.pitch, terms.drift]
    stiff = prior.with_size(other, NO_SIZE).with_size(terms.slow(other, _STIFF_ORDER), _REPEATING_SIZE)
    sound = equations.of_rows(_clear_of(equations.defects(equations.solve(stiff, rounds=0)), theta))
    solution = sound.solve(prior)
    kept = _clear_of(sound.defects(solution), theta)
    if np.array_equal(kept, sound.kept):
        return sound, solution
    sound = sound.of_rows(kept)
    return sound, sound.solve(prior)


def _clear_of(defects: Mask, theta: Floats) -> Mask:
    """Rows at cam angles well away from any defect, on every wall.

    A dent in one wall fits as well as a swing error and a dent in the other, so neither wall is believed there.
    """
    degree = np.floor(theta / DEGREE).astype(np.intp) % 360
    near = np.isin(degree, (np.unique(degree[defects])[:, None] + np.arange(-_SKIRT_DEG, _SKIRT_DEG + 1)) % 360)
    return ~defects if near.mean() > _MOST_DEFECTIVE else ~near


def _size(equations: Equations, solution: Solution, columns: Ints, cluster: Ints) -> tuple[float, float]:
    """A cause's value, or the length of its vector, and the uncertainty of that."""
    vector = solution.values[columns]
    estimates = (
        solution.covariance[np.ix_(columns, columns)],
        equations.clustered_covariance(solution, columns, cluster),
    )
    covariance = max(estimates, key=np.trace)
    if len(columns) == 1:
        return float(vector[0]), _COVERAGE * float(np.sqrt(covariance[0, 0]))
    length = float(np.hypot(*vector))
    any_way = _COVERAGE_IN_A_PLANE * float(np.sqrt(np.linalg.eigvalsh(covariance)[-1]))
    # A length near zero is biased upwards by the error across it.
    if length < 2 * any_way:
        return length, any_way
    return length, _COVERAGE * float(np.sqrt(vector @ covariance @ vector)) / length


def _obstacle(
    equations: Equations, name: str, found: tuple[float, float], pose: Ints, terms: SwingTerms, one_wall: bool
) -> Obstacle | None:
    if name == "tool_radius" and one_wall:
        return "one-wall"
    # The scale is the straight part of the pitch error, which is therefore no rival to it.
    rivals = np.r_[pose, model.PHYSICAL, terms.repeating, terms.pitch[: 0 if name == "swing_scale" else None]]
    rows = equations.kept.sum()
    # The scale is judged by the micrometres that it leaves on the flank.
    unit_um = np.sqrt(equations.gram[model.SWING_SCALE, model.SWING_SCALE] / rows) if name == "swing_scale" else 1.0
    for column in _COLUMNS[name]:
        if equations.own_part(column, pose) < (1 - MOST_CORRELATION**2) * equations.gram[column, column]:
            return "alignment"
        if equations.own_part(column, rivals) <= rows * (LEAST_OWN_UM * unit_um) ** 2:
            return "imitated"
    value, uncertainty = found
    return "uncertain" if uncertainty > max(MOST_UNCERTAINTY_UM / unit_um, abs(value) / _CLEARLY) else None


def _half_range(basis: Floats, values: Floats, covariance: Floats) -> tuple[float, float]:
    curve = values @ basis
    between = (basis[:, curve.argmax()] - basis[:, curve.argmin()]) / 2
    centred = basis - basis.mean(axis=1, keepdims=True)
    # The true extremes may lie elsewhere, so the curve's typical uncertainty is the least that is claimed.
    variance = max(between @ covariance @ between, np.mean(np.sum(centred * (covariance @ centred), axis=0)))
    return float(np.ptp(curve)) / 2, _COVERAGE * float(np.sqrt(max(variance, 0)))


def _direction(vector: Floats, uncertainty: float) -> tuple[float, float] | None:
    length = np.hypot(*vector)
    if length <= uncertainty:
        return None
    return float(np.arctan2(vector[1], vector[0])), float(np.arcsin(uncertainty / length))
