"""A hindcast in words and table rows, which the screen and the HTML report share."""

from collections import Counter
from collections.abc import Iterator

from service.formats.verdict_names import VERDICT_NAMES
from service.hindcast.levels import LevelCases
from service.hindcast.replay import Hindcast
from service.schemas.times import iso
from ship_models.units import HOUR_S

LEVEL_HEADINGS = ("Horizon", "Cases", "Missed", "Worst miss, m", "Unused, m", "Allowance, m", "Needed, m")


def when(time_s: float) -> str:
    return iso(time_s)[:16].replace("T", " ")


def horizon(cases: LevelCases) -> str:
    return f"{cases.lead_s / HOUR_S:g} h"


def percent(share: float) -> str:
    """A rare miss must not be rounded to zero."""
    return "<0.1 %" if 0 < share < 0.0005 else f"{100 * share:.1f} %"


def title(result: Hindcast) -> str:
    return f"Hindcast of {result.port.name}, {when(result.study.start_s)} to {when(result.study.end_s)} UTC"


def tried_gauges(result: Hindcast) -> dict[str, list[LevelCases]]:
    """Only gauges and horizons that have cases."""
    gauges: dict[str, list[LevelCases]] = {}
    for cases in result.levels:
        if len(cases.time_s):
            gauges.setdefault(cases.gauge, []).append(cases)
    return gauges


def level_rows(horizons: list[LevelCases], low_probability: float) -> Iterator[tuple[str, ...]]:
    for cases in horizons:
        if score := cases.score(low_probability):
            metres = score.worst_miss_m, score.given_away_m, score.allowance_m, score.allowance_needed_m
            yield horizon(cases), f"{score.cases:,}", percent(score.missed_share), *(f"{each:.2f}" for each in metres)


def gauge_finding(horizons: list[LevelCases], low_probability: float) -> str:
    """About the horizon that was missed most often."""
    scores = [(score, cases) for cases in horizons if (score := cases.score(low_probability))]
    score, cases = max(scores, key=lambda each: each[0].missed_share)
    if not score.missed_share:
        return f"At {cases.gauge}, the sea was never below the lower bound of the height of tide."
    relation = "more than" if score.missed_share > low_probability else "within"
    return (
        f"At {cases.gauge}, the sea was below the lower bound of the height of tide in "
        f"{percent(score.missed_share)} of the cases, at a forecast horizon of {horizon(cases)}. "
        f"That is {relation} the port's target of {100 * low_probability:g} %."
    )


def calls_finding(result: Hindcast) -> str:
    histories = [history for history in result.calls if history.verdicts]
    counts = Counter(history.verdict_at_eta for history in histories)
    at_eta = ", ".join(f"{counts[verdict]:,} {VERDICT_NAMES[str(verdict)]}" for verdict in sorted(counts)) or "none"
    alerted = sum(bool(history.alerts) for history in histories)
    return f"Calls: {len(histories):,}. At their ETA: {at_eta}. With an alert: {alerted:,}."


def alert_name(code: str) -> str:
    words = [word.upper() if word in ("ais", "eta", "go") else word for word in code.split("_")]
    return " ".join([words[0][0].upper() + words[0][1:], *words[1:]])


def alert_counts(result: Hindcast) -> list[tuple[str, int]]:
    """The most frequent code first."""
    return Counter(alert.code for history in result.calls for alert in history.alerts).most_common()
