"""The devices under a base in plan, one by one: their movement, axial load and force."""

from isosim.arrays import GRAVITY, Floats, Integers
from isosim.engine import stepping as run
from isosim.engine.compiling import inlined
from isosim.engine.element import USED, watch
from isosim.engine.frame_rows import (
    CHANGE,
    DASHPOT,
    FORCE,
    GREATEST_LOAD,
    HALF_HEIGHT,
    HEAVE,
    LEAN,
    LEAST_LOAD,
    LIFT,
    LOAD,
    PEAK_FORCE,
    PEAK_MOVE,
    PLACE,
    PLASTIC_STIFFNESS,
    POSITION,
    REACH,
    SAFE_MOMENT,
    SAFE_UPWARD,
    SHARE,
    SOFTENING,
    SPEED,
    SPRING,
    STRETCH,
    SUPPORT_CHANNELS,
    SUPPORT_FORCE,
    SUPPORT_LOAD,
    SUPPORT_MOVE,
    SUPPORT_ROWS,
    TENSION,
    TILT_X,
    TILT_Y,
    TURN,
    TWIST,
    VERTICAL_DASHPOT,
    VERTICAL_SPRING,
    Places,
    X,
    Y,
)
from isosim.engine.isolators import isolator_force
from isosim.engine.lanes import (
    TINY,
    Lanes,
    Rows,
    absolute,
    along_x,
    along_y,
    any_above,
    first_lane,
    joined,
    larger,
    per_axis,
    smaller,
    where_above,
)
from isosim.engine.vectors import dot, length, yielded


@inlined
def support_forces(
    scalars: Rows,
    vectors: Rows,
    places: Places,
    layout: Integers,
    spans: Integers,
    step: int,
    step_size: float,
    history: Floats,
    row: int,
    bilinear: bool,
) -> Lanes:
    """Put the supports' forces on the base. Returns the moment by which they lean on it, towards x and y.

    `bilinear` is that of `places`, as a constant: the loop is then compiled without the other elements.
    """
    base, like = scalars + places.base, vectors[0]
    centre, twist = per_axis(base, POSITION, like), base[POSITION + TWIST]
    # The velocity at the step is foreseen from the last change, which keeps dashpots second order.
    speed = per_axis(base, SPEED, like) + per_axis(base, CHANGE, like)
    spin = base[SPEED + TWIST] + base[CHANGE + TWIST]
    slide, turn = per_axis(base, SPEED, like) * step_size, base[SPEED + TWIST] * step_size
    total = leaning = resisting = centre * 0.0
    torque = lift = twist * 0.0
    # Once it has overturned, small-angle couplings would feed the rocking without bound. They are cut.
    tilted = scalars[places.tilt + USED]
    for index in range(len(spans)):
        own = scalars + (places.supports + SUPPORT_ROWS * index)
        arm = joined(own[PLACE + 1] * -1.0, own[PLACE], like)
        moved = arm * twist + centre
        load, share = own[LOAD], twist * 0.0 + 1.0
        if bilinear:
            force = _plastic_force(own, arm * turn + slide)
        else:
            local = _turned(moved, own[TURN], own[TURN + 1] * -1.0) if spans[index, 2] else moved
            if places.coordinates == 6:
                load = _axial_load(own, base, local, step * step_size)
                share = where_above(tilted, 1.0, 1.0, load / larger(own[LOAD], TINY))
                lift += load - own[LOAD]
                resisting += per_axis(own, PLACE, like) * (load - own[LOAD])
            span = spans[index, 0], spans[index, 1]
            force = isolator_force(layout, span, scalars, vectors, local, share, step, step_size)
            force = _turned(force, own[TURN], own[TURN + 1]) if spans[index, 2] else force
        force += moved * own[SPRING] + (arm * spin + speed) * own[DASHPOT]
        total += force
        torque += dot(arm, force)
        leaning += moved * (load * own[LEAN]) + force * own[HALF_HEIGHT]
        own[PEAK_MOVE] = larger(dot(moved, moved), own[PEAK_MOVE])
        own[PEAK_FORCE] = larger(dot(force, force), own[PEAK_FORCE])
        if row >= 0:
            first = history.shape[1] - SUPPORT_CHANNELS * (len(spans) - index)
            run.record(history, row, first + SUPPORT_MOVE, moved)
            run.record(history, row, first + SUPPORT_FORCE, force)
            history[row, first + SUPPORT_LOAD, 0] = first_lane(load)
    base[FORCE + X], base[FORCE + Y], base[FORCE + TWIST] = along_x(total), along_y(total), torque
    base[FORCE + HEAVE] = lift * -1.0
    leaning = where_above(tilted, 1.0, 0.0, leaning)
    base[FORCE + TILT_X], base[FORCE + TILT_Y] = along_x(resisting - leaning), along_y(resisting - leaning)
    return leaning


@inlined
def _plastic_force(own: Rows, move: Lanes) -> Lanes:
    """As `plastic.plastic_force`, but with no root or division while every lane is elastic."""
    before, reach = per_axis(own, STRETCH, move), own[REACH]
    stretch = before + move
    square = dot(stretch, stretch)
    if any_above(square, reach * reach):
        stretch = where_above(square, reach * reach, yielded(before, move, reach), stretch)
    own[STRETCH], own[STRETCH + 1] = along_x(stretch), along_y(stretch)
    return stretch * own[PLASTIC_STIFFNESS]


@inlined
def _turned(vector: Lanes, cosine: Lanes, sine: Lanes) -> Lanes:
    return vector * cosine + joined(along_y(vector) * -1.0, along_x(vector), vector) * sine


@inlined
def _axial_load(own: Rows, base: Rows, moved: Lanes, time: float) -> Lanes:
    """Compression is positive. The spring softens with shear, and holds no more tension than it can."""
    place = per_axis(own, PLACE, moved)
    sinking = dot(place, per_axis(base, POSITION + TILT_X, moved)) - base[POSITION + HEAVE]
    tilting = per_axis(base, SPEED + TILT_X, moved) + per_axis(base, CHANGE + TILT_X, moved)
    rate = dot(place, tilting) - base[SPEED + HEAVE] - base[CHANGE + HEAVE]
    elastic = (sinking * own[VERTICAL_SPRING] + own[LOAD]) / (
        dot(moved * moved, per_axis(own, SOFTENING, moved)) + 1.0
    )
    # The dashpot fades out as the support lets go, so that the load does not jump when it lands.
    holding = smaller(larger((elastic + own[TENSION]) / larger(own[LOAD] * 0.2, TINY), 0.0), 1.0)
    wanted = rate * own[VERTICAL_DASHPOT] * holding + elastic
    load = larger(wanted, own[TENSION] * -1.0)
    own[LEAST_LOAD], own[GREATEST_LOAD] = smaller(load, own[LEAST_LOAD]), larger(load, own[GREATEST_LOAD])
    # The load taken off, over what can be: the load at rest, and any tension.
    watch(own + LIFT, (own[LOAD] - wanted) / larger(own[LOAD] + own[TENSION], TINY), time)
    return load


@inlined
def static_loads(
    scalars: Rows, places: Places, count: int, moment: Lanes, upward: Lanes, history: Floats, row: int
) -> None:
    """Loads under a base that cannot sink or tilt. They are only reported, so most steps can skip them."""
    base = scalars + places.base
    demand = length(moment) * base[SAFE_UPWARD] + absolute(upward) * base[SAFE_MOMENT]
    unsafe = where_above(base[SAFE_MOMENT] * base[SAFE_UPWARD], demand, 0.0, 1.0)  # So is NaN.
    if row < 0 and not any_above(unsafe, 0.0):
        return
    for index in range(count):
        own = scalars + (places.supports + SUPPORT_ROWS * index)
        load = own[LOAD] * (upward * (1 / GRAVITY) + 1.0) + dot(per_axis(own, SHARE, moment), moment)
        own[LEAST_LOAD], own[GREATEST_LOAD] = smaller(load, own[LEAST_LOAD]), larger(load, own[GREATEST_LOAD])
        if row >= 0:
            history[row, history.shape[1] - SUPPORT_CHANNELS * (count - index) + SUPPORT_LOAD, 0] = (
                first_lane(load)
            )


@inlined
def widen_safe_range(scalars: Rows, places: Places, count: int, like: Lanes) -> None:
    """For `static_loads`, from the extremes so far. They only spread, so an old range is still safe."""
    base = scalars + places.base
    moment = upward = along_x(like) * 0.0 + 1 / TINY
    for index in range(count):
        own = scalars + (places.supports + SUPPORT_ROWS * index)
        # Short of the whole, by far more than rounding.
        margin = smaller(own[GREATEST_LOAD] - own[LOAD], own[LOAD] - own[LEAST_LOAD]) * 0.999
        moment = smaller(margin / larger(length(per_axis(own, SHARE, like)), TINY), moment)
        upward = smaller(margin * GRAVITY / larger(absolute(own[LOAD]), TINY), upward)
    base[SAFE_MOMENT], base[SAFE_UPWARD] = moment, upward
