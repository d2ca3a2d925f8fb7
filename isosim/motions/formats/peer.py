"""PEER AT2, in the header styles of NGA-West2, the first NGA release and the older database."""

import re

from isosim.motions.formats.content import Content, not_acceleration, stated_units
from isosim.motions.record import Channel

_STEP = r"(?P<step>\d*[.,]?\d+(?:E[-+]?\d+)?)"
_STYLES = (
    re.compile(rf"NPTS\s*=\s*(?P<count>\d+)\s*[,;]?\s*DT\s*=\s*{_STEP}", re.IGNORECASE),
    re.compile(rf"^\s*(?P<count>\d+)\s+{_STEP}\s+NPTS\s*,\s*DT", re.IGNORECASE),
)


def _size_line(content: Content) -> tuple[int, re.Match[str]] | None:
    matches = (
        (index, style.search(line[:500]))
        for index, line in enumerate(content.lines[:20])
        for style in _STYLES
    )
    return next(((index, match) for index, match in matches if match), None)


def recognise(content: Content) -> bool:
    return _size_line(content) is not None


def read(content: Content) -> list[Channel]:
    found = _size_line(content)
    assert found
    index, size = found
    header = ["", "", *(line.strip() for line in content.lines[:index] if line.strip())]
    if quantity := re.search("velocity|displacement", header[-1], re.IGNORECASE):
        raise content.refusal(not_acceleration(quantity[0].lower()), index - 1)
    values = content.free_values(index + 1)
    count = int(size["count"])
    # Some files fill their last line with zeros.
    spare = values[count:]
    content.check_count(len(values) if len(spare) > 7 or spare.any() else len(values[:count]), count)
    stated = stated_units(header[-1])
    name = header[-2] if "PEER" in " ".join(header) else content.path.stem
    step = float(size["step"].replace(",", "."))
    return [Channel(name, values[:count], stated.pop() if len(stated) == 1 else None, step)]
