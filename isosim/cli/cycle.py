"""isosim cycle"""

from pathlib import Path
from typing import Annotated

import typer

from isosim.cli.console import AsJson, ScenarioFile, output, tell_written
from isosim.report.saving import as_json, save
from isosim.report.tables import loop_sheet
from isosim.report.terminal import print_flags, print_sheet
from isosim.scenario import cycling
from isosim.scenario.loading import load_tables
from isosim.units import millimetres


def cycle(
    scenario: ScenarioFile,
    device: Annotated[str, typer.Argument(metavar="DEVICE", help="Its name under [devices].")],
    load: Annotated[str, typer.Option(metavar="F", help='Axial load, like "300 kN".')],
    amplitude: Annotated[list[str], typer.Option(metavar="D", help='Like "100 mm". Repeat it for more.')],
    angle: Annotated[str, typer.Option(metavar="A", help="Of the line of the test, from x.")] = "0 deg",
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
    # Of all quantities, only an angle typed on a command line has a unit that goes without saying.
    degrees = f"{angle} deg" if angle[-1:].isdigit() else angle
    test = cycling.cycle(described, device, load=load, amplitude=amplitude, angle=degrees, period=period)
    content = test.to_dict()
    if json:
        print(as_json(content), end="")
    else:
        print_sheet(output(), loop_sheet(content))
        sizes = [millimetres(loop["amplitude_m"]) for loop in content["loops"]]
        print_flags(
            output(),
            (f"{sizes[each['loop']]}: {each['flag']}: {each['message']}." for each in content["flags"]),
        )
    if out:
        tell_written(save(test, out))
