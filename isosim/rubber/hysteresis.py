"""Hysteresis that has a given force and damping at every amplitude.

A linear program picks, from a family of yielding springs, a few whose loops have the wanted areas.
The elastic backbone takes the rest of the force, so the effective stiffness needs no fitting.
Amplitudes are strains and forces are stresses, or anything proportional to them.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from isosim.arrays import Booleans, Floats, Integers
from isosim.engine.rubber import FADING, Hysteresis

_GROWTH = 0.15  # A growing spring yields at this share of the amplitude.
_BAND = 0.02  # Errors in damping up to this share cost nothing while springs are chosen, so few are needed.
_BACKBONE_SHARE = 0.1  # Of the force and of its slope, at least: this is what re-centres the bearing.
_SLIGHT_DAMPING = 0.002  # Errors in less damping than this are measured against this.
_BACKBONE_ERROR = 0.001
_SPACING = 1.25
FINER = 4  # The backbone is drawn through this many points to each one that the springs are fitted at.


@dataclass(frozen=True)
class Target:
    """The steady cycles wanted along one axis. Damping matters most where `measured`."""

    amplitude: Floats
    force: Floats
    damping: Floats
    measured: Booleans


def amplitudes(anchors: Floats) -> Floats:
    """A geometric series through every anchor, as a Target needs it."""
    anchors = np.unique(anchors)
    anchors = anchors[np.diff(anchors, prepend=0) > 1e-6 * anchors]
    counts = FINER * np.ceil(np.diff(np.log(anchors)) / np.log(_SPACING)).astype(int)
    spans = zip(anchors, anchors[1:], counts, strict=False)
    return np.concatenate([*(np.geomspace(*span, endpoint=False) for span in spans), anchors[-1:]])


def fit(along_x: Target, along_y: Target) -> tuple[Hysteresis, Floats]:
    """The hysteresis, and the damping that it really has at each amplitude along each axis."""
    amplitude = along_x.amplitude
    family = _family(amplitude[::FINER])
    stiffness = np.column_stack([_stiffnesses(_key(target)) for target in (along_x, along_y)])
    used = stiffness.any(axis=1)
    springs, stiffness = family[used], stiffness[used]
    peak, area = steady_cycle(springs, amplitude)
    force = np.column_stack([along_x.force, along_y.force])
    # Axis by axis, so that equal axes stay equal to the last bit.
    backbone = force - np.column_stack([peak @ axis for axis in stiffness.T.copy()])
    kept = _corners(amplitude, backbone, _BACKBONE_ERROR * force)
    damping = area @ stiffness / (2 * np.pi * force * amplitude[:, None])
    return Hysteresis(amplitude[kept], backbone[kept], stiffness, *springs.T), damping


def damping_error(achieved: Floats, wanted: Floats) -> Floats:
    return np.abs(achieved - wanted) / np.maximum(wanted, _SLIGHT_DAMPING)


def steady_cycle(springs: Floats, amplitude: Floats) -> tuple[Floats, Floats]:
    """Peak force and loop area of springs of unit stiffness, by amplitude and spring."""
    first, growth, largest = springs.T
    reach = amplitude[:, None]
    radius = np.minimum(first + growth * reach, largest)
    peak = np.minimum(reach, radius)
    # From one peak to the other, with points crowded at the start, where a small spring turns round.
    travel = 2 * reach * np.linspace(0, 1, 129)[:, None, None] ** 2
    remembered = np.maximum(np.abs(reach - travel), reach - FADING * travel)
    force = np.maximum(peak - travel, -np.minimum(first + growth * remembered, largest))
    return peak, np.where(reach > radius * (1 + 1e-9), -2 * np.trapezoid(force, travel, axis=0), 0)


def _family(nodes: Floats) -> Floats:
    """First radius, growth and largest radius of every candidate. Each one's corner falls on a node."""
    none, growth, endless = np.zeros_like(nodes), np.full_like(nodes, _GROWTH), np.full_like(nodes, 1e30)
    fixed = np.column_stack([nodes, none, endless])
    levelling = np.column_stack([none, growth, _GROWTH * nodes])
    late = np.column_stack([(1 - _GROWTH) * nodes, growth, endless])
    return np.vstack([[0, _GROWTH, 1e30], fixed[:-1], levelling[:-1], late[:-1]])


def _key(target: Target) -> bytes:
    columns = np.stack([target.amplitude, target.force, target.damping, target.measured])
    return columns[:, ::FINER].tobytes()


@lru_cache(maxsize=4096)
def _stiffnesses(key: bytes) -> Floats:
    amplitude, force, damping, measured = np.frombuffer(key).reshape(4, -1)
    family = _family(amplitude)
    stiffness = np.zeros(len(family))
    if damping.any():
        peak, area = steady_cycle(family, amplitude)
        # Each spring in units of the stiffness at which it alone would take the whole force somewhere.
        unit = 1 / (peak / force[:, None]).max(axis=0)
        scale = np.maximum(damping, _SLIGHT_DAMPING)
        loops = area * unit / (2 * np.pi * force * amplitude * scale)[:, None]
        problem = (loops, damping / scale, np.where(measured > 0, 30.0, 8.0), peak * unit, force)
        chosen = _program(*problem, np.where(measured > 0, _BAND, 2 * _BAND), np.arange(len(family))) > 1e-9
        # Again with the chosen springs alone and no free band, which would bias the damping low.
        stiffness[chosen] = _program(*problem, np.zeros_like(force), np.flatnonzero(chosen)) * unit[chosen]
    return stiffness


def _program(
    loops: Floats,
    wanted: Floats,
    weights: Floats,
    peak: Floats,
    force: Floats,
    band: Floats,
    springs: Integers,
) -> Floats:
    """Least weighted error in damping, and then the least force taken from the backbone."""
    from scipy.optimize import linprog

    loops, share = loops[:, springs], peak[:, springs] / force[:, None]
    gain = np.diff(peak[:, springs], axis=0, prepend=0) / force[:, None]
    rise = np.maximum(np.diff(force, prepend=0), 0) / force
    each, none, worst = np.eye(len(force)), np.zeros((len(force),) * 2), np.zeros((len(force), 1))
    counted = (weights == weights.max())[:, None] * 1.0
    rows = np.block(
        [
            [loops, -each, worst],
            [-loops, -each, worst],
            [gain, none, worst],
            [share, none, worst],
            [0 * share, each * counted, -counted],
        ]
    )
    rest = 1 - _BACKBONE_SHARE
    limits = np.concatenate([wanted + band, band - wanted, rest * rise, np.full_like(force, rest), 0 * force])
    # The worst error is priced too, so that what cannot be matched is spread out.
    solution = linprog(np.concatenate([share.sum(axis=0), weights, [weights.sum()]]), rows, limits)
    if not solution.success:  # No springs at all is always allowed, so only round-off could bring this about.
        raise ArithmeticError(f"The hysteresis could not be fitted: {solution.message}")
    return np.maximum(solution.x[: len(springs)], 0)


def _corners(amplitude: Floats, backbone: Floats, tolerance: Floats) -> list[int]:
    """Few points, such that straight lines from the origin through them stay within tolerance."""
    x, y = np.concatenate([[0], amplitude]), np.vstack([[0, 0], backbone])
    kept = [0]
    for end in range(2, len(x)):
        start, between = kept[-1], slice(kept[-1] + 1, end)
        line = y[start] + np.outer((x[between] - x[start]) / (x[end] - x[start]), y[end] - y[start])
        if (np.abs(line - y[between]) > tolerance[start : end - 1]).any():
            kept.append(end - 1)
    return [place - 1 for place in (*kept[1:], len(x) - 1)]
