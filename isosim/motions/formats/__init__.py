"""Record formats, told apart by content. A new one is a file here and a line in `FORMATS`."""

from typing import Protocol

from isosim.motions.formats import (
    afad,
    bhrc,
    columns,
    cosmos,
    csmip_v1,
    csmip_v2,
    cwb,
    esm,
    geonet,
    jma,
    knet,
    miniseed,
    peer,
    sac,
    smc,
    workbook,
)
from isosim.motions.formats.content import Content
from isosim.motions.record import Channel


class Format(Protocol):
    def recognise(self, content: Content) -> bool: ...
    def read(self, content: Content) -> list[Channel]: ...


# The first that recognises a file reads it. Columns take whatever is left.
FORMATS: tuple[Format, ...] = (
    workbook,
    miniseed,
    sac,
    knet,
    esm,
    afad,
    cosmos,
    geonet,
    csmip_v2,
    csmip_v1,
    smc,
    bhrc,
    jma,
    cwb,
    peer,
    columns,
)
