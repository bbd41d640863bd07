"""What to ask the master, to narrow the worst case of a passage."""

from service.allowances.elementary import anywhere
from service.passage.evaluation.limits import LIMITS, TOO_NARROW
from service.passage.one_departure import Passage
from service.spot.uncertainty import Question, estimated_among, put_first, questions
from ship_models.answers import settled_by

_OF_A_LIMIT = {name: limit.particulars for name, limit in LIMITS.items()} | {TOO_NARROW: ("beam_m", "loa_m")}


def questions_about(passage: Passage) -> list[Question]:
    """By the least net UKC that each would give back; and before those, any estimate that reaches past a limit."""
    evaluator, ship = passage.evaluator, passage.evaluator.ship
    reached = [
        name for check in passage.points.limits if anywhere(check.may_fail) for name in _OF_A_LIMIT.get(check.code, ())
    ]
    reached += evaluator.ship_rules.uncertain_particulars if passage.points.budget_verdicts.any() else []
    urgent = settled_by(ship, estimated_among(ship, ship.particulars.keys() & reached))
    savings = []
    if passage.points.known.any():
        savings = questions(evaluator.resolver, ship, evaluator.needs, passage.least_net_ukc_low_m)
    return put_first([*ship.unconfirmed, *urgent], savings)
