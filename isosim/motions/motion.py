"""One earthquake at one site, as a scenario describes it."""

import os
from collections.abc import Iterator, Mapping
from functools import cached_property
from pathlib import Path
from typing import Annotated, Any

import numpy as np
from pydantic import PlainValidator

from isosim import units as unit_text
from isosim.arrays import Floats, frozen
from isosim.errors import InputError, Problem, problems_of
from isosim.motions.reading import read
from isosim.motions.record import Channel, Record, complete
from isosim.schema import OneOrMore, Table, Text, measure, path_of, quantity, validated


def _path(value: Any) -> Path:
    if not isinstance(value, str | os.PathLike):
        raise InputError("expected the path of a record file, in quotes.")
    return path_of(value)


class Component(Table):
    """One of a file's components: by its number, from 1, or by its name."""

    file: Annotated[Path, PlainValidator(_path)]
    component: Annotated[str, PlainValidator(lambda value: str(value).strip())] | None = None


class Target(Table):
    """Scale so that the larger of the components' peak accelerations is `pga`. A list gives a run each."""

    pga: OneOrMore[Annotated[float, quantity(unit_text.ACCELERATION, most="20 g", above=True)]]


def _source(value: Any) -> Component | Floats:
    if isinstance(value, Component | Mapping):
        return validated(Component, value)
    if isinstance(value, str | os.PathLike):
        return Component.model_construct(file=path_of(value))
    try:
        return frozen(value)
    except (TypeError, ValueError):
        raise InputError("expected the path of one record file, or an array of accelerations.") from None


def _scale(value: Any) -> float | Target:
    if isinstance(value, Target | Mapping):
        return validated(Target, value)
    try:
        factor = measure(value, unit_text.RATIO)
    except InputError:
        raise InputError(
            f'"{value}" is not a factor. Write a number, or a target like {{ pga = "0.4 g" }}.'
        ) from None
    if not 1e-9 <= factor <= 1e6:
        raise InputError(f"{value} is out of range: a factor must be above 0 and at most a million.")
    return factor


def _unit(value: Any) -> str:
    unit_text.unit_size(str(value), unit_text.ACCELERATION)
    return str(value)


Source = Annotated[Component | Floats, PlainValidator(_source)]


class Motion(Table):
    """`x` and `y` are record files, or arrays. `units` and `time_step` serve those that do not state them.

    `scale` is a factor, a target such as `{"pga": "0.4 g"}`, or a list of them, one for each run.
    """

    name: Text = ""
    x: Source | None = None
    y: Source | None = None
    units: Annotated[str, PlainValidator(_unit)] | None = None
    time_step: Annotated[float, quantity(unit_text.TIME, above=True)] | None = None
    scale: OneOrMore[Annotated[float | Target, PlainValidator(_scale)]] = (1.0,)

    def _mistakes(self) -> Iterator[Problem]:
        if not self.scale or any(isinstance(each, Target) and not each.pga for each in self.scale):
            yield Problem("the list is empty. Give a factor, or leave the key out.", ("scale",))
        try:
            if not self._records:
                yield Problem("a motion needs a record for x, for y, or for both.")
            elif not any(record.pga for record in self._records.values()):
                yield Problem("every sample is zero. Check the file and the component.")
        except InputError as error:
            yield from problems_of(error)

    @cached_property
    def _records(self) -> dict[str, Record]:
        records, problems = {}, []
        unit = unit_text.unit_size(self.units, unit_text.ACCELERATION) if self.units else None
        for axis, source in (("x", self.x), ("y", self.y)):
            try:
                if isinstance(source, Component):
                    records[axis] = _pick(read(source.file, unit, self.time_step), source)
                elif source is not None:
                    records[axis] = complete(Channel(axis, source), unit, self.time_step)
            except InputError as error:
                # The record file is named in the text, which leaves the place to the scenario's line.
                problems += [Problem(str(problem), (axis,)) for problem in problems_of(error)]
        if problems:
            raise InputError(*problems)
        return records


def _pick(records: tuple[Record, ...], source: Component) -> Record:
    if source.component is None and len(records) == 1:
        return records[0]
    for number, record in enumerate(records, 1):
        if source.component in (str(number), record.name):
            return record
    listed = ", ".join(f"{number} ({record.name})" for number, record in enumerate(records, 1))
    example = f'{{ file = "{source.file.name}", component = 1 }}'
    raise InputError(f"{source.file} holds the components {listed}. Choose one, like {example}.")


def records_of(motion: Motion) -> dict[str, Record]:
    """By axis."""
    return motion._records


def files_of(motion: Motion) -> list[Path]:
    return [source.file for source in (motion.x, motion.y) if isinstance(source, Component)]


def name_of(motion: Motion) -> str:
    return motion.name or next((path.stem for path in files_of(motion)), "motion")


def factors_of(motion: Motion) -> Floats:
    peak = max(record.pga for record in records_of(motion).values())
    each = (
        [pga / peak for pga in scale.pga] if isinstance(scale, Target) else [scale] for scale in motion.scale
    )
    return np.array([factor for factors in each for factor in factors])


def horizontal(motion: Motion) -> tuple[Floats, float]:
    """Acceleration by sample and axis, and its step. Components share the finer step and the longer span."""
    records = records_of(motion)
    step = min(record.time_step for record in records.values())
    count = max(round((len(each.acceleration) - 1) * each.time_step / step) for each in records.values()) + 1
    ground = np.zeros((count, 2 if "y" in records else 1))
    for axis, record in records.items():
        padded = np.append(record.acceleration, 0)
        places = np.arange(count) * (step / record.time_step)
        ground[:, "xy".index(axis)] = np.interp(places, np.arange(len(padded)), padded)
    return ground, step
