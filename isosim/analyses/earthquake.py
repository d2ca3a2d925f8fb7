"""Peak response of systems to ground motions, beside their fixed-base twins."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Annotated

import numpy as np

from isosim.analyses.equivalent_linear import linearise
from isosim.analyses.system import System, fixed_base_model
from isosim.arrays import Booleans, Floats, Integers
from isosim.engine.accuracy import solve
from isosim.engine.batch import Trace, Workers, trace
from isosim.engine.model import Ground, Model, Peaks, Runs
from isosim.flags import NOT_CONVERGED, Flag
from isosim.schema import Table, choice, whole_number
from isosim.units import percent


class Analysis(Table):
    """`max_iterations` bounds the equivalent-linear method."""

    method: Annotated[str, choice("time-history", "equivalent-linear")] = "time-history"
    max_iterations: Annotated[int, whole_number(1, 1000)] = 100


@dataclass(frozen=True, eq=False)
class Plan:
    """A system and its analysis for each variant; for each run, in the variants' order, what it is."""

    systems: list[System]
    analyses: list[Analysis]
    grounds: list[Ground]
    variant: Integers
    ground: Integers
    scale: Floats


@dataclass(frozen=True, eq=False)
class Solved:
    """Runs as the engine took them, and their peaks."""

    runs: Runs
    peaks: Peaks

    def trace(self, run: int) -> Trace:
        model, ground = self.runs.models[self.runs.model[run]], self.runs.grounds[self.runs.ground[run]]
        return trace(model, ground, float(self.runs.scale[run]), int(self.peaks.substeps[run]))


@dataclass(frozen=True, eq=False)
class Response:
    isolated: Solved
    fixed_base: Solved
    effective_period: Floats
    effective_damping: Floats
    strain: Floats
    flags: list[list[Flag]]


def respond(plan: Plan, workers: Workers) -> Response:
    linear = np.array([analysis.method == "equivalent-linear" for analysis in plan.analyses])
    runs, flags = _runs(plan, linear, workers)
    peaks, converged = solve(runs, workers)
    fixed_base, fixed_converged = _fixed_base(plan, workers)

    period, damping, strain = np.zeros((3, len(runs)))
    heading = peaks.along_axes / np.maximum(np.linalg.norm(peaks.along_axes, axis=1), 1e-300)[:, None]
    vectors = heading * peaks.displacement[:, None]
    bounds = np.searchsorted(plan.variant, np.arange(len(plan.systems) + 1))
    for system, is_linear, start, stop in zip(plan.systems, linear, bounds, bounds[1:], strict=False):
        own = slice(start, stop)
        period[own], damping[own] = _effective(system, peaks.displacement[own], heading[own])
        states = system.displaced(vectors[own]) if is_linear else _states(system, peaks, own)
        strain[own], raised = system.assess(states, hysteretic=not is_linear)
        for earlier, later in zip(flags[own], raised, strict=True):
            earlier += later

    for run in np.flatnonzero(~converged).tolist():
        flags[run].append(Flag(NOT_CONVERGED, _unsettled(peaks, run)))
    for run in np.flatnonzero(~fixed_converged).tolist():
        flags[run].append(Flag("fixed-base-not-converged", _unsettled(fixed_base.peaks, run)))
    return Response(Solved(runs, peaks), fixed_base, period, damping, strain, flags)


def _runs(plan: Plan, linear: Booleans, workers: Workers) -> tuple[Runs, list[list[Flag]]]:
    """A time history runs its variant's model. An equivalent-linear run has a model of its own."""
    models = [system.model for system, is_linear in zip(plan.systems, linear, strict=True) if not is_linear]
    model = (np.cumsum(~linear) - 1)[plan.variant]
    flags: list[list[Flag]] = [[] for _ in model]
    if len(chosen := np.flatnonzero(linear[plan.variant])):
        systems = [plan.systems[variant] for variant in plan.variant[chosen]]
        iterations = np.array([analysis.max_iterations for analysis in plan.analyses])[plan.variant[chosen]]
        own, raised = linearise(
            systems, plan.grounds, plan.ground[chosen], plan.scale[chosen], iterations, workers
        )
        model[chosen] = len(models) + np.arange(len(chosen))
        models += own
        for run, each in zip(chosen, raised, strict=True):
            flags[run] = each
    return Runs(models, plan.grounds, model, plan.ground, plan.scale), flags


def _fixed_base(plan: Plan, workers: Workers) -> tuple[Solved, Booleans]:
    """The twin is linear, so one run for each building and motion serves every scale."""
    places: dict[Model, int] = {}
    twin = np.array(
        [places.setdefault(fixed_base_model(each.structure), len(places)) for each in plan.systems]
    )
    model = twin[plan.variant]
    pairs, pair = np.unique(model * len(plan.grounds) + plan.ground, return_inverse=True)
    unit = Runs(list(places), plan.grounds, *np.divmod(pairs, len(plan.grounds)), np.ones(len(pairs)))
    peaks, converged = solve(unit, workers)
    peaks, scale = peaks.take(pair), plan.scale[:, None]
    scaled = replace(
        peaks,
        base_shear=peaks.base_shear * plan.scale,
        acceleration=peaks.acceleration * scale,
        drift=peaks.drift * scale,
    )
    return Solved(Runs(unit.models, plan.grounds, model, plan.ground, plan.scale), scaled), converged[pair]


def _states(system: System, peaks: Peaks, own: slice) -> Sequence[tuple[Floats, Floats]]:
    """Each group's peak deformations and event times, as its element recorded them."""
    states, element = [], 0
    for group in system.groups:
        if group.element:
            states.append((peaks.deformation[own, element], peaks.event_times[own, element]))
            element += 1
        else:
            states.append(group.law.displaced(peaks.along_axes[own]))
    return states


def _effective(system: System, amplitude: Floats, heading: Floats) -> tuple[Floats, Floats]:
    """Period and damping of the rigid building in steady cycles of the peak displacement."""
    stiffness, damping = np.zeros((2, len(amplitude)))
    for axis, share in enumerate(np.square(heading.T)):
        if share.any():
            along = system.effective(np.nan_to_num(amplitude), axis)
            stiffness, damping = stiffness + share * along[0], damping + share * along[1]
    slack = ~(stiffness > 0)
    period = 2 * np.pi * np.sqrt(system.mass / np.where(slack, 1, stiffness))
    return np.where(slack, np.inf, period), np.where(slack, np.nan, damping)


def _unsettled(peaks: Peaks, run: int) -> str:
    change, energy = peaks.error_estimate[run], peaks.energy_error[run]
    if not np.isfinite(change + energy):
        return (
            "the solution blew up even at the finest step. Look for a very stiff device or a very light base"
        )
    return (
        f"at the finest step, 1/{peaks.substeps[run]} of the record's, the peaks still moved by "
        f"{percent(change)} and the energy was out by {percent(energy)}"
    )
