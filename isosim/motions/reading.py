"""From a file to its records, whatever its format."""

from dataclasses import replace
from pathlib import Path

from isosim import files
from isosim.errors import InputError, problems_of
from isosim.motions.formats import FORMATS
from isosim.motions.formats.content import Content
from isosim.motions.record import Record, complete

MOST_BYTES = 500 * files.MEGABYTE


def read(path: Path, unit: float | None = None, time_step: float | None = None) -> tuple[Record, ...]:
    """Every component, in the file's order. `unit` (in m/s²) and `time_step` serve files without them."""
    content = Content(path, files.read_bytes(path, MOST_BYTES))
    try:
        if not content.raw.strip():
            raise InputError("the file is empty.")
        reader = next(each for each in FORMATS if each.recognise(content))
        return tuple(complete(channel, unit, time_step) for channel in reader.read(content))
    except InputError as error:
        placed = (
            replace(problem, place=problem.place or str(content.path)) for problem in problems_of(error)
        )
        raise InputError(*placed) from None
