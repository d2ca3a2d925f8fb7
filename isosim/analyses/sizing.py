"""From loads, a period and a displacement to a bearing (MRRDB 1991, sections 3.4 and 4.5).

The plan size grows until every criterion holds. At each size the rubber is as thick as the period
needs, by the same model that earthquakes and the shear test use, in the fewest layers that will do.
"""

import math
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from isosim.analyses import bearing_checks as checks
from isosim.analyses.bearing_checks import Check, Rules
from isosim.analyses.bearing_properties import period
from isosim.analyses.duty import Duty
from isosim.devices.bearing import LEAST_SHAPE_FACTOR
from isosim.devices.elastomeric import Elastomeric, bearing_of
from isosim.errors import InputError
from isosim.rubber.compound import Compound
from isosim.schema import keys_of
from isosim.units import figures, millimetres

_SIZE_STEP, _SMALLEST, _LARGEST = 0.005, 0.05, 2.5
_LAYER_STEP, _SHEET_STEP, _THICKEST_SHEET = 0.00005, 0.0005, 0.01
_LAYERS = range(2, 101)
_PERIOD_TOLERANCE = 0.02

_REMEDIES = {
    "period": "a stiffer compound or a longer period would let the layers be thicker",
    "thinnest-layer": "allow thinner layers, or choose a longer period or a stiffer compound",
    "rollover-shape": "choose a softer compound or a shorter period, or put more load on fewer bearings",
    "rollout": "put more load on fewer bearings, or bolt them",
    "sliding": "choose a longer period, or a surface with more friction",
    "sheet-stress": "choose stronger reinforcement",
}


@dataclass(frozen=True)
class Brief:
    """`pattern` gives all but the plan size and the layers. A service is a compound and a load in N."""

    pattern: Elastomeric
    services: Sequence[tuple[Compound, float]]
    period: float
    displacement: float
    rules: Rules
    thinnest_layer: float


@dataclass(frozen=True)
class Mould:
    """A geometry with its duty under each service, and the worst of each check over them."""

    device: Elastomeric
    duties: list[Duty]
    checks: list[Check]

    @property
    def failed(self) -> list[Check]:
        return sorted((check for check in self.checks if not check.passes), key=lambda check: -check.ratio)

    @property
    def layers_set_by(self) -> str:
        names = ("shape-factor", "stability-factor", "pressure-for-shape", "buckling")
        return max((each for each in self.checks if each.name in names), key=lambda each: each.ratio).name

    @property
    def size(self) -> float:
        return self.duties[0].laminate.shape.length


def size_bearing(brief: Brief) -> tuple[Mould, str]:
    """The smallest bearing, and the criterion that forbids one a step smaller."""
    heaviest = max(load for _, load in brief.services)
    filling = math.pi / 4 if brief.pattern.shape == "circle" else 1.0
    floors = {
        "plan-size": brief.displacement / brief.rules.max_displacement_ratio,
        "pressure": math.sqrt(heaviest / brief.rules.max_pressure / filling),
        "smallest-size": _SMALLEST,
    }
    governing = max(floors, key=lambda name: floors[name])
    if floors[governing] > _LARGEST:
        needed, largest = millimetres(floors[governing]), millimetres(_LARGEST)
        raise InputError(
            f"no bearing fits: {governing} needs one {needed} across, and the search ends at {largest}."
        )
    tried = []
    for size in _sizes(floors[governing]):
        mould = _mould(brief, size)
        if not mould.failed:
            return _with_worst_period(brief, mould), governing
        governing = mould.failed[0].name
        tried.append(mould)
    raise InputError(_infeasible(tried))


def _with_worst_period(brief: Brief, mould: Mould) -> Mould:
    """The search can only centre the periods of a range. Loads and compounds set how far they spread."""
    if len(mould.duties) == 1:
        return mould
    worst = max(abs(period(duty.load, duty.cycle[0]) / brief.period - 1) for duty in mould.duties)
    listed = []
    for check in mould.checks:
        if check.name == "period":
            listed += [replace(check, demand=worst, advisory=True), replace(check, name="middle-period")]
        else:
            listed.append(check)
    return replace(mould, checks=listed)


def _sizes(least: float) -> Iterator[float]:
    steps = math.ceil(least / _SIZE_STEP - 1e-9)
    while steps * _SIZE_STEP <= _LARGEST:
        yield round(steps * _SIZE_STEP, 6)
        steps += 1 + steps // 120


def _mould(brief: Brief, size: float) -> Mould:
    """A steel sheet that is overstressed is made thicker."""
    sheet = brief.pattern.reinforcement
    while True:
        mould = _layered(
            replace(brief, pattern=brief.pattern.model_copy(update={"reinforcement": sheet})), size
        )
        failed = {check.name for check in mould.failed}
        if "sheet-stress" not in failed or failed - {"sheet-stress", "sheet-full-yield"}:
            return mould
        if sheet.type != "steel" or sheet.thickness >= _THICKEST_SHEET:
            return mould
        sheet = sheet.model_copy(update={"thickness": round(sheet.thickness + _SHEET_STEP, 6)})


def _layered(brief: Brief, size: float) -> Mould:
    def enough(layers: int) -> bool:
        device, duties = _tuned(brief, size, layers)
        return device.layer_thickness < brief.thinnest_layer or all(
            each.passes for each in _layer_checks(brief, duties)
        )

    layers = _LAYERS[min(bisect_left(_LAYERS, True, key=enough), len(_LAYERS) - 1)]
    device, duties = _tuned(brief, size, layers)
    found = [
        *_layer_checks(brief, duties),
        Check("thinnest-layer", brief.thinnest_layer, device.layer_thickness, "m", "Manufacture"),
        Check("period", abs(_mean_period(duties) / brief.period - 1), _PERIOD_TOLERANCE, "", "The brief"),
        *(check for duty in duties for check in _size_checks(brief, duty)),
    ]
    worst = {check.name: check for check in sorted(found, key=lambda check: check.ratio)}
    return Mould(device, duties, [worst[name] for name in dict.fromkeys(check.name for check in found)])


def _layer_checks(brief: Brief, duties: list[Duty]) -> Iterator[Check]:
    yield Check(
        "shape-factor", LEAST_SHAPE_FACTOR, duties[0].laminate.shape_factor, "", "Theory of thin layers"
    )
    for duty in duties:
        yield from checks.layer_rules(duty, brief.rules)
        yield from (check for check in checks.stability_checks(duty) if check.name == "buckling")


def _size_checks(brief: Brief, duty: Duty) -> Iterator[Check]:
    yield from checks.design_rules(duty, brief.rules)
    # A compound that stiffens can pass at the design strain, and yet buckle on the way there.
    yield Check("buckling-displacement", duty.displacement, duty.limits["buckling"], "m", "Overlap area")
    yield from (check for check in checks.strength_checks(duty) if not check.advisory)
    if duty.bearing.connection != "bolted":
        yield from checks.rollover_checks(duty)
    if duty.bearing.unbonded:
        # Stable all the way to full contact, by the bearing's own backbone and by the paper's rule of thumb.
        laminate, source = duty.laminate, f"{checks.PAPER}, section 6"
        steady = min(duty.limits["stable-rollover"], laminate.shape.length * 2 / 3)
        yield Check("rollover-shape", duty.bearing.full_contact, steady, "m", source)


def _tuned(brief: Brief, size: float, layers: int) -> tuple[Elastomeric, list[Duty]]:
    """With the layer thickness that gives the period, or the nearest that can be had."""
    from scipy.optimize import brentq

    sides = ("diameter",) if brief.pattern.shape == "circle" else ("length", "width")

    def made(thickness: float) -> tuple[Elastomeric, list[Duty]]:
        keys = {**dict.fromkeys(sides, size), "layers": layers, "layer_thickness": thickness}
        device = brief.pattern.model_copy(update=keys)
        bearings = (
            bearing_of(device.model_copy(update={"compound": each}), load, {})
            for each, load in brief.services
        )
        return device, [Duty(bearing, brief.displacement) for bearing in bearings]

    def excess(log_thickness: float) -> float:
        return math.log(_mean_period(made(math.exp(log_thickness))[1]) / brief.period)

    thin, thick = math.log(_LAYER_STEP), math.log(size / 2)
    root = (
        thin if excess(thin) >= 0 else thick if excess(thick) <= 0 else brentq(excess, thin, thick, xtol=1e-4)
    )
    return made(round(max(round(math.exp(root) / _LAYER_STEP), 1) * _LAYER_STEP, 8))


def _mean_period(duties: list[Duty]) -> float:
    """Midway, as a ratio, between the shortest and the longest."""
    periods = [period(duty.load, duty.cycle[0]) for duty in duties]
    return math.sqrt(min(periods) * max(periods))


def _infeasible(tried: list[Mould]) -> str:
    """What stops each range of sizes, and what would help the nearest miss."""
    ranges: list[list[Mould]] = []
    for mould in tried:
        if not ranges or ranges[-1][0].failed[0].name != mould.failed[0].name:
            ranges.append([])
        ranges[-1].append(mould)
    spans = (
        f"  {millimetres(each[0].size)} to {millimetres(each[-1].size)}: {each[0].failed[0].name}"
        for each in ranges[:8]
    )
    nearest = min(tried, key=lambda mould: mould.failed[0].ratio)
    misses = ", ".join(f"{check.name} by a factor of {figures(check.ratio)}" for check in nearest.failed[:3])
    remedies = [_REMEDIES[check.name] for check in nearest.failed if check.name in _REMEDIES]
    remedy = (
        remedies[0]
        if remedies
        else "choose a shorter period or a smaller displacement, or put more load on fewer bearings"
    )
    return "\n".join(
        [
            "no bearing meets every criterion. By plan size, the worst failure is:",
            *spans,
            f"The nearest, {millimetres(nearest.size)} across, misses {misses}. To get further, {remedy}.",
        ]
    )


def checked(device: Elastomeric, compound: Compound | str) -> Elastomeric:
    """The search skips validation for speed; what it returns does not."""
    return Elastomeric(**keys_of(device) | {"compound": compound})


def share_loads(loads: Sequence[float]) -> list[tuple[float, float]]:
    """The range that each compound serves. A split at the geometric mean spreads the periods least."""
    least, most = min(loads), max(loads)
    middle = float(np.sqrt(least * most))
    return [(least, most)] if least == most else [(least, middle), (middle, most)]
