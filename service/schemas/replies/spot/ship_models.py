"""A ship's particulars with their sources, and the models that estimate them."""

from collections.abc import Iterable
from typing import NotRequired, TypeAlias, TypedDict

from service.schemas.replies.common import Closing, closing, fixed
from ship_models.contract import Rule, ShipModel
from ship_models.ship import Ship, Source


class ParticularReply(TypedDict):
    """A number and where it came from. `low` to `high` should hold 95 real ships in 100."""

    value: float
    low: float
    high: float
    source: Source
    method: str


Particulars: TypeAlias = dict[str, ParticularReply]


class EstimateReply(Closing):
    ship: Particulars


class RangeReply(TypedDict):
    particular: str
    low: float
    high: float
    strict: bool


class BandReply(TypedDict):
    below: float
    above: float


class RuleReply(TypedDict):
    gives: str
    needs: list[str]
    method: str
    types: list[str]
    exact: bool
    ranges: list[RangeReply]
    containments: NotRequired[list[str]]
    band: NotRequired[BandReply]


class ShipModelReply(TypedDict):
    id: str
    title: str
    source: str
    priority: int
    rules: list[RuleReply]


class ShipModelsReply(Closing):
    models: list[ShipModelReply]


def described(ship: Ship) -> Particulars:
    """What she reported stands as it came; the rest is rounded."""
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
