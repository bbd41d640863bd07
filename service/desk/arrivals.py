"""Arrivals: registering and amending them, and keeping their assessments up to date."""

import secrets
import time
from collections.abc import Callable, Sequence
from typing import Any

from service.desk.assessments import Assessor, Situation, digest
from service.desk.calculator import Calculator
from service.desk.forecasts import Forecasts
from service.desk.sightings import Sighting, sightings
from service.desk.tracking import Tracker
from service.errors import ChangedMeanwhileError, ConflictError, VersionNeededError
from service.schemas.arrivals import OPEN, AmendmentSchema, ArrivalRequestSchema, amended
from service.schemas.base import Document
from service.schemas.ships import ship_document
from service.schemas.times import iso
from service.spot.doubts import Verdict
from service.store import arrivals as store
from service.store.arrivals import Arrival
from service.store.database import Database
from service.store.forecasts import holdings

PAGE = 100
REASSESSING_BUDGET_S = 5.0
"""One request spends at most this on catching up. What is left shows as unknown, and the next request goes on."""
_ARRIVAL, _AMENDMENT = ArrivalRequestSchema(), AmendmentSchema()
_BY_CONTENT = "content:"
_NOT_YET = {"verdict": "unknown", "reason": "Her data has changed, and she is being assessed again"}


class Arrivals:
    """Every read checks that an assessment still rests on today's data, so no missed update leaves an old verdict."""

    def __init__(
        self, database: Database, calculator: Calculator, forecasts: Forecasts, clock: Callable[[], float]
    ) -> None:
        self._database, self._calculator, self._clock = database, calculator, clock
        self.assessor, self._tracker = Assessor(calculator, forecasts), Tracker(calculator, forecasts)

    def register(self, body: Any, idempotency_key: str | None, key_name: str | None) -> tuple[Document, bool]:
        """The arrival, and whether she is new. Without a key, the same content counts as a retry while she is open."""
        document, eta_s = self._checked(body)
        content = digest(document)
        request_key = f"key:{digest([key_name, idempotency_key])}" if idempotency_key else _BY_CONTENT + content
        arrival = store.find_by_request(self._database, request_key)
        if arrival is None:
            new = Arrival(secrets.token_hex(8), 1, OPEN, document["port"], eta_s, document, request_key, content)
            if stored := store.add_arrival(
                self._database, new, *self._assess(new, "registered", key_name, refuse=True)
            ):
                return self.views([stored], key_name)[0], True
            return self.register(body, idempotency_key, key_name)
        if arrival.request_digest != content:
            raise ConflictError("This Idempotency-Key was used for a different arrival.")
        return self.views([arrival], key_name)[0], False

    def amend(self, arrival_id: str, body: Any, seen_version: int | None, key_name: str | None) -> Document:
        changes, before = _AMENDMENT.read(body), store.find_arrival(self._database, arrival_id)
        seen_version = changes.get("version", seen_version)
        if seen_version is None:
            raise VersionNeededError("Say which version you are amending, in If-Match or as version.", "version")
        changed_meanwhile = ChangedMeanwhileError(
            "Someone else has amended this arrival. Look at it again first.", "version"
        )
        if seen_version != before.version:
            raise changed_meanwhile
        if before.status != OPEN:
            raise ConflictError(
                f"This arrival is {before.status}, and cannot be amended. Register a new one.", "status"
            )
        status = changes.get("status", OPEN)
        after = before._replace(version=before.version + 1, status=status)
        # An arrival can be closed even when her port or route has since been removed.
        if changes.keys() - {"version", "status"}:
            document, eta_s = self._checked(amended(before.document, body))
            after = after._replace(document=document, eta_s=eta_s)
        if status != OPEN and (before.request_key or "").startswith(_BY_CONTENT):
            after = after._replace(request_key=None)
        assessed = self._assess(
            after, "amended" if status == OPEN else status, key_name, refuse=after.document != before.document
        )
        if not (stored := store.replace_arrival(self._database, before, after, *assessed)):
            raise changed_meanwhile
        return self.views([stored], key_name)[0]

    def get(self, arrival_id: str, key_name: str | None) -> Document:
        return self.views([store.find_arrival(self._database, arrival_id)], key_name)[0]

    def page(self, query: Document, key_name: str | None) -> Document:
        status, limit = query.get("status", OPEN), query.get("limit", PAGE)
        found = store.list_arrivals(
            self._database, query.get("port"), None if status == "all" else status, query.get("after"), limit + 1
        )
        page: Document = {"arrivals": self.views(found[:limit], key_name)}
        return page | ({"next": f"{found[limit - 1].eta_s}-{found[limit - 1].id}"} if len(found) > limit else {})

    def open_ones(self, port_id: str | None) -> list[Arrival]:
        return store.list_arrivals(self._database, port_id, OPEN)

    def history(self, arrival_id: str, query: Document, key_name: str | None) -> Document:
        self.get(arrival_id, key_name)
        limit = query.get("limit", PAGE)
        found = store.list_assessments(self._database, arrival_id, query.get("before"), limit + 1)
        return {"assessments": found[:limit]} | ({"next": found[limit - 1]["id"]} if len(found) > limit else {})

    def views(self, arrivals: Sequence[Arrival], key_name: str | None, cause: str = "data changed") -> list[Document]:
        """The arrivals as replies, each open one assessed again first if she needs it."""
        live = [arrival for arrival in arrivals if arrival.status == OPEN]
        held = {port_id: holdings(self._database, port_id) for port_id in {arrival.port for arrival in live}}
        seen = sightings(self._database, live)
        deadline = time.monotonic() + REASSESSING_BUDGET_S
        views: list[Document] = []
        for arrival in arrivals:
            if arrival.status != OPEN:
                views.append(_view(arrival, is_current=False) | {"alerts": []})
                continue
            now_s = self._clock()
            situation = self.assessor.situation(arrival, held[arrival.port], seen[arrival.id], now_s)
            if not _is_current(arrival, situation, now_s) and time.monotonic() < deadline:
                arrival = self._reassessed(arrival, situation, now_s, cause, key_name)
            views.append(self._live_view(arrival, situation, seen[arrival.id], now_s))
        return views

    def _live_view(self, arrival: Arrival, situation: Situation, sighting: Sighting, now_s: float) -> Document:
        is_current = _is_current(arrival, situation, now_s)
        view = _view(arrival, is_current) | self._tracker.track(arrival, situation, sighting, now_s)
        standing = view["assessment"] if is_current else _NOT_YET
        # Her plan may hold while she herself, sailing faster than it, does not.
        here = view.get("position", {}).get("verdict", "go")
        if Verdict[here.upper()] > Verdict[standing["verdict"].upper()]:
            standing = {"verdict": here, "reason": "Judged where she is, at her present speed"}
        return view | {"verdict": standing["verdict"], "reason": standing["reason"]}

    def _reassessed(
        self, arrival: Arrival, situation: Situation, now_s: float, cause: str, key_name: str | None
    ) -> Arrival:
        unchanged = arrival.assessment is not None and arrival.assessment.basis == situation.basis
        assessed = self.assessor.assess(arrival, situation, now_s, "time passed" if unchanged else cause, key_name)
        return store.replace_arrival(self._database, arrival, arrival, *assessed) or store.find_arrival(
            self._database, arrival.id
        )

    def _assess(
        self, arrival: Arrival, cause: str, key_name: str | None, refuse: bool
    ) -> tuple[store.Assessment, Document]:
        now_s, sighting = self._clock(), sightings(self._database, [arrival])[arrival.id]
        situation = self.assessor.situation(arrival, holdings(self._database, arrival.port), sighting, now_s)
        return self.assessor.assess(arrival, situation, now_s, cause, key_name, refuse)

    def _checked(self, body: Any) -> tuple[Document, int]:
        """The arrival in one spelling, so that a retry is known by its content."""
        values = _ARRIVAL.read(body)
        self._calculator.register.fill(values["ship"])
        route = self._calculator.ports[values["port"]].route(values.get("route"))
        return values | {"ship": ship_document(values["ship"]), "route": route.id, "eta": iso(values["eta"])}, int(
            values["eta"]
        )


def _is_current(arrival: Arrival, situation: Situation, now_s: float) -> bool:
    assessment = arrival.assessment
    return assessment is not None and assessment.basis == situation.basis and now_s < assessment.valid_until_s


def _view(arrival: Arrival, is_current: bool) -> Document:
    summary = arrival.assessment.summary if arrival.assessment else {}
    head = {"id": arrival.id, "version": arrival.version, "status": arrival.status}
    return head | arrival.document | {"assessment": {"id": arrival.assessment_id, "current": is_current, **summary}}
