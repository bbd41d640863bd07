"""One spot, one moment: the verdict, why, and what would change it."""

from collections.abc import Iterable
from functools import partial

import numpy as np
from numpy.typing import NDArray

from service.allowances import squat
from service.allowances.elementary import Array, anywhere
from service.spot.budget import Budget, UkcAssessment, clearance_needs
from service.spot.conditions import Conditions, Rules, Sea, Site, not_given
from service.spot.doubts import Verdict, capped, reason_of, verdict_of
from service.spot.list_reserve import conditions_not_given, list_notices
from service.spot.maxima import MaxDraught, deepest_draught, highest_speeds_kn
from service.spot.uncertainty import Question, put_first, questions
from ship_models.findings import Notice
from ship_models.resolver import Resolver
from ship_models.ship import DeclaredParticulars, Ship

BREAKDOWNS = {
    "aground": "She would be aground",
    "channel_too_narrow": "She is wider than the channel",
    "critical_speed": "She is at or past the critical speed",
    "no_equilibrium": "She cannot right the heeling moment",
}
SHORTFALLS = {
    "net": "Too little net clearance",
    "gross": "Too little gross clearance",
    "manoeuvring": "Too little water to manoeuvre",
}
HOLDS_ON_BEST_ESTIMATES = "Everything holds on best estimates, but not at their unfavourable ends"
ALL_HOLDS = "Every criterion holds"


def assess_spot(
    resolver: Resolver, declared: DeclaredParticulars, conditions: Conditions, site: Site, rules: Rules
) -> UkcAssessment:
    ship = resolver.complete(declared, clearance_needs(declared, conditions, site))
    return UkcAssessment(ship, conditions, site, rules)


def failures(budget: Budget) -> dict[str, tuple[str, NDArray[np.bool_]]]:
    """Each way to fail, the gravest first: its words, and where it happens."""
    found = {name: (BREAKDOWNS[name], np.asarray(where)) for name, where in budget.breakdowns.items()}
    return found | {each.name: (SHORTFALLS[each.name], ~np.asarray(each.holds)) for each in budget.criteria}


def reason_for(verdict: Verdict, doubts: Iterable[Notice]) -> str:
    """Why a budget that holds on best estimates has this verdict: the first sentence of the doubt that caps it."""
    if verdict == Verdict.GO:
        return ALL_HOLDS
    capping = (doubt for doubt in doubts if verdict_of(doubt) == verdict and anywhere(doubt.where))
    return next((reason_of(doubt) for doubt in capping), HOLDS_ON_BEST_ESTIMATES)


def reason(assessment: UkcAssessment) -> str:
    """A doubt that alone closes the way comes before the budget, whose numbers then only stand in."""
    verdict = Verdict(int(assessment.verdicts))
    if capped(Verdict.GO, assessment.doubts) == Verdict.NO_GO:
        return reason_for(verdict, assessment.doubts)
    failed = (words for words, where in failures(assessment.best).values() if where.any())
    return next(failed, None) or reason_for(verdict, assessment.doubts)


def ask_for(resolver: Resolver, assessment: UkcAssessment) -> list[Question]:
    """By the worst-case net UKC that each would give back. What stands in the way of any go comes first."""
    ship, conditions, site, rules = assessment.ship, assessment.conditions, assessment.site, assessment.rules

    def net_ukc_low_m(other: Ship) -> float:
        assessed = assessment if other is ship else UkcAssessment(other, conditions, site, rules)
        return float(np.min(assessed.worst.net_ukc_m))

    needs = clearance_needs(ship.declared, conditions, site)
    return put_first(ship.unconfirmed, questions(resolver, ship, needs, net_ukc_low_m))


def highest_speed_kn(assessment: UkcAssessment) -> float | None:
    def is_go(conditions: Conditions, speeds_m_s: Array) -> NDArray[np.bool_]:
        at_speeds = conditions._replace(speed_m_s=speeds_m_s)
        return np.logical_not(
            UkcAssessment(assessment.ship, at_speeds, assessment.site, assessment.rules).budget_verdicts
        )

    conditions = assessment.conditions
    in_calm = partial(is_go, conditions._replace(waves=None)) if isinstance(conditions.waves, Sea) else None
    speed_kn = float(highest_speeds_kn(partial(is_go, conditions), np.atleast_1d(conditions.speed_m_s), in_calm)[0])
    return None if np.isnan(speed_kn) else speed_kn


def deepest(resolver: Resolver, assessment: UkcAssessment) -> MaxDraught | None:
    def trial_of(judged: UkcAssessment) -> tuple[bool, float]:
        return bool(judged.budget_verdicts == Verdict.GO), float(judged.margin_low_m)

    declared, circumstances = assessment.ship.declared, (assessment.conditions, assessment.site, assessment.rules)
    needs = clearance_needs(declared, assessment.conditions, assessment.site)
    return deepest_draught(
        resolver, declared, needs, lambda ship: trial_of(UkcAssessment(ship, *circumstances)), trial_of(assessment)[1]
    )


def method_notices(assessment: UkcAssessment) -> list[Notice]:
    """Where the ship's figures or the methods are on thin ground."""
    ship, best, rules = assessment.ship, assessment.best, assessment.rules
    notices = [*ship.notices, *list_notices(ship, assessment.conditions, best.heels, assessment.worst.heels)]
    for name, words in BREAKDOWNS.items():
        if name != "no_equilibrium" and anywhere(best.breakdowns[name]):
            notices.append(Notice(name, f"{words}. The formulas have no answer there; their numbers only stand in."))
    method = squat.METHODS.get(rules.squat_method)
    if method and (faults := squat.outside_range(method, best.squatting.flow)):
        message = f"Squat by {rules.squat_method} is outside its stated range: {'; '.join(faults)}. Compare the others."
        notices.append(Notice("squat_outside_range", message, "rules.squat_method"))
    if anywhere((best.squatting.flow.drift_deg > squat.LARGEST_TESTED_DRIFT_DEG) & (best.allowances.squat > 0)):
        message = f"Her drift is past the {squat.LARGEST_TESTED_DRIFT_DEG:g}° of the tank tests: squat is extrapolated."
        notices.append(Notice("squat_outside_range", message, "drift_deg"))
    return [*notices, *(assessment.seaway.notices() if assessment.seaway else ())]


def spot_notices(assessment: UkcAssessment) -> list[Notice]:
    conditions = assessment.conditions
    waves = [] if conditions.waves else [not_given("waves")]
    density = [] if assessment.site.density_is_given else [not_given("site.water_density_kg_m3", "sea water")]
    return [*method_notices(assessment), *conditions_not_given(conditions), *waves, *density]


def search_notices(found: MaxDraught | None) -> list[Notice]:
    if found is None:
        return [Notice("no_max_draught", "No draught gives go in these conditions.")]
    load_line = found.load_line
    if load_line is None or found.draught_m > load_line.low:
        estimate = f": it is estimated at {load_line.low:.1f} to {load_line.high:.1f} m" if load_line else ""
        message = (
            f"The water allows {found.draught_m:.2f} m, but her load line was not given and may be shallower{estimate}."
        )
        return [Notice("load_line_not_given", message, "ship.max_draught_m")]
    return []
