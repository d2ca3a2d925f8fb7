"""Models into the kernel's tables of lanes, and peaks out of them."""

import math
from collections.abc import Sequence

import numpy as np

from isosim.arrays import Floats, Integers
from isosim.engine import frame_rows, frame_tables
from isosim.engine import stepping as rows
from isosim.engine.element import BLANK_WATCH, OUTPUTS, PEAK_DEFORMATION, PEAK_HEAT, WATCH, WATCHES
from isosim.engine.isolators import SCALARS, lay_out
from isosim.engine.lanes import LANES
from isosim.engine.model import Model, Peaks


def aligned_zeros(*shape: int) -> Floats:
    """Zeros that start on a cache line, so that no vector load straddles two."""
    size = math.prod(shape)
    room = np.zeros(size + 8)
    start = -room.ctypes.data % 64 // 8
    return room[start : start + size].reshape(shape)


def into_blocks(table: Floats) -> Floats:
    """Runs by rows, to blocks by rows by lanes. Spare lanes repeat the last run."""
    count = -(-len(table) // LANES)
    blocks = aligned_zeros(count, table.shape[1], LANES)
    filled = table[np.minimum(np.arange(count * LANES), len(table) - 1)]
    blocks[:] = filled.reshape(count, LANES, -1).transpose(0, 2, 1)
    return blocks


def out_of_blocks(blocks: Floats, runs: int) -> Floats:
    return np.moveaxis(blocks, -1, 1).reshape(-1, *blocks.shape[1:-1])[:runs]


def layout_of(model: Model) -> tuple[Integers, int]:
    """Where the elements' rows are, and how many vector rows there are in all."""
    floors, coupled, shapes, _ = model.shape
    scalars = rows.RUN_SCALARS + rows.FLOOR_SCALARS * floors + coupled * floors * (floors - 1)
    if model.frame:
        scalars = frame_tables.places_of(model).supports + frame_rows.SUPPORT_ROWS * len(model.supports)
    vectors = rows.RUN_VECTORS + rows.FLOOR_VECTORS * floors
    return lay_out(shapes, scalars, vectors), vectors + sum(shape.vectors for shape in shapes)


def scalar_table(models: Sequence[Model], step: float) -> Floats:
    """The scalar rows of models of one shape, a model to a line, for a step in seconds.

    Only element-wise arithmetic is used, so that a line does not depend on the others.
    """
    parts = frame_tables.scalar_parts(models) if models[0].frame else _shear_parts(models, step)
    for place in range(len(models[0].elements)):
        parts.append(np.array([model.elements[place].scalars for model in models]))
    return np.hstack([part.reshape(len(models), -1) for part in parts])


def _shear_parts(models: Sequence[Model], step: float) -> list[Floats]:
    floors, coupled = models[0].shape[:2]
    masses = np.array([model.structure.masses for model in models])
    stiffness = np.array([model.structure.stiffness for model in models])
    damping = np.array([model.structure.damping for model in models])
    beta = rows.newmark_beta(2 * stiffness * (1 / masses[:, 1:] + 1 / masses[:, :-1]) * step**2)
    implicit = beta * step**2 * stiffness
    pivots, multipliers = _factorise(
        masses, implicit[:, None] * np.eye(floors - 1) + step / 2 * damping, coupled
    )

    run = np.zeros((len(models), rows.RUN_SCALARS))
    run[:, rows.FREE] = [not model.fixed for model in models]
    run[:, rows.SPRING : rows.SPRING + 2] = [model.spring for model in models]
    run[:, rows.DASHPOT : rows.DASHPOT + 2] = dashpot = np.array([model.dashpot for model in models])
    run[:, rows.BASE_PIVOT : rows.BASE_PIVOT + 2] = run[:, [rows.FREE]] / (pivots[:, :1] + step / 2 * dashpot)

    floor = np.zeros((len(models), floors, rows.FLOOR_SCALARS))
    floor[:, :, rows.MASS] = masses
    floor[:, :, rows.PIVOT] = 1 / pivots
    floor[:, 1:, rows.STIFFNESS] = step / 2 * stiffness
    floor[:, 1:, rows.IMPLICIT] = implicit
    floor[:, 1:, rows.LAG] = 2 * beta * step
    floor[:, 1:, rows.DAMPING] = np.diagonal(damping, axis1=1, axis2=2)
    floor[:, 1:, rows.MULTIPLIER] = np.diagonal(multipliers, -1, axis1=1, axis2=2)

    parts = [run, floor]
    if coupled:
        upper, lower = np.tril_indices(floors, -1)
        cross = 2 * np.pad(damping, ((0, 0), (1, 0), (1, 0)))
        parts.append(np.stack([multipliers[:, upper, lower], cross[:, upper, lower]], axis=-1))
    return parts


def _factorise(masses: Floats, storeys: Floats, coupled: bool) -> tuple[Floats, Floats]:
    """Pivots and multipliers, from the roof down, of M plus a matrix that acts on the storey drifts."""
    floors = masses.shape[1]
    matrix = np.diff(np.diff(np.pad(storeys, ((0, 0), (1, 1), (1, 1))), axis=1), axis=2)
    matrix += masses[:, None] * np.eye(floors)
    multipliers = np.zeros_like(matrix)
    for floor in range(floors - 1, 0, -1):
        band = slice(0 if coupled else floor - 1, floor)
        multipliers[:, floor, band] = matrix[:, floor, band] / matrix[:, floor, floor, None]
        matrix[:, band, band] -= multipliers[:, floor, band, None] * matrix[:, floor, None, band]
    return np.diagonal(matrix, axis1=1, axis2=2), multipliers


def read_peaks(scalars: Floats, vectors: Floats, model: Model, step: float, substeps: int) -> Peaks:
    """From the tables after the kernel has run, a run to a line."""
    floors = len(model.structure.masses)
    floor = scalars[:, rows.RUN_SCALARS :][:, : floors * rows.FLOOR_SCALARS].reshape(len(scalars), floors, -1)
    outputs = scalars[:, layout_of(model)[0][:, SCALARS, None] + np.arange(OUTPUTS)]
    # A run that blew up has no peaks at all, rather than huge ones.
    sound = np.abs(scalars[:, rows.ENERGY_OUT]) + scalars[:, rows.PEAK_SHEAR] < 1e100
    scalars, floor = np.where(sound[:, None], scalars, np.nan), np.where(sound[:, None, None], floor, np.nan)
    vectors = np.where(sound[:, None, None], vectors[:, : rows.RUN_VECTORS], np.nan)
    acceleration = np.sqrt(floor[:, :, rows.PEAK_ACCELERATION]) * (2 / step)
    cusp = np.maximum(np.sqrt(scalars[:, rows.PEAK_CUSP]) * (2 / step) - acceleration[:, 0], 0)
    acceleration[:, 0] += cusp
    watches = outputs[:, :, WATCH:].reshape(len(scalars), -1, WATCHES, 3)
    supports, tilt = frame_tables.read_supports(scalars, model)
    return Peaks(
        displacement=np.sqrt(scalars[:, rows.PEAK_DISPLACEMENT]),
        along_axes=vectors[:, rows.PEAK_ALONG_AXES],
        residual=np.sqrt(np.square(vectors[:, rows.RESIDUAL]).sum(axis=1)),
        base_shear=np.sqrt(scalars[:, rows.PEAK_SHEAR]) * (2 / step),
        acceleration=acceleration,
        drift=np.sqrt(floor[:, 1:, rows.PEAK_DRIFT]),
        deformation=np.where(sound[:, None], outputs[:, :, PEAK_DEFORMATION], np.nan),
        heat=outputs[:, :, PEAK_HEAT],
        watches=np.where(sound[:, None, None, None], watches, BLANK_WATCH),
        supports=supports,
        tilt=np.where(sound[:, None], tilt, BLANK_WATCH),
        cusp_share=cusp / np.maximum(acceleration[:, 0], 1e-100),
        energy_error=scalars[:, rows.PEAK_IMBALANCE] / np.maximum(scalars[:, rows.PEAK_ENERGY_IN], 1e-100),
        error_estimate=np.full(len(scalars), np.inf),
        substeps=np.full(len(scalars), substeps),
    )
