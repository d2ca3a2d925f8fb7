"""One component of ground acceleration."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from isosim import units
from isosim.arrays import Floats, frozen
from isosim.errors import InputError

MOST_SAMPLES = 10_000_000
_STEPS = (1e-5, 0.5)
_USUAL_PEAKS = (0.001, 2.5)  # In g.


@dataclass(frozen=True, eq=False)
class Record:
    """Acceleration in m/s², linear between samples, with the first at time zero."""

    name: str
    acceleration: Floats
    time_step: float
    warnings: tuple[str, ...] = ()

    @cached_property
    def pga(self) -> float:
        return float(np.abs(self.acceleration).max())


@dataclass(frozen=True)
class Channel:
    """What a reader found. `unit` is its size in m/s²; what the file does not state is None."""

    name: str
    values: ArrayLike
    unit: float | None = None
    time_step: float | None = None
    warnings: tuple[str, ...] = ()


def complete(channel: Channel, unit: float | None, time_step: float | None) -> Record:
    """A checked record. The user's unit and step serve only where the file states none."""
    values = frozen(channel.values)
    size, step = channel.unit or unit, channel.time_step or time_step
    missing = [
        *(
            ['the unit of acceleration is not stated. Give units, like "g" or "cm/s2".']
            if size is None
            else []
        ),
        *(['the time step is not stated. Give time_step, like "0.01 s".'] if step is None else []),
    ]
    if size is None or step is None:
        raise InputError(*missing)
    if values.ndim != 1 or not 2 <= len(values) <= MOST_SAMPLES:
        shape = " by ".join(map(str, values.shape))
        raise InputError(f"a record is one series of 2 to {MOST_SAMPLES} samples; this has {shape}.")
    if not (finite := np.abs(values) < 1e30).all():
        raise InputError(f"sample {np.argmin(finite) + 1} is not a finite number. Mend or cut it.")
    if not _STEPS[0] <= step <= _STEPS[1]:
        raise InputError(
            f"a time step of {step:g} s is outside {_STEPS[0]:g} to {_STEPS[1]:g} s. Check its unit."
        )

    warnings = list(channel.warnings)
    for what, stated, given in (("unit", size, unit), ("time step", step, time_step)):
        if given and abs(given / stated - 1) > 1e-3:
            warnings.append(f"the file states another {what} than the one given; the file's is used")
    peak = np.abs(values).max() * size / units.GRAVITY
    if peak and not _USUAL_PEAKS[0] <= peak <= _USUAL_PEAKS[1]:
        warnings.append(f"its peak of {units.figures(peak)} g is unusual for an earthquake; check the unit")
    return Record(channel.name, frozen(values * size), step, tuple(warnings))
