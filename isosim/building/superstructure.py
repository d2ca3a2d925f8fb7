"""A rigid mass, or a shear building on its base slab."""

from collections.abc import Iterator
from functools import lru_cache
from typing import Annotated

import numpy as np

from isosim import units
from isosim.arrays import Floats, frozen
from isosim.engine.model import Structure
from isosim.errors import Problem
from isosim.schema import Length, Mass, Table, choice, quantity

MOST_STOREYS = 200


class Storey(Table):
    """`mass` is that of the floor at its top; `stiffness` is its shear over its drift."""

    mass: Mass
    stiffness: Annotated[float, quantity(units.STIFFNESS, "1 N/m", "1e12 kN/mm")]
    height: Length


class Building(Table):
    """Storeys are listed upwards and act alike in x and y. With none, the building is one rigid mass.

    `damping` acts only on motion relative to the base: the same ratio in every fixed-base mode
    (`"modal"`), or proportional to stiffness and matched at the first (`"stiffness"`).
    """

    base_mass: Mass
    storeys: tuple[Storey, ...] = ()
    damping: Annotated[float, quantity(units.RATIO, most="50 %")] = 0.02
    damping_model: Annotated[str, choice("modal", "stiffness")] = "modal"

    def _mistakes(self) -> Iterator[Problem]:
        if len(self.storeys) > MOST_STOREYS:
            yield Problem(f"there are {len(self.storeys)}; the limit is {MOST_STOREYS}.", ("storeys",))


def total_mass(building: Building) -> float:
    return building.base_mass + sum(storey.mass for storey in building.storeys)


@lru_cache(maxsize=1024)
def structure_of(building: Building) -> Structure:
    masses = frozen([building.base_mass, *(storey.mass for storey in building.storeys)])
    stiffness = frozen([storey.stiffness for storey in building.storeys])
    if not building.storeys:
        return Structure(masses, stiffness, np.zeros((0, 0)), 0.0)
    frequencies, shapes = modes(masses[1:], stiffness)
    if building.damping_model == "stiffness":
        damping = np.diag(2 * building.damping / frequencies[0] * stiffness)
    else:
        # C = Σ 2ζω·(Mφ)(Mφ)ᵀ on the floors; on the drifts, each Mφ is summed from the roof down.
        shears = np.cumsum((masses[1:, None] * shapes)[::-1], axis=0)[::-1]
        damping = (shears * 2 * building.damping * frequencies) @ shears.T
    return Structure(masses, stiffness, frozen(damping), float(frequencies[0]))


def modes(masses: Floats, springs: Floats) -> tuple[Floats, Floats]:
    """Frequencies in rad/s, lowest first, and mass-normalised shapes of masses each on the spring below.

    From the singular values of a factor of the stiffness, which keeps a soft mode exact beside stiff ones.
    """
    stretch = np.eye(len(masses)) - np.eye(len(masses), k=-1)
    _, frequencies, shapes = np.linalg.svd(np.sqrt(springs)[:, None] * stretch / np.sqrt(masses))
    return frequencies[::-1], shapes[::-1].T / np.sqrt(masses)[:, None]
