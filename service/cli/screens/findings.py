"""The lines that a check and a plan share: what controls the verdict, what to do about it, and what is in doubt."""

from collections.abc import Iterable, Iterator, Sequence

from service.cli.output import down, up
from service.schemas.replies.common import DoubtReply, QuestionReply, WarningReply
from service.schemas.replies.shapes import VerdictWord
from service.schemas.replies.spot.clearance import CriterionReply, DeepestReply
from service.spot.doubts import AT_BEST
from ship_models.answers import IN_THEIR_WORDS

VERDICTS: dict[VerdictWord, str] = {"go": "GO", "confirm": "CONFIRM", "no_go": "NO GO", "unknown": "UNKNOWN"}
GM_IS_NEEDED = "her GM is needed"
LESSER_WARNINGS = frozenset(
    [
        "containment_assumed",
        "gm_needed",
        "load_line_not_given",
        "no_max_draught",
        "no_max_speed",
        "responses_scaled_for_speed",
        "roll_damping_outside_range",
        "squat_outside_range",
        "turn_radius_scaled",
        "waves_deep_water_method",
    ]
)
"""They are about a method, or the screen says the same elsewhere. Any other code is shown."""
MOST_WARNINGS = 3
_CRITERIA = {"net": "net clearance", "gross": "gross clearance", "manoeuvring": "water to manoeuvre"}
_WORTH_ASKING_M = 0.01


def needs_her_gm(warnings: Iterable[WarningReply], verdict: VerdictWord | None = None) -> bool:
    """Whether the metres that rest on her GM mean nothing. With a go she passes even at the least GM that is lawful."""
    return verdict != "go" and any(warning["code"] == "gm_needed" for warning in warnings)


def rests_on_gm(criterion: CriterionReply) -> bool:
    return criterion["name"] != "gross"


def tightest(criteria: Sequence[CriterionReply], without_gm: bool) -> CriterionReply:
    """Without her GM, a criterion that she fails whatever it is comes first."""
    failed_anyway = [each for each in criteria if without_gm and not each["holds"] and not rests_on_gm(each)]
    return min(failed_anyway or criteria, key=lambda each: (each["holds_at_worst"], each["actual"] - each["required"]))


def criterion_words(criterion: CriterionReply, without_gm: bool) -> str:
    name = _CRITERIA[criterion["name"]]
    if without_gm and rests_on_gm(criterion):
        return f"{name}, for which {GM_IS_NEEDED}"
    at_worst = ", and too little at the unfavourable ends" * (criterion["holds"] and not criterion["holds_at_worst"])
    return f"{name} of {down(criterion['actual'])} m for {up(criterion['required'])} m required{at_worst}"


def question_words(question: QuestionReply, with_metres: bool = True) -> str:
    field, saving_m = question["field"], question["could_save_m"]
    saving = f"; could save {down(saving_m)} m" if with_metres and saving_m >= _WORTH_ASKING_M else ""
    return f"{IN_THEIR_WORDS[field]} ({field}{saving})" if field in IN_THEIR_WORDS else field


def question_lines(asked: Sequence[QuestionReply], without_gm: bool) -> Iterator[str]:
    if asked:
        yield f"Ask the master for: {', '.join(question_words(each, not without_gm) for each in asked[:3])}"


def step_on_evidence(
    verdict: VerdictWord, doubts: Sequence[DoubtReply], asked: Sequence[QuestionReply], gm_controls: bool
) -> str | None:
    """What to find out first; None where the verdict is not for want of evidence."""
    if any(doubt["at_best"] == verdict for doubt in doubts):
        return "settle the doubt below" if len(doubts) == 1 else "settle the doubts below, from the top"
    if gm_controls:
        return "ask the master for her GM (gm_m)"
    if verdict == "confirm" and asked:
        return f"ask the master for {question_words(asked[0])}"
    return None


def remedies(speed_kn: float | None, deepest: DeepestReply) -> list[str]:
    return [
        *([f"make {speed_kn:.2f} kn"] if speed_kn else []),
        *([f"lighten her to {deepest['max_draught_m']:.2f} m"] if "max_draught_m" in deepest else []),
    ]


def doubt_lines(doubts: Iterable[DoubtReply]) -> Iterator[str]:
    for doubt in doubts:
        cap = "" if doubt["at_best"] == "no_go" else " at best"
        yield f"Doubt ({VERDICTS[doubt['at_best']]}{cap}): {doubt['message']}"


def deepest_lines(deepest: DeepestReply, warnings: Iterable[WarningReply]) -> Iterator[str]:
    if "max_draught_m" in deepest:
        unknown = any(warning["code"] == "load_line_not_given" for warning in warnings)
        yield f"Maximum draught: {deepest['max_draught_m']:.2f} m{', if her load line allows it' * unknown}"


def warning_lines(warnings: Sequence[WarningReply], doubts: Iterable[DoubtReply], verbose: bool) -> Iterator[str]:
    """Those that are not doubts already. It ends by saying what --verbose would add."""
    said = {doubt["message"] for doubt in doubts}
    unsaid = [warning for warning in warnings if warning["message"] not in said]
    if verbose:
        yield from (f"Warning: {warning['message']}" for warning in unsaid)
        return
    omitted = [each["field"] for each in unsaid if each["message"].endswith("was not given, and counts as none.")]
    grave = [each for each in unsaid if each.get("field") not in omitted or each["code"] != "condition_not_given"]
    shown = sorted((each for each in grave if each["code"] not in LESSER_WARNINGS), key=_gravity)[:MOST_WARNINGS]
    yield from (f"Warning: {warning['message']}" for warning in shown)
    if omitted:
        yield f"Not given, and counted as none: {', '.join(omitted)}"
    more = len(grave) - len(shown)
    warned = f", {more} more warning{'s' * (more > 1)}" if more else ""
    yield f"--verbose adds the working{warned} and her particulars."


def _gravity(warning: WarningReply) -> tuple[int, bool]:
    """Where there is no verdict to cap, a doubt is a warning, and the gravest. Then come made-up data."""
    return -AT_BEST.get(warning["code"], 0), warning["code"] not in ("illustration", "sample_forecast")
