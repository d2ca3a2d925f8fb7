"""Which devices stand under the building, and what each carries."""

from collections.abc import Sequence

from isosim.errors import InputError, Problem
from isosim.schema import Count, Force, Table, Text
from isosim.units import kilonewtons

_LOAD_TOLERANCE = 0.02


class Isolation(Table):
    """`count` devices of one name, acting together at the mass centre. `load` is that on each one."""

    device: Text
    count: Count
    load: Force | None = None


def share_weight(isolation: Sequence[Isolation], weight: float) -> list[float]:
    """The load in N on one device of each group: its own if given, else an equal share of the rest."""
    given = sum(group.count * group.load for group in isolation if group.load is not None)
    others = sum(group.count for group in isolation if group.load is None)
    if given > weight * (1 + _LOAD_TOLERANCE) or (not others and given < weight * (1 - _LOAD_TOLERANCE)):
        text = (
            f"the loads add up to {kilonewtons(given)}, but the building weighs {kilonewtons(weight)}. "
            "A load is that on one device; leave one out, and that group takes the rest."
        )
        raise InputError(Problem(text, ("isolation",)))
    share = max(weight - given, 0) / max(others, 1)
    return [share if group.load is None else group.load for group in isolation]
