"""Static deflection of the isolators in wind (MRRDB 1991, section 6.2)."""

from dataclasses import dataclass
from typing import Annotated

import numpy as np

from isosim import units
from isosim.analyses.system import System
from isosim.flags import Flag
from isosim.mechanics.roots import first_without
from isosim.schema import Table, choice, quantity


class Wind(Table):
    """The whole horizontal `force` on the building, along `direction`."""

    force: Annotated[float, quantity(units.FORCE, most="1e9 kN", above=True)]
    direction: Annotated[str, choice("x", "y")] = "x"


@dataclass(frozen=True)
class Deflection:
    displacement: float
    strain: float
    flags: list[Flag]


def deflect(system: System, wind: Wind) -> Deflection:
    """The least displacement in m at which effective stiffness times displacement equals the force."""
    axis = "xy".index(wind.direction)
    displacement = first_without(lambda trial: wind.force - system.effective(trial, axis)[0] * trial)
    if np.isinf(displacement):
        text = f"the isolators cannot resist {units.kilonewtons(wind.force)} at any displacement"
        return Deflection(np.inf, np.nan, [Flag("no-equilibrium", text)])
    strain, flags = system.assess(system.displaced(displacement * np.eye(2)[[axis]]), hysteretic=False)
    return Deflection(displacement, float(strain[0]), flags[0])
