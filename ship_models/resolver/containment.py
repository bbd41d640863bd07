"""An LNG carrier whose tank type is not given: which types it may have, and ranges that cover them all."""

from collections.abc import Sequence

from ship_models.findings import Notice
from ship_models.ship import Particular
from ship_models.vocabulary import BUILT_M3, TANK_NAMES


def likeliest_containment(capacity: Particular | None) -> str:
    return "type_c" if capacity and capacity.value <= BUILT_M3["type_c"][1] else "membrane"


def is_built(containment: str, capacity: Particular | None) -> bool:
    least_m3, most_m3 = BUILT_M3[containment]
    return capacity is None or (capacity.high >= least_m3 and capacity.low <= most_m3)


def covering(ships: Sequence[dict[str, Particular]]) -> dict[str, Particular]:
    """The first ship, with each range widened to hold the others'. So its worst case is at least as bad as theirs."""
    known, *others = ships
    for other in others:
        known = known | {
            name: Particular(own.value, min(own.low, its.low), max(own.high, its.high), own.source, own.method)
            for name, own in known.items()
            if own.source == "estimated" and (its := other.get(name))
        }
    return known


def assumed_notice(containments: Sequence[str | None]) -> Notice:
    likeliest, *others = (TANK_NAMES[each] for each in containments)
    message = f"The tank type is unknown, so the best estimate is for {likeliest} tanks"
    if others:
        message += f". The worst case also allows for {' and '.join(others)} tanks. Enter the tank type."
    else:
        message += ". No other type is built at this size."
    return Notice("containment_assumed", message, "ship.containment")
