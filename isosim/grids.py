"""A block of numbers in a text file, as editors, spreadsheets and instruments save it."""

import csv
import re
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from isosim.arrays import Floats, Integers
from isosim.errors import InputError
from isosim.files import refusal
from isosim.units import parse_number

_NUMERIC = re.compile(r"[-+−]?(?:[\d.,' ]*\d[\d.,]*(?:[EeDd][-+−]?\d+)?|nan|inf(?:inity)?)", re.IGNORECASE)
_COMMENT = ("#", "%", "//", "!")
_SPACES = str.maketrans("\xa0\u202f\u2009", "   ", "\u200b")


@dataclass(frozen=True, eq=False)
class Grid:
    """`above` holds the lines over the numbers and `headings` their cells; `lines` numbers the rows."""

    above: list[str]
    headings: list[list[str]]
    values: Floats
    lines: Integers
    remainder: Floats  # A last row with fewer cells than the others.


def read_grid(path: Path, text: Sequence[str]) -> Grid:
    """Titles, comments, blank rows and closing remarks are passed over; a stray cell among numbers is not."""
    numbered = [(number, line.translate(_SPACES)) for number, line in enumerate(text, 1)]
    numbered = [(number, line) for number, line in numbered if line.strip(' \t,;|"')]
    body = [(number, line) for number, line in numbered if not line.lstrip().startswith(_COMMENT)]
    sample = [
        line for _, line in body[:: max(len(body) // 400, 1)] if re.match(r"[\s\",;|]*[-+−.,]*\d", line)
    ]
    split = _splitter(sample)
    widths = Counter(len(cells) for cells in map(split, sample) if _all_numbers(cells))
    if not widths:
        raise refusal(path, "no columns of numbers were found, and it is in no format that isosim knows.")
    width = widths.most_common(1)[0][0]

    def fits(line: str) -> bool:
        return len(cells := split(line)) == width and _all_numbers(cells)

    first = next(place for place, (_, line) in enumerate(body) if fits(line))
    last = next(
        place for place in range(len(body) - 1, -1, -1) if _NUMERIC.fullmatch(split(body[place][1])[0])
    )
    block = body[first : last + 1]
    rows = [split(line) for _, line in block]
    remainder = rows.pop() if len(rows[-1]) < width and len(rows) > 1 else []
    for (number, line), cells in zip(block, rows, strict=False):
        if len(cells) != width:
            raise refusal(
                path, f'expected {width} number{"s" * (width > 1)}, found "{line.strip()[:60]}".', number
            )
    lines = np.array([number for number, _ in block])
    numbers = _numbers(path, [cell for cells in (*rows, remainder) for cell in cells], lines.repeat(width))
    above = [line for number, line in numbered[: first + len(numbered) - len(body)] if number < lines[0]]
    headings = [split(line.lstrip("#%/! ")) or [""] for line in above]
    size = len(rows) * width
    return Grid(above, headings, numbers[:size].reshape(-1, width), lines, numbers[size:])


def _all_numbers(cells: list[str]) -> bool:
    return all(map(_NUMERIC.fullmatch, cells))


def _splitter(sample: list[str]) -> Callable[[str], list[str]]:
    """How to cut a line into cells. Empty columns at either side are dropped."""

    def most(pattern: str) -> bool:
        return sum(bool(re.search(pattern, line.strip())) for line in sample) > len(sample) / 2

    separator = next((mark for mark in ";\t|" if most(re.escape(mark))), None)
    if separator is None and most(",") and not _decimal_commas(sample):
        separator = ","
    if separator is None:
        return lambda line: line.replace('"', " ").split() or [""]

    def split(line: str) -> list[str]:
        cells = line.split(separator)
        if '"' in line:
            cells = next(csv.reader([line[:10_000]], delimiter=separator, skipinitialspace=True))
        cells = [cell.strip() for cell in cells]
        filled = [place for place, cell in enumerate(cells) if cell] or [0]
        return cells[filled[0] : filled[-1] + 1]

    return split


def _decimal_commas(sample: list[str]) -> bool:
    """Whether "0,25" is one number. It is two if the lines start with a rising count."""
    words = [line.replace('"', "").split() for line in sample[len(sample) // 4 :][:300]]
    single = r"[-+−]?\d*(,\d+)?([EeDd][-+−]?\d+)?"
    if sum(all(re.fullmatch(single, word) for word in line) for line in words) < 0.9 * len(words):
        return False
    counts = [line[0].partition(",")[0] for line in words if len(line) == 1]
    return not (
        len(counts) > 3 and all(map(str.isdecimal, counts)) and (np.diff(np.array(counts, float)) > 0).all()
    )


def _numbers(path: Path, cells: list[str], lines: Integers) -> Floats:
    try:
        return np.array(cells, dtype=float)
    except ValueError:
        pass
    # The decimal mark is the last one in a cell; a cell like 1,234 does not tell which it is.
    telling = (
        cell
        for cell in cells
        if re.search("[.,]", cell) and not re.fullmatch(r"-?[1-9]\d{0,2}[.,]\d{3}", cell)
    )
    marks = Counter(re.findall("[.,]", cell)[-1] for cell in telling)
    decimal = marks.most_common(1)[0][0] if marks else None
    values = np.empty(len(cells))
    for place, cell in enumerate(cells):
        plain = cell.replace("−", "-").replace("D", "e").replace("d", "e")
        if decimal and re.match(
            rf"[-+]?[1-9]\d{{0,2}}([^{decimal}\deE]\d{{3}})+({re.escape(decimal)}|$)", plain
        ):
            plain = re.sub(rf"[^-+\deE{decimal}]", "", plain)
        try:
            values[place] = float(plain.replace(",", ".") if decimal == "," else plain)
        except ValueError:
            try:
                values[place] = parse_number(cell[:60])
            except InputError as error:
                raise refusal(path, str(error), int(lines[place])) from None
    return values
