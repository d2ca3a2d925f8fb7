"""Horizontal vectors in lanes. Along one axis they need no root and no division."""

from isosim.engine.compiling import inlined
from isosim.engine.lanes import (
    TINY,
    Lanes,
    absolute,
    along_x,
    along_y,
    components,
    larger,
    root,
    smaller,
    where_above,
)


@inlined
def dot(first: Lanes, second: Lanes) -> Lanes:
    product = first * second
    return along_x(product) + along_y(product)


@inlined
def length(vector: Lanes) -> Lanes:
    if components(vector) == 1:
        return absolute(along_x(vector))
    return root(dot(vector, vector))


@inlined
def within(vector: Lanes, radius: Lanes) -> Lanes:
    """The vector, shortened to `radius` if it is longer."""
    if components(vector) == 1:
        return larger(smaller(vector, radius), radius * -1.0)
    return vector * smaller(radius / larger(length(vector), TINY), 1.0)


@inlined
def yielded(stretch: Lanes, move: Lanes, radius: Lanes) -> Lanes:
    """A plastic spring's stretch after a straight move.

    While it yields, the stretch swings towards the move. Plain radial return lags that swing by half
    a step; leaning the trial into the move by a quarter of its relative excess makes it second order.
    """
    trial = stretch + move
    if components(trial) == 1:
        return within(trial, radius)
    square = radius * radius
    leaning = trial * square + move * (larger(dot(trial, trial) - square, 0.0) * 0.25)
    return leaning * (radius / larger(length(leaning), square * radius + TINY))


@inlined
def direction(vector: Lanes, size: Lanes) -> Lanes:
    """The unit vector along a vector of length `size`. Of a vector of no length it is arbitrary."""
    if components(vector) == 1:
        return where_above(vector, 0.0, 1.0, -1.0)
    return vector / larger(size, TINY)
