"""One spot, one moment: the verdict, why, and what would change it."""

from collections.abc import Sequence
from functools import partial

import numpy as np
from numpy.typing import NDArray

from service.allowances import squat
from service.allowances.elementary import Array, anywhere
from service.spot.budget import Budget, UkcAssessment, clearance_needs
from service.spot.conditions import Conditions, Rules, Sea, Site, not_given
from service.spot.doubts import Verdict, reason_of, verdict_of
from service.spot.explanation import ALL_HOLDS, BREAKDOWNS, SHORTFALLS, of_a_failure, of_the_worst_case
from service.spot.list_reserve import conditions_not_given, list_notices
from service.spot.maxima import MaxDraught, deepest_draught, highest_speeds_kn
from service.spot.uncertainty import Question, put_first, questions
from ship_models.findings import Notice
from ship_models.resolver import Resolver
from ship_models.ship import DeclaredParticulars, Ship


def assess_spot(
    resolver: Resolver, declared: DeclaredParticulars, conditions: Conditions, site: Site, rules: Rules
) -> UkcAssessment:
    ship = resolver.complete(declared, clearance_needs(declared, conditions, site))
    return UkcAssessment(ship, conditions, site, rules)


def failures(budget: Budget) -> dict[str, tuple[str, NDArray[np.bool_]]]:
    """Each way to fail, the gravest first: its words, and where it happens."""
    found = {name: (BREAKDOWNS[name], np.asarray(where)) for name, where in budget.breakdowns.items()}
    return found | {each.name: (SHORTFALLS[each.name], ~np.asarray(each.holds)) for each in budget.criteria}


def reason(assessment: UkcAssessment, asked: Sequence[Question]) -> str:
    """A doubt that gives no_go comes before the budget, whose numbers then only stand in."""
    verdict = Verdict(int(assessment.verdicts))
    if verdict == Verdict.GO:
        return ALL_HOLDS
    capping = [doubt for doubt in assessment.doubts if verdict_of(doubt) == verdict and anywhere(doubt.where)]
    if capping:
        return reason_of(capping[0])
    for code, (words, where) in failures(assessment.best).items():
        if where.any():
            return of_a_failure(assessment, code, words).reason
    return of_the_worst_case(assessment, asked).reason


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
    def trial_of(assessed: UkcAssessment) -> tuple[bool, float]:
        return bool(assessed.budget_verdicts == Verdict.GO), float(assessed.margin_low_m)

    declared, circumstances = assessment.ship.declared, (assessment.conditions, assessment.site, assessment.rules)
    needs = clearance_needs(declared, assessment.conditions, assessment.site)
    return deepest_draught(
        resolver, declared, needs, lambda ship: trial_of(UkcAssessment(ship, *circumstances)), trial_of(assessment)[1]
    )


def method_notices(assessment: UkcAssessment) -> list[Notice]:
    """Where the ship's figures or the methods are uncertain."""
    ship, best, rules = assessment.ship, assessment.best, assessment.rules
    notices = [*ship.notices, *list_notices(ship, assessment.conditions, best.heels, assessment.worst.heels)]
    for name, words in BREAKDOWNS.items():
        if name != "no_equilibrium" and anywhere(best.breakdowns[name]):
            notices.append(Notice(name, f"{words}. The formulas do not apply there, so do not use their figures."))
    method = squat.METHODS.get(rules.squat_method)
    if method and (faults := squat.outside_range(method, best.squatting.flow)):
        message = (
            f"The squat method {rules.squat_method} is used outside its stated range: {'; '.join(faults)}. "
            "Compare it with the other methods."
        )
        notices.append(Notice("squat_outside_range", message, "rules.squat_method"))
    if anywhere((best.squatting.flow.drift_deg > squat.LARGEST_TESTED_DRIFT_DEG) & (best.allowances.squat > 0)):
        message = f"Squat is extrapolated: the tank tests end at a drift angle of {squat.LARGEST_TESTED_DRIFT_DEG:g}°."
        notices.append(Notice("squat_outside_range", message, "drift_deg"))
    return [*notices, *(assessment.seaway.notices() if assessment.seaway else ())]


def spot_notices(assessment: UkcAssessment) -> list[Notice]:
    conditions = assessment.conditions
    waves = [] if conditions.waves else [not_given("waves")]
    density = [] if assessment.site.density_is_given else [not_given("site.water_density_kg_m3", "sea water")]
    return [*method_notices(assessment), *conditions_not_given(conditions), *waves, *density]


def search_notices(found: MaxDraught | None) -> list[Notice]:
    if found is None:
        return [Notice("no_max_draught", "No draught gives GO in these conditions.")]
    load_line = found.load_line
    if load_line is None or found.draught_m > load_line.low:
        estimate = f" It is estimated at {load_line.low:.1f} to {load_line.high:.1f} m." if load_line else ""
        message = (
            f"The water allows a draught of {found.draught_m:.2f} m, but the ship's summer draught was not given and "
            f"may be less.{estimate} Ask the master for it."
        )
        return [Notice("load_line_not_given", message, "ship.max_draught_m")]
    return []
