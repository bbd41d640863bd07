"""A list reserve, or the clearance at one spot."""

from collections.abc import Iterator, Mapping
from typing import cast

from service.cli.output import down, table_lines, up
from service.cli.screens import findings
from service.cli.screens.findings import GM_IS_NEEDED
from service.cli.screens.names import allowance_name
from service.cli.screens.ship import particular_lines
from service.formats.verdict_names import VERDICT_NAMES
from service.schemas.replies.spot.allowances import ReserveReply
from service.schemas.replies.spot.clearance import BudgetReply, ClearanceReply
from service.schemas.replies.spot.list_reserve import ComponentsReply, ListReserveReply
from service.spot.explanation import CRITERIA

_FIXED_MARGINS = ("sounding", "siltation", "water_level_error", "draught_error")
_REST_ON_GM = ("list", "waves")


def list_reserve_lines(reply: ListReserveReply, verbose: bool) -> Iterator[str]:
    without_gm = findings.needs_gm(reply["warnings"])
    if without_gm:
        yield f"List reserve Δ7: {GM_IS_NEEDED}. The estimated GM is too uncertain to give a figure."
    else:
        yield f"List reserve Δ7: {up(reply['total_m'])} m"
        if reply["total_high_m"] > reply["total_m"]:
            yield f"In the worst case: {up(reply['total_high_m'])} m"
        yield from _component_lines(reply["components"])
    yield from findings.question_lines(reply["ask_for"], without_gm)
    if verbose:
        yield from particular_lines(reply["ship"])
    yield from findings.warning_lines(reply["warnings"], (), verbose)


def clearance_lines(reply: ClearanceReply, verbose: bool) -> Iterator[str]:
    verdict, doubts = reply["verdict"], reply["doubts"]
    without_gm = findings.needs_gm(reply["warnings"], verdict)
    controlling = findings.controlling_criterion(reply["criteria"], without_gm)
    yield f"{VERDICT_NAMES[verdict]}: {reply['reason']}"
    yield f"Controlling criterion: {findings.criterion_words(controlling, reply, without_gm)}"
    if verdict != "go":
        gm_controls = without_gm and findings.gm_could_meet(controlling, reply)
        remedies = findings.remedies(reply.get("max_speed_kn"), reply) or ["wait for a higher tide or better weather"]
        step = findings.step_on_evidence(
            verdict, doubts, reply["ask_for"], gm_controls, not controlling["holds_at_worst"]
        )
        yield f"First step: {step or ', or '.join(remedies)}"
    yield from findings.doubt_lines(doubts)
    yield from budget_lines(reply, without_gm, verbose)
    yield from findings.deepest_lines(reply, reply["warnings"], reply["ask_for"])
    if "max_speed_kn" in reply:
        yield f"Maximum speed: {reply['max_speed_kn']:.2f} kn"
    if verbose:
        yield from findings.question_lines(reply["ask_for"], without_gm)
        yield from particular_lines(reply["ship"])
    yield from findings.warning_lines(reply["warnings"], doubts, verbose)


def budget_lines(budget: BudgetReply, without_gm: bool, verbose: bool) -> Iterator[str]:
    """Without --verbose, the port's fixed allowances are one row, and an allowance of zero is left out."""
    allowances = cast(Mapping[str, ReserveReply], budget["allowances"])
    reserves_m = {name: allowance["reserve_m"] for name, allowance in allowances.items()}
    if not verbose:
        reserves_m = {"fixed allowances": sum(reserves_m.pop(name) for name in _FIXED_MARGINS), **reserves_m}
    rows = [("gross UKC", down(budget["gross_ukc_m"]))]
    rows += [
        (f"  − {allowance_name(name)}", GM_IS_NEEDED if without_gm and name in _REST_ON_GM and m else up(m))
        for name, m in reserves_m.items()
        if m or verbose
    ]
    rows.append(("net UKC", GM_IS_NEEDED if without_gm else down(budget["net_ukc_m"])))
    if budget["net_ukc_low_m"] < budget["net_ukc_m"] and not without_gm:
        rows.append(("net UKC in the worst case", down(budget["net_ukc_low_m"])))
    yield from table_lines(("Budget", "Height, m"), rows)
    if verbose:
        criteria = [
            (CRITERIA[each["name"]], up(each["required"]), GM_IS_NEEDED, "")
            if without_gm and findings.rests_on_gm(each)
            else (CRITERIA[each["name"]], up(each["required"]), down(each["actual"]), "yes" if each["holds"] else "NO")
            for each in budget["criteria"]
        ]
        yield from table_lines(("Criterion", "Required, m", "Actual, m", "Met"), criteria)
        if not without_gm:
            yield from _component_lines(budget["allowances"]["list"]["components"])


def _component_lines(components: ComponentsReply) -> list[str]:
    rows = [
        (name, up(part["reserve_m"]), f"{part.get('heel_deg', 0):.2f}", part["equation"])
        for name, part in components.items()
    ]
    return table_lines(("Component", "Reserve, m", "Heel, °", "Method"), rows)
