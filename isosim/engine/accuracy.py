"""The choice of step: each run's is halved until its peaks stop changing."""

from collections.abc import Callable

import numpy as np

from isosim.arrays import Booleans, Floats, Integers
from isosim.engine.batch import Workers, sweep
from isosim.engine.frame_tables import fastest_rates
from isosim.engine.model import Model, Peaks, Runs

# A run is accepted when halving the step moved its peaks by no more than half of what is promised.
# The error left is about a third of that move where the response is smooth, and all of it at worst.
DISPLACEMENT_CHANGE = 0.005  # And base shear.
ACCELERATION_CHANGE = 0.01  # And drift.
ENERGY_ERROR = 0.01
MOST_STEPS = 20_000_000
_MOST_SUBSTEPS, _MOST_HALVINGS = 4096, 7
_PASSES_WHEN_FAILED = 3
Failed = Callable[[Integers, Peaks], Booleans]  # Which of these runs, with these peaks, are beyond capacity.
_DEVICE_ANGLE = 0.4  # Radians of the base's fastest vibration in a first step.


def solve(
    runs: Runs, workers: Workers, failed: Failed = lambda rows, peaks: np.zeros(len(rows), bool)
) -> tuple[Peaks, Booleans]:
    """Every run's peaks at the step it settled on, and whether it did settle."""
    floors = max(model.shape[0] for model in runs.models)
    elements, supports = np.max([(len(model.elements), len(model.supports)) for model in runs.models], axis=0)
    peaks = Peaks.blank(len(runs), floors, elements, supports)
    sample_step = np.array([ground.time_step for ground in runs.grounds])[runs.ground]
    duration = np.array([len(ground.acceleration) + 60 / ground.time_step for ground in runs.grounds])
    most = np.clip(2 ** np.floor(np.log2(MOST_STEPS / duration)), 2, _MOST_SUBSTEPS)[runs.ground]
    substeps = np.minimum(_first_substeps(runs, sample_step), most // 2).astype(np.int64)

    most = np.minimum(most, substeps * 2**_MOST_HALVINGS)
    converged = np.zeros(len(runs), dtype=bool)
    pending = np.arange(len(runs))
    earlier, passes = np.zeros((2, len(runs))), 2
    sweep(runs, pending, substeps, peaks, workers)
    while len(pending):
        coarse = peaks.take(pending)
        substeps[pending] *= 2
        sweep(runs, pending, substeps, peaks, workers)
        fine = peaks.take(pending)
        sway = np.maximum(
            relative_change(coarse.displacement, fine.displacement),
            relative_change(coarse.base_shear, fine.base_shear),
        )
        shaking = np.maximum(
            relative_change(coarse.acceleration, fine.acceleration), relative_change(coarse.drift, fine.drift)
        )
        sway = np.maximum(sway, relative_change(coarse.supports[:, :, 0], fine.supports[:, :, 0]))
        shaking = np.maximum(shaking, _load_change(coarse.supports[:, :, 2:4], fine.supports[:, :, 2:4]))
        # A second-order error falls fourfold with each halving. If it seems to fall faster, that is luck.
        changes = np.nan_to_num([sway, shaking], nan=1.0)
        sway, shaking = np.maximum(changes, np.minimum(earlier[:, pending], 1) / 4)
        earlier[:, pending] = changes
        # A peak found between steps is an estimate: the truth is between it and the largest at a step.
        shaking = np.fmax(shaking, fine.cusp_share / 2)
        peaks.error_estimate[pending] = np.maximum(sway, shaking)
        settled = (sway <= DISPLACEMENT_CHANGE) & (shaking <= ACCELERATION_CHANGE)
        converged[pending] = settled & (fine.energy_error <= ENERGY_ERROR)
        # Past its capacity a model's numbers mean little, and may never settle.
        spent = failed(pending, fine) & (passes >= _PASSES_WHEN_FAILED)
        pending = pending[~converged[pending] & ~spent & (substeps[pending] < most[pending])]
        passes += 1
    return peaks, converged


def _first_substeps(runs: Runs, sample_step: Floats) -> Integers:
    """Fine enough that the devices are stable, and that two steps cannot agree by missing the same mode."""
    devices = np.array([_device_frequency(model) for model in runs.models])[runs.model]
    building = np.array([model.structure.first_frequency for model in runs.models])[runs.model]
    # Far above the sample rate a building moves with the ground, and its mode needs no resolving.
    needed = np.maximum(devices * sample_step / _DEVICE_ANGLE, np.minimum(building * sample_step, 4))
    return 2 ** np.ceil(np.log2(np.clip(needed, 1, _MOST_SUBSTEPS))).astype(np.int64)


def _device_frequency(model: Model) -> float:
    """Of the base alone on the devices at their stiffest, in rad/s. Stability needs ωh below √2."""
    if model.frame:
        swaying, bouncing = fastest_rates(model)
        return max(swaying, bouncing * _DEVICE_ANGLE)  # Vertical springs are all but linear: 1 rad will do.
    stiffest = max(model.spring) + sum(element.stiffest for element in model.elements)
    return float(stiffest / model.structure.masses[0]) ** 0.5


def relative_change(coarse: Floats, fine: Floats) -> Floats:
    """The largest relative change in each row."""
    with np.errstate(all="ignore"):
        change = np.abs(fine - coarse) / np.maximum(fine, 1e-300)
    return change.reshape(len(fine), -1).max(axis=1, initial=0)


def _load_change(coarse: Floats, fine: Floats) -> Floats:
    """Of any support's least or greatest load, over its greatest."""
    with np.errstate(all="ignore"):
        change = np.abs(fine - coarse) / np.maximum(np.abs(fine).max(axis=2, keepdims=True), 1e-300)
    return change.reshape(len(fine), -1).max(axis=1, initial=0)
