"""Reading a ship at its best estimates or across its ranges, and finding which estimate costs most."""

from collections.abc import Callable, Iterable, Mapping
from typing import NamedTuple, TypeAlias

from ship_models.resolver import Resolver
from ship_models.ship import Ship

Bands: TypeAlias = Mapping[str, tuple[float, float]]
"""The low and high end of each particular. A calculation takes whichever is worse."""
LEAST_SAVING_M = 0.001


class Question(NamedTuple):
    field: str
    could_save_m: float


def at_best(ship: Ship) -> Bands:
    return {name: (particular.value, particular.value) for name, particular in ship.particulars.items()}


def across_bands(ship: Ship) -> Bands:
    return {name: (particular.low, particular.high) for name, particular in ship.particulars.items()}


def estimated_among(ship: Ship, used: Iterable[str]) -> list[str]:
    return sorted(name for name in used if ship.particulars[name].source == "estimated")


def questions(
    resolver: Resolver, ship: Ship, needs: frozenset[str], net_ukc_low_m: Callable[[Ship], float]
) -> list[Question]:
    """What a master can answer, by what it would add to the worst-case net UKC if the best estimate were the answer.

    For each answer the ship is completed again with `needs`, and assessed again. So a saving is what posting that
    answer gives.
    """
    answered = resolver.answered(ship.declared, needs)
    if not answered:
        return []
    now_m = net_ukc_low_m(ship)
    asked = [Question(field, net_ukc_low_m(other) - now_m) for field, other in answered]
    return sorted((each for each in asked if each.could_save_m >= LEAST_SAVING_M), key=lambda each: -each.could_save_m)


def put_first(names: Iterable[str], asked: Iterable[Question]) -> list[Question]:
    """`names` stand in the way of any go, so they are asked for even if they save no UKC."""
    rest = {question.field: question for question in asked}
    return [*(rest.pop(name, Question(name, 0.0)) for name in dict.fromkeys(names)), *rest.values()]
