"""From obspy's traces to channels. obspy keeps no unit, so each source of one is looked for here."""

import io
import re
import sys
import warnings
from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from isosim.arrays import Floats
from isosim.errors import InputError
from isosim.motions.formats.content import GAL, OtherQuantity, other_quantity
from isosim.motions.formats.directions import Direction, direction
from isosim.motions.formats.stations import Stations, count_size, pointing
from isosim.motions.record import Channel

_SAC_QUANTITIES, _SAC_ACCELERATION = {6: "displacement", 7: "velocity", 50: "volts"}, 8
# obspy only warns where it has dropped or misread samples.
_LOSS = re.compile(r"integrity|skip|end of file|last record|not be read|corrupt", re.IGNORECASE)


def parsed(raw: bytes, kind: str, **options: bool) -> list[Any]:
    """obspy gets bytes and never a name, which it might take for a pattern or an address."""
    import obspy

    faults: list[str] = []
    # A complaint that obspy cannot decode, inside a call from C, would be printed as a traceback and lost.
    hook, sys.unraisablehook = sys.unraisablehook, lambda _: faults.append("a block's header is garbled")
    try:
        with warnings.catch_warnings(record=True, action="always") as caught:
            stream = obspy.read(io.BytesIO(raw), format=kind, check_compression=False, **options)
        faults += [str(each.message) for each in caught if _LOSS.search(str(each.message))]
    except Exception as error:  # Its readers raise errors of many kinds, bare ones among them.
        faults.append(str(error))
    finally:
        sys.unraisablehook = hook
    if faults:
        cause = " ".join(faults[0].split())[:160].rstrip(".")
        raise InputError(f"the file is damaged or cut short ({cause}). Fetch it again.")
    return list(stream)


def channels(traces: Sequence[Any], unit: float | None, stations: Stations) -> list[Channel]:
    """One for each channel of acceleration. `unit` is the user's."""
    by_channel: dict[tuple[str, int], list[Any]] = {}
    for place, trace in enumerate(traces):
        # Traces without codes are separate series, not pieces of one.
        by_channel.setdefault((trace.id, 0 if trace.stats.channel else place), []).append(trace)
    found, others = [], []
    for pieces in by_channel.values():
        try:
            found.append(_channel(sorted(pieces, key=lambda piece: piece.stats.starttime), unit, stations))
        except OtherQuantity as error:
            others.append(error)
    if not found:
        raise others[0] if others else InputError("the stream holds no trace.")
    return found


def _channel(pieces: list[Any], given: float | None, stations: Stations) -> Channel:
    trace, stats = pieces[0], pieces[0].stats
    _check_quantity(stats)
    if not abs(stats.starttime.timestamp) < 1e11:
        raise InputError(f"the start of {trace.id} is not a date. Its header is damaged: fetch it again.")
    along, name = direction(stats.channel), trace.id if stats.station else stats.channel or "trace"
    notes: tuple[str, ...] = ()
    if "knet" in stats:
        values = _samples(pieces)
        size, unit = _knet_size(stats, values), GAL
        depth = "borehole" if stats.channel.endswith("1") else "surface"
        name, recording = stats.channel, f"{stats.station} {_day(stats.knet.evot, 19)} {depth}"
        notes = ("it is from the borehole sensor, not the surface",) if depth == "borehole" else ()
    else:
        entry = stations.entry(trace)
        response = entry.response if entry is not None else stats.get("response")
        size, unit = None if _is_corrected(stats) else count_size(response), 1.0
        values = _samples(pieces)
        size, notes = _checked_size(trace, values, size, given, stations)
        along = next((each for each in _directions(stats, entry) if each.vertical is not None), along)
        recording = f"{trace.id[:-1]} {_day(stats.starttime, 10)}" if stats.station and stats.channel else ""
    values = (values - values.mean()) * (size / unit if size else 1)
    step, start = float(f"{stats.delta:.7g}"), float(stats.starttime.timestamp)
    return Channel(name, values, size and unit, step, notes, *along, recording, ("mean removed",), start)


def _day(time: Any, length: int) -> str:
    return str(np.datetime64(round(time.timestamp), "s"))[:length]


def _history(stats: Any) -> str:
    return " ".join(map(str, stats.get("processing", ())))


def _is_corrected(stats: Any) -> bool:
    """Whether the sensor's response has been taken out already."""
    return bool(re.search(r"remove_response|remove_sensitivity|simulate", _history(stats)))


def _check_quantity(stats: Any) -> None:
    if quantity := _SAC_QUANTITIES.get(stats.get("sac", {}).get("idep")):
        raise other_quantity(quantity)
    history = _history(stats)
    output = re.search(r"output='(VEL|DISP)'", history, re.IGNORECASE)
    order = {"VEL": 1, "DISP": 2}[output[1].upper()] if output else 0
    order += history.count("integrate(") - history.count("differentiate(")
    if order > 0:
        raise other_quantity("velocity" if order == 1 else "displacement")


def _samples(pieces: list[Any]) -> Floats:
    name = pieces[0].id.strip(".") or "the trace"
    for before, after in pairwise(piece.stats for piece in pieces):
        missing = after.starttime - before.endtime - before.delta
        if abs(missing) > before.delta / 2 or after.delta != before.delta:
            fault = "a gap" if missing > 0 else "an overlap"
            raise InputError(f"{name} has {fault} of {abs(missing):g} s. Fetch it again, or cut it there.")
    if any(np.ma.is_masked(piece.data) for piece in pieces):
        raise InputError(f"{name} has a gap, where its samples are masked. Fill it or cut the record.")
    if any(piece.data.dtype.kind not in "iuf" for piece in pieces):
        raise other_quantity("text")
    values = np.concatenate([np.asarray(piece.data, dtype=float) for piece in pieces])
    if len(values) < 2:
        raise InputError(f"{name} has too few samples for a record.")
    if not (finite := np.isfinite(values)).all():
        raise InputError(f"sample {np.argmin(finite) + 1} of {name} is not a finite number. Mend or cut it.")
    return values


def _are_counts(values: Floats) -> bool:
    return bool((values == np.rint(values)).all())


def _knet_size(stats: Any, values: Floats) -> float | None:
    """`calib` stays in the header after it has been applied, so the stated peak must tell whether it was."""
    peak = np.abs(values - values.mean()).max() / (stats.knet.accmax * GAL)
    if _are_counts(values) or 0.1 < peak * stats.calib < 2:
        return float(stats.calib)
    return 1.0 if abs(peak - 1) < 0.02 else None


def _checked_size(
    trace: Any, values: Floats, size: float | None, given: float | None, stations: Stations
) -> tuple[float | None, tuple[str, ...]]:
    """The size of a count if the samples are counts, and any doubts. Otherwise the user's unit must serve."""
    stats, counts, named = trace.stats, _are_counts(values), stations.named is not None
    if size and counts:
        return size, ()
    if size:
        # Fractions may be filtered counts, or may have been converted by another program.
        if given is None and (named or "response" in stats):
            return size, ()
        if given is None or named:
            raise InputError(
                f"the unit of acceleration is not stated, and the samples of {trace.id} are not whole, "
                "so they may not be counts. Give either units or, if they are counts, the inventory."
            )
    if counts and values.any() and (given is None or named) and stats.station:
        raise InputError(
            f"no StationXML gives the sensitivity of {trace.id} on {_day(stats.starttime, 10)}, so the unit "
            "of its counts is not known. Put that file beside the record, or name it as the inventory."
        )
    notes = ["its samples are whole numbers, like counts; check the unit"] if counts and values.any() else []
    stated = _is_corrected(stats) or stats.get("sac", {}).get("idep") == _SAC_ACCELERATION
    if re.fullmatch("[BEHS]H.", stats.channel) and not stated:
        notes.append(f"{stats.channel} is the code of a velocity sensor; check that it holds acceleration")
    return None, tuple(notes)


def _directions(stats: Any, entry: Any) -> list[Direction]:
    if "rotate(" in _history(stats):
        return []
    sac = stats.get("sac", {})
    described = pointing(entry.dip, entry.azimuth) if entry is not None else Direction()
    stated = pointing(sac["cmpinc"] - 90, sac.get("cmpaz")) if "cmpinc" in sac else Direction()
    # Some programs write the dip where SAC wants the angle from the vertical, so the code has a veto.
    coded = direction(stats.channel).vertical
    return [described, stated if coded in (None, stated.vertical) else Direction()]
