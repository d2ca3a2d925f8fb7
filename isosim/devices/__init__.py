"""Isolators and dampers. A new one is a file here and a line in `TYPES`."""

from collections.abc import Mapping
from typing import Annotated, Any

from pydantic import PlainValidator

from isosim.devices.bilinear import Bilinear
from isosim.devices.damper import Damper
from isosim.devices.elastomeric import Elastomeric
from isosim.devices.law import Device
from isosim.devices.linear import Linear
from isosim.devices.slider import Slider
from isosim.devices.stops import WindRestraint
from isosim.devices.triple_pendulum import TriplePendulum
from isosim.devices.tuned_rubber import TunedRubber
from isosim.errors import InputError, Problem, suggestion
from isosim.schema import validated

TYPES: dict[str, type[Device]] = {
    "bilinear": Bilinear,
    "damper": Damper,
    "elastomeric": Elastomeric,
    "linear": Linear,
    "slider": Slider,
    "triple-pendulum": TriplePendulum,
    "tuned-rubber": TunedRubber,
    "wind-restraint": WindRestraint,
}


def _device(keys: Any) -> Device:
    if isinstance(keys, Device):
        return keys
    if not isinstance(keys, Mapping) or "type" not in keys:
        raise InputError(f"a device is a table with a type: one of {', '.join(TYPES)}.")
    name = str(keys["type"]).strip().lower()
    if name not in TYPES:
        raise InputError(
            Problem(f'"{keys["type"]}" is not a device type. {suggestion(name, TYPES)}', ("type",))
        )
    return validated(TYPES[name], {**keys, "type": name})


AnyDevice = Annotated[Device, PlainValidator(_device)]
