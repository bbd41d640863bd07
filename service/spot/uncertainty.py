"""Reading a ship at her best estimates or across her bands, and finding which estimate costs most."""

from collections.abc import Callable, Iterable, Mapping
from typing import NamedTuple, TypeAlias

from ship_models.answers import settled_by
from ship_models.ship import Ship

Bands: TypeAlias = Mapping[str, tuple[float, float]]
"""The low and high end of each particular. A calculation takes whichever is unfavourable."""


class Question(NamedTuple):
    field: str
    could_save_m: float


def at_best(ship: Ship) -> Bands:
    return {name: (particular.value, particular.value) for name, particular in ship.particulars.items()}


def across_bands(ship: Ship) -> Bands:
    return {name: (particular.low, particular.high) for name, particular in ship.particulars.items()}


def estimated_among(ship: Ship, used: Iterable[str]) -> list[str]:
    return sorted(name for name in used if ship.particulars[name].source == "estimated")


def questions(ship: Ship, estimated: Iterable[str], saving_m: Callable[[Bands, list[str]], float]) -> list[Question]:
    """What a master can answer, by what it would save if the estimates that it settles turned out to be right."""
    bands = across_bands(ship)
    asked = []
    for field, names in settled_by(ship, estimated).items():
        settled = dict(bands)
        for name in names:
            value = ship.particulars[name].value
            settled[name] = value, value
        asked.append(Question(field, max(saving_m(settled, names), 0.0)))
    return sorted(asked, key=lambda question: -question.could_save_m)


def put_first(names: Iterable[str], asked: Iterable[Question]) -> list[Question]:
    rest = {question.field: question for question in asked}
    return [*(rest.pop(name, Question(name, 0.0)) for name in dict.fromkeys(names)), *rest.values()]
