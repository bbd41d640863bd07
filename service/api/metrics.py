"""Prometheus metrics. They add up over all workers if PROMETHEUS_MULTIPROC_DIR is set before this is imported."""

import os
from collections.abc import Iterator
from functools import lru_cache

from prometheus_client import CollectorRegistry, Counter, Histogram, Metric, generate_latest, multiprocess
from prometheus_client.core import CounterMetricFamily, GaugeMetricFamily
from prometheus_client.registry import Collector

from service.desk.desk import Desk
from service.desk.feed_status import state_of
from service.errors import UnavailableError
from service.store.ais import last_heard_s
from service.store.feeds import feed_records
from service.store.webhooks import backlogs

_OWN = CollectorRegistry()
_REQUESTS = Counter("keelroom_requests", "Requests answered", ("method", "route", "status"), registry=_OWN)
_SECONDS = Histogram(
    "keelroom_request_seconds", "Time to answer", ("route",), registry=_OWN, buckets=(0.002, 0.01, 0.05, 0.25, 1, 5)
)
_VERDICTS = Counter(
    "keelroom_verdicts", "Verdicts of checks, batch rows and plans", ("route", "verdict"), registry=_OWN
)


@lru_cache(maxsize=1024)
def _series(method: str, route: str, status: str) -> tuple[Counter, Histogram]:
    return _REQUESTS.labels(method, route, status), _SECONDS.labels(route)


def count_request(method: str, route: str, status: str, seconds: float, verdict: str | list[str] | None) -> None:
    requests, durations = _series(method, route, status)
    requests.inc()
    durations.observe(seconds)
    if verdict:
        verdicts = [verdict] if isinstance(verdict, str) else verdict
        for each in set(verdicts):
            _VERDICTS.labels(route, each).inc(verdicts.count(each))


class _StoredState(Collector):
    """Read from the database at each scrape, so that every worker and replica says the same."""

    def __init__(self, desk: Desk) -> None:
        self._desk = desk

    def collect(self) -> Iterator[Metric]:
        try:
            stored = [*self._stored(), *self._feeds(), *self._webhooks()]
        except UnavailableError:
            stored = []
        yield GaugeMetricFamily("keelroom_database_up", "Whether the database answers", value=bool(stored))
        database = self._desk.database
        is_writable = bool(stored) and not database.writes_fail
        yield GaugeMetricFamily("keelroom_database_writable", "Whether the database can store data", value=is_writable)
        yield CounterMetricFamily(
            "keelroom_failed_writes", "Writes that failed for lack of space", database.failed_writes
        )
        yield from stored

    def _stored(self) -> Iterator[Metric]:
        desk, labels = self._desk, ("port", "kind", "gauge")
        now_s = desk.clock()
        age = GaugeMetricFamily(
            "keelroom_forecast_age_seconds", "Time since the latest forecast was issued", labels=labels
        )
        reach = GaugeMetricFamily("keelroom_forecast_remaining_seconds", "Time until the forecast ends", labels=labels)
        read = GaugeMetricFamily("keelroom_observation_age_seconds", "Time since the newest reading", labels=labels)
        for held in (
            held for port in desk.ports for held in desk.forecasts.holdings(desk.port_in_force(port.id), None)
        ):
            if held.is_measured:
                read.add_metric(held.key, now_s - held.last_s)
            else:
                age.add_metric(held.key, now_s - held.issued_s)
                reach.add_metric(held.key, held.last_s - now_s)
        yield from (age, reach, read)
        if heard_s := last_heard_s(desk.database, now_s):
            yield GaugeMetricFamily(
                "keelroom_ais_age_seconds", "Time since the latest AIS report", value=now_s - heard_s
            )

    def _feeds(self) -> Iterator[Metric]:
        labels, now_s = ("feed", "port", "kind", "source"), self._desk.clock()
        up = GaugeMetricFamily("keelroom_feed_up", "0 if the feed is failing, stale or stopped", labels=labels)
        failures = GaugeMetricFamily("keelroom_feed_failures", "Failed attempts in a row", labels=labels)
        age = GaugeMetricFamily(
            "keelroom_feed_age_seconds",
            "Time since the feed's newest row; negative if that row is in the future",
            labels=labels,
        )
        for feed in feed_records(self._desk.database):
            named = feed.id, feed.port or "", feed.kind, feed.source
            up.add_metric(named, state_of(feed.progress, now_s, feed.unattended_s)[0] in ("ok", "waiting"))
            failures.add_metric(named, feed.progress.failures)
            if feed.progress.newest_s is not None:
                age.add_metric(named, now_s - feed.progress.newest_s)
        yield from (up, failures, age)

    def _webhooks(self) -> Iterator[Metric]:
        labels, now_s = ("webhook",), self._desk.clock()
        waiting = GaugeMetricFamily("keelroom_webhook_waiting", "Events not yet accepted", labels=labels)
        delay = GaugeMetricFamily(
            "keelroom_webhook_delay_seconds", "Age of the oldest event not yet accepted", labels=labels
        )
        for backlog in backlogs(self._desk.database):
            waiting.add_metric([backlog.receiver_id], backlog.waiting)
            delay.add_metric([backlog.receiver_id], now_s - (backlog.oldest_s or now_s))
        yield from (waiting, delay)


def exposition(desk: Desk) -> bytes:
    registry = CollectorRegistry()
    if os.environ.get("PROMETHEUS_MULTIPROC_DIR"):
        multiprocess.MultiProcessCollector(registry)  # type: ignore[no-untyped-call]
    else:
        registry.register(_OWN)
    registry.register(_StoredState(desk))
    return generate_latest(registry)
