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
_SEVERAL = re.compile(r"\s*[-+]?\d*\.\d\S*(\s+[-+]?\d*\.\d\S*)+\s*")
_ERROR_CODE = r"#(N/A|NAME|NULL|NUM|REF|DIV|VALUE)"
_BAD_CELL = re.compile(rf"$|{_ERROR_CODE}|(n/?a|null|none|-|\?)$|\W{0, 2}\d+([.,]\d|\W|$)", re.IGNORECASE)
_COMMENT = re.compile(rf"\s*(?!{_ERROR_CODE})(#|%|//|!)")
_SPACES = str.maketrans("\xa0\u202f\u2009", "   ", "\u200b")


@dataclass(frozen=True, eq=False)
class Grid:
    """`above` holds the lines over the numbers, and `lines` each row's line number.

    `headings` holds the cells of `above` over the columns, where they line up.
    """

    above: list[str]
    headings: list[list[str]]
    values: Floats
    lines: Integers
    remainder: Floats  # A last row with fewer cells than the others.


def read_grid(path: Path, text: Sequence[str]) -> Grid:
    """Titles, comments, blank rows, columns of text and closing remarks are passed over.

    A stray cell among the numbers is not.
    """
    numbered = [(number, line.translate(_SPACES)) for number, line in enumerate(text, 1)]
    numbered = [(number, line) for number, line in numbered if line.strip(' \t,;|"')]
    body = [(number, line) for number, line in numbered if not _COMMENT.match(line)]
    sample = [line for _, line in body[:: max(len(body) // 400, 1)] if re.search(r"\d", line)]
    split = _splitter(sample)
    # The later half, which titles do not reach. A column that is numbers in part is a faulty one, not text.
    later = sample[len(sample) // 2 :]
    counts = Counter(place for line in later for place in _numeric_places(split(line)))
    places = tuple(sorted(place for place, count in counts.items() if count > max(counts.values()) / 5))
    if not places:
        raise refusal(path, "no columns of numbers were found, and it is in no format that isosim knows.")

    def picked(line: str) -> list[str]:
        """The cells in the columns of numbers, and a surplus number after them."""
        cells = split(line)
        kept = [cells[place] for place in places if place < len(cells) and cells[place]]
        return kept + [cell for cell in cells[places[-1] + 1 : places[-1] + 2] if _NUMERIC.fullmatch(cell)]

    width = len(places)
    first = next(
        (row for row, (_, line) in enumerate(body) if tuple(_numeric_places(split(line))) == places), 0
    )
    if first and _is_damaged_row(split(body[first - 1][1]), places):
        first -= 1
    last = next(row for row in range(len(body) - 1, -1, -1) if _ends_block(split(body[row][1]), places))
    block = body[first : last + 1]
    rows = [picked(line) for _, line in block]
    remainder = rows.pop() if len(rows[-1]) < width and len(rows) > 1 else []
    for (number, line), cells in zip(block, rows, strict=False):
        if len(cells) != width:
            wanted = f"{width} number{'s' * (width > 1)}"
            raise refusal(path, f'expected {wanted}, found "{line.strip()[:60]}".', number)
    lines = np.array([number for number, _ in block])
    numbers = _numbers(path, [cell for cells in (*rows, remainder) for cell in cells], lines.repeat(width))
    above = [line for number, line in numbered[: first + len(numbered) - len(body)] if number < lines[0]]
    count = len(split(block[0][1]))
    headings = [
        [cells[place] for place in places] if len(cells := split(line.lstrip("#%/! "))) == count else []
        for line in above
    ]
    size = len(rows) * width
    return Grid(above, headings, numbers[:size].reshape(-1, width), lines, numbers[size:])


def _numeric_places(cells: list[str]) -> list[int]:
    return [place for place, cell in enumerate(cells) if _NUMERIC.fullmatch(cell)]


def _is_damaged_row(cells: list[str], places: tuple[int, ...]) -> bool:
    """Whether a line next to the block is a row of it with a bad cell, and not a title."""
    own = [cells[place] for place in places if place < len(cells)]
    like_data = all(_NUMERIC.fullmatch(cell) or _BAD_CELL.match(cell) for cell in own)
    return len(own) == len(places) and like_data and any(own) and not all(map(_NUMERIC.fullmatch, own))


def _ends_block(cells: list[str], places: tuple[int, ...]) -> bool:
    return places[0] in _numeric_places(cells) or _is_damaged_row(cells, places)


def _splitter(sample: list[str]) -> Callable[[str], list[str]]:
    """How to cut a line into cells."""

    def most(mark: str) -> bool:
        return sum(mark in line.strip() for line in sample) > len(sample) / 2

    separator = next((mark for mark in ";\t|" if most(mark)), None)
    if separator is None and most(",") and not _decimal_commas(sample):
        separator = ","
    if separator is None:
        return lambda line: line.replace('"', " ").split()

    def split(line: str) -> list[str]:
        cells = line.split(separator)
        if '"' in line:
            cells = next(csv.reader([line[:10_000]], delimiter=separator, skipinitialspace=True))
        # Numbers within a cell are columns too: spaces may part what a last separator only ends.
        return [
            part for cell in cells for part in (cell.split() if _SEVERAL.fullmatch(cell) else [cell.strip()])
        ]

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
