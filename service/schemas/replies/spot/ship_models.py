"""A ship's particulars with their sources, and the models that estimate them."""

from collections.abc import Iterable
from typing import Annotated, NotRequired, TypeAlias, TypedDict

from service.schemas.replies.common import Closing, closing, fixed
from service.schemas.replies.shapes import about
from ship_models.contract import Rule, ShipModel
from ship_models.ship import Ship, Source


class ParticularReply(TypedDict):
    """One particular of the ship, with its source. The unit is in the particular's name."""

    value: float
    """The best estimate, or the value that was given."""
    low: float
    """The low end of the range. The range should hold for 95 real ships in 100."""
    high: float
    """The high end of the range."""
    source: Source
    """`given` is from the request, `register` from the fleet register and `ais` from AIS. `derived` follows exactly
    from those. `estimated` is from a ship model.
    """
    method: str
    """The model and the equation that gave the value."""


Particulars: TypeAlias = Annotated[
    dict[str, ParticularReply],
    about("The ship's particulars by name, each with its source and its range. The unit is in each name."),
]


class EstimateReply(Closing):
    """The ship, with all the particulars that the models can give."""

    ship: Particulars


class RangeReply(TypedDict):
    """The range of one particular in which a rule is valid."""

    particular: str
    """The particular's name, which gives the unit."""
    low: float
    """The lowest valid value."""
    high: float
    """The highest valid value."""
    strict: bool
    """True if the rule is not used outside the range. Otherwise it is used with a warning."""


class BandReply(TypedDict):
    """The range around a rule's estimate."""

    below: float
    """How far the range reaches below the estimate, as a share of it."""
    above: float
    """How far the range reaches above the estimate, as a share of it."""


class RuleReply(TypedDict):
    """One formula of a ship model."""

    gives: str
    """The particular that the rule gives."""
    needs: list[str]
    """The particulars that the rule needs."""
    method: str
    """The rule's equation or source."""
    types: list[str]
    """The ship types that the rule is for."""
    exact: bool
    """True if the rule is an identity, and not an estimate."""
    ranges: list[RangeReply]
    """The ranges in which the rule is valid."""
    containments: NotRequired[list[str]]
    """The tank types that the rule is for. It is left out if the rule is for all."""
    band: NotRequired[BandReply]


class ShipModelReply(TypedDict):
    """One ship model."""

    id: str
    """The model's id, which `models` takes in a request for an estimate."""
    title: str
    """The model's title."""
    source: str
    """The publication or the data that the model is based on."""
    priority: int
    """Where two models give the same particular, the one with the higher priority is used."""
    rules: list[RuleReply]
    """The model's formulas."""


class ShipModelsReply(Closing):
    """The installed ship models."""

    models: list[ShipModelReply]
    """The built-in models, and those of any plugins."""


def described(ship: Ship) -> Particulars:
    """A reported value is given exactly, and the rest are rounded."""
    particulars: Particulars = {}
    for name, (value, low, high, source, method) in ship.particulars.items():
        if source == "estimated":
            value, low, high = fixed(value), fixed(low), fixed(high)
        elif source == "derived":
            value = low = high = fixed(value)
        particulars[name] = {"value": value, "low": low, "high": high, "source": source, "method": method}
    return particulars


def estimate_reply(ship: Ship) -> EstimateReply:
    return {"ship": described(ship), **closing(ship.notices)}


def ship_models_reply(models: Iterable[ShipModel]) -> ShipModelsReply:
    return {"models": [_model(model) for model in models], **closing([])}


def _model(model: ShipModel) -> ShipModelReply:
    return {
        "id": model.id,
        "title": model.title,
        "source": model.source,
        "priority": model.priority,
        "rules": [_rule(rule) for rule in model.rules],
    }


def _rule(rule: Rule) -> RuleReply:
    reply: RuleReply = {
        "gives": rule.gives,
        "needs": list(rule.needs),
        "method": rule.method,
        "types": list(rule.types),
        "exact": rule.band is None,
        "ranges": [
            {"particular": particular, "low": low, "high": high, "strict": strict}
            for particular, low, high, strict in rule.ranges
        ],
    }
    if rule.containments:
        reply["containments"] = list(rule.containments)
    if rule.band:
        reply["band"] = {"below": fixed(rule.band.below), "above": fixed(rule.band.above)}
    return reply
