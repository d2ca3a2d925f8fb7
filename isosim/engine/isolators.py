"""The force of all nonlinear elements together. A new kind of element is registered here."""

from collections.abc import Sequence

import numpy as np

from isosim.arrays import Integers
from isosim.engine.compiling import inlined
from isosim.engine.element import Shape
from isosim.engine.lanes import Lanes, Rows
from isosim.engine.plastic import PLASTIC, plastic_force
from isosim.engine.rubber import RUBBER, rubber_force

_KIND, SCALARS, _VECTORS, _COUNTS = range(4)


def lay_out(shapes: Sequence[Shape], scalars: int, vectors: int) -> Integers:
    """A row for each element, placed one after another from the given scalar and vector rows."""
    layout = np.zeros((len(shapes), _COUNTS + 3), dtype=np.int64)
    for row, shape in zip(layout, shapes, strict=True):
        row[:] = shape.kind, scalars, vectors, *shape.counts
        scalars, vectors = scalars + shape.scalars, vectors + shape.vectors
    return layout


@inlined
def isolator_force(
    layout: Integers, scalars: Rows, vectors: Rows, displacement: Lanes, step: int, time: float
) -> Lanes:
    """Move every element to the displacement. Steps must be numbered one after another."""
    force = displacement * 0.0
    for index in range(len(layout)):
        own_scalars, own_vectors = scalars + layout[index, SCALARS], vectors + layout[index, _VECTORS]
        if layout[index, _KIND] == PLASTIC:
            force += plastic_force(own_scalars, own_vectors, displacement)
        elif layout[index, _KIND] == RUBBER:
            counts = layout[index, _COUNTS], layout[index, _COUNTS + 1], layout[index, _COUNTS + 2]
            force += rubber_force(own_scalars, own_vectors, counts, displacement, step, time)
    return force
