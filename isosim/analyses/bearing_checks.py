"""Demand against capacity for one bearing. Each function gives the checks that apply, in SI."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from isosim.analyses.duty import Duty
from isosim.mechanics import fracture, sheets, stability

BOOK, REPORT, PAPER = "Kelly and Konstantinidis 2011", "MRRDB 1991", "Toopchi-Nezhad 2014"


@dataclass(frozen=True)
class Check:
    """`unit` is a result key's suffix. An `advisory` check is a rule of good practice, not a failure."""

    name: str
    demand: float
    capacity: float
    unit: str
    source: str
    advisory: bool = False

    @property
    def ratio(self) -> float:
        if self.capacity <= 0:
            return np.inf
        return self.demand / self.capacity

    @property
    def passes(self) -> bool:
        return self.ratio <= 1 + 1e-9


@dataclass(frozen=True)
class Rules:
    """The design rules of MRRDB 1991, section 4.2 and Table 4.2."""

    stability_factor: float = 3.0
    max_strain: float = 2.0
    max_pressure: float = 6.9e6
    max_displacement_ratio: float = 0.6


def all_checks(duty: Duty) -> list[Check]:
    rules = (replace(check, advisory=True) for check in design_rules(duty, Rules()))
    return [
        *stability_checks(duty),
        *rollover_checks(duty),
        *strength_checks(duty),
        *_cavitation(duty),
        *rules,
    ]


def stability_checks(duty: Duty) -> Iterator[Check]:
    laminate, load = duty.bearing.laminate, duty.load
    axes = (laminate, laminate.turned())
    if load < 0:
        capacity = min(stability.tension_buckling_load(each, duty.modulus) for each in axes)
        yield Check("tension-buckling", -load, capacity, "n", f"{BOOK}, eq. 6.2")
        return
    rigid = min(float(stability.buckling_load(each, duty.modulus)) for each in axes)
    warping = float(duty.bearing.least_buckling_load(duty.modulus))
    yield Check("haringx-buckling", load, rigid, "n", f"{BOOK}, eq. 5.24")
    yield Check("warping-buckling", load, warping, "n", f"{BOOK}, eq. 7.143")
    yield Check(
        "buckling", load, warping * float(stability.overlap_factor(duty.overlap)), "n", "Overlap area"
    )


def rollover_checks(duty: Duty) -> Iterator[Check]:
    bearing, moved = duty.bearing, duty.displacement
    if duty.load > 0 and np.isfinite(rollout := rollout_displacement(duty)):
        yield Check(
            "rollout", moved, rollout, "m", f"{BOOK}, eq. 5.134", advisory=bearing.connection == "bolted"
        )
    if bearing.unbonded:
        if np.isfinite(duty.limits["stable-rollover"]):
            yield Check("stable-rollover", moved, duty.limits["stable-rollover"], "m", f"{PAPER}, eq. 23")
        yield Check("full-contact", moved, bearing.full_contact, "m", f"{PAPER}, eq. 18")
        if duty.load > 0:
            yield Check("sliding", duty.cycle[0] * moved, bearing.sliding_force, "n", "Coulomb friction")


def rollout_displacement(duty: Duty) -> float:
    """Of a bolted bearing too, which the book advises to keep within it."""
    if duty.bearing.connection == "bolted":
        duty = replace(duty, bearing=replace(duty.bearing, connection="dowelled"))
    return duty.limits["rollout"]


def strength_checks(duty: Duty) -> Iterator[Check]:
    laminate, strength = duty.laminate, duty.bearing.sheet_strength
    if strength and laminate.layers > 1:
        yield Check("sheet-stress", duty.sheet_stress, strength, "pa", f"{BOOK}, chapter 4")
        if laminate.plate_modulus:
            plastic = sheets.fully_plastic_stress(laminate, duty.modulus, duty.pad_load)
            yield Check("sheet-full-yield", plastic, strength, "pa", f"{BOOK}, eq. 4.85")
    tearing = max(duty.tearing_energies)
    yield Check("tearing", tearing, fracture.CATASTROPHIC_TEARING, "j_m2", f"{REPORT}, section 4.4.4")
    yield Check("peeling", tearing, fracture.PEEL_STRENGTH, "j_m2", f"{REPORT}, Table 7.1", advisory=True)


def _cavitation(duty: Duty) -> Iterator[Check]:
    """Only bolts can pull on rubber. Its onset at an edge in shear is common, and seldom harmful."""
    if duty.bearing.connection != "bolted":
        return
    shape, capacity = duty.laminate.shape, stability.cavitation_pressure(duty.modulus)
    if duty.load < 0:
        yield Check("cavitation", -duty.load / shape.area, capacity, "pa", f"{BOOK}, section 6.1")
    suction = max(0.0, -float(np.add(*duty.pressures(np.linspace(-0.5, 0.5, 401) * shape.length)).min()))
    yield Check("cavitation-onset", suction, capacity, "pa", f"{REPORT}, section 5.1", advisory=True)


def design_rules(duty: Duty, rules: Rules) -> Iterator[Check]:
    yield from layer_rules(duty, rules)
    laminate, source = duty.laminate, f"{REPORT}, section 4.2"
    if duty.load >= 0:
        yield Check("pressure", duty.load / laminate.shape.area, rules.max_pressure, "pa", source)
    yield Check("shear-strain", duty.strain, rules.max_strain, "", source)
    yield Check(
        "plan-size", duty.displacement, rules.max_displacement_ratio * laminate.shape.length, "m", source
    )


def layer_rules(duty: Duty, rules: Rules) -> Iterator[Check]:
    """The rules that thinner layers help to meet."""
    if duty.load >= 0:
        laminate = duty.laminate
        capacity = float(duty.bearing.least_buckling_load(duty.modulus)) / rules.stability_factor
        yield Check("stability-factor", duty.load, capacity, "n", f"{REPORT}, Table 4.2")
        allowed = duty.modulus * laminate.shape_factor
        yield Check(
            "pressure-for-shape", duty.load / laminate.shape.area, allowed, "pa", f"{REPORT}, section 4.2"
        )
