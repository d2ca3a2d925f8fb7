"""Rectangular and strip pads. Equations are those of Kelly and Konstantinidis 2011 unless told."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from isosim.arrays import Floats, Numbers
from isosim.mechanics.shapes.round import LEAST_DECAY

_ODD = 2 * np.arange(300) + 1
# A unit load across the width as a cosine series. The last term is halved: the series alternates.
_UNIT_LOAD = 4 / (np.pi * _ODD) * (-1) ** (_ODD // 2) * np.where(_ODD[-1] == _ODD, 0.5, 1)


@dataclass(frozen=True)
class _Straight:
    length: float
    width: float

    @property
    def area(self) -> float:
        return self.length * self.width

    @property
    def inertia(self) -> float:
        return self.width * self.length**3 / 12

    def turned(self) -> Self:
        return replace(self, length=self.width, width=self.length)

    def overlap(self, offset: Numbers) -> Floats:
        return np.maximum(1 - np.asarray(offset) / self.length, 0)


@dataclass(frozen=True)
class Strip(_Straight):
    """A pad so long that its ends do not matter: all is in plane strain across its shorter side.

    Kelly and Takhirov 2002, chapters 2 and 3.
    """

    @property
    def perimeter(self) -> float:
        return 2 * max(self.length, self.width)

    def compression(self, kappa: Numbers) -> Floats:
        return _mean(self._kappa(kappa), self._half)

    def bending(self, kappa: Numbers) -> Floats:
        """Tilted along its long side, each slice of a strip is simply compressed."""
        return _moment(self._kappa(kappa), self._half) if self._across else self.compression(kappa)

    def compression_pressure(self, kappa: float, x: Floats, y: Numbers) -> Floats:
        return _even(self._kappa(kappa), self._half, x if self._across else y + 0 * x)

    def bending_pressure(self, kappa: float, x: Floats, y: Numbers) -> Floats:
        if self._across:
            return _odd(self._kappa(kappa), self._half, x)
        return x * self.compression_pressure(kappa, x, y)

    def compression_slope(self, kappa: float) -> float:
        return float(_even_slope(self._kappa(kappa), self._half))

    def bending_slope(self, kappa: float) -> float:
        if self._across:
            return float(_odd_slope(self._kappa(kappa), self._half))
        return self.length / 2 * self.compression_slope(kappa)

    @property
    def _across(self) -> bool:
        return self.length <= self.width

    @property
    def _half(self) -> float:
        return min(self.length, self.width) / 2

    def _kappa(self, kappa: Numbers) -> Floats:
        return np.maximum(kappa, LEAST_DECAY / self._half)


@dataclass(frozen=True)
class Rectangle(_Straight):
    """A cosine series across the width, of which each term is a strip along the length with a larger κ.

    Sections 2.4.3 and 3.2.3; Liu, Tan and Zhou 2019, eqs. 27 and 46, summed one way.
    """

    @property
    def perimeter(self) -> float:
        return 2 * (self.length + self.width)

    def compression(self, kappa: Numbers) -> Floats:
        return (_mean(self._decay(kappa), self.length / 2) * 8 / (np.pi * _ODD) ** 2).sum(axis=-1)

    def bending(self, kappa: Numbers) -> Floats:
        return (_moment(self._decay(kappa), self.length / 2) * 8 / (np.pi * _ODD) ** 2).sum(axis=-1)

    def compression_pressure(self, kappa: float, x: Floats, y: Numbers) -> Floats:
        return self._summed(_even(self._decay(kappa), self.length / 2, x[..., None]), y)

    def bending_pressure(self, kappa: float, x: Floats, y: Numbers) -> Floats:
        return self._summed(_odd(self._decay(kappa), self.length / 2, x[..., None]), y)

    def compression_slope(self, kappa: float) -> float:
        """At the middle of the longer side."""
        pad = self if self.length <= self.width else self.turned()
        return float(_even_slope(pad._decay(kappa), pad.length / 2) @ _UNIT_LOAD)

    def bending_slope(self, kappa: float) -> float:
        """At the middle of the side that moves most."""
        return float(_odd_slope(self._decay(kappa), self.length / 2) @ _UNIT_LOAD)

    def _decay(self, kappa: Numbers) -> Floats:
        return np.hypot(np.pi * _ODD / self.width, np.asarray(kappa)[..., None])

    def _summed(self, terms: Floats, y: Numbers) -> Floats:
        return (terms * _UNIT_LOAD * np.cos(np.pi * _ODD / self.width * np.asarray(y)[..., None])).sum(
            axis=-1
        )


# The one-dimensional problem p'' − β²p = −1 (even) or −x (odd), between −half and half.


def _even(decay: Floats, half: float, x: Numbers) -> Floats:
    near, far = np.exp(decay * (np.abs(x) - half)), np.exp(-decay * (np.abs(x) + half))
    return (1 - (near + far) / (1 + np.exp(-2 * decay * half))) / decay**2


def _odd(decay: Floats, half: float, x: Numbers) -> Floats:
    ratio = (
        np.exp(decay * (np.abs(x) - half)) * np.expm1(-2 * decay * np.abs(x)) / np.expm1(-2 * decay * half)
    )
    return (x - half * np.sign(x) * ratio) / decay**2


def _even_slope(decay: Floats, half: float) -> Floats:
    return np.tanh(decay * half) / decay


def _odd_slope(decay: Floats, half: float) -> Floats:
    """(z·coth z − 1)/β², by its series where the difference would be all round-off."""
    z = decay * half
    return half**2 * np.where(z > 0.05, (z / np.tanh(z) - 1) / z**2, 1 / 3 - z**2 / 45 + 2 * z**4 / 945)


def _mean(decay: Floats, half: float) -> Floats:
    return (1 - _even_slope(decay, half) / half) / decay**2


def _moment(decay: Floats, half: float) -> Floats:
    return (1 - 3 * _odd_slope(decay, half) / half**2) / decay**2
