"""What every analysis asks of a device."""

from abc import abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from isosim.arrays import Booleans, Floats
from isosim.engine.element import EVENTS, NEVER, Element
from isosim.flags import Flag
from isosim.rubber.compound import Compound
from isosim.schema import Table


@dataclass(frozen=True)
class Setting:
    """Where a device stands: its axial load in N, and the mass in kg that a tuned layer is tuned to."""

    load: float
    tuned_mass: float
    compounds: Mapping[str, Compound]


class Law:
    """One device under its load. Displacements are in m and forces in N; an axis is 0 for x or 1 for y.

    In time it is a `spring` (N/m) and a `dashpot` (N·s/m) beside its nonlinear `element`.
    """

    spring = 0.0
    dashpot = 0.0
    nominal_displacement = 0.0
    rubber_thickness: float | None = None

    def element(self, count: int) -> Element | None:
        """For `count` devices that move together."""
        return None

    def effective(self, amplitude: Floats, axis: int) -> tuple[Floats, Floats]:
        """Secant stiffness in N/m and hysteretic damping ratio of steady cycles."""
        return np.full_like(amplitude, self.spring), np.zeros_like(amplitude)

    def nominal_stiffness(self, axis: int) -> float:
        """The one stiffness from which the system's periods are worked out."""
        return self.spring

    def displaced(self, displacement: Floats) -> tuple[Floats, Floats]:
        """For an analysis without time: deformations and event times (NaN if passed) at vectors."""
        return np.hypot(*displacement.T), np.full((len(displacement), EVENTS), NEVER)

    def unremarkable(self, deformation: Floats, events: Floats, hysteretic: bool) -> Booleans:
        """A quick test of many runs, true where `flags` would give nothing."""
        return np.ones(len(deformation), dtype=bool)

    def flags(self, deformation: float, events: Floats, hysteretic: bool) -> list[Flag]:
        """What to tell of a run with this peak deformation and these event times.

        `hysteretic` says whether the hysteresis model was used, or only the effective properties.
        """
        return []


class Device(Table):
    """A device as a scenario describes it."""

    @abstractmethod
    def _law(self, setting: Setting) -> Law: ...


def law_of(device: Device, setting: Setting) -> Law:
    return device._law(setting)
