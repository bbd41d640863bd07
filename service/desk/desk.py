"""One installation, put together from its settings."""

import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial

from service import __version__
from service.desk.arrivals.ais_matching import ais_matches, reports_in
from service.desk.arrivals.alerts import Alerts
from service.desk.arrivals.arrivals import PAGE, Arrivals
from service.desk.arrivals.inputs import InputLoader
from service.desk.arrivals.reassessor import Reassessor
from service.desk.arrivals.views import NOT_STORED
from service.desk.audit.records import Trigger
from service.desk.configured import calculator_for
from service.desk.feed_status import feed_status
from service.desk.keyring import Keyring
from service.desk.port_configs import PortConfigs
from service.desk.ports import Adjustment
from service.desk.restrictions import Restrictions
from service.desk.series.forecasts import Forecasts, lacks_nothing
from service.errors import UnavailableError, UnreadableError
from service.formats.s129.edition import Edition
from service.formats.ships.ais import read_ais
from service.passage.plan import Plan
from service.passage.port import Port
from service.passage.request import PlanRequest
from service.passage.under_way.fixes import POSITION_OLD_S
from service.schemas.base import Document
from service.schemas.replies.common import closing, warnings_of
from service.schemas.replies.passage.plan import PlanReply
from service.schemas.replies.port.ports import port_summary
from service.schemas.replies.port.series import UploadReply
from service.schemas.replies.traffic.arrivals import AisReceiptReply, AssessmentReply
from service.schemas.replies.traffic.board import BoardReply
from service.schemas.replies.traffic.events import EventPageReply, event_body
from service.schemas.replies.traffic.restrictions import RestrictionReply
from service.schemas.times import iso
from service.settings import Settings
from service.store.ais import keep_reports, last_heard_s
from service.store.arrivals import open_and_maybe_heard
from service.store.audit.assessments import find_assessment
from service.store.database import Database
from service.store.events import events_after
from ship_models.findings import Notice

_UNREAD = Notice(
    "restrictions_unread",
    "The port's restrictions and readings could not be read. Ask again when the database is back.",
)


class Desk:
    def __init__(
        self, settings: Settings, clock: Callable[[], float] = time.time, *, adjusted: Adjustment | None = None
    ) -> None:
        self.settings, self.clock = settings, clock
        self.calculator = calculator_for(settings, adjusted)
        self.ports = self.calculator.ports
        self.database = database = Database(settings.database_url, settings.migrate)
        self.keyring = Keyring(database)
        self.forecasts = Forecasts(database, clock)
        self.restrictions, self.alerts = Restrictions(database, clock), Alerts(database, clock)
        self._configs = PortConfigs(database, self.calculator, settings.fleet_file)
        loaded_inputs = InputLoader(database, self._configs, self.forecasts, self.restrictions)
        self._reassessor = Reassessor(database, self.calculator, self.forecasts, loaded_inputs, clock)
        self.arrivals = Arrivals(database, self._configs, self._reassessor, self.alerts, clock)

    def plan(self, document: object, before_reading: Callable[[], object] = lambda: None) -> PlanReply:
        """`before_reading` is called if the plan turns to what is stored, and may refuse."""
        return self.calculator.plan(document, partial(self.with_stored, before_reading))

    def planned(self, document: object, before_reading: Callable[[], object] = lambda: None) -> Plan:
        return self.calculator.planned(document, partial(self.with_stored, before_reading))

    def port_in_force(self, port_id: str) -> Port:
        """The same on every replica, whereas `ports` has this one's own files."""
        return self._configs.port(port_id)

    def upload_forecast(
        self, port_id: str, kind: str, data: bytes, query: Document, key_name: str | None, measured: bool = False
    ) -> UploadReply:
        port = self._configs.in_force(port_id, may_claim=not query.get("dry_run")).port
        reply = self.forecasts.upload(port, kind.replace("-", "_"), data, query, key_name, measured)
        if not query.get("dry_run"):
            self._follow(port_id, "new forecast" if "forecast" in reply["stored_as"] else "new measurement", key_name)
        return reply

    def restrict(self, port_id: str, body: object, key_name: str | None) -> tuple[RestrictionReply, bool]:
        posted = self.restrictions.post(self.port_in_force(port_id), body, key_name)
        self._follow(port_id, "restriction", key_name)
        return posted

    def withdraw_restriction(self, port_id: str, restriction_id: str, key_name: str | None) -> RestrictionReply:
        withdrawn = self.restrictions.withdraw(self.port_in_force(port_id), restriction_id, key_name)
        self._follow(port_id, "restriction", key_name)
        return withdrawn

    def receive_ais(self, data: bytes, key_name: str | None, port_id: str | None = None) -> AisReceiptReply:
        """With `port_id` the reports count for that port only."""
        log = read_ais(data)
        if log.rejected and not log.sentences:
            raise UnreadableError(f"None of the {log.rejected} lines is a whole AIS message with a right checksum.")
        reports, from_the_future = reports_in(log, self.clock())
        keep_reports(self.database, reports, self.clock(), port_id)
        heard = {report.mmsi for report in reports}
        arrivals = open_and_maybe_heard(self.database, port_id, heard)
        seen = ais_matches(self.database, arrivals)
        matched = [arrival for arrival in arrivals if not heard.isdisjoint(seen[arrival.id].mmsis)]
        ahead = Notice(
            "ais_time_ahead",
            f"{from_the_future} reports are dated in the future, and are not used. Check the feed's clock.",
        )
        return {
            "ships": len(heard),
            "rejected": log.rejected,
            "arrivals": self.arrivals.views(matched, key_name, "AIS", reports),
            **closing([*log.notices, *[ahead] * bool(from_the_future)]),
        }

    def refresh(self) -> None:
        """Bring every open arrival up to date, which stores its alerts and events."""
        self._reassessor.over(self.arrivals.open_ones(None), Trigger("data changed", None), hurry=False)

    def board(self, port_id: str, key_name: str | None) -> BoardReply:
        config, now_s = self._configs.in_force(port_id), self.clock()
        board: BoardReply = {
            "port": port_summary(config.port),
            "arrivals": self.arrivals.views(self.arrivals.open_ones(port_id), key_name, for_the_board=True),
            "alerts": self.alerts.unacknowledged(port_id),
            "restrictions": self.restrictions.listed(config.port),
            "forecasts": self.forecasts.status(config.port),
            "observations": self.forecasts.status(config.port, measured=True),
            "feeds": feed_status(self.database, port_id, now_s),
            "now": iso(now_s),
            "warnings": warnings_of(config.notices),
            "version": __version__,
        }
        if heard_s := last_heard_s(self.database, now_s, port_id):
            board["ais"] = {"time": iso(heard_s), "stale": now_s - heard_s > POSITION_OLD_S}
        return board

    def events(self, query: Document) -> EventPageReply:
        """They are brought up to date first, so that none waits for a runner that is not there."""
        after_id, limit, port_id = query.get("after", 0), query.get("limit", PAGE), query.get("port")
        self._reassessor.over(self.arrivals.open_ones(port_id), Trigger("data changed", None))
        found = events_after(self.database, after_id, limit + 1, port_id, query.get("arrival"))
        page: EventPageReply = {
            "events": [{"id": each.id, **event_body(each.type, each.time_s, each.data)} for each in found[:limit]],
            "last": found[:limit][-1].id if found else after_id,
        }
        if len(found) > limit:
            page["next"] = page["last"]
        return page

    def assessment(self, assessment_id: int) -> AssessmentReply:
        arrival_id, summary, inputs, result = find_assessment(self.database, assessment_id)
        return {**summary, "arrival_id": arrival_id, "inputs": inputs, "result": result}

    def s129(self, arrival_id: str, key_name: str | None) -> tuple[Plan, Edition]:
        plan, number, time_s, mmsi = self.arrivals.issue(arrival_id, key_name)
        return plan, Edition(arrival_id, number, time_s, producer_code=self.settings.s129_producer_code, mmsi=mmsi)

    def with_stored(self, before_reading: Callable[[], object], request: PlanRequest) -> PlanRequest:
        """A request that brings all its own series is answered without the database too, though not with go."""
        request = request.by_the_clock(self.clock())
        try:
            before_reading()
            port = self._configs.in_force(request.port.id, may_claim=False).port
            restrictions = self.restrictions.in_force(port.id, request.departures_s[0])
            stored = replace(request, port=port, restrictions=(*request.restrictions, *restrictions))
            doubts = (*request.doubts, *[NOT_STORED] * self.database.writes_fail)
            return replace(stored, forecast=self.forecasts.completing(stored), doubts=doubts)
        except UnavailableError:
            if not lacks_nothing(request):
                raise
            return replace(request, doubts=(*request.doubts, _UNREAD))

    def _follow(self, port_id: str, cause: str, key_name: str | None) -> None:
        # The change is stored by now. If the database fails here, the next look at the arrivals meets it instead.
        with suppress(UnavailableError):
            self._reassessor.over(self.arrivals.open_ones(port_id), Trigger(cause, key_name))
