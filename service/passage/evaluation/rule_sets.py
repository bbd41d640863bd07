"""The rules and limits that hold for one ship on each section: the port's own, tightened by each set that matches."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from service.passage.port import Limits, RuleSet
from service.passage.request import PlanRequest
from service.passage.swept_path.sections import Rows
from service.spot.conditions import Rules
from ship_models.ship import Ship

_CRITERION_OF = {
    "min_net_ukc_m": "net",
    "min_gross_ratio": "gross",
    "min_manoeuvring_m": "manoeuvring",
    "min_manoeuvring_ratio": "manoeuvring",
}


class AppliedLimits(NamedTuple):
    """Of the port itself, or of a set. One that is not `is_certain` counts only in the worst case."""

    limits: Limits
    owner: str = "the port"
    sections: NDArray[np.bool_] | None = None
    """None for all."""
    is_certain: bool = True

    def holds_on(self, rows: Rows) -> NDArray[np.bool_] | bool:
        return True if self.sections is None else self.sections[rows]


class _Match(NamedTuple):
    rule_set: RuleSet
    sections: NDArray[np.bool_]
    is_certain: bool


class ShipRules:
    """`zones` has the zone of each section. `fixed` names the rules that no set may change."""

    def __init__(
        self, request: PlanRequest, ship: Ship, zones: Sequence[str | None], fixed: Sequence[str] = ()
    ) -> None:
        self._fixed, self._matches = fixed, list(_matching(request, ship, zones))
        self.limits = [AppliedLimits(request.port.limits)]
        self.limits += [AppliedLimits(each.limits, named(each), *rest) for each, *rest in self._matches]  # type: ignore[arg-type]

    @property
    def uncertain_particulars(self) -> list[str]:
        """The estimates on which it depends whether a set applies."""
        unsure = [match.rule_set for match in self._matches if not match.is_certain]
        return ["loa_m"] * any(each.min_loa_m for each in unsure) + ["draught_m"] * any(
            each.min_draught_m for each in unsure
        )

    def tightened(self, rules: Rules, rows: Rows) -> tuple[Rules, Rules | None]:
        """At the ship's best estimates; and in its worst case, if that meets more sets."""
        best = self._tightened(rules, rows, is_certain=True)
        worst = self._tightened(best, rows, is_certain=False)
        return best, None if worst is best else worst

    def deciding(
        self, criterion: str, rules: Rules, rows: Rows, is_certain: bool
    ) -> Iterator[tuple[str, NDArray[np.bool_]]]:
        """Each set that gives these rules a figure of the criterion, and where. Those that set its limit come first."""
        for of_the_limit in (True, False):
            for rule_set, sections, _ in (each for each in self._matches if each.is_certain == is_certain):
                for key, value in rule_set.rules:
                    if key not in self._fixed and _CRITERION_OF.get(key) == (criterion if of_the_limit else None):
                        yield named(rule_set), sections[rows] & (getattr(rules, key) == value)

    def _tightened(self, rules: Rules, rows: Rows, is_certain: bool) -> Rules:
        for rule_set, sections, _ in (each for each in self._matches if each.is_certain == is_certain):
            changes: dict[str, Any] = {}
            for key, value in rule_set.rules:
                stricter, own = np.minimum if key == "touch_probability" else np.maximum, getattr(rules, key)
                if key not in self._fixed:
                    changes[key] = np.where(sections[rows], stricter(own, value), own)
            rules = rules._replace(**changes) if changes else rules
        return rules


def named(rule_set: RuleSet) -> str:
    return f'the rule set "{rule_set.name}"'


def sets_for(request: PlanRequest) -> list[RuleSet]:
    """Those that may apply to a ship of this type in this direction, whatever its size."""
    return [
        each
        for each in request.port.rule_sets
        if (not each.types or request.declared.type in each.types) and each.direction in (None, request.call.direction)
    ]


def _matching(request: PlanRequest, ship: Ship, zones: Sequence[str | None]) -> Iterator[_Match]:
    heard_m = request.heard_hull.loa_m if request.heard_hull else 0.0
    for rule_set in sets_for(request):
        sizes = [(ship.particulars["draught_m"], 0.0, rule_set.min_draught_m)]
        sizes += [(ship.particulars["loa_m"], heard_m, rule_set.min_loa_m)] if rule_set.min_loa_m else []
        sections = np.array([not rule_set.zones or zone in rule_set.zones for zone in zones])
        if sections.any() and all(max(size.high, other_m) >= least_m for size, other_m, least_m in sizes):
            yield _Match(
                rule_set, sections, all(max(size.value, other_m) >= least_m for size, other_m, least_m in sizes)
            )
