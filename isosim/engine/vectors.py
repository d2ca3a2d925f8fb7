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
    """The vector, shortened to `radius` if it is longer: the radial return of plasticity."""
    if components(vector) == 1:
        return larger(smaller(vector, radius), radius * -1.0)
    return vector * smaller(radius / larger(length(vector), TINY), 1.0)


@inlined
def direction(vector: Lanes, size: Lanes) -> Lanes:
    """The unit vector along a vector of length `size`. Of a vector of no length it is arbitrary."""
    if components(vector) == 1:
        return where_above(vector, 0.0, 1.0, -1.0)
    return vector / larger(size, TINY)
