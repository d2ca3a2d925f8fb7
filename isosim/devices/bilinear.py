"""The usual idealisation of a lead-rubber or a high-damping bearing."""

from typing import Literal

import numpy as np

from isosim.arrays import Floats
from isosim.devices.law import Isolator, Law, Setting
from isosim.engine.element import Element
from isosim.engine.plastic import plastic_element, smooth_element
from isosim.mechanics.loops import sharp_loop, smooth_loop
from isosim.schema import Force, Length, Stiffness


class Bilinear(Isolator):
    """`strength` is the force at zero displacement in a loop. The yield surface is a circle.

    If `smooth`, it yields gradually, as Bouc and Wen's model with an exponent of 2.
    """

    type: Literal["bilinear"] = "bilinear"
    strength: Force
    post_yield_stiffness: Stiffness
    yield_displacement: Length
    smooth: bool = False

    def _law(self, setting: Setting) -> Law:
        return _BilinearLaw(self)


class _BilinearLaw(Law):
    def __init__(self, device: Bilinear) -> None:
        self._device = device
        self.spring = device.post_yield_stiffness
        self.nominal_displacement = 10 * device.yield_displacement

    def elements(self, count: int, live: bool = False) -> tuple[Element, ...]:
        make = smooth_element if self._device.smooth else plastic_element
        return (make(count * self._device.strength, self._device.yield_displacement),)

    def effective(self, amplitude: Floats, axis: int) -> tuple[Floats, Floats]:
        device, amplitude = self._device, np.maximum(amplitude, 1e-12)
        loop = smooth_loop if device.smooth else sharp_loop
        force, area = loop(amplitude, device.strength, device.yield_displacement)
        stiffness = self.spring + force / amplitude
        return stiffness, area / np.maximum(2 * np.pi * stiffness * amplitude**2, 1e-300)

    def static(self, displacement: Floats, axis: int) -> Floats:
        reach = displacement / self._device.yield_displacement
        share = np.tanh(reach) if self._device.smooth else np.minimum(reach, 1)
        return self.spring * displacement + self._device.strength * share
