"""Keeping arrivals up to date. A change, its record, its alerts and its events are written in one transaction."""

import time
from collections.abc import Callable, Sequence
from typing import NamedTuple

from service.desk.arrivals.following import Rival
from service.desk.arrivals.judging import Judged, judge, valid_until_s
from service.desk.arrivals.news import alert_news, alerts_about, news_between
from service.desk.arrivals.situations import Situation, Situations
from service.desk.audit.records import Occasion, new_assessment
from service.desk.calculator import Calculator
from service.desk.series.forecasts import Forecasts
from service.errors import UnavailableError
from service.passage.under_way.changes import differs_materially
from service.passage.under_way.states import Track
from service.schemas.stored.arrivals import OPEN
from service.store.ais import AisReport
from service.store.alerts import set_alerts
from service.store.arrivals import Arrival, Finding, Standing, find_arrival, put_arrival
from service.store.audit.assessments import NewAssessment, add_assessment
from service.store.database import Database
from service.store.events import add_events, writing_in_turn

REASSESSING_BUDGET_S = 5.0
"""One request spends at most this on catching up. What is left shows as unknown, and the next request goes on."""
TRIES = 5


class Watched(NamedTuple):
    arrival: Arrival
    situation: Situation | None = None
    """None once she is closed or cancelled."""
    is_current: bool = False


class Watch:
    """Every read checks that a standing still rests on today's data, so no missed update leaves an old verdict."""

    def __init__(
        self,
        database: Database,
        calculator: Calculator,
        forecasts: Forecasts,
        situations: Situations,
        clock: Callable[[], float],
    ) -> None:
        self._database, self._calculator, self._forecasts = database, calculator, forecasts
        self._situations, self._clock = situations, clock

    def over(
        self, arrivals: Sequence[Arrival], occasion: Occasion, just_heard: Sequence[AisReport] = (), hurry: bool = True
    ) -> list[Watched]:
        """The arrivals in their order, each open one judged again first if she needs it."""
        live = [arrival for arrival in arrivals if arrival.status == OPEN]
        situations, deadline = self._situations.of(live, self._clock()), time.monotonic() + REASSESSING_BUDGET_S
        watched = {arrival.id: Watched(arrival) for arrival in arrivals}
        for arrival in sorted(live, key=_is_waiting):
            seen = self.as_stored(arrival, situations[arrival.id])
            if not seen.is_current and not (hurry and time.monotonic() > deadline):
                seen = self._caught_up(seen, occasion, just_heard)
            watched[arrival.id] = seen
        return list(watched.values())

    def situation_of(self, arrival: Arrival) -> Situation:
        return self._situations.of([arrival], self._clock())[arrival.id]

    def judge(self, arrival: Arrival, situation: Situation, just_heard: Sequence[AisReport] = ()) -> Judged:
        others = [(call, find_arrival(self._database, call.id)) for call in situation.other_calls if not call.is_twin]
        rivals = [Rival(call, other.standing.track if other.standing else Track()) for call, other in others]
        return judge(self._calculator, self._forecasts, arrival, situation, self._clock() // 1, rivals, just_heard)

    def settle(
        self, before: Arrival | None, after: Arrival, situation: Situation, judged: Judged, occasion: Occasion
    ) -> Arrival | None:
        """Store what was made of her. None if someone else came first."""
        try:
            standing, record = self._drafted(before, after, situation, judged, occasion)
        except UnavailableError:
            raise
        except Exception:
            judged.note_our_error(after.id)
            judged.request = None
            standing, record = self._drafted(before, after, situation, judged, occasion)
        after = after._replace(standing=standing, revision=after.revision + 1)
        alerts = alerts_about(after, standing) if after.status == OPEN else []
        with writing_in_turn(self._database) as connection:
            if not put_arrival(connection, before, after):
                return None
            if record:
                after = after._replace(assessment=add_assessment(connection, after.id, record))
            raised = set_alerts(connection, after.id, alerts, judged.now_s)
            news = [*news_between(before, after), *(alert_news(after, alert) for alert in raised)]
            add_events(connection, news, judged.now_s, after.port, after.id)
        return after

    def as_stored(self, arrival: Arrival, situation: Situation) -> Watched:
        standing = arrival.standing
        holds = standing and standing.found.basis == situation.basis and self._clock() < standing.valid_until_s
        return Watched(arrival, situation, bool(holds))

    def _caught_up(self, seen: Watched, occasion: Occasion, just_heard: Sequence[AisReport]) -> Watched:
        for _ in range(TRIES):
            arrival, situation = seen.arrival, seen.situation
            if seen.is_current or situation is None or situation.setup.is_unreadable:
                break
            stored = self.settle(arrival, arrival, situation, self.judge(arrival, situation, just_heard), occasion)
            # The start of her passage can bring in an AIS draught that seemed too early for it.
            if stored and stored.entered_s == arrival.entered_s:
                return Watched(stored, situation, True)
            arrival = find_arrival(self._database, arrival.id)
            seen = self.as_stored(arrival, self.situation_of(arrival)) if arrival.status == OPEN else Watched(arrival)
        return seen

    def _drafted(
        self, before: Arrival | None, after: Arrival, situation: Situation, judged: Judged, occasion: Occasion
    ) -> tuple[Standing, NewAssessment | None]:
        """An assessment is recorded when someone acts on her, or when her outcome has changed in a way that matters."""
        found = Finding(situation.basis, judged.now_s, judged.track.state(judged.now_s), judged.outcome)
        until_s, was = valid_until_s(after, judged), after.standing
        approved = was.approved if was else None
        if was and not occasion.is_an_act and not _is_news(was.recorded, found):
            return Standing(found, until_s, judged.track, judged.place, was.recorded, approved), None
        series = self._forecasts.status(situation.setup.port) if judged.request else []
        record = new_assessment(before, after, situation.setup.document, series, judged, found, until_s, occasion)
        return Standing(found, until_s, judged.track, judged.place, found, approved), record


def _is_news(recorded: Finding, found: Finding) -> bool:
    if recorded.state != found.state:
        return True
    # A new port file or restriction is on record with every arrival, whatever it does to her.
    is_under_new_rules = any(
        recorded.basis.get(name) != found.basis[name] for name in ("the port file", "restrictions")
    )
    return found.state != "arrived" and (is_under_new_rules or differs_materially(recorded.outcome, found.outcome))


def _is_waiting(arrival: Arrival) -> bool:
    return arrival.standing is None or arrival.standing.found.state == "expected"
