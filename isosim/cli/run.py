"""isosim run"""

from pathlib import Path
from typing import Annotated

import typer

from isosim.cli.console import AsJson, output, progress, tell_written
from isosim.errors import InputError
from isosim.report.saving import as_json, save
from isosim.report.tables import verdict
from isosim.report.terminal import print_summary
from isosim.scenario import loading, running
from isosim.scenario.result import study_of


def run(
    scenario: Annotated[
        Path | None,
        typer.Argument(help="The scenario file. It may be left out if scenarios/ holds only one."),
    ] = None,
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Where to write; by default results/<scenario name>.")
    ] = None,
    workers: Annotated[
        int | None, typer.Option(metavar="N", min=1, help="Threads; by default all cores.")
    ] = None,
    strict: Annotated[bool, typer.Option("--strict", help="Exit with 1 unless every status is ok.")] = False,
    json: AsJson = False,
) -> None:
    """Analyse a scenario: peak response in its earthquakes, and deflection in wind."""
    path = scenario or _only_scenario()
    described = loading.load(path)
    with progress() as update:
        result = running.run(described, workers=workers, progress=update)
    if json:
        print(as_json(result.to_dict()), end="")
    else:
        print_summary(output(), study_of(result))
    if out or not json:
        tell_written(save(result, out or Path("results", path.stem)))
    if strict and not verdict(study_of(result))[0]:
        raise typer.Exit(1)


def _only_scenario() -> Path:
    found = sorted(Path("scenarios").glob("*.toml"))
    if len(found) == 1:
        return found[0]
    choices = f"one of {', '.join(map(str, found))}" if found else "or get an example with: isosim init"
    raise InputError(f"name the scenario to run, {choices}")
