"""A device in a virtual test machine, through the same code as in an earthquake."""

from dataclasses import dataclass

import numpy as np

from isosim.arrays import Floats
from isosim.devices.law import Law
from isosim.engine.driving import drive
from isosim.engine.element import NEVER
from isosim.flags import Flag

_CYCLES = 3
_POINTS = 1000


@dataclass(frozen=True, eq=False)
class Loop:
    """One cycle, from peak to peak. Displacement (m) and force (N) are along the line of the test."""

    displacement: Floats
    force: Floats
    effective_stiffness: float
    damping: float
    energy: float
    flags: list[Flag]


def steady_loop(law: Law, amplitude: float, angle: float, period: float) -> Loop:
    """The third sinusoidal cycle of a fresh device. The angle is in radians from x, the period in s."""
    phase = 2 * np.pi * np.arange((4 * _CYCLES + 1) * _POINTS // 4 + 1) / _POINTS
    displacement = amplitude * np.sin(phase)
    line = np.array([np.cos(angle), np.sin(angle)])
    force = law.spring * displacement + law.dashpot * amplitude * 2 * np.pi / period * np.cos(phase)
    flags = []
    if element := law.element(1):
        nonlinear, deformation, events = drive([element], np.outer(displacement, line), period / _POINTS)
        force += nonlinear @ line
        flags = law.flags(float(deformation[0]), np.where(events[0] == NEVER, NEVER, np.nan), hysteretic=True)
    displacement, force = displacement[-_POINTS - 1 :], force[-_POINTS - 1 :]
    stiffness = float(force[-1] - force[_POINTS // 2]) / (2 * amplitude)
    energy = float(np.trapezoid(force, displacement))
    resists = stiffness * amplitude > 1e-9 * np.abs(force).max()
    damping = round(energy / (2 * np.pi * stiffness * amplitude**2), 12) + 0.0 if resists else np.nan
    return Loop(displacement, force, stiffness, damping, energy, flags)
