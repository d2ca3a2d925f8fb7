"""Response spectra: pseudo-acceleration, ω² times the peak displacement, in m/s²."""

import numpy as np

from isosim.arrays import Floats
from isosim.engine.oscillators import peak_displacements, turned_peaks
from isosim.motions.record import Record

DAMPING = 0.05
_DIRECTIONS = 180


def signed_peaks(
    acceleration: Floats, time_step: float, periods: Floats, damping: float
) -> tuple[Floats, Floats]:
    """Each oscillator's peak pseudo-acceleration with the sign of its displacement, and its time in s."""
    out = np.zeros((len(periods), 2))
    peak_displacements(_writable(acceleration), float(time_step), _writable(periods), float(damping), out)
    return out[:, 0] * (2 * np.pi / periods) ** 2, out[:, 1]


def spectrum(record: Record, periods: Floats, damping: float = DAMPING) -> Floats:
    return np.abs(signed_peaks(record.acceleration, record.time_step, periods, damping)[0])


def rotated_spectra(
    ground: Floats, time_step: float, periods: Floats, damping: float
) -> tuple[Floats, Floats]:
    """RotD50 and RotD100 of a pair (samples by x and y): the median and the greatest over all directions."""
    out = np.zeros((len(periods), _DIRECTIONS))
    x, y = map(_writable, ground.T)
    turned_peaks(x, y, float(time_step), _writable(periods), float(damping), out)
    out *= (2 * np.pi / periods[:, None]) ** 2
    return np.median(out, axis=1), out.max(axis=1)


def _writable(values: Floats) -> Floats:
    """One kind of array, so that a kernel is compiled once."""
    return np.array(values, dtype=float)
