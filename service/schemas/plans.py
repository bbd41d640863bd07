"""The request for a passage plan."""

from collections.abc import Callable
from typing import Any, NamedTuple

from service.passage.plan import PlanRequest
from service.passage.port import DEFAULT_GAUGE, Port
from service.schemas.base import Document, Strict, refusal
from service.schemas.fields import Identifier, Number, Part, Switch, Time
from service.schemas.forecasts import ForecastSchema, Reading, StatedSchema
from service.schemas.ports import PortSchema
from service.schemas.ships import ShipSchema
from service.sea.series import WATER_LEVEL, Forecast
from ship_models.findings import Notice, invalid

LONGEST_HORIZON_DAYS = 31


class PortOrId(Part):
    def __init__(self) -> None:
        super().__init__(PortSchema, required=True)

    def deserialize(self, value: Any, *_: Any, **__: Any) -> Any:
        return Identifier().deserialize(value) if isinstance(value, str) else super().deserialize(value)


class PlanRequestSchema(Strict):
    ship = Part(ShipSchema, required=True)
    port = PortOrId()
    route = Identifier("The port's first route, if left out")
    start = Time(data_key="from", required=True)
    end = Time(data_key="to", required=True)
    departure = Time()
    forecast = Part(ForecastSchema)
    stated = Part(StatedSchema)
    start_distance_m = Number(0, 4_000_000, "m", "For a ship under way: how far along the route she is")
    charts = Switch()

    def build(self, values: Document) -> Document:
        start_s, end_s = values["start"], values["end"]
        departure_s = values.get("departure") or start_s
        if end_s <= start_s:
            raise refusal("to", "This must be later than from.")
        for key, span_s in (
            ("to", end_s - start_s),
            ("departure", max(end_s, departure_s) - min(start_s, departure_s)),
        ):
            if span_s > LONGEST_HORIZON_DAYS * 86_400:
                raise refusal(key, f"A plan may span at most {LONGEST_HORIZON_DAYS} days.")
        return values


class PlanOrder(NamedTuple):
    request: PlanRequest
    notices: list[Notice]
    port_is_stored: bool
    charts: bool


_SCHEMA = PlanRequestSchema()


def read_plan(document: Any, port_named: Callable[[str], Port]) -> PlanOrder:
    values = _SCHEMA.read(document)
    port_is_stored = isinstance(values["port"], str)
    port = port_named(values["port"]) if port_is_stored else values["port"]
    weather = values.get("forecast", {})
    levels = _by_gauge(port, weather.pop(WATER_LEVEL, ()))
    forecast = Forecast(*({key: reading.series for key, reading in group.items()} for group in (levels, weather)))
    request = PlanRequest(
        values["ship"],
        port,
        values["start"],
        values["end"],
        values.get("route"),
        values.get("departure"),
        forecast,
        values.get("stated", {}),
        values.get("start_distance_m", 0.0),
    )
    notices = [notice for reading in (*levels.values(), *weather.values()) for notice in reading.notices]
    return PlanOrder(request, notices, port_is_stored, values.get("charts", False))


def _by_gauge(port: Port, readings: tuple[Reading, ...]) -> dict[str, Reading]:
    levels: dict[str, Reading] = {}
    for index, reading in enumerate(readings):
        field = f"forecast.water_level.{index}.gauge"
        # A port that lists no gauges has no name for its own, so a series may call it anything.
        unnamed = reading.gauge not in port.gauge_ids and not port.gauges and DEFAULT_GAUGE in port.gauge_ids
        gauge = DEFAULT_GAUGE if unnamed else port.gauge(reading.gauge, field).id
        if gauge in levels:
            raise invalid(field, f"Two series are for one gauge, {gauge}. Name the gauges in the port and on its legs.")
        levels[gauge] = reading
    return levels
