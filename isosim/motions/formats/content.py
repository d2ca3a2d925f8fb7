"""A record file's content, and the pieces of reading that formats share."""

import re
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np

from isosim import files, units
from isosim.arrays import Floats
from isosim.errors import InputError

NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[EeDd][-+]?\d+)?"
_SECOND = r"s(?:ec(?:ond)?)?"
_ACCELERATION = (
    rf"(?:[cmn]?m|in|ft) ?(?:/ ?{_SECOND} ?(?:\^?2|²|\*\*2|/ ?{_SECOND})|[ .·]s(?:\^?-2|⁻²))|gals?|m?g"
)
_UNIT = re.compile(rf"(?<![a-z0-9/%])(?<![\d%] )({_ACCELERATION})(?![a-z0-9/])", re.IGNORECASE)


@dataclass(frozen=True)
class Content:
    path: Path
    raw: bytes

    @cached_property
    def lines(self) -> list[str]:
        return files.decode(self.raw).split("\n")

    def refusal(self, text: str, index: int | None = None) -> InputError:
        """`index` is a place in `lines`."""
        return files.refusal(self.path, text, None if index is None else index + 1)

    def free_values(self, start: int, stop: int | None = None) -> Floats:
        """The numbers on these lines, parted by spaces or by their own signs."""
        text = "\n".join(self.lines[start:stop])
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

    def check_count(self, found: int, stated: int) -> None:
        if found != stated:
            cause = "is cut short" if found < stated else "has been altered"
            raise self.refusal(
                f"the header states {stated} samples, but there are {found}. The file {cause}."
            )


def stated_units(text: str) -> set[float]:
    """The sizes in m/s² of the acceleration units that a heading names. A unit after a number is not one."""
    spelt = (re.sub(r"(?i)/ ?s\w* ?/ ?s\w*", "/s2", unit).lower() for unit in _UNIT.findall(text))
    return {units.unit_size(unit, units.ACCELERATION) for unit in spelt}


def not_acceleration(quantity: str) -> str:
    return f"the file holds {quantity}, not acceleration. Use the acceleration file of the same record."
