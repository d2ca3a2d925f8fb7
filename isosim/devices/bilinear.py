"""The usual idealisation of a lead-rubber or a high-damping bearing."""

from typing import Literal

import numpy as np

from isosim.arrays import Floats
from isosim.devices.law import Device, Law, Setting
from isosim.engine.element import Element
from isosim.engine.plastic import plastic_element
from isosim.schema import Force, Length, Stiffness


class Bilinear(Device):
    """`strength` is the force at zero displacement in a loop. The yield surface is a circle."""

    type: Literal["bilinear"] = "bilinear"
    strength: Force
    post_yield_stiffness: Stiffness
    yield_displacement: Length

    def _law(self, setting: Setting) -> Law:
        return _BilinearLaw(self)


class _BilinearLaw(Law):
    def __init__(self, device: Bilinear) -> None:
        self._strength, self._yield_displacement = device.strength, device.yield_displacement
        self.spring = device.post_yield_stiffness
        self.nominal_displacement = 10 * device.yield_displacement

    def element(self, count: int) -> Element:
        return plastic_element(count * self._strength, self._yield_displacement)

    def effective(self, amplitude: Floats, axis: int) -> tuple[Floats, Floats]:
        """The loop is a parallelogram of area 4·Q·(d − d_y)."""
        reach = np.maximum(amplitude, self._yield_displacement)
        stiffness = self.spring + self._strength / reach
        area = 4 * self._strength * (reach - self._yield_displacement)
        return stiffness, area / np.maximum(2 * np.pi * stiffness * reach**2, 1e-300)
