"""A spring beside a dashpot."""

from dataclasses import dataclass
from typing import Annotated, Literal

from isosim import units
from isosim.devices.law import Isolator, Law, Setting
from isosim.schema import Stiffness, quantity


class Linear(Isolator):
    """Force = `stiffness` × displacement + `damping_coefficient` × velocity, in any direction."""

    type: Literal["linear"] = "linear"
    stiffness: Stiffness
    damping_coefficient: Annotated[float, quantity(units.VISCOSITY, most="1e12 kN s/m")] = 0.0

    def _law(self, setting: Setting) -> Law:
        return _LinearLaw(self.stiffness, self.damping_coefficient)


@dataclass(frozen=True)
class _LinearLaw(Law):
    spring: float
    dashpot: float
