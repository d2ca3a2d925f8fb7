"""Record formats, told apart by content. A new one is a file here and a line in `FORMATS`."""

from typing import Protocol

from isosim.motions.formats import columns, peer
from isosim.motions.formats.content import Content
from isosim.motions.record import Channel


class Format(Protocol):
    def recognise(self, content: Content) -> bool: ...
    def read(self, content: Content) -> list[Channel]: ...


# The first that recognises a file reads it. Columns take whatever is left.
FORMATS: tuple[Format, ...] = (peer, columns)
