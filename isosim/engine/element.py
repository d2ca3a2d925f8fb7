"""What the engine knows of a nonlinear device: rows of numbers, and which kernel reads them."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from isosim.arrays import Floats

LIMITS = 4
EVENTS = LIMITS + 1
NEVER = np.inf
Counts = tuple[int, int, int]

# Every element's scalar rows start with its outputs: its peak deformation, then the times at which
# it first passed each limit and first slid.
PEAK_DEFORMATION = 0
LIMIT_TIME = 1
SLIDE_TIME = LIMIT_TIME + LIMITS
OUTPUTS = 1 + EVENTS
BLANK_OUTPUTS = (0.0, *[NEVER] * EVENTS)


class Shape(NamedTuple):
    """Elements of one shape can share a block of lanes. A kind gives `counts` its own meaning."""

    kind: int
    scalars: int
    vectors: int
    counts: Counts = (0, 0, 0)


@dataclass(frozen=True, eq=False)
class Element:
    """`scalars` holds outputs and parameters; vector state starts at zero. `stiffest` is in N/m."""

    shape: Shape
    scalars: Floats
    stiffest: float
