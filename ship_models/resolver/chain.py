"""Which rules to apply, and in what order. It depends on what was reported, never on the values."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from ship_models.contract import Rule, ShipModel
from ship_models.resolver.coherence import PROPORTIONS, Proportion


class Step(NamedTuple):
    rule: Rule
    proportions: tuple[Proportion, ...]
    is_exact: bool
    uncertain_inputs: tuple[int, ...]
    """Which of the rule's inputs add their errors to its own."""


def ranked_rules(models: Iterable[ShipModel]) -> list[Rule]:
    by_priority = sorted(models, key=lambda model: (-model.priority, model.id))
    return sorted((rule for model in by_priority for rule in model.rules), key=lambda rule: rule.band is not None)


def applies(rule: Rule, ship_type: str, containment: str | None, reported: frozenset[str]) -> bool:
    return (
        ship_type in rule.types
        and (rule.containments is None or containment in rule.containments)
        and (not rule.if_reported or not reported.isdisjoint(rule.if_reported))
        and reported.isdisjoint(rule.unless_reported)
    )


def chain(rules: Sequence[Rule], known: Iterable[str], ship_type: str, coherent: bool) -> list[Step]:
    """Take the first rule that is ready and has something new to give, again and again."""
    known = set(known)
    estimated: set[str] = set()
    proportions = [proportion for proportion in PROPORTIONS if coherent and ship_type in proportion.types]
    steps = []
    while rule := next((rule for rule in rules if rule.gives not in known and known.issuperset(rule.needs)), None):
        bounds = tuple(each for each in proportions if each.particular == rule.gives and each.other in known)
        is_exact = rule.band is None and estimated.isdisjoint(rule.needs)
        uncertain = tuple(i for i, name in enumerate(rule.needs) if name in estimated and name not in rule.band_covers)
        steps.append(Step(rule, bounds, is_exact, uncertain))
        known.add(rule.gives)
        if not is_exact:
            estimated.add(rule.gives)
    return steps


def leading_to(steps: Sequence[Step], wanted: Iterable[str]) -> tuple[Step, ...]:
    """Only the steps that `wanted` rests on. They give the same values as in the whole chain."""
    needed = set(wanted)
    kept = []
    for step in reversed(steps):
        if step.rule.gives in needed:
            needed.update(step.rule.needs, (proportion.other for proportion in step.proportions))
            kept.append(step)
    return tuple(reversed(kept))
