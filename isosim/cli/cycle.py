"""isosim cycle"""

from pathlib import Path
from typing import Annotated

import typer

from isosim.cli.console import AsJson, Degrees, ScenarioFile, in_degrees, present
from isosim.report.tables import loop_sheet
from isosim.scenario import cycling
from isosim.scenario.loading import load_tables


def cycle(
    scenario: ScenarioFile,
    device: Annotated[str, typer.Argument(metavar="DEVICE", help="Its name under [devices].")],
    load: Annotated[str, typer.Option(metavar="F", help='Axial load, like "300 kN".')],
    amplitude: Annotated[list[str], typer.Option(metavar="D", help='Like "100 mm". Repeat it for more.')],
    angle: Degrees = "0 deg",
    period: Annotated[
        str, typer.Option(metavar="T", help="Of a cycle; it matters only to viscous damping.")
    ] = "2 s",
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Write the loops and their figure here.")
    ] = None,
    json: AsJson = False,
) -> None:
    """Virtual shear test of one device: the third cycle at each amplitude."""
    described = load_tables(scenario, ("compounds", "devices"))
    test = cycling.cycle(
        described, device, load=load, amplitude=amplitude, angle=in_degrees(angle), period=period
    )
    present(test, [loop_sheet(test.to_dict())], json, out)
