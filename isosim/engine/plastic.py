"""An elastic, perfectly plastic spring with a circular yield surface."""

import numpy as np

from isosim.engine.compiling import inlined
from isosim.engine.element import BLANK_OUTPUTS, OUTPUTS, Element, Shape
from isosim.engine.lanes import Lanes, Rows
from isosim.engine.vectors import yielded

PLASTIC = 0
_STIFFNESS, _RADIUS = OUTPUTS, OUTPUTS + 1
_STRETCH, _POSITION = range(2)


def plastic_element(strength: float, yield_displacement: float) -> Element:
    """Strength in N, reached at the yield displacement in m."""
    stiffness = strength / yield_displacement
    scalars = np.array([*BLANK_OUTPUTS, stiffness, yield_displacement])
    return Element(Shape(PLASTIC, len(scalars), vectors=2), scalars, stiffness)


@inlined
def plastic_force(scalars: Rows, vectors: Rows, displacement: Lanes) -> Lanes:
    stretch = yielded(vectors[_STRETCH], displacement - vectors[_POSITION], scalars[_RADIUS])
    vectors[_STRETCH], vectors[_POSITION] = stretch, displacement
    return stretch * scalars[_STIFFNESS]
