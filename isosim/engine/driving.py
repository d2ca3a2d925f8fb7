"""Elements driven along a given path, as in a test machine."""

from collections.abc import Sequence

import numpy as np

from isosim.arrays import Floats, Integers
from isosim.engine.compiling import kernel
from isosim.engine.element import LIMIT_TIME, OUTPUTS, PEAK_DEFORMATION, Element
from isosim.engine.isolators import SCALARS, isolator_force, lay_out
from isosim.engine.lanes import LANES, along_x, along_y, first_lane, from_axes, rows_of
from isosim.engine.tables import aligned_zeros, into_blocks


def drive(elements: Sequence[Element], path: Floats, time_step: float) -> tuple[Floats, Floats, Floats]:
    """From rest along `path` (points by x and y, in m).

    Returns the force at each point in N, each element's peak deformation, and its event times.
    """
    layout = lay_out([element.shape for element in elements], 0, 0)
    scalars = into_blocks(np.concatenate([[], *(element.scalars for element in elements), [0.0]])[None])
    vectors = aligned_zeros(1 + sum(element.shape.vectors for element in elements), 2, LANES)
    force = np.zeros((len(path), 2))
    _follow(scalars, vectors, layout, np.array(path, dtype=float, order="C"), time_step, force)
    outputs = scalars[0, :, 0][layout[:, SCALARS, None] + np.arange(OUTPUTS)]
    return force, outputs[:, PEAK_DEFORMATION], outputs[:, LIMIT_TIME:]


@kernel
def _follow(
    table: Floats, state: Floats, layout: Integers, path: Floats, time_step: float, out: Floats
) -> None:
    scalars, vectors = rows_of(table, (0,)), rows_of(state, (0, 1))
    for step in range(len(path)):
        displacement = from_axes(path[step, 0], path[step, 1], vectors[0])
        force = isolator_force(layout, scalars, vectors, displacement, step, step * time_step)
        out[step, 0], out[step, 1] = first_lane(along_x(force)), first_lane(along_y(force))
