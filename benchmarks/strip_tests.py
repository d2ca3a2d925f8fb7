"""Predicting the cyclic tests of unbonded strips by Kelly and Takhirov 2002, beside two static formulas.

Only the 0° tests of DRB1 to DRB3 are fitted. docs/validation.md gives the method and the columns.

    python benchmarks/strip_tests.py TABLE.csv [--alternatives]
"""

import argparse
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.optimize import least_squares

import isosim

LAYERS, LAYER_THICKNESS, HEIGHT = 33, 0.003, 0.105
RUBBER_THICKNESS = LAYERS * LAYER_THICKNESS
# The report's 30 sheets of 0.27 mm overrun its height. These keep the height and a sheet's stretch.
SHEET_THICKNESS = (HEIGHT - RUBBER_THICKNESS) / (LAYERS - 1)
SHEET = isosim.Reinforcement(
    type="fibre", thickness=SHEET_THICKNESS, modulus=14e9 * 0.27e-3 / SHEET_THICKNESS
)
NOMINAL_MODULUS = 0.69e6
STRAINS = np.array([0.25, 0.5, 1.0, 1.5])  # The span of the tests that are fitted.


@dataclass(frozen=True)
class Method:
    """What is settled before fitting. `keys` are the device's, in place of its defaults."""

    damping: float = 0.05  # Assumed: the report gives none, and slopes cannot tell it from G.
    strain_dependent: bool = True
    measure: str = "sine"
    keys: dict[str, object] = field(default_factory=dict)


ALTERNATIVES = {
    "constant G": Method(strain_dependent=False),
    "damping 2 %": Method(damping=0.02),
    "damping 10 %": Method(damping=0.10),
    "damping 15 %": Method(damping=0.15),
    "no sliding": Method(keys={"friction": 10}),
    "no axial effects": Method(keys={"axial_effects": False}),
    **{model: Method(keys={"rollover": model}) for model in ("model-1", "lower-bound", "upper-bound")},
    **{f"measure: {measure}": Method(measure=measure) for measure in ("triangle", "one speed", "tips")},
}


def read(path: Path) -> pd.DataFrame:
    tests = pd.read_csv(path)
    strains = [np.array(text.split(), dtype=float) / 100 for text in tests["strain_amplitudes_percent"]]
    return tests.assign(
        amplitudes=[strain * RUBBER_THICKNESS for strain in strains],
        peak_strain_percent=[round(100 * strain.max()) for strain in strains],
        measured=tests["least_squares_stiffness_kN_per_m"] * 1e3,
        fitted=tests["specimen"].isin(["DRB1", "DRB2", "DRB3"]) & (tests["angle_deg"] == 0),
    )


def slope(displacement: np.ndarray, force: np.ndarray, measure: str = "sine") -> float:
    """The least-squares line through loops, one a row, sampled evenly in time.

    The other measures weight the same samples as a triangular wave would, at one period or at one speed,
    or keep only the loops' tips.
    """
    travel = np.abs(np.gradient(displacement, axis=1))
    reach = displacement.max(axis=1, keepdims=True)
    weights = {
        "sine": np.ones_like(travel),
        "triangle": travel / reach,
        "one speed": travel,
        "tips": np.isclose(np.abs(displacement), reach, rtol=1e-9) * 1.0,
    }[measure]
    return np.polyfit(displacement.ravel(), force.ravel(), 1, w=np.sqrt(weights.ravel()))[0]


def shear(test, compound: isosim.Compound, method: Method) -> isosim.ShearTest:
    strip = isosim.Elastomeric(
        compound=compound,
        shape="rectangle",
        length=test.length_mm / 1e3,
        width=test.width_mm / 1e3,
        layers=LAYERS,
        layer_thickness=LAYER_THICKNESS,
        reinforcement=SHEET,
        connection="unbonded",
        **method.keys,
    )
    return isosim.cycle(
        isosim.Scenario(devices={"strip": strip}),
        "strip",
        load=test.axial_load_kN * 1e3,
        amplitude=list(test.amplitudes),
        angle=np.radians(test.angle_deg),
    )


def predict(tests: pd.DataFrame, compound: isosim.Compound, method: Method) -> np.ndarray:
    """Every amplitude had three cycles, so one steady loop of each gives them the same weights."""
    stiffness = []
    for test in tests.itertuples():
        sheared = shear(test, compound, method)
        loops = np.array([sheared.loop(row) for row in range(len(test.amplitudes))])
        stiffness.append(slope(loops[:, 0, :-1], loops[:, 1, :-1], method.measure))  # The end is the start.
    return np.array(stiffness)


def calibrate(tests: pd.DataFrame, method: Method) -> isosim.Compound:
    """G as a power of strain: two series of amplitudes can settle two numbers, and no more."""
    tests = tests[tests["fitted"]]

    def compound(unknowns: np.ndarray) -> isosim.Compound:
        power = unknowns[1] if method.strain_dependent else 0
        moduli = NOMINAL_MODULUS * np.exp(unknowns[0]) * STRAINS**power
        return isosim.Compound(strain=list(STRAINS), shear_modulus=list(moduli), damping=method.damping)

    def misfit(unknowns: np.ndarray) -> np.ndarray:
        return np.log(predict(tests, compound(unknowns), method) / tests["measured"].to_numpy())

    def gradient(unknowns: np.ndarray) -> np.ndarray:
        """Over wide steps, since the hysteresis is fitted afresh to each compound and is not smooth."""
        steps = 0.01 * np.eye(len(unknowns))
        return np.transpose([misfit(unknowns + step) - misfit(unknowns - step) for step in steps]) / 0.02

    start = [0.3, -0.1] if method.strain_dependent else [0.3]
    return compound(least_squares(misfit, start, gradient, xtol=3e-3, ftol=1e-4).x)


def errors(tests: pd.DataFrame, method: Method) -> tuple[isosim.Compound, pd.Series]:
    """The calibrated compound, and each test's predicted stiffness over its measured one, less 1."""
    compound = calibrate(tests, method)
    return compound, predict(tests, compound, method) / tests["measured"] - 1


def static_model_2(test) -> float:
    """Stiffness over G, rolling along the test's line (Toopchi-Nezhad 2014, eqs. 21 and 22)."""
    displacement = np.outer(test.amplitudes, np.sin(np.linspace(0, 2 * np.pi, 1000, endpoint=False)))
    tangent = np.linspace(0, 4, 1000)
    arc = 25 / 64 * HEIGHT * (tangent * np.hypot(1, tangent) + np.arcsinh(tangent))
    lost = np.interp(np.abs(displacement), arc, 25 / 32 * HEIGHT * tangent)
    angle = np.radians(test.angle_deg)
    area = (test.length_mm / 1e3 - lost * np.cos(angle)) * (test.width_mm / 1e3 - lost * np.sin(angle))
    return slope(displacement, area * displacement / RUBBER_THICKNESS)


def static_errors(tests: pd.DataFrame) -> pd.DataFrame:
    """Each formula has the mean of the constant moduli that the fitted tests ask of it."""
    formulas = {
        "static Model 2": [static_model_2(test) for test in tests.itertuples()],
        "GA/t_r": tests["length_mm"] * tests["width_mm"] / 1e6 / RUBBER_THICKNESS,
    }
    moduli = pd.DataFrame(formulas, index=tests.index).rdiv(tests["measured"], axis=0)
    return moduli[tests["fitted"]].mean() / moduli - 1


def summary(error: pd.Series) -> str:
    return f"{error.abs().mean():8.1%}{error[error.abs().idxmax()]:+8.1%}{error.mean():+8.1%}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("table", type=Path)
    parser.add_argument("--alternatives", action="store_true", help="calibrate and predict in other ways too")
    options = parser.parse_args()
    tests = read(options.table)
    compound, error = errors(tests, Method())
    models = pd.concat([error.rename("isosim"), static_errors(tests)], axis=1)
    held_out = tests[~tests["fitted"]]

    for strain, modulus in zip(compound.strain, compound.shear_modulus, strict=True):
        print(f"G at {strain:4.0%}: {modulus / 1e6:.3f} MPa, damping {compound.damping[0]:.0%} (assumed)")
    groups = {"fitted": tests[tests["fitted"]], "held out": held_out}
    for column in ("angle_deg", "specimen", "peak_strain_percent", "pressure_MPa"):
        groups |= {f"  {column} {value}": group for value, group in held_out.groupby(column)}
    heading = f"{'mean':>8}{'worst':>8}{'signed':>8}"
    print("\n" + " " * 31 + "".join(f"{name:>24}" for name in models))
    print(f"{'tests':>31}" + heading * len(models.columns))
    for name, group in groups.items():
        print(f"{name:26}{len(group):5}" + "".join(summary(models[each][group.index]) for each in models))

    print("\nFlags at each test's largest amplitude")
    for test in tests.itertuples():
        if flags := shear(test, compound, Method()).to_dict()["loops"][-1]["flags"]:
            conditions = f"{test.angle_deg}°, {test.pressure_MPa} MPa, {test.peak_strain_percent} %"
            print(f"{test.specimen} at {conditions}: {', '.join(flags)}")

    if options.alternatives:
        print(f"\n{'G at 100 %':>30}{'fitted':>8}{heading}")
        for name, method in ALTERNATIVES.items():
            compound, error = errors(tests, method)
            modulus = np.interp(1, compound.strain, compound.shear_modulus) / 1e6
            fitted = error[tests["fitted"]].abs().mean()
            print(f"{name:20}{modulus:6.3f} MPa{fitted:8.1%}{summary(error[held_out.index])}")


if __name__ == "__main__":
    main()
