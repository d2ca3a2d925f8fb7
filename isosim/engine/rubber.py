"""Rubber: an elastic backbone beside yielding springs whose radii follow the recent amplitude.

The backbone has a potential, and a spring's stored energy can only fall when it yields,
whatever its radius does. So no path, in one direction or two, gets energy out of the element.
"""

from dataclasses import dataclass

import numpy as np

from isosim.arrays import Floats
from isosim.engine.compiling import inlined
from isosim.engine.element import (
    BLANK_OUTPUTS,
    LIMIT_TIME,
    LIMITS,
    NEVER,
    OUTPUTS,
    PEAK_DEFORMATION,
    SLIDE_TIME,
    Counts,
    Element,
    Shape,
)
from isosim.engine.lanes import (
    TINY,
    Lanes,
    Rows,
    absolute,
    along_x,
    along_y,
    any_above,
    components,
    larger,
    per_axis,
    smaller,
    where_above,
)
from isosim.engine.vectors import direction, dot, length, within, yielded

RUBBER = 1
FADING = 0.25  # The remembered amplitude falls by this share of the distance travelled.

_FRICTION = OUTPUTS
_STIFFEST = _FRICTION + 1
_NEAREST_LIMIT = _STIFFEST + 1
_AMPLITUDE = _NEAREST_LIMIT + 1  # Two rows: steps write to each in turn, so that a step can be tried again.
_LIMIT = _AMPLITUDE + 2  # Three rows each: reciprocals along x and y, and the squareness.
_KNOT = _LIMIT + 3 * LIMITS  # Three rows each: the knot, and its slope along x and y.
_SPRING_ROWS = 5  # After the knots: stiffness along x and y, first radius, growth, largest radius.
_SLIP, _LAST_SLIP, _STATE = range(3)  # Then two sets of vectors: the deformation, and each spring's stretch.
_MOST_ATTEMPTS, _SLIP_TOLERANCE = 200, 3e-4


@dataclass(frozen=True, eq=False)
class Hysteresis:
    """In m and N; a last axis of two holds the values along x and y.

    The backbone runs straight from the origin through `backbone` at `knots`, and on at its last
    slope. A spring's radius is min(`first_radius` + `growth` × amplitude, `largest_radius`).
    """

    knots: Floats
    backbone: Floats
    stiffness: Floats
    first_radius: Floats
    growth: Floats
    largest_radius: Floats

    def scaled(self, lengths: float, forces: float) -> "Hysteresis":
        return Hysteresis(
            self.knots * lengths,
            self.backbone * forces,
            self.stiffness * (forces / lengths),
            self.first_radius * lengths,
            self.growth,
            self.largest_radius * lengths,
        )


def rubber_element(hysteresis: Hysteresis, friction: float, limits: Floats) -> Element:
    """The element slides at the force `friction` (N), which may be infinite.

    Each row (X, Y, s) of `limits` is passed when (x/X)² + (y/Y)² + 2s·|xy|/(XY) exceeds 1.
    """
    slopes = np.diff(hysteresis.backbone, axis=0, prepend=0) / np.diff(hysteresis.knots, prepend=0)[:, None]
    # The backbone is a sum of ramps that level off, one at each knot: no table look-up, so it vectorises.
    ramps = np.column_stack([[*hysteresis.knots[:-1], 1 / TINY], -np.diff(slopes, axis=0, append=0)])
    radii = [hysteresis.first_radius, hysteresis.growth, hysteresis.largest_radius]
    springs = np.column_stack([hysteresis.stiffness, *radii])
    ramps, springs = _padded(ramps, 4), _padded(springs, 2)
    surfaces = np.zeros((LIMITS, 3))
    surfaces[: len(limits)] = np.column_stack([1 / np.maximum(limits[:, :2], TINY), limits[:, 2]])
    nearest = limits[:, :2].min(initial=np.inf) / np.sqrt(2)
    stiffest = float((slopes.max(axis=0) + hysteresis.stiffness.sum(axis=0)).max())
    head = np.array([*BLANK_OUTPUTS, friction, stiffest, nearest, 0, 0])
    scalars = np.concatenate([head, surfaces, ramps, springs], axis=None)
    orthotropic = not np.array_equal(*hysteresis.backbone.T)
    counts = (len(ramps), len(springs), int(orthotropic))
    shape = Shape(RUBBER, len(scalars), _STATE + 2 * (1 + len(springs)), counts)
    return Element(shape, scalars, stiffest)


def _padded(rows: Floats, multiple: int) -> Floats:
    """Idle rows are added so that bearings which differ a little still share a block of lanes."""
    return np.vstack([rows, np.zeros((-len(rows) % multiple, rows.shape[1]))])


@inlined
def rubber_force(
    scalars: Rows, vectors: Rows, counts: Counts, displacement: Lanes, step: int, time: float
) -> Lanes:
    """The force at a displacement, sliding where friction cannot hold it."""
    friction, stiffest = scalars[_FRICTION], scalars[_STIFFEST]
    stuck = displacement - vectors[_SLIP]
    # This step's slip minimises a convex energy. Proximal gradient steps at the greatest stiffness
    # cannot overshoot it, and the last step's slip is a close start. A lane that has settled stays
    # exactly as it is while the others go on, and one that holds has a slip of exactly zero.
    slip = better = force = vectors[_LAST_SLIP]
    for _ in range(_MOST_ATTEMPTS):
        slip = better
        force = _try(scalars, vectors, counts, stuck - slip, step & 1)
        if not any_above(larger(dot(force, force) - friction * friction, dot(slip, slip)), 0.0):
            break
        pull = force + slip * stiffest
        better = (pull - within(pull, friction)) / stiffest
        unsettled = dot(better - slip, better - slip) - dot(slip, slip) * _SLIP_TOLERANCE**2
        better = where_above(unsettled, 0.0, better, slip)
        if not any_above(unsettled, 0.0):
            break
    vectors[_LAST_SLIP] = slip
    sliding = dot(slip, slip)
    if any_above(sliding, 0.0):
        vectors[_SLIP] += slip
        scalars[SLIDE_TIME] = smaller(scalars[SLIDE_TIME], where_above(sliding, 0.0, time, NEVER))
        force = where_above(sliding, 0.0, within(force, friction), force)
    _watch(scalars, stuck - slip, time)
    return force


@inlined
def _try(scalars: Rows, vectors: Rows, counts: Counts, deformation: Lanes, turn: int) -> Lanes:
    """The force after a straight move from the last step's state, which is left as it was."""
    knots, springs = counts[0], counts[1]
    before = vectors + (_STATE + (1 - turn) * (1 + springs))
    after = vectors + (_STATE + turn * (1 + springs))
    move = deformation - before[0]
    after[0] = deformation
    size = length(deformation)
    amplitude = larger(size, scalars[_AMPLITUDE + 1 - turn] - length(move) * FADING)
    scalars[_AMPLITUDE + turn] = amplitude
    if components(deformation) == 2 and counts[2]:
        force = _orthotropic_backbone(scalars + _KNOT, knots, deformation, size)
    else:
        force = direction(deformation, size) * _backbone(scalars + _KNOT, knots, size)
    for spring in range(springs):
        rows = scalars + (_KNOT + 3 * knots + _SPRING_ROWS * spring)
        radius = smaller(amplitude * rows[3] + rows[2], rows[4])
        stretch = yielded(before[1 + spring], move, radius)
        after[1 + spring] = stretch
        force += stretch * per_axis(rows, 0, stretch)
    return force


@inlined
def _backbone(ramps: Rows, knots: int, size: Lanes) -> Lanes:
    force = size * 0.0
    for knot in range(knots):
        force += smaller(size, ramps[3 * knot]) * ramps[3 * knot + 1]
    return force


@inlined
def _orthotropic_backbone(ramps: Rows, knots: int, deformation: Lanes, size: Lanes) -> Lanes:
    """Gradient of Ux·cos²θ + Uy·sin²θ, where Ux and Uy are the backbones' energies along the axes."""
    force = energy = deformation * 0.0
    for knot in range(knots):
        reach = smaller(size, ramps[3 * knot])
        slope = per_axis(ramps, 3 * knot + 1, deformation)
        force += slope * reach
        energy += slope * (reach * (size - reach * 0.5))
    unit = direction(deformation, size)
    share = unit * unit
    return unit * ((energy - dot(energy, share)) / larger(size * 0.5, TINY) + dot(force, share))


@inlined
def _watch(scalars: Rows, deformation: Lanes, time: float) -> None:
    size = length(deformation)
    scalars[PEAK_DEFORMATION] = larger(size, scalars[PEAK_DEFORMATION])
    if any_above(size, scalars[_NEAREST_LIMIT]):
        for limit in range(LIMITS):
            used = absolute(deformation) * per_axis(scalars, _LIMIT + 3 * limit, deformation)
            measure = dot(used, used) + along_x(used) * along_y(used) * scalars[_LIMIT + 3 * limit + 2] * 2.0
            passed = where_above(measure, 1.0, time, NEVER)
            scalars[LIMIT_TIME + limit] = smaller(scalars[LIMIT_TIME + limit], passed)
