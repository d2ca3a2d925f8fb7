"""Where a curve first runs out."""

from collections.abc import Callable

import numpy as np

from isosim.arrays import Floats


def first_without(reserve: Callable[[Floats], Floats]) -> float:
    """The least strain or displacement at which a reserve is spent: 0 if at once, infinite if never.

    It scans before it narrows, because a reserve may come back, and a bracketing solver finds any root.
    """
    points = np.geomspace(1e-9, 100, 320)
    spent = np.flatnonzero(reserve(points) <= 0)
    if not len(spent) or spent[0] == 0:
        return 0.0 if len(spent) else np.inf
    for _ in range(4):
        last = max(spent[0], 1) if len(spent) else len(points) - 1
        points = np.linspace(points[last - 1], points[last], 24)
        spent = np.flatnonzero(reserve(points) <= 0)
    return float(points.mean())
