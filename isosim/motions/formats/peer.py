"""PEER AT2, in the header styles of NGA-West2, the first NGA release and the older database."""

import re

from isosim.motions.formats.content import ALTERED, Content, other_quantity, stated_unit
from isosim.motions.formats.directions import direction, split_name
from isosim.motions.record import Channel

_STEP = r"(?P<step>\d*[.,]?\d+(?:E[-+]?\d+)?)"
_STYLES = (
    re.compile(rf"NPTS\s*=\s*(?P<count>\d{{1,12}})\s*[,;]?\s*DT\s*=\s*{_STEP}", re.IGNORECASE),
    re.compile(rf"^\s*(?P<count>\d{{1,12}})\s+{_STEP}\s+NPTS\s*,\s*DT", re.IGNORECASE),
)


def _size_line(content: Content) -> tuple[int, re.Match[str]] | None:
    matches = (
        (index, style.search(line[:500]))
        for index, line in enumerate(content.head.split("\n")[:20])
        for style in _STYLES
    )
    return next(((index, match) for index, match in matches if match), None)


def recognise(content: Content) -> bool:
    return _size_line(content) is not None or content.opens_with(
        "ACCELERATION TIME (SERIES|HISTORY) IN UNITS"
    )


def read(content: Content) -> list[Channel]:
    if not (found := _size_line(content)):
        raise content.refusal(f"the header has no line with NPTS and DT. {ALTERED}")
    index, size = found
    header = ["", "", *(line.strip() for line in content.lines[:index] if line.strip())]
    if quantity := re.search("velocity|displacement", header[-1], re.IGNORECASE):
        raise other_quantity(quantity[0].lower())
    values = content.free_values(index + 1)
    count = int(size["count"])
    # Some files fill their last line with zeros.
    spare = values[count:]
    content.check_count(len(values) if len(spare) > 7 or spare.any() else len(values[:count]), count)
    title = header[-2] if "PEER" in " ".join(header) else ""
    recording, component = _parts(title)
    step = float(size["step"].replace(",", "."))
    name, unit = title or content.path.stem, stated_unit(header[-1])
    return [Channel(name, values[:count], unit, step, (), *direction(component), recording)]


def _parts(title: str) -> tuple[str, str]:
    """The recording and the component in "event, date, station, component", or in a database file's name."""
    plain = re.sub(r"\s*\([^()]*\)$", "", " ".join(title[:300].split()))
    recording, _, component = plain.rpartition(",")
    if recording and direction(component).vertical is not None:
        return recording, component
    recording, component = split_name(plain)
    return (recording, component) if component and re.search(r"RSN\d", plain) else ("", "")
