"""The lines that a check and a plan share: what controls the verdict, what to do first, and the open questions."""

from collections.abc import Iterable, Iterator, Sequence

from service.cli.output import down, up
from service.formats.verdict_names import VERDICT_NAMES
from service.schemas.replies.common import DoubtReply, QuestionReply, WarningReply
from service.schemas.replies.shapes import VerdictWord
from service.schemas.replies.spot.clearance import BudgetReply, CriterionReply, DeepestReply
from service.sea.series import WEATHER
from service.spot.doubts import AT_BEST
from service.spot.explanation import CRITERIA
from service.spot.list_parts import PARTS
from ship_models.answers import IN_THEIR_WORDS

GM_IS_NEEDED = "GM is needed"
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
"""These warnings are about a method, or repeat another line of the screen. Any other code is shown."""
MOST_WARNINGS = 3
_ZERO_IF_NOT_GIVEN = {*WEATHER, *(part.condition for part in PARTS.values())}
_WORTH_ASKING_M = 0.01


def needs_gm(warnings: Iterable[WarningReply], verdict: VerdictWord | None = None) -> bool:
    """Whether the figures that depend on GM are meaningless. With a go, even the lowest lawful GM is enough."""
    return verdict != "go" and any(warning["code"] == "gm_needed" for warning in warnings)


def rests_on_gm(criterion: CriterionReply) -> bool:
    return criterion["name"] != "gross"


def controlling_criterion(criteria: Sequence[CriterionReply], without_gm: bool) -> CriterionReply:
    """If GM is unknown, a criterion that fails at any GM comes first."""
    failed_anyway = [each for each in criteria if without_gm and not each["holds"] and not rests_on_gm(each)]
    return min(failed_anyway or criteria, key=lambda each: (each["holds_at_worst"], each["actual"] - each["required"]))


def gm_could_meet(criterion: CriterionReply, budget: BudgetReply) -> bool:
    """Whether the criterion would be met without the allowances that depend on GM."""
    allowances = budget["allowances"]
    most_m = allowances["list"]["reserve_m"] + allowances["waves"]["reserve_m"] * (criterion["name"] != "manoeuvring")
    return rests_on_gm(criterion) and criterion["actual"] + most_m >= criterion["required"]


def criterion_words(criterion: CriterionReply, budget: BudgetReply, without_gm: bool) -> str:
    name = CRITERIA[criterion["name"]]
    if without_gm and rests_on_gm(criterion):
        if gm_could_meet(criterion, budget):
            return f"{GM_IS_NEEDED} to calculate the {name}"
        return f"{name} is too small at any GM"
    at_worst = ". It is too small in the worst case" * (criterion["holds"] and not criterion["holds_at_worst"])
    return f"{name} is {down(criterion['actual'])} m, and {up(criterion['required'])} m is required{at_worst}"


def question_words(question: QuestionReply, with_metres: bool = True) -> str:
    field, saving_m = question["field"], question["could_save_m"]
    saving = f"; could save {down(saving_m)} m" if with_metres and saving_m >= _WORTH_ASKING_M else ""
    return f"{IN_THEIR_WORDS[field]} ({field}{saving})" if field in IN_THEIR_WORDS else field


def question_lines(asked: Sequence[QuestionReply], without_gm: bool) -> Iterator[str]:
    if asked:
        yield f"Ask the master for: {', '.join(question_words(each, not without_gm) for each in asked[:3])}"


def step_on_evidence(
    verdict: VerdictWord,
    doubts: Sequence[DoubtReply],
    asked: Sequence[QuestionReply],
    gm_controls: bool,
    short_at_worst: bool,
) -> str | None:
    """What to find out first. None if more evidence would not change the verdict."""
    ask = f"ask the master for {question_words(asked[0])}" if verdict == "confirm" and asked else None
    ask = "ask the master for GM (gm_m)" if gm_controls else ask
    if not any(doubt["at_best"] == verdict for doubt in doubts):
        return ask
    answer = "answer the open question below" if len(doubts) == 1 else "answer the open questions below, from the top"
    return f"{ask}, then {answer}" if ask and verdict == "confirm" and short_at_worst else answer


def remedies(speed_kn: float | None, deepest: DeepestReply) -> list[str]:
    return [
        *([f"sail at {speed_kn:.2f} kn"] if speed_kn else []),
        *([f"reduce the draught to {deepest['max_draught_m']:.2f} m"] if "max_draught_m" in deepest else []),
    ]


def doubt_lines(doubts: Iterable[DoubtReply]) -> Iterator[str]:
    for doubt in doubts:
        cap = "" if doubt["at_best"] == "no_go" else " at best"
        yield f"Open question ({VERDICT_NAMES[doubt['at_best']]}{cap}): {doubt['message']}"


def deepest_lines(
    deepest: DeepestReply, warnings: Iterable[WarningReply], asked: Sequence[QuestionReply]
) -> Iterator[str]:
    if "max_draught_m" in deepest:
        unknown = any(warning["code"] == "load_line_not_given" for warning in warnings)
        line = f"Maximum draught: {deepest['max_draught_m']:.2f} m{', if the load line allows it' * unknown}"
        fields = [each["field"] for each in asked if each["could_save_m"] >= _WORTH_ASKING_M]
        if fields and deepest.get("max_draught_limited_by") == "clearance":
            what = IN_THEIR_WORDS.get(fields[0], fields[0])
            line += f". This is for the worst case, and may be more once the master gives {what}."
        yield line


def counts_as_zero(warning: WarningReply) -> bool:
    """Whether it says that a force or some weather was left out. Other missing inputs get a value that is not zero."""
    return warning["code"] == "condition_not_given" and warning.get("field") in _ZERO_IF_NOT_GIVEN


def zero_lines(warnings: Iterable[WarningReply]) -> Iterator[str]:
    if omitted := [each["field"] for each in warnings if counts_as_zero(each)]:
        yield f"Not given, so taken as zero: {', '.join(omitted).replace('_', ' ')}"


def without_doubts(warnings: Iterable[WarningReply], doubts: Iterable[DoubtReply]) -> list[WarningReply]:
    """A reply repeats its doubts among its warnings."""
    said = {doubt["message"] for doubt in doubts}
    return [warning for warning in warnings if warning["message"] not in said]


def warning_lines(warnings: Sequence[WarningReply], doubts: Iterable[DoubtReply], verbose: bool) -> Iterator[str]:
    """The warnings that are not shown as open questions. The last line says what --verbose would add."""
    unsaid = without_doubts(warnings, doubts)
    if verbose:
        yield from (f"Warning: {warning['message']}" for warning in unsaid)
        return
    grave = [each for each in unsaid if not counts_as_zero(each)]
    shown = sorted((each for each in grave if each["code"] not in LESSER_WARNINGS), key=_gravity)[:MOST_WARNINGS]
    yield from (f"Warning: {warning['message']}" for warning in shown)
    yield from zero_lines(unsaid)
    more = len(grave) - len(shown)
    warned = f", {more} more warning{'s' * (more > 1)}" if more else ""
    yield f"Add --verbose for the details{warned} and the ship's particulars."


def _gravity(warning: WarningReply) -> tuple[int, bool]:
    """A list reserve has no verdict, so its doubts are warnings, and come first. Then come made-up data."""
    return -AT_BEST.get(warning["code"], 0), warning["code"] not in ("illustration", "sample_forecast")
