"""The plugin contract: a ship model is a list of rules, and a rule is data around one formula."""

from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass
from typing import NamedTuple

from ship_models.vocabulary import SHIP_TYPES


class Band(NamedTuple):
    """How far 95 real ships in 100 lie below and above an estimate, as shares of it."""

    below: float
    above: float

    @classmethod
    def either_way(cls, share: float) -> "Band":
        return cls(share, share)


class Range(NamedTuple):
    """The values of one input that a formula was made from.

    Outside them the estimate gets a warning and a wider range of error; if `strict`, the rule is not used there at
    all.
    """

    particular: str
    low: float
    high: float
    strict: bool = False


@dataclass(frozen=True, eq=False)
class Rule:
    """One way to get one particular.

    `formula` takes the values of `needs` in order, and returns the value of `gives`, or None to decline. `band` is
    the formula's own range of error; the errors of estimated inputs are added to it. None marks an identity.
    `method` says where the formula comes from, in the few words that a reply shows.
    """

    gives: str
    needs: tuple[str, ...]
    formula: Callable[..., float | None]
    method: str
    band: Band | None
    _: KW_ONLY
    types: tuple[str, ...] = SHIP_TYPES
    containments: tuple[str, ...] | None = None
    """None for any containment."""
    ranges: tuple[Range, ...] = ()
    if_reported: tuple[str, ...] = ()
    """Use the rule only when at least one of these was reported."""
    unless_reported: tuple[str, ...] = ()
    """Do not use the rule when any of these was reported."""
    band_covers: tuple[str, ...] = ()
    """Inputs whose errors `band` already holds, so that they are not counted twice."""
    widest_band: Band | None = None
    """The spread of all real ships. Uncertain inputs widen the range no further."""
    steps: tuple[float, ...] = ()
    """Values of the first input at which the formula jumps. Near one, the range spans both sides."""


@dataclass(frozen=True)
class ShipModel:
    """A plugin. Identities go first, then the models by falling `priority`, then a model's rules in their order."""

    id: str
    title: str
    source: str
    rules: tuple[Rule, ...]
    priority: int = 100
    """The built-in models lie between 10 and 90."""
