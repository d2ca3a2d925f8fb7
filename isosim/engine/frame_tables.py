"""A frame and its supports into the rows and matrices of their kernel, and back."""

import math
from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from isosim.arrays import Floats, Integers
from isosim.engine import frame_rows as rows
from isosim.engine import stepping
from isosim.engine.element import BLANK_WATCH, OUTPUTS
from isosim.engine.model import Frame, Model, Support
from isosim.engine.plastic import PLASTIC


def places_of(model: Model) -> rows.Places:
    assert model.frame
    tilt = stepping.RUN_SCALARS + stepping.FLOOR_SCALARS * len(model.structure.masses)
    modes = tilt + 3 + rows.BASE_ROWS
    supports = modes + rows.MODE_ROWS * len(model.frame.frequencies)
    bilinear = (
        model.frame.coordinates == 3
        and all(support.elements == 1 for support in model.supports)
        and all(element.shape.kind == PLASTIC for element in model.elements)
    )
    return rows.Places(tilt, tilt + 3, modes, supports, model.frame.coordinates, bilinear)


def spans_of(model: Model) -> Integers:
    ends = np.cumsum([0, *(support.elements for support in model.supports)])
    turned = [bool(support.angle) for support in model.supports]
    return np.column_stack([ends[:-1], ends[1:], turned]).astype(np.int64)


def scalar_parts(models: Sequence[Model]) -> list[Floats]:
    places = places_of(models[0])
    head = np.zeros((len(models), places.supports))
    head[:, places.tilt : places.base] = BLANK_WATCH
    supports = np.array([[_support_rows(each) for each in model.supports] for model in models])
    if places.bilinear and models[0].supports:
        springs = [[element.scalars[OUTPUTS:] for element in model.elements] for model in models]
        supports[:, :, rows.PLASTIC_STIFFNESS : rows.STRETCH] = springs
    return [head, supports]


def _support_rows(support: Support) -> list[float]:
    return [
        *support.place,
        math.cos(support.angle),
        math.sin(support.angle),
        *support.share,
        *support.softening,
        support.spring,
        support.dashpot,
        support.load,
        support.vertical_spring,
        support.vertical_dashpot,
        min(support.tension, 1e100),
        support.height / 2,
        support.lean,
        *[0.0] * (rows.PEAK_MOVE - rows.PLASTIC_STIFFNESS),
        *(0.0, 0.0, support.load, support.load),
        *BLANK_WATCH,
    ]


def read_supports(scalars: Floats, model: Model) -> tuple[Floats, Floats]:
    """`Peaks.supports` and `Peaks.tilt`."""
    if not model.frame:
        return np.zeros((len(scalars), 0, 7)), np.tile(BLANK_WATCH, (len(scalars), 1))
    places = places_of(model)
    starts = places.supports + rows.SUPPORT_ROWS * np.arange(len(model.supports))
    supports = scalars[:, starts[:, None] + np.arange(rows.PEAK_MOVE, rows.SUPPORT_ROWS)]
    supports[:, :, :2] = np.sqrt(supports[:, :, :2])
    return supports, scalars[:, places.tilt : places.base]


@lru_cache(maxsize=256)
def matrices(frame: Frame, step: float) -> rows.Matrices:
    squared = frame.frequencies**2
    # As in `stepping`: on a free base a mode vibrates faster than its own frequency, by at most this.
    beta = stepping.newmark_beta(squared * step**2 / _least_mass_share(frame))
    pivots = 1 / (1 + beta * step**2 * squared + step / 2 * frame.damping)
    condensed = frame.mass - frame.coupling.T @ (pivots[:, None] * frame.coupling)
    inverse = _inverse(condensed, frame.free)
    modes = np.column_stack([pivots, squared, frame.damping, 2 * beta * step, frame.coupling])
    arrays = (
        frame.mass,
        condensed,
        inverse,
        np.eye(6) - inverse @ condensed,
        modes,
        frame.floors,
        frame.moments,
    )
    return rows.Matrices(
        *(np.array(each, order="C") for each in (*arrays, frame.drifts, frame.yielding, frame.yield_drifts))
    )


def _inverse(mass: Floats, free: Floats) -> Floats:
    return free @ np.linalg.solve(free.T @ mass @ free, free.T)


@lru_cache(maxsize=256)
def _least_mass_share(frame: Frame) -> float:
    """Of the mass that a free coordinate moves, the least share that is left when the modes stay behind."""
    coupled = _inverse(frame.mass, frame.free) @ frame.coupling.T @ frame.coupling
    return max(1 - float(np.linalg.eigvals(coupled).real.max()), 1e-9)


def fastest_rates(model: Model) -> tuple[float, float]:
    """In rad/s, of the base alone: on its devices at their stiffest, and on its vertical springs."""
    assert model.frame
    frame, supports = model.frame, model.supports
    if not supports:
        return 0.0, 0.0
    inverse = _inverse(frame.mass - frame.coupling.T @ frame.coupling, frame.free)
    (x, y), zero, one = (
        np.array([each.place for each in supports]).T,
        np.zeros(len(supports)),
        np.ones(len(supports)),
    )
    sideways = np.array([[one, zero, -y, zero, zero, zero], [zero, one, x, zero, zero, zero]])
    upwards = np.array([[zero, zero, zero, one, -x, -y]])
    ends = np.cumsum([0, *(element.stiffest for element in model.elements)])[spans_of(model)[:, :2]]

    def fastest(motions: Floats, springs: object) -> float:
        matrix = np.einsum("ais,s,ajs->ij", motions, np.array(springs), motions)
        return float(np.abs(np.linalg.eigvals(inverse @ matrix)).max())

    stiffest = ends[:, 1] - ends[:, 0] + [each.spring for each in supports]
    swaying = max(fastest(sideways, stiffest) ** 0.5, fastest(sideways, [each.dashpot for each in supports]))
    bouncing = fastest(upwards, [each.vertical_spring for each in supports]) ** 0.5
    return swaying, max(bouncing, 2 * fastest(upwards, [each.vertical_dashpot for each in supports]))
