"""Array types, and gravity, shared by every layer."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

GRAVITY = 9.80665

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]
Booleans = NDArray[np.bool_]
Numbers = float | Floats


def frozen(values: ArrayLike) -> Floats:
    """A read-only copy, safe to share between cached objects."""
    array = np.array(values, dtype=float)
    array.flags.writeable = False
    return array
