"""A building on its isolators, with every device under its load."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import numpy as np

from isosim.arrays import Floats
from isosim.building.isolation import Isolation, share_weight
from isosim.building.superstructure import Building, modes, structure_of, total_mass
from isosim.devices.law import Device, Law, Setting, law_of
from isosim.devices.tuned_rubber import TunedRubber
from isosim.engine.element import Element
from isosim.engine.model import Model, Structure
from isosim.errors import InputError, problems_of
from isosim.flags import Flag
from isosim.rubber.compound import Compound
from isosim.units import GRAVITY


@dataclass(frozen=True, eq=False)
class Group:
    """`count` devices of one name, each under `load` in N."""

    name: str
    count: int
    load: float
    law: Law

    @cached_property
    def element(self) -> Element | None:
        return self.law.element(self.count)


@dataclass(frozen=True, eq=False)
class System:
    building: Building
    groups: tuple[Group, ...]

    @cached_property
    def mass(self) -> float:
        return total_mass(self.building)

    @cached_property
    def structure(self) -> Structure:
        return structure_of(self.building)

    @cached_property
    def dashpot(self) -> float:
        return sum(group.count * group.law.dashpot for group in self.groups)

    @cached_property
    def model(self) -> Model:
        spring = sum(group.count * group.law.spring for group in self.groups)
        elements = tuple(group.element for group in self.groups if group.element)
        period = self.sway_period(min(self._nominal_stiffness))
        return Model(self.structure, period, (spring, spring), (self.dashpot, self.dashpot), elements)

    def sway_period(self, stiffness: float) -> float:
        """The first period in s on isolators of this stiffness, by Dunkerley's sum."""
        rigid = self.mass / stiffness if stiffness else math.inf
        frequency = self.structure.first_frequency
        return 2 * math.pi * math.sqrt(rigid + (frequency**-2 if frequency else 0))

    def periods(self, axes: Sequence[int]) -> Floats:
        """Of the modes along these axes, longest first, with each device at its nominal stiffness."""
        springs = (np.append(self._nominal_stiffness[axis], self.structure.stiffness) for axis in axes)
        frequencies = np.sort(np.concatenate([modes(self.structure.masses, each)[0] for each in springs]))
        slack = sum(self._nominal_stiffness[axis] == 0 for axis in axes)
        return np.append([np.inf] * slack, 2 * np.pi / frequencies[slack:])

    def effective(self, amplitude: Floats, axis: int) -> tuple[Floats, Floats]:
        """Secant stiffness (N/m) of the isolators at an amplitude (m), and the damping ratio of the whole.

        Damping is the sum of the loops' areas over 2π·k·d², with dashpots at the rigid building's frequency.
        """
        stiffness, loss = np.zeros_like(amplitude), np.zeros_like(amplitude)
        for group in self.groups:
            own, damping = group.law.effective(amplitude, axis)
            stiffness += group.count * own
            loss += group.count * own * damping
        positive = np.maximum(stiffness, 1e-100)
        return stiffness, loss / positive + self.dashpot / (2 * np.sqrt(positive * self.mass))

    def displaced(self, displacement: Floats) -> list[tuple[Floats, Floats]]:
        """Each group's deformations and events at displacement vectors, for an analysis without time."""
        return [group.law.displaced(displacement) for group in self.groups]

    def assess(
        self, states: Sequence[tuple[Floats, Floats]], hysteretic: bool
    ) -> tuple[Floats, list[list[Flag]]]:
        """From each group's deformations and events: every run's largest rubber strain, and its flags."""
        strain = np.full(len(states[0][0]), np.nan)
        flags: list[list[Flag]] = [[] for _ in strain]
        for group, (deformation, events) in zip(self.groups, states, strict=True):
            if group.law.rubber_thickness:
                strain = np.fmax(strain, deformation / group.law.rubber_thickness)
            for run in np.flatnonzero(~group.law.unremarkable(deformation, events, hysteretic)):
                raised = group.law.flags(float(deformation[run]), events[run], hysteretic)
                flags[run] += [replace(flag, device=group.name) for flag in raised]
        return strain, flags

    @cached_property
    def _nominal_stiffness(self) -> list[float]:
        return [
            sum(group.count * group.law.nominal_stiffness(axis) for group in self.groups) for axis in (0, 1)
        ]


@lru_cache(maxsize=1024)
def fixed_base_model(structure: Structure) -> Model:
    period = 2 * math.pi / structure.first_frequency if structure.first_frequency else 0.0
    return Model(structure, period, fixed=True)


def assemble(
    building: Building,
    isolation: Sequence[Isolation],
    devices: Mapping[str, Device],
    compounds: Mapping[str, Compound],
) -> System:
    mass = total_mass(building)
    tuned = sum(group.count for group in isolation if isinstance(devices[group.device], TunedRubber))
    groups = []
    for place, (group, load) in enumerate(
        zip(isolation, share_weight(isolation, mass * GRAVITY), strict=True)
    ):
        try:
            law = law_of(devices[group.device], Setting(load, mass / max(tuned, 1), compounds))
        except InputError as error:
            raise InputError(*problems_of(error, "isolation", place)) from None
        groups.append(Group(group.device, group.count, load, law))
    return System(building, tuple(groups))
