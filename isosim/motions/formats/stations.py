"""A channel's sensitivity and direction, from StationXML."""

import io
import os
import warnings
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import Any

from isosim import files
from isosim.errors import InputError
from isosim.motions.formats.content import other_quantity, stated_unit
from isosim.motions.formats.directions import Direction

_MOST_BYTES = 100 * files.MEGABYTE
_LEVEL = 5.0  # Degrees of dip within which a sensor counts as horizontal, or as vertical.


@dataclass(frozen=True)
class Stations:
    """`named` is an obspy Inventory or the path of a file. Without it, `folder` is searched."""

    named: Any = None
    folder: Path | None = None

    def entry(self, trace: Any) -> Any:
        """The description of the trace's channel on its date, or None."""
        stats = trace.stats
        found = [
            channel
            for inventory in self._inventories(stats.station)
            for network in inventory
            for station in network
            for channel in station
            if f"{network.code}.{station.code}.{channel.location_code}.{channel.code}" == trace.id
            and channel.is_active(time=stats.starttime)
        ]
        described = [each for each in found if _sensitivity(each.response)]
        if (
            len(
                {(each.value, each.input_units) for each in (_sensitivity(one.response) for one in described)}
            )
            > 1
        ):
            raise InputError(f"the StationXML gives {trace.id} two sensitivities on one date. Keep only one.")
        return next(iter(described or found), None)

    def _inventories(self, station: str) -> Iterator[Any]:
        if isinstance(self.named, str | os.PathLike):
            yield _parsed(Path(self.named), files.read_bytes(Path(self.named), _MOST_BYTES))
        elif hasattr(self.named, "networks"):
            yield self.named
        elif self.named is not None:
            raise InputError("the inventory must be an obspy Inventory or the path of a StationXML file.")
        elif self.folder is not None:
            for path in sorted(self.folder.glob("[!.]*.[xX][mM][lL]")):
                raw = files.read_bytes(path, _MOST_BYTES) if path.is_file() else b""
                if b"FDSNStationXML" in raw[:2000] and station.encode() in raw:
                    yield _parsed(path, raw)


@lru_cache(maxsize=2)  # The components of a recording ask for the same file in turn.
def _parsed(path: Path, raw: bytes) -> Any:
    import obspy

    try:
        with warnings.catch_warnings(action="ignore"):
            return obspy.read_inventory(io.BytesIO(raw), format="STATIONXML")
    except Exception:  # The parser raises errors of many kinds, bare ones among them.
        raise files.refusal(path, "this is not StationXML, or it is damaged. Fetch it again.") from None


def _sensitivity(response: Any) -> Any:
    sensitivity = getattr(response, "instrument_sensitivity", None)
    return sensitivity if sensitivity is not None and sensitivity.value else None


def count_size(response: Any) -> float | None:
    """One count in m/s². An accelerometer's response is flat, so its overall sensitivity is enough."""
    if (sensitivity := _sensitivity(response)) is None:
        return None
    unit = str(sensitivity.input_units)
    if (size := stated_unit(unit)) is None:
        quantities = {"m/s": "velocity", "m": "displacement"}
        raise other_quantity(quantities.get(unit.lower().lstrip("cnu"), f'a signal in "{unit}"'))
    return size / float(sensitivity.value)


def pointing(dip: float | None, azimuth: float | None) -> Direction:
    if dip is not None and abs(abs(dip) - 90) <= _LEVEL:
        return Direction(True)
    if dip is not None and abs(dip) <= _LEVEL:
        return Direction(False, float(azimuth) % 360 if azimuth is not None and abs(azimuth) <= 360 else None)
    return Direction()
