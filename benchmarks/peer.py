"""A shear building on bilinear bearings in OpenSeesPy, set up for speed."""

import tempfile
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import openseespy.opensees as ops

# Newton iteration is the usual choice; the others solve once a step, with or without refactorising.
SCHEMES = {
    "Newmark, Newton": (("Newmark", 0.5, 0.25), ("Newton",)),
    "Newmark, no iteration": (("Newmark", 0.5, 0.25), ("Linear",)),
    "Newmark, factorised once": (("Newmark", 0.5, 0.25), ("Linear", "-initial", "-factorOnce")),
    "Fox-Goodwin, no iteration": (("Newmark", 0.5, 1 / 12), ("Linear",)),
    "explicit Newmark": (("NewmarkExplicit", 0.5), ("Linear", "-factorOnce")),
}


@dataclass(frozen=True)
class Frame:
    """In SI. The isolators' properties are totals; damping is proportional to storey stiffness."""

    masses: list[float]
    stiffness: list[float]
    damping: float
    strength: float
    post_yield_stiffness: float
    yield_displacement: float

    def first_frequency(self) -> float:
        drift = np.eye(len(self.stiffness)) - np.eye(len(self.stiffness), k=-1)
        matrix = drift.T @ np.diag(self.stiffness) @ drift / np.array(self.masses[1:])[:, None]
        return float(np.sqrt(np.linalg.eigvals(matrix).real.min()))


def analyse(constraints: str, scheme: str, duration: float, step: float, substeps: float) -> bool:
    """Run the model that stands, and wipe it so that its recorders close. Returns whether it failed."""
    integrator, algorithm = SCHEMES[scheme]
    ops.constraints(constraints)
    ops.numberer("Plain")
    ops.system("ProfileSPD")
    ops.test("NormDispIncr", 1e-7, 20)
    ops.algorithm(*algorithm)
    ops.integrator(*integrator)
    ops.analysis("Transient")
    failed = ops.analyze(round(duration / step * substeps), step / substeps)
    ops.wipe()
    return bool(failed)


def peaks(
    frame: Frame,
    ground: list[float],
    step: float,
    scales: list[float],
    duration: float,
    scheme: str,
    substeps: float,
) -> np.ndarray:
    """For each scale: displacement, base shear, floor accelerations and drifts.

    The whole analysis is one call, and envelope recorders keep the peaks, so no step enters Python.
    """
    floors = range(1, len(frame.masses) + 1)
    viscosity = 2 * frame.damping / frame.first_frequency()
    initial = frame.post_yield_stiffness + frame.strength / frame.yield_displacement
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        files = [str(Path(folder, name)) for name in ("deformation", "shear", "acceleration")]
        for scale in scales:
            ops.model("basic", "-ndm", 1, "-ndf", 1)
            ops.node(0, 0.0)
            ops.fix(0, 1)
            hardening = frame.post_yield_stiffness / initial
            ops.uniaxialMaterial("Steel01", 1, initial * frame.yield_displacement, initial, hardening)
            for floor, stiffness in enumerate(frame.stiffness, 2):
                ops.uniaxialMaterial("Elastic", floor, stiffness, viscosity * stiffness)
            for floor, mass in zip(floors, frame.masses, strict=True):
                ops.node(floor, 0.0, "-mass", mass)
                ops.element("zeroLength", floor, floor - 1, floor, "-mat", floor, "-dir", 1)
            ops.timeSeries("Path", 1, "-dt", step, "-values", *ground, "-factor", scale)
            ops.pattern("UniformExcitation", 1, 1, "-accel", 1)
            ops.recorder("EnvelopeElement", "-file", files[0], "-ele", *floors, "deformation")
            ops.recorder("EnvelopeElement", "-file", files[1], "-ele", 1, "basicForce")
            ops.recorder(
                "EnvelopeNode", "-file", files[2], "-timeSeries", 1, "-node", *floors, "-dof", 1, "accel"
            )
            failed = analyse("Plain", scheme, duration, step, substeps)
            deformation, shear, acceleration = (np.loadtxt(file, ndmin=2)[2] for file in files)
            rows.append(
                np.concatenate([deformation[:1], shear, acceleration, deformation[1:]])
                * (np.nan if failed else 1)
            )
    return np.array(rows)
