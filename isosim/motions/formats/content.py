"""A record file's content, and the pieces of reading that formats share."""

import re
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np

from isosim import files, units
from isosim.arrays import Floats, Integers
from isosim.errors import InputError
from isosim.grids import read_grid
from isosim.motions.record import MOST_SAMPLES

MOST_BYTES = 500 * files.MEGABYTE
NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[EeDd][-+]?\d+)?"
CUT_SHORT = "The file is cut short: fetch it again."
ALTERED = "The file is damaged or has been altered: fetch it again."
_PRINTED = r"(?=\.?\d)(\d*)((?:\.\d*)?(?:[EeDd][-+]?\d*)?)"  # A number's whole part, and the rest.
_SECOND = r"s(?:ec(?:ond)?)?"
_ACCELERATION = (
    rf"(?:[cmn]?m|in|ft) ?(?:/ ?{_SECOND} ?(?:\^?2|²|\*\*2|/ ?{_SECOND})|[ .·]s(?:\^?-2|⁻²))|gals?|m?g"
)
_UNIT = re.compile(rf"(?<![a-z0-9/%])(?<![\d%] )({_ACCELERATION})(?![a-z0-9/])", re.IGNORECASE | re.ASCII)
_LENGTHS = {"m": 1.0, "cm": 0.01, "mm": 0.001, "nm": 1e-9, "in": 0.0254, "ft": 0.3048}
GAL = 0.01
_SIZES = {**_LENGTHS, "gal": GAL, "gals": GAL, "g": units.GRAVITY, "mg": units.GRAVITY / 1000}


class OtherQuantity(InputError):
    """A sound file that holds something other than acceleration."""


@dataclass(frozen=True)
class Content:
    """`unit` and `inventory` are what the user gave, for the formats that need to know."""

    path: Path
    raw: bytes
    unit: float | None = None
    inventory: Path | None = None

    @cached_property
    def head(self) -> str:
        """Enough of the text to tell its format."""
        return files.decode(self.raw[:8000]).replace("\xa0", " ")

    @cached_property
    def text(self) -> str:
        text = files.decode(self.raw)
        if text.count("\n") - text.count("\n\n") > MOST_SAMPLES + 1000:
            raise self.refusal(f"the file has more than {MOST_SAMPLES} rows. Cut it to the earthquake.")
        return text

    @cached_property
    def lines(self) -> list[str]:
        return self.text.replace("\xa0", " ").split("\n")

    def opens_with(self, pattern: str) -> bool:
        """Whether one of the first lines starts so."""
        return bool(re.search(rf'^[ \t"]*(?:{pattern})', self.head, re.IGNORECASE | re.MULTILINE))

    def refusal(self, text: str, index: int | None = None) -> InputError:
        """`index` is a place in `lines`."""
        return files.refusal(self.path, text, None if index is None else index + 1)

    def free_values(self, start: int) -> Floats:
        """The numbers from this line on, parted by spaces or by their own signs."""
        self.check_ending()
        text = "\n".join(self.lines[start:])
        try:
            return np.array(text.split(), dtype=float)
        except ValueError:
            text = re.sub(r"(?<=[\d.])(?=[-+])", " ", text.replace("−", "-").replace(",", "."))
        values = []
        for index, line in enumerate(re.sub(r"(?<=[\d.])[Dd](?=[-+\d])", "e", text).split("\n"), start):
            for word in line.split():
                try:
                    values.append(float(word))
                except ValueError:
                    raise self.refusal(
                        f'"{word[:30]}" is not a number. The file is damaged or cut short.', index
                    ) from None
        return np.array(values)

    def table(self, start: int, width: int) -> tuple[Floats, Integers]:
        """The rows from this line on, and their line numbers."""
        if not any(line.strip() for line in self.lines[start:]):
            raise self.refusal("there are no samples after the header. The file is cut short.")
        self.check_ending()
        grid = read_grid(self.path, "\n" * start + "\n".join(self.lines[start:]))
        if len(grid.remainder) or grid.values.shape[1] != width:
            index = int(grid.lines[-1 if len(grid.remainder) else 0]) - 1
            raise self.refusal(f"expected rows of {width} numbers. The file is damaged or cut short.", index)
        self.check_finite(grid.values, grid.lines)
        return grid.values, grid.lines

    def check_finite(self, rows: Floats, lines: Integers) -> None:
        if not (finite := (np.abs(rows) < 1e30).all(axis=1)).all():
            index = int(lines[np.argmin(finite)]) - 1
            raise self.refusal("a value is not a finite number. Mend or cut it.", index)

    def check_ending(self) -> None:
        """A last number that has lost its exponent would read as a spike."""
        rows = [re.findall(_PRINTED, line) for line in self.text[-1000:].split("\n")]
        if not rows[-1] or not self.text.endswith(ending := "".join(rows[-1][-1])) or not ending.strip("0."):
            return
        # It should look like the numbers before it, or like those above it.
        for numbers in ([number for row in rows for number in row], [row[-1] for row in rows if row]):
            *before, last = (re.sub(r"[-+\d]", "0", tail) for _, tail in numbers[-7:])
            alike = len(before) == 6 and len(set(before)) == 1 and before[0].strip("0.")
            if alike and before[0] != last and before[0].startswith(last):
                raise self.refusal(f"the last number is incomplete. {CUT_SHORT}", self.text.count("\n"))

    def check_count(self, found: int, stated: int) -> None:
        if found != stated:
            cause = CUT_SHORT if found < stated else ALTERED
            raise self.refusal(f"the header states {stated} samples, but there are {found}. {cause}")

    def check_peak(self, values: Floats, stated: float | None, rounding: float) -> tuple[str, ...]:
        """A warning if the header's peak is a little off, as when it was taken before a last correction."""
        if not stated or not len(values) or not np.isfinite(found := np.abs(values).max()):
            return ()
        excess = (abs(found - abs(stated)) - rounding) / abs(stated)
        text = f"the header states a peak of {abs(stated):.5g}, but the samples reach {found:.5g}"
        if not excess <= 0.1:
            raise self.refusal(f"{text}. {ALTERED}")
        return (text,) if excess > 0.01 else ()


def stated_units(text: str) -> set[float]:
    """The sizes in m/s² of the acceleration units that a heading names. A unit after a number is not one."""
    return {_SIZES[re.split("[ ./·]", unit.casefold())[0]] for unit in _UNIT.findall(text)}


def stated_unit(text: str) -> float | None:
    sizes = stated_units(text)
    return sizes.pop() if len(sizes) == 1 else None


def without_units(text: str) -> str:
    return _UNIT.sub(" ", text)


def other_quantity(quantity: str, wanted: str = "acceleration") -> OtherQuantity:
    return OtherQuantity(f"it holds {quantity}, not {wanted}. Use the acceleration of the same record.")
