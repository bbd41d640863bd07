"""The plugins, as listed."""

from service.schemas.base import Document
from ship_models.contract import Rule, ShipModel


def model_reply(model: ShipModel) -> Document:
    return {
        "id": model.id,
        "title": model.title,
        "source": model.source,
        "priority": model.priority,
        "rules": [_rule(rule) for rule in model.rules],
    }


def _rule(rule: Rule) -> Document:
    document = {
        "gives": rule.gives,
        "needs": list(rule.needs),
        "method": rule.method,
        "types": list(rule.types),
        "exact": rule.band is None,
        "ranges": [limits._asdict() for limits in rule.ranges],
    }
    if rule.containments:
        document["containments"] = list(rule.containments)
    return document | (
        {"band": {side: round(share, 4) for side, share in rule.band._asdict().items()}} if rule.band else {}
    )
