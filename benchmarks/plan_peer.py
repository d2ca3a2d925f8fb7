"""A building of rigid floors on bilinear bearings, in plan, in OpenSeesPy, set up for speed.

The plan is a plane model, so a node has only x, y and twist. Each floor is one node, at its mass centre.
"""

import tempfile
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import openseespy.opensees as ops
import peer


@dataclass(frozen=True)
class Block:
    """`frame` along x and along y, its isolators shared equally among `places`. In SI."""

    frame: peer.Frame
    plan: tuple[float, float]
    mass_centre: tuple[float, float]
    places: list[tuple[float, float]]


def _build(block: Block) -> None:
    frame, floors = block.frame, len(block.frame.masses)
    gyration = float(np.square(block.plan).sum() / 12)
    viscosity = 2 * frame.damping / frame.first_frequency()
    ops.model("basic", "-ndm", 2, "-ndf", 3)
    for floor, mass in enumerate(frame.masses, 1):
        ops.node(floor, *block.mass_centre, "-mass", mass, mass, mass * gyration)
    for floor, stiffness in enumerate(frame.stiffness, 2):
        sway, twist = 2 * floor, 2 * floor + 1
        ops.uniaxialMaterial("Elastic", sway, stiffness, viscosity * stiffness)
        ops.uniaxialMaterial("Elastic", twist, stiffness * gyration, viscosity * stiffness * gyration)
        ops.element("zeroLength", floor, floor - 1, floor, "-mat", sway, sway, twist, "-dir", 1, 2, 3)

    after = frame.post_yield_stiffness / len(block.places)
    initial = after + frame.strength / frame.yield_displacement / len(block.places)
    hardening = initial * after / (initial - after)
    ops.section("Bidirectional", 1, initial, initial * frame.yield_displacement, 0.0, hardening)
    for foot, place in enumerate(block.places, floors + 1):
        top = foot + len(block.places)
        ops.node(foot, *place)
        ops.fix(foot, 1, 1, 1)
        ops.node(top, *place)
        ops.rigidLink("beam", 1, top)
        ops.element("zeroLengthSection", foot, foot, top, 1)


def peaks(
    block: Block,
    ground: list[list[float]],
    step: float,
    scales: list[float],
    duration: float,
    scheme: str,
    substeps: float,
) -> np.ndarray:
    """For each scale: displacement, that of the worst device, base shear, floor accelerations and drifts.

    The whole analysis is one call, so no step enters Python. The peaks are of resultants, which envelope
    recorders cannot keep, so two binary recorders write the floors' motion.
    """
    floors = range(1, len(block.frame.masses) + 1)
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        moves, shakes = (str(Path(folder, name)) for name in ("displacement", "acceleration"))
        for scale in scales:
            _build(block)
            for axis, values in enumerate(ground, 1):
                ops.timeSeries("Path", axis, "-dt", step, "-values", *values, "-factor", scale)
                ops.pattern("UniformExcitation", axis, axis, "-accel", axis)
            ops.recorder("Node", "-binary", moves, "-node", *floors, "-dof", 1, 2, 3, "disp")
            ops.recorder(
                "Node", "-binary", shakes, "-timeSeries", 1, 2, "-node", *floors, "-dof", 1, 2, "accel"
            )
            failed = peer.analyse("Transformation", scheme, duration, step, substeps)
            found = _resultants(block, _read(moves, len(floors), 3), _read(shakes, len(floors), 2))
            rows.append(found * (np.nan if failed else 1))
    return np.array(rows)


def _read(file: str, floors: int, axes: int) -> np.ndarray:
    """By step, floor and axis. A binary recorder ends each step with a newline."""
    return np.fromfile(file, dtype=[("values", float, (floors, axes)), ("end", "S1")])["values"].copy()


def _resultants(block: Block, moved: np.ndarray, acceleration: np.ndarray) -> np.ndarray:
    sway, shaking = moved[..., 0] + 1j * moved[..., 1], acceleration.view(complex)[..., 0]
    arms = np.subtract(block.places, block.mass_centre) @ [1j, -1]
    devices = sway[:, :1] + moved[:, :1, 2] * arms
    shear = (shaking * block.frame.masses).sum(axis=1)
    overall = [np.abs(each).max() for each in (sway[:, 0], devices, shear)]
    return np.concatenate([overall, np.abs(shaking).max(axis=0), np.abs(np.diff(sway)).max(axis=0)])
