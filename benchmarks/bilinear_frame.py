"""A four-storey frame on bilinear bearings: isosim beside OpenSeesPy, on one core, at equal accuracy.

Both programs must keep displacement and shear within 1 % of converged, and acceleration and drift
within 2 %, on every run that is checked. isosim finds its step inside the timed call. OpenSeesPy is
given, free of charge, the fastest of several schemes at the longest step that is accurate enough.

    python benchmarks/bilinear_frame.py [--runs 1024] [--checked 32]
"""

import argparse
import os
import platform
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
import peer

import isosim

RECORD = Path(__file__).parents[1] / "records" / "pacoima-dam-164.AT2"
FRAME = peer.Frame(
    masses=[150e3, 150e3, 150e3, 150e3, 120e3],
    stiffness=[120e6, 110e6, 90e6, 60e6],
    damping=0.02,
    strength=16 * 25e3,
    post_yield_stiffness=16 * 0.28e6,
    yield_displacement=0.01,
)
ALLOWED = np.array([0.01] * 2 + [0.02] * 9)


def run_isosim(ground: np.ndarray, step: float, scales: np.ndarray, workers: int = 1) -> isosim.Result:
    """From the description to the table of results, fixed-base twin included."""
    storeys = zip(FRAME.masses[1:], FRAME.stiffness, strict=True)
    bearing = isosim.Bilinear(strength="25 kN", post_yield_stiffness="0.28 kN/mm", yield_displacement="10 mm")
    scenario = isosim.Scenario(
        devices={"bearing": bearing},
        building=isosim.Building(
            base_mass=FRAME.masses[0],
            storeys=[
                isosim.Storey(mass=mass, stiffness=stiffness, height=3.2) for mass, stiffness in storeys
            ],
            damping=FRAME.damping,
            damping_model="stiffness",
        ),
        isolation=[isosim.Isolation(device="bearing", count=16)],
        motions=[isosim.Motion(x=ground, units="m/s2", time_step=step, scale=scales)],
    )
    result = isosim.run(scenario, workers=workers)
    assert (result.runs["status"] == "ok").all()
    return result


def seconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def errors(found: np.ndarray, converged: np.ndarray) -> tuple[bool, str]:
    error = np.abs(found / converged - 1).max(axis=0)
    return bool((error <= ALLOWED).all()), f"{error[:2].max():6.2%} {error[2:].max():6.2%}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument(
        "--runs", type=int, default=1024, help="runs in the batch, at scales from 0.35 to 1.05"
    )
    parser.add_argument("--checked", type=int, default=32, help="how many of them are checked for accuracy")
    options = parser.parse_args()
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})

    ground = np.array(RECORD.read_text().split("\n", 4)[4].split(), dtype=float) * 9.80665
    step, scales = 0.01, np.linspace(0.35, 1.05, options.runs)
    checked = np.linspace(0, options.runs - 1, options.checked).round().astype(int)
    result = run_isosim(ground, step, scales)
    keys = ["peak_displacement_m", "peak_base_shear_n", "peak_floor_acceleration_m_s2", "peak_storey_drift_m"]
    ours = np.array([np.hstack(row) for row in result.runs[keys].to_numpy()[checked]])
    run_peer = partial(peer.peaks, FRAME, ground.tolist(), step, duration=result.history(0).time_s[-1])
    converged = run_peer(scales[checked].tolist(), scheme="Newmark, Newton", substeps=16)

    print(f"{platform.machine()}, Python {platform.python_version()}; worst errors on {options.checked} runs")
    print(f"{'':42}{'sway':>6} {'floors':>6} {'per run':>10}")
    accurate = {}
    for scheme in peer.SCHEMES:
        for substeps in range(1, 9):
            start = time.perf_counter()
            found = run_peer(scales[checked].tolist(), scheme=scheme, substeps=substeps)
            each = (time.perf_counter() - start) / len(checked)
            enough, shown = errors(found, converged)
            print(
                f"{f'OpenSeesPy {scheme}, step/{substeps}':42}{shown} {each * 1e3:7.1f} ms",
                "" if enough else "too coarse",
            )
            if enough:
                accurate[scheme, substeps] = each
                break

    scheme, substeps = min(accurate, key=accurate.get)
    theirs = seconds(lambda: run_peer(scales.tolist(), scheme=scheme, substeps=substeps)) / options.runs
    mine = np.median([seconds(lambda: run_isosim(ground, step, scales)) for _ in range(15)]) / options.runs
    enough, shown = errors(ours, converged)
    print(f"\nThe whole batch of {options.runs} runs, on one core:")
    print(f"{f'OpenSeesPy {scheme}, step/{substeps}':56}{theirs * 1e3:7.1f} ms")
    print(
        f"{'isosim (median of 15)':42}{shown} {mine * 1e3:7.3f} ms", "" if enough else "NOT ACCURATE ENOUGH"
    )
    print(f"isosim is {theirs / mine:.0f} times faster")


if __name__ == "__main__":
    main()
