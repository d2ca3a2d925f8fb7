"""How often the engine's own step misses its promise, on random systems, against a much finer step.

python benchmarks/step_control.py [--systems 400] [--seed 0]
"""

import argparse
from pathlib import Path

import numpy as np
import pandas as pd

import isosim
from isosim.engine.accuracy import relative_change
from isosim.engine.batch import Workers, sweep
from isosim.engine.model import Peaks
from isosim.scenario.result import study_of

ROOT = Path(__file__).parents[1]
SCALES = np.geomspace(0.1, 1.5, 16)
FLOOR_MASS = 1e5


def random_device(random: np.random.Generator, mass: float, compound: isosim.Compound) -> tuple[object, int]:
    period = random.uniform(1.5, 3.5)
    stiffness = mass * (2 * np.pi / period) ** 2
    kind = random.integers(4)
    if kind == 0:
        viscosity = 2 * random.uniform(0.02, 0.3) * np.sqrt(stiffness * mass)
        return isosim.Linear(stiffness=stiffness, damping_coefficient=viscosity), 1
    if kind == 1:
        strength, reach = mass * random.uniform(0.3, 1), 0.0005 * 40 ** random.random()
        return isosim.Bilinear(strength=strength, post_yield_stiffness=stiffness, yield_displacement=reach), 1
    if kind == 2:
        return isosim.TunedRubber(compound=compound, rubber_thickness=0.2, period=period, strain=1), 1
    pad = isosim.Elastomeric(
        compound=compound,
        shape="rectangle",
        length=0.35,
        width=random.choice([0.35, 0.3]),
        layers=20,
        layer_thickness=0.0055,
        reinforcement=isosim.Reinforcement(type="fibre", thickness=0.0005, modulus=20e9),
        connection="unbonded",
        friction=random.choice([0.2, 0.7]),
    )
    return pad, int(mass / 15e3)


def random_building(random: np.random.Generator) -> isosim.Building:
    count = random.choice([0, 1, 2, 4, 8])
    period = max(count, 1) * 0.03 * 6.7 ** random.random()
    stiffness = FLOOR_MASS * (2 * (2 * count + 1) / period) ** 2 * random.uniform(0.7, 1.2, count)
    return isosim.Building(
        base_mass=FLOOR_MASS * random.uniform(0.3, 1.5),
        storeys=[isosim.Storey(mass=FLOOR_MASS, stiffness=each, height=3) for each in stiffness],
        damping=random.choice([0.01, 0.02, 0.05]),
        damping_model=random.choice(["modal", "stiffness"]),
    )


def errors(scenario: isosim.Scenario) -> pd.DataFrame:
    result = isosim.run(scenario)
    solved = study_of(result).response.isolated
    found, runs = solved.peaks, np.arange(len(SCALES))
    fine = Peaks.blank(len(runs), found.acceleration.shape[1], 1)
    sweep(solved.runs, runs, np.full(len(runs), max(8 * found.substeps.max(), 32)), fine, Workers())
    worst = {
        name: np.maximum(*(relative_change(getattr(found, key), getattr(fine, key)) for key in keys))
        for name, keys in (("sway", ("displacement", "base_shear")), ("floors", ("acceleration", "drift")))
    }
    return pd.DataFrame({**worst, "status": result.runs["status"]})


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--systems", type=int, default=400)
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    random = np.random.default_rng(options.seed)
    libraries = (
        isosim.load(ROOT / "models" / f"{name}.toml") for name in ("vulcanizates", "high-damping-rubbers")
    )
    compounds = [compound for library in libraries for compound in library.compounds.values()]
    pairs = isosim.load(ROOT / "scenarios" / "demonstration-building.toml").motions
    tables = []
    for _ in range(options.systems):
        building, pair = random_building(random), pairs[random.integers(len(pairs))]
        mass = building.base_mass + FLOOR_MASS * len(building.storeys)
        device, count = random_device(random, mass, compounds[random.integers(len(compounds))])
        motion = isosim.Motion(x=pair.x, y=pair.y if random.random() < 0.5 else None, scale=SCALES)
        isolation = isosim.Isolation(device="it", count=count)
        scenario = isosim.Scenario(
            devices={"it": device}, building=building, isolation=isolation, motions=motion
        )
        tables.append(errors(scenario))
    table = pd.concat(tables).assign(missed=lambda each: (each["sway"] > 0.01) | (each["floors"] > 0.02))
    summary = table.groupby("status").agg(
        runs=("missed", "size"), missed=("missed", "sum"), sway=("sway", "max"), floors=("floors", "max")
    )
    print(summary.to_string(float_format="{:.2%}".format))


if __name__ == "__main__":
    main()
