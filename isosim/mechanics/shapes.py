"""Plan shapes of a pad, and the solution of the pressure equation on each. Lengths are in m.

In a thin bonded layer the pressure obeys ∇²p − κ²p = −12·G·ε/t², with p = 0 on the edge (Kelly and
Konstantinidis 2011, eq. 2.23 and section 2.4; Liu, Tan and Zhou 2019, eq. 31). A shape gives its
moduli divided by 12G/t², in m², for any κ in 1/m. Shear and tilt are along x; `turned` serves y.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import ive

from isosim.arrays import Floats, Numbers

_TERMS = np.arange(1, 301)


@dataclass(frozen=True)
class Circle:
    diameter: float

    @property
    def length(self) -> float:
        return self.diameter

    @property
    def area(self) -> float:
        return math.pi * self.diameter**2 / 4

    @property
    def perimeter(self) -> float:
        return math.pi * self.diameter

    @property
    def inertia(self) -> float:
        return math.pi * self.diameter**4 / 64

    def turned(self) -> "Circle":
        return self

    def overlap(self, offset: Numbers) -> Floats:
        """The share of the area that top and bottom have in common when moved apart by `offset`."""
        angle = 2 * np.arccos(np.minimum(offset / self.diameter, 1))
        return (angle - np.sin(angle)) / np.pi

    def compression(self, kappa: Numbers) -> Floats:
        """Kelly and Konstantinidis 2011, eq. 2.87, with 1 − 2I₁/(xI₀) written I₂/I₀ to keep small κ exact."""
        return self._bessel_ratio(0, kappa)

    def bending(self, kappa: Numbers) -> Floats:
        """Kelly and Konstantinidis 2011, eq. 3.47, with 1 − 4I₂/(xI₁) written I₃/I₁."""
        return self._bessel_ratio(1, kappa)

    def _bessel_ratio(self, order: int, kappa: Numbers) -> Floats:
        radius = self.diameter / 2
        x = np.maximum(kappa * radius, 1e-8)
        return radius**2 * ive(order + 2, x) / (ive(order, x) * x**2)


@dataclass(frozen=True)
class Rectangle:
    length: float
    width: float

    @property
    def area(self) -> float:
        return self.length * self.width

    @property
    def perimeter(self) -> float:
        return 2 * (self.length + self.width)

    @property
    def inertia(self) -> float:
        return self.width * self.length**3 / 12

    def turned(self) -> "Rectangle":
        return Rectangle(self.width, self.length)

    def overlap(self, offset: Numbers) -> Floats:
        return np.maximum(1 - np.asarray(offset) / self.length, 0)

    def compression(self, kappa: Numbers) -> Floats:
        """Kelly and Konstantinidis 2011, section 2.4.3: a sine series across the shorter side."""
        if self.length > self.width:
            return self.turned().compression(kappa)
        odd = 2 * _TERMS - 1
        return self._series(8 / (np.pi * odd) ** 2, np.pi * odd / self.length, kappa)

    def bending(self, kappa: Numbers) -> Floats:
        """Kelly and Konstantinidis 2011, section 3.2.3; Liu, Tan and Zhou 2019, eq. 46, summed one way."""
        return self._series(6 / (np.pi * _TERMS) ** 2, 2 * np.pi * _TERMS / self.length, kappa)

    def _series(self, weights: Floats, wavenumbers: Floats, kappa: Numbers) -> Floats:
        decay = np.hypot(wavenumbers, np.asarray(kappa)[..., None])
        half = decay * self.width / 2
        return (weights / decay**2 * (1 - np.tanh(half) / half)).sum(axis=-1)


Shape = Circle | Rectangle
