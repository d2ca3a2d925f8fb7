"""What a run gives back."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from importlib.metadata import version
from typing import TYPE_CHECKING, Any

import numpy as np

from isosim import flags
from isosim.analyses.earthquake import Plan, Response
from isosim.analyses.system import System
from isosim.analyses.wind import Deflection
from isosim.arrays import Floats
from isosim.codes.suites import Scaled
from isosim.engine.model import Ground
from isosim.errors import InputError
from isosim.motions.motion import Shaking
from isosim.motions.record import Record
from isosim.scenario.device_rows import device_columns, margin_columns
from isosim.scenario.history import History, floor_spectra, history_of
from isosim.scenario.plain import plain, rows
from isosim.scenario.scenario import FORMAT, Scenario

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, eq=False)
class Variant:
    values: dict[str, Any]
    scenario: Scenario
    system: System
    shakings: Sequence[Shaking]
    suite: Scaled | None
    wind: Deflection | None


@dataclass(frozen=True, eq=False)
class Study:
    """Everything behind a result. `shakings` goes with the plan's grounds."""

    scenario: Scenario
    variants: list[Variant]
    shakings: list[Shaking]
    plan: Plan
    response: Response | None

    @cached_property
    def runs(self) -> dict[str, Any]:
        """By column."""
        plan, response = self.plan, self.response
        if response is None:
            return {}
        peaks, twin = response.isolated.peaks, response.fixed_base.peaks
        floors = np.array([len(system.structure.masses) for system in plan.systems])[plan.variant].tolist()

        def each_floor(values: Floats, less: int = 0) -> list[Floats]:
            return [row[: count - less] for row, count in zip(values, floors, strict=True)]

        ground_peaks = np.array(
            [np.linalg.norm(ground.acceleration[:, :2], axis=1).max() for ground in plan.grounds]
        )
        return {
            "variant": plan.variant,
            "motion": np.array([shaking.name for shaking in self.shakings], dtype=object)[plan.ground],
            "scale": plan.scale,
            **_flag_columns(response.flags),
            "peak_displacement_m": peaks.displacement,
            "peak_device_displacement_m": response.device_displacement,
            "residual_displacement_m": peaks.residual,
            "peak_rubber_strain": response.strain,
            "peak_base_shear_n": peaks.base_shear,
            "peak_ground_acceleration_m_s2": ground_peaks[plan.ground] * plan.scale,
            "peak_floor_acceleration_m_s2": each_floor(peaks.acceleration),
            "peak_storey_drift_m": each_floor(peaks.drift, 1),
            "effective_period_s": response.effective_period,
            "effective_damping": response.effective_damping,
            "fixed_base_peak_base_shear_n": twin.base_shear,
            "fixed_base_peak_floor_acceleration_m_s2": each_floor(twin.acceleration),
            "fixed_base_peak_storey_drift_m": each_floor(twin.drift, 1),
            "time_step_s": np.array([ground.time_step for ground in plan.grounds])[plan.ground]
            / peaks.substeps,
            "error_estimate": peaks.error_estimate,
            "energy_balance_error": peaks.energy_error,
        }

    @cached_property
    def devices(self) -> dict[str, Any]:
        return device_columns(self.plan, self.response) if self.response else {}

    @cached_property
    def margins(self) -> dict[str, Any]:
        return margin_columns(self.plan, self.response) if self.response else {}

    @cached_property
    def systems(self) -> list[dict[str, Any]]:
        return [{"variant": number, **_system_row(variant)} for number, variant in enumerate(self.variants)]

    @cached_property
    def wind(self) -> list[dict[str, Any]]:
        return [
            {
                "variant": number,
                "force_n": variant.scenario.wind.force,
                "direction": variant.scenario.wind.direction,
                "displacement_m": variant.wind.displacement,
                "rubber_strain": variant.wind.strain,
                "status": flags.status(variant.wind.flags),
                "flags": flags.names(variant.wind.flags),
            }
            for number, variant in enumerate(self.variants)
            if variant.wind and variant.scenario.wind
        ]

    @cached_property
    def motions(self) -> list[dict[str, Any]]:
        """Each record as it went into the runs, once."""
        described = (
            (
                shaking.name,
                axis,
                record.name,
                record.time_step,
                len(record.acceleration),
                record.pga,
                record.log,
            )
            for shaking, ground in zip(self.shakings, self.plan.grounds, strict=True)
            for axis, record in acting(shaking, ground).items()
        )
        keys = "motion", "axis", "component", "time_step_s", "samples", "pga_m_s2", "log"
        return [dict(zip(keys, row, strict=True)) for row in dict.fromkeys(described)]

    @cached_property
    def suites(self) -> list[dict[str, Any]]:
        return [
            {
                "variant": number,
                "rule": suite.rule,
                "candidates": suite.candidates,
                "motions": [shaking.name for shaking in suite.shakings],
                "factors": suite.factors,
                "period_range_s": suite.periods[[0, -1]],
                "least_ratio": float((suite.mean / suite.target).min()),
                "periods_s": suite.periods,
                "target_m_s2": suite.target,
                "mean_m_s2": suite.mean,
            }
            for number, variant in enumerate(self.variants)
            if (suite := variant.suite)
        ]

    @cached_property
    def raised(self) -> list[tuple[int, int | None, flags.Flag]]:
        """Variant, run (None for wind) and flag."""
        of_runs = enumerate(self.response.flags if self.response else ())
        of_wind = (
            (number, variant.wind.flags) for number, variant in enumerate(self.variants) if variant.wind
        )
        return [
            *((int(self.plan.variant[run]), run, flag) for run, raised in of_runs for flag in raised),
            *((number, None, flag) for number, raised in of_wind for flag in raised),
        ]

    @cached_property
    def flags(self) -> list[dict[str, Any]]:
        return [{"variant": variant, "run": run, **flag.as_json()} for variant, run, flag in self.raised]


def acting(shaking: Shaking, ground: Ground) -> dict[str, Record]:
    """The records, by axis, that went into its ground."""
    spatial = ground.acceleration.shape[1] == 3
    return shaking.records | ({"z": shaking.vertical} if spatial and shaking.vertical else {})


def _flag_columns(raised: list[list[flags.Flag]]) -> dict[str, Any]:
    return {
        "status": [flags.status(each) if each else "ok" for each in raised],
        "flags": [flags.names(each) if each else [] for each in raised],
    }


def _system_row(variant: Variant) -> dict[str, Any]:
    shaken = {axis for shaking in variant.shakings for axis in shaking.records} or {"x"}
    system, axes = variant.system, sorted(map("xy".index, shaken))
    return {
        "values": plain(variant.values),
        "method": variant.scenario.analysis.method,
        "mass_kg": system.mass,
        "periods_s": system.periods(axes),
        "fixed_base_periods_s": system.fixed_base_periods(axes),
        "isolation": [
            {
                "device": each.name,
                "count": each.count,
                "load_n": each.load,
                "place_m": each.place,
                "angle_rad": each.angle,
            }
            for each in system.groups
        ],
    }


class Result:
    """The answer to a scenario. Its tables have the keys of results.json as their columns."""

    def __init__(self, study: Study) -> None:
        self._study = study

    @cached_property
    def runs(self) -> "pd.DataFrame":
        """One row a run, ordered by variant, then motion, then scale."""
        return _frame(self._study.runs, "run")

    @cached_property
    def devices(self) -> "pd.DataFrame":
        """One row for each run and each `position` in its system's `isolation`."""
        return _frame(self._study.devices)

    @cached_property
    def margins(self) -> "pd.DataFrame":
        """One row for each row of `devices` and each of its limits: the least margin, and its time."""
        return _frame(self._study.margins).reindex(
            columns=["run", "position", "device", "limit", "margin", "time_s"]
        )

    @cached_property
    def systems(self) -> "pd.DataFrame":
        """One row a variant."""
        return _frame(self._study.systems)

    @cached_property
    def wind(self) -> "pd.DataFrame":
        """One row a variant."""
        return _frame(self._study.wind)

    @cached_property
    def motions(self) -> "pd.DataFrame":
        """One row a record that acted, with the log of what was done to it."""
        return _frame(self._study.motions)

    @cached_property
    def suites(self) -> "pd.DataFrame":
        """One row a variant, if the scenario scales a suite."""
        return _frame(self._study.suites)

    @cached_property
    def flags(self) -> "pd.DataFrame":
        """One row a flag, with its device, time and message. A flag without a run is the wind's."""
        return _frame(self._study.flags).reindex(
            columns=["variant", "run", "flag", "device", "time_s", "message"]
        )

    def history(self, run: int, *, fixed_base: bool = False) -> History:
        """The histories of a row of `runs`, or of its fixed-base twin. They are computed again."""
        response, count = self._study.response, len(self._study.plan.scale)
        if response is None or not -count <= run < count:
            raise InputError(f"there is no run {run}: this result has {count}, numbered from 0.")
        trace = (response.fixed_base if fixed_base else response.isolated).trace(run)
        plan = self._study.plan
        return history_of(trace, plan.systems[plan.variant[run]])

    def floor_spectra(
        self,
        run: int,
        *,
        periods: float | str | Sequence[float | str] = (),
        damping: float | str = 0.05,
        fixed_base: bool = False,
    ) -> "pd.DataFrame":
        """Pseudo-acceleration at each floor's mass centre: one row for each floor and period."""
        return _frame(floor_spectra(self.history(run, fixed_base=fixed_base), periods, damping))

    def to_dict(self) -> dict[str, Any]:
        """The content of results.json. A number that does not exist is None."""
        study = self._study
        return {
            "format": FORMAT,
            "isosim": version("isosim"),
            "title": study.scenario.title,
            "systems": plain(study.systems),
            "wind": plain(study.wind),
            "motions": plain(study.motions),
            "suites": plain(study.suites),
            "runs": rows(study.runs),
            "devices": rows(study.devices),
            "margins": rows(study.margins),
            "flags": plain(study.flags),
        }

    def __repr__(self) -> str:
        study = self._study
        variants, runs = len(study.variants), len(study.plan.scale)
        return f"<Result: {variants} variants, {runs} runs, {len(study.raised)} flags>"


def study_of(result: Result) -> Study:
    return result._study


def _frame(content: Any, index: str | None = None) -> "pd.DataFrame":
    import pandas as pd

    return pd.DataFrame(content).rename_axis(index)
