"""Steady cycles of a spring that yields: peak force in N and loop area in J, at an amplitude in m."""

import numpy as np

from isosim.arrays import Floats


def sharp_loop(amplitude: Floats, strength: float, reach: float) -> tuple[Floats, Floats]:
    """It yields at `strength` in N, `reach` m from rest. The loop is a parallelogram."""
    return strength * np.minimum(amplitude / reach, 1), 4 * strength * np.maximum(amplitude - reach, 0)


def smooth_loop(amplitude: Floats, strength: float, reach: float) -> tuple[Floats, Floats]:
    """Wen's (1976) model with n = 2 and β = γ = ½: it unloads straight, and loads as a tanh.

    So half a cycle has 2d/Y = tanh w + w, and ends at tanh w of the strength.
    """
    travel = 2 * amplitude / reach
    w = np.maximum(travel / 2, travel - 1)
    for _ in range(6):
        w = w - (np.tanh(w) + w - travel) / (2 - np.tanh(w) ** 2)
    log_cosh = np.logaddexp(w, -w) - np.log(2)
    work = np.where(w < 0.01, w**4 / 4, log_cosh - np.tanh(w) ** 2 / 2)
    return strength * np.tanh(w), 2 * strength * reach * work
