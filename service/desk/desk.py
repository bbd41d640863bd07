"""One installation, put together from its settings."""

import time
from collections.abc import Callable
from contextlib import suppress

from service.desk.arrivals import Arrivals
from service.desk.calculator import Calculator
from service.desk.fleet import read_register
from service.desk.forecasts import CLOCK_SLACK_S, Forecasts, lacks_nothing
from service.desk.keyring import Keyring
from service.desk.ports import Ports
from service.desk.sightings import POSITION_OLD_S, THIS_VOYAGE_S, sightings
from service.errors import ConflictError, UnavailableError, UnreadableError
from service.formats.s129.dataset import Issue, s129_dataset
from service.formats.ships.ais import AisLog, read_ais
from service.passage.fairway import fairway_of
from service.passage.plan import PlanRequest
from service.schemas.arrivals import OPEN
from service.schemas.base import Document
from service.schemas.ports import PortSchema, port_summary
from service.schemas.replies.common import closing
from service.schemas.times import iso
from service.sea.series import Forecast
from service.settings import Settings
from service.store.ais import AisReport, keep_reports, last_heard_s
from service.store.arrivals import find_assessment
from service.store.database import Database
from ship_models.discovery import installed_models
from ship_models.findings import Notice


def calculator_for(settings: Settings) -> Calculator:
    return Calculator(installed_models(), read_register(settings.fleet_file), Ports(settings.ports_dir))


class Desk:
    def __init__(self, settings: Settings, clock: Callable[[], float] = time.time) -> None:
        self.settings, self.clock = settings, clock
        self.calculator = calculator_for(settings)
        self.ports = self.calculator.ports
        self.database = Database(settings.database_url, settings.migrate)
        self.keyring = Keyring(self.database)
        self.forecasts = Forecasts(self.database, clock)
        self.arrivals = Arrivals(self.database, self.calculator, self.forecasts, clock)

    def plan(self, document: object, before_reading: Callable[[], object] = lambda: None) -> Document:
        """`before_reading` is called if the plan turns to the stored forecasts, and may refuse."""

        def with_stored(request: PlanRequest) -> Forecast:
            if lacks_nothing(request):
                return request.forecast
            before_reading()
            return self.forecasts.completing(request)

        return self.calculator.plan(document, with_stored)

    def port(self, port_id: str) -> Document:
        port = self.ports[port_id]
        return port_summary(port) | {
            "definition": self.ports.document(port_id),
            "forecasts": self.forecasts.status(port),
            **closing([]),
        }

    def upload_forecast(self, port_id: str, kind: str, data: bytes, query: Document, key_name: str | None) -> Document:
        reply = self.forecasts.upload(self.ports[port_id], kind.replace("-", "_"), data, query, key_name)
        # The forecast is stored by now. If the database fails here, the next read assesses the arrivals instead.
        with suppress(UnavailableError):
            self.arrivals.views(self.arrivals.open_ones(port_id), key_name, "new forecast")
        return reply

    def receive_ais(self, data: bytes, key_name: str | None) -> Document:
        log, now_s = read_ais(data), self.clock()
        reports, from_the_future = _timed(log, now_s)
        if log.rejected and not reports and not from_the_future:
            raise UnreadableError(f"None of the {log.rejected} lines is a whole AIS message with a right checksum.")
        keep_reports(self.database, reports, THIS_VOYAGE_S)
        heard = {report.mmsi for report in reports}
        arrivals = self.arrivals.open_ones(None)
        seen = sightings(self.database, arrivals)
        matched = [
            arrival for arrival in arrivals if any(report and report.mmsi in heard for report in seen[arrival.id])
        ]
        ahead = Notice(
            "ais_time_ahead",
            f"{from_the_future} reports are dated in the future, and are not used. Check the feed's clock.",
        )
        views = self.arrivals.views(matched, key_name, "AIS")
        return {
            "ships": len(heard),
            "rejected": log.rejected,
            "arrivals": views,
            **closing([ahead] * bool(from_the_future)),
        }

    def board(self, port_id: str, key_name: str | None) -> Document:
        port, heard_s = self.ports[port_id], last_heard_s(self.database)
        ais = {"ais": {"time": iso(heard_s), "stale": self.clock() - heard_s > POSITION_OLD_S}} if heard_s else {}
        return {
            "port": port_summary(port),
            "arrivals": self.arrivals.views(self.arrivals.open_ones(port_id), key_name),
            "forecasts": self.forecasts.status(port),
            **ais,
            "now": iso(self.clock()),
            **closing([]),
        }

    def s129(self, arrival_id: str, key_name: str | None) -> tuple[str, bytes]:
        """The file name and the dataset of her present assessment."""
        arrival = self.arrivals.get(arrival_id, key_name)
        if arrival["status"] != OPEN:
            raise ConflictError(f"This arrival is {arrival['status']}, so she has no plan in force.")
        assessment = find_assessment(self.database, arrival["assessment"]["id"])
        if "error" in assessment["result"] or not arrival["assessment"]["current"]:
            raise ConflictError(f"There is no plan for her: {arrival['reason']}")
        request = assessment["inputs"]["request"]
        fairway = fairway_of(PortSchema().read(request["port"]).route(request["route"]))
        purpose = 3 if "start_distance_m" in request else 2 if assessment["draught_m"]["source"] == "given" else 1
        issue = Issue(
            assessment["id"], assessment["time"], request["ship"].get("name"), request["ship"].get("imo"), purpose
        )
        return issue.file_name, s129_dataset(assessment["result"], fairway, issue)


def _timed(log: AisLog, now_s: float) -> tuple[list[AisReport], int]:
    """A report with no time of its own was heard now. One from the future would never grow old, so it is left out."""
    reports = [
        AisReport(mmsi, part, heard.values.get("imo"), int(heard.time_s or now_s), heard.values)
        for part, latest in (("particulars", log.particulars), ("position", log.positions))
        for mmsi, heard in latest.items()
    ]
    timely = [report for report in reports if report.time_s <= now_s + CLOCK_SLACK_S]
    return timely, len(reports) - len(timely)
