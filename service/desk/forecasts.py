"""The ports' stored forecasts: uploading them, and handing them to a plan."""

from collections.abc import Callable

from service.errors import NotFoundError
from service.formats.series.reader import SeriesOptions, read_series
from service.passage.plan import PlanRequest
from service.passage.port import Port
from service.schemas.base import Document
from service.schemas.forecasts import SERIES_SCHEMAS, series_document
from service.schemas.plans import LONGEST_HORIZON_DAYS
from service.schemas.replies.common import closing
from service.schemas.times import iso
from service.sea.series import COLUMNS, WATER_LEVEL, Forecast, Series
from service.store import forecasts as store
from service.store.database import Database
from service.store.forecasts import Holding, SeriesKey
from ship_models.findings import Notice, invalid

CLOCK_SLACK_S = 300
"""How far ahead of ours another system's clock may be."""


class Forecasts:
    def __init__(self, database: Database, clock: Callable[[], float]) -> None:
        self._database, self._clock = database, clock

    def upload(self, port: Port, kind: str, data: bytes, query: Document, key_name: str | None) -> Document:
        key, now_s = _series_key(port, kind, query.get("gauge")), self._clock()
        issued_s = query.get("issued", now_s)
        if issued_s > now_s + CLOCK_SLACK_S:
            raise invalid("issued", "This is in the future, so the forecast would outrank those that follow it.")
        options = {name: value for name, value in query.items() if name not in ("gauge", "issued")}
        reading = read_series(kind, data, SeriesOptions(**options, gauge=port.gauge(key.gauge) if key.gauge else None))
        # What is stored must be fit for a plan, or it would fail every assessment from now on.
        series = SERIES_SCHEMAS[kind].read(series_document(reading.series)).series
        store.add_issue(self._database, key, series, issued_s, now_s, key_name)
        span = {
            "issued": iso(issued_s),
            "from": iso(series.time_s[0]),
            "to": iso(series.time_s[-1]),
            "rows": len(series),
        }
        return _named(key) | span | closing([*reading.notices, *_gaps(series, kind, port.max_gap_s)])

    def series(self, port: Port, kind: str, query: Document) -> Document:
        key = _series_key(port, kind, query.get("gauge"))
        start_s = query.get("start", self._clock())
        end_s = query.get("end", start_s + LONGEST_HORIZON_DAYS * 86_400)
        if not 0 <= end_s - start_s <= LONGEST_HORIZON_DAYS * 86_400:
            raise invalid("to", f"This must be after from, by at most {LONGEST_HORIZON_DAYS} days.")
        series = store.stored_series(self._database, key, start_s, end_s, port.max_gap_s).around(start_s, end_s)
        return series_document(series) | closing([])

    def holdings(self, port: Port) -> list[Holding]:
        return store.holdings(self._database, port.id)

    def status(self, port: Port) -> list[Document]:
        """Each stored series with its age. It is stale when it is too old, or has run out."""
        now_s = self._clock()
        return [
            _named(held.key)
            | {"issued": iso(held.issued_s), "from": iso(held.first_s), "to": iso(held.last_s)}
            | {"stale": now_s - held.issued_s > port.stale_after_s or held.last_s < now_s}
            for held in self.holdings(port)
        ]

    def completing(self, request: PlanRequest) -> Forecast:
        """A stored series that misses the period comes back empty, so that it counts as run out and not as calm."""
        port, span_s = request.port, request.data_span_s
        levels, weather = dict(request.forecast.levels), dict(request.forecast.weather)
        given = _kinds_given(request)
        for key, *_ in self.holdings(port):
            if key.kind in given or key.gauge in levels or (key.gauge and key.gauge not in port.gauge_ids):
                continue
            series = store.stored_series(self._database, key, *span_s, port.max_gap_s).around(*span_s)
            (levels if key.gauge else weather)[key.gauge or key.kind] = series
        return Forecast(levels, weather)


def _gaps(series: Series, kind: str, max_gap_s: float) -> list[Notice]:
    starts_s, ends_s = series.spans(max_gap_s)
    if len(starts_s) < 2:
        return []
    message = (
        f"It has gaps longer than the port's max_gap_s of {max_gap_s / 3600:g} h, the first after {iso(ends_s[0])}. "
        "It gives no values within them."
    )
    return [Notice("forecast_has_gaps", message, kind)]


def _kinds_given(request: PlanRequest) -> set[str]:
    has_every_level = request.forecast.levels.keys() >= set(request.port.gauge_ids)
    return {*request.forecast.weather, *request.stated, *([WATER_LEVEL] if has_every_level else [])}


def lacks_nothing(request: PlanRequest) -> bool:
    return _kinds_given(request) >= COLUMNS.keys()


def _series_key(port: Port, kind: str, gauge: str | None) -> SeriesKey:
    if kind not in COLUMNS:
        raise NotFoundError(f"There is no such kind of forecast. The kinds are {', '.join(COLUMNS)}.", "kind")
    if kind != WATER_LEVEL and gauge:
        raise invalid("gauge", "Only a water level belongs to a gauge.")
    return SeriesKey(port.id, kind, port.gauge(gauge).id if kind == WATER_LEVEL else "")


def _named(key: SeriesKey) -> Document:
    return {"kind": key.kind} | ({"gauge": key.gauge} if key.gauge else {})
