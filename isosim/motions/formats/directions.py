"""Which way a component points, from the labels that agencies and engineers give it."""

import re
from typing import NamedTuple

from isosim.motions.formats.content import without_units

_VERTICAL = r"UP|DOWN|DWN|DN|U-?D[12]?|VERT(?:ICAL)?|VER|VRT|[UVZ]|[BCEHS][GHLN]Z"
_HORIZONTAL = (
    r"LONG(?:ITUDINAL)?|TRANS?(?:VERSE)?|H(?:OR)?[12]|HORIZONTAL|LN|TR|F[NP]|W-?E|S-?N|[LTXY]"
    r"|[BCEHS][GHLN][123RT]"
)
_COMPASS = {
    r"N-?S[12]?|NORTH|N|[BCEHS][GHLN]N": 0.0,
    r"E-?W[12]?|EAST|E|[BCEHS][GHLN]E": 90.0,
    r"SOUTH|S": 180.0,
    r"WEST|W": 270.0,
}
_BEARING = r"([NS]) ?(\d\d?) ?([EW])"
_WORD = "|".join([_BEARING, _VERTICAL, _HORIZONTAL, *_COMPASS])
_ENDINGS = (
    re.compile(rf"(?:^|(?<=[-_. \d]))(?P<label>{_WORD})$", re.IGNORECASE),
    re.compile(r"(?P<label>UP|DWN|NS|EW|UD|[0-2]\d\d|3[0-5]\d|360)$"),
    re.compile(r"(?<=[-_. ])(?P<label>0|90)$"),
    re.compile(rf"(?<=[-_.])(?P<label>{_BEARING}|[BH][GLN][ENZ12]|NS|EW|UD|UP)(?=[-_.])", re.IGNORECASE),
)


class Direction(NamedTuple):
    vertical: bool | None = None
    azimuth: float | None = None


def direction(label: str) -> Direction:
    """Of a label such as UP, N-S, N28W, HNE or 140."""
    text = re.sub(r"\s*DEG\w*\.?$", "", label.strip().upper())
    if re.fullmatch(_VERTICAL, text):
        return Direction(True)
    if re.fullmatch(r"\d{1,3}(\.\d*)?", text) and float(text) <= 360:
        return Direction(False, float(text) % 360)
    if bearing := re.fullmatch(_BEARING, text):
        turn = int(bearing[2]) * (1 if bearing[1] + bearing[3] in ("NE", "SW") else -1)
        return Direction(False, float((180 * (bearing[1] == "S") + turn) % 360))
    for pattern, azimuth in _COMPASS.items():
        if re.fullmatch(pattern, text):
            return Direction(False, azimuth)
    return Direction(False) if re.fullmatch(_HORIZONTAL, text) else Direction()


def titled_direction(title: str) -> Direction:
    """Of a column's title, such as "acc N-S (g)". A bare number there is a count, not an azimuth."""
    text = re.sub(r"\b([NEU])-([SWD])\b", r"\1\2", without_units(title.replace("_", " ")).upper())
    words = [re.sub(r"^A(?:CC(?:EL)?)?(?=[XYZ]$)", "", word) for word in re.findall(r"\d+ ?DEG|\w+", text)]
    found = {direction(word) for word in words if not word.isdigit()} - {Direction()}
    return found.pop() if len(found) == 1 else Direction()


def split_name(name: str) -> tuple[str, str]:
    """What the names of a recording's files share, and this one's component ("" if it names none)."""
    for ending in _ENDINGS:
        if match := ending.search(name):
            shared = name[: match.start()].rstrip("-_. ") + name[match.end() :]
            return shared, match["label"]
    return name, ""
