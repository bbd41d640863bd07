"""The words for a verdict: what is wrong, where, and by how much."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple, TypeAlias

from service.allowances.elementary import Flag, Real
from service.spot.budget import UkcAssessment
from service.spot.uncertainty import Question
from ship_models.answers import IN_THEIR_WORDS
from ship_models.units import KNOT_M_S

Pick: TypeAlias = Callable[[Real | Flag], float]
"""Takes one point's value from a figure that has a value for each point."""

ALL_HOLDS = "Every criterion is met"
ONLY_AT_BEST = "UKC is enough with the best estimates, but not in the worst case"
BREAKDOWNS = {
    "aground": "The ship would be aground",
    "channel_too_narrow": "The ship is wider than the channel",
    "critical_speed": "The ship is at or above the critical speed",
    "no_equilibrium": "The heeling moment is too large for the ship's stability",
}
CRITERIA = {"net": "net UKC", "gross": "gross UKC", "manoeuvring": "manoeuvrability margin"}
SHORTFALLS = {name: f"Too little {words}" for name, words in CRITERIA.items()}


class Explanation(NamedTuple):
    """Both lack their last full stop. `danger` is the same as the start of an alert."""

    reason: str
    danger: str

    @classmethod
    def of(cls, what: str, place: str = "", figures: str = "", risks_grounding: bool = False) -> "Explanation":
        rest = (f" {place}" if place else "") + (f": {figures}" if figures else "")
        return cls(what + rest, ("Grounding risk" if risks_grounding else what) + rest)

    def followed_by(self, words: str) -> "Explanation":
        return Explanation(self.reason + words, self.danger + words)


def of_a_failure(assessment: UkcAssessment, code: str, what: str, place: str = "", pick: Pick = float) -> Explanation:
    """For a budget that fails with the best estimates. `code` names the criterion or the breakdown."""
    best = assessment.best
    if code == "critical_speed":
        own_kn, critical_kn = (
            pick(each) / KNOT_M_S for each in (assessment.conditions.speed_m_s, best.squatting.critical_speed_m_s)
        )
        figures = f"the ship makes {own_kn:.1f} kn, and the critical speed is {critical_kn:.1f} kn"
        return Explanation.of(what, place, figures, risks_grounding=True)
    for criterion in best.criteria:
        if criterion.name == ("net" if code == "aground" else code):
            actual_m, required_m = -_rounded_up(-pick(criterion.actual)), _rounded_up(pick(criterion.required))
            figures = f"{CRITERIA[criterion.name]} is {actual_m:z.2f} m, and {required_m:.2f} m is required"
            return Explanation.of(what, place, figures, risks_grounding=True)
    return Explanation.of(what, place)


def shortfall(margin_m: float) -> str:
    return f"{max(_rounded_up(-margin_m), 0.01):.2f} m short"


def _rounded_up(length_m: float) -> float:
    """To the centimetre. As on the pages, rounding never adds water."""
    return math.ceil(round(100 * length_m, 6)) / 100


def of_the_worst_case(
    assessment: UkcAssessment, asked: Sequence[Question], place: str = "", pick: Pick = float
) -> Explanation:
    """For a budget that holds only with the best estimates. The first question is the one that gives most back."""
    particular = IN_THEIR_WORDS[asked[0].field] if asked and asked[0].could_save_m >= 0.01 else None
    basis = f"the estimated {particular.removeprefix('the ')}" if particular else "the best estimates"
    what = f"UKC is enough with {basis}, but {shortfall(pick(assessment.margin_low_m))}"
    what = next((BREAKDOWNS[code] for code, where in assessment.worst.breakdowns.items() if pick(where)), what)
    words = Explanation.of(f"{what} in the worst case", place)
    return words.followed_by(f". Ask the master for {particular}") if particular else words
