"""The method of the benchmarks beside OpenSeesPy: one core, equal accuracy, and the peer at its fastest."""

import argparse
import math
import os
import platform
import time
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

import numpy as np
import peer

import isosim

FRAME = peer.Frame(
    masses=[150e3, 150e3, 150e3, 150e3, 120e3],
    stiffness=[120e6, 110e6, 90e6, 60e6],
    damping=0.02,
    strength=16 * 25e3,
    post_yield_stiffness=16 * 0.28e6,
    yield_displacement=0.01,
)
STEP = 0.01  # Of the records.
SWAY_ALLOWED, FLOORS_ALLOWED = 0.01, 0.02
FLOOR_KEYS = ["peak_floor_acceleration_m_s2", "peak_storey_drift_m"]
ROUNDS = 8


def record(name: str) -> np.ndarray:
    """In m/s²."""
    text = (Path(__file__).parents[1] / "records" / f"{name}.AT2").read_text()
    return np.array(text.split("\n", 4)[4].split(), dtype=float) * 9.80665


def run_frame(isolation: dict, motion: dict, **plan: object) -> isosim.Result:
    """`FRAME` in isosim, from the description to the table of results, fixed-base twin included."""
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
            **plan,
        ),
        isolation=[isosim.Isolation(device="bearing", **isolation)],
        motions=[isosim.Motion(units="m/s2", time_step=STEP, **motion)],
    )
    result = isosim.run(scenario, workers=1)
    assert (result.runs["status"] == "ok").all()
    return result


def read_options(description: str, checked: int, timed: int | None = None) -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=description.splitlines()[0])
    parser.add_argument("--runs", type=int, default=1024, help="runs in the batch")
    parser.add_argument("--checked", type=int, default=checked, help="how many are checked for accuracy")
    parser.add_argument("--timed", type=int, default=timed, help="how many OpenSeesPy is timed on")
    return parser.parse_args()


def compare(
    run_isosim: Callable[[np.ndarray], isosim.Result],
    peer_peaks: Callable[..., np.ndarray],
    scales: np.ndarray,
    options: argparse.Namespace,
    sway_keys: list[str],
    reference: tuple[str, int],
    substeps: Sequence[float],
) -> None:
    """Print both programs' errors and times, and the ratio.

    `peer_peaks` gives the columns of `sway_keys`, then those of `FLOOR_KEYS`. `reference` is the scheme
    and substeps that count as converged, and `substeps` are those that the peer may use, fewest first.
    """
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})
    checked, timed = (_spread(count, len(scales)) for count in (options.checked, options.timed))
    result = run_isosim(scales)
    ours = np.array([np.hstack(row) for row in result.runs[sway_keys + FLOOR_KEYS].to_numpy()[checked]])
    duration = result.history(0).time_s[-1]

    def run_peer(runs: np.ndarray, scheme: str, substeps: float) -> np.ndarray:
        return peer_peaks(scales[runs].tolist(), duration, scheme, substeps)

    errors = partial(_errors, run_peer(checked, *reference), len(sway_keys))
    print(f"{platform.machine()}, Python {platform.python_version()}; worst errors on {len(checked)} runs")
    print(f"{'':48}{'sway':>6} {'floors':>6} {'per run':>10}")
    choice = _fastest(partial(run_peer, checked), errors, substeps)

    # The programs take turns, so that a change in the machine's speed falls on both.
    theirs = mine = 0.0
    for runs in np.array_split(timed, ROUNDS):
        theirs += _seconds(run_peer, runs, *choice) / len(timed)
        mine += _seconds(run_isosim, scales) / len(scales) / ROUNDS
    enough, shown = errors(ours)
    print(f"\nProcessor time on one core. OpenSeesPy is timed on {len(timed)} of the {len(scales)} runs:")
    print(f"{_label(*choice):62}{theirs * 1e3:7.1f} ms")
    label = f"isosim (the whole batch, mean of {ROUNDS})"
    print(f"{label:48}{shown} {mine * 1e3:7.3f} ms", "" if enough else "NOT ACCURATE ENOUGH")
    print(f"isosim is {theirs / mine:.0f} times faster")


def _fastest(run_peer: Callable, errors: Callable, substeps: Sequence[float]) -> tuple[str, float]:
    """Each scheme's step is shortened until it is accurate enough, or slower than another that is."""
    accurate: dict[tuple[str, float], float] = {}
    for scheme in reversed(peer.SCHEMES):
        for count in substeps:
            start = time.process_time()
            found = run_peer(scheme, count)
            each = (time.process_time() - start) / len(found)
            enough, shown = errors(found)
            print(f"{_label(scheme, count):48}{shown} {each * 1e3:7.1f} ms", "" if enough else "too coarse")
            if enough:
                accurate[scheme, count] = each
            if each >= min(accurate.values(), default=math.inf):
                break
    return min(accurate, key=accurate.get)


def _errors(converged: np.ndarray, sways: int, found: np.ndarray) -> tuple[bool, str]:
    error = np.abs(found / converged - 1)
    sway, floors = error[:, :sways].max(), error[:, sways:].max()
    return bool(sway <= SWAY_ALLOWED and floors <= FLOORS_ALLOWED), f"{sway:6.2%} {floors:6.2%}"


def _spread(count: int | None, runs: int) -> np.ndarray:
    return np.linspace(0, runs - 1, min(count or runs, runs)).round().astype(int)


def _label(scheme: str, substeps: float) -> str:
    return f"OpenSeesPy {scheme}, {STEP / substeps * 1e3:.3g} ms"


def _seconds(work: Callable, *arguments: object) -> float:
    start = time.process_time()
    work(*arguments)
    return time.process_time() - start
