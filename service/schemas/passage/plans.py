"""The request for a passage plan."""

import math
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from service.passage.call import Area, CargoTimes, Hull, Restriction, UnderWay
from service.passage.port import DEFAULT_GAUGE, Port
from service.passage.request import PlanRequest
from service.passage.seabed.restrictions import placed
from service.schemas.base import Document, Strict, refusal
from service.schemas.fields import (
    Identifier,
    Number,
    Part,
    Several,
    Switch,
    Text,
    Time,
    latitude_field,
    longitude_field,
)
from service.schemas.passage.calls import CallSchema, call_document, call_of
from service.schemas.passage.forecasts import (
    DoubtSchema,
    ForecastSchema,
    Reading,
    StatedSchema,
    checked_document,
    doubt_document,
)
from service.schemas.port.ports import PortSchema
from service.schemas.port.surveys import ROUTE_ID
from service.schemas.spot.checks import depth_field
from service.schemas.spot.ships import CallingShipSchema, ship_document
from service.schemas.times import iso
from service.sea.bathymetry.lattice import Position
from service.sea.plausibility import dropped_spikes
from service.sea.series import WATER_LEVEL, Forecast, Series, SeriesId
from ship_models.findings import Notice, invalid

LONGEST_ROUTE_M = 4_000_000
MOST_RESTRICTIONS = 500
MOST_OUTLINES = 15_000
LONGEST_HORIZON_DAYS = 31


class PortOrId(Part):
    def __init__(self) -> None:
        super().__init__(PortSchema, "A port's id, or the port itself, with the keys of a port file.", required=True)

    def deserialize(self, value: Any, *_: Any, **__: Any) -> Any:
        return Identifier().deserialize(value) if isinstance(value, str) else super().deserialize(value)


class CornerSchema(Strict):
    """One corner of an outline."""

    lat = latitude_field()
    lon = longitude_field()

    def build(self, values: Document) -> Position:
        return Position(**values)


class RestrictionInPlanSchema(Strict):
    """A reduced depth or a closure, for a stretch of a route and a period."""

    route_id = Identifier("The id of the route that the distances are along.", data_key="route", required=True)
    from_m = Number(0, LONGEST_ROUTE_M, "m", "Where it begins, from the route's first waypoint.", required=True)
    to_m = Number(0, LONGEST_ROUTE_M, "m", "Where it ends, from the route's first waypoint.", required=True)
    start_s = Time("When it begins.", data_key="from", required=True)
    end_s = Time("When it ends. If this is left out, it has no end.", data_key="to")
    depth_m = depth_field("The reduced depth. Leave it out for a closure.", required=False)
    reason = Text(1000, "Why the restriction is there.")
    area = Several(
        Several(CornerSchema, 3, 4),
        0,
        MOST_OUTLINES,
        "The outlines of the water that it covers, as in a recorded assessment. They count in place of the distances.",
    )

    def build(self, values: Document) -> tuple[Restriction, bool]:
        restriction = Restriction(**values)
        for key, is_backwards in (
            ("to_m", restriction.to_m < restriction.from_m),
            ("to", restriction.end_s < restriction.start_s),
        ):
            if is_backwards:
                raise refusal(key, "A restriction cannot end before it begins.")
        return restriction, "area" in values


class UnderWaySchema(Strict):
    """The position of a ship under way, at midships. The passage begins there, and is also assessed at the ship's
    actual speed.
    """

    distance_m = Number(0, LONGEST_ROUTE_M, "m", "The distance along the route, as the ship sails it.", required=True)
    lat = latitude_field()
    lon = longitude_field()
    over_ground_m_s = Number(0, 60, "m/s", "The speed over the ground.")
    heading_deg = Number(0, 360, "degrees true", "The ship's heading.")
    course_deg = Number(0, 360, "degrees true", "The course over the ground.")

    def build(self, values: Document) -> UnderWay:
        return UnderWay(**values)


class HeardHullSchema(Strict):
    """The ship's size from another source, such as AIS. The larger size is checked against the port's limits."""

    loa_m = Number(0, 1100, "m", "The length overall.")
    beam_m = Number(0, 200, "m", "The beam.")

    def build(self, values: Document) -> Hull:
        return Hull(**values)


class SearchSchema(CallSchema):
    """A ship, a route and a period."""

    ship = Part(CallingShipSchema, required=True)
    port = PortOrId()
    route = Identifier(ROUTE_ID)
    start = Time(
        "The earliest departure to search. A departure is when the ship leaves the first waypoint that it sails from.",
        data_key="from",
        required=True,
    )
    end = Time("The latest departure to search.", data_key="to", required=True)
    stated = Part(StatedSchema)

    def build(self, values: Document) -> Document:
        if values["end"] <= values["start"]:
            raise refusal("to", "This must be later than from.")
        return values


class PlanRequestSchema(SearchSchema):
    departure = Time(
        "The departure to show in full. If it is left out, it is the first `go`, or else the time with the best "
        "verdict and the most water."
    )
    forecast = Part(ForecastSchema)
    observed = Part(ForecastSchema, "Readings, in the same form as `forecast`. They correct the forecast.")
    now = Time(
        "The time from which the age of a reading counts. If it is left out, it is the first departure. For a port "
        "that is named by its id, it is never earlier than the clock."
    )
    start_distance_m = Number(0, LONGEST_ROUTE_M, "m", "How far along the route the ship already is.", default=0)
    under_way = Part(UnderWaySchema)
    berthed = Time("When the ship came alongside, if it is at the berth now.")
    draught_at = Time("When a ship alongside had its given draught, if that was not on arrival.")
    loaded_by = Time("The end of the stay that sets the rate of loading, if the stay has since been made longer.")
    loading_from = Time("The earliest time at which loading can have begun, if that is before `berthed`.")
    heard_hull = Part(HeardHullSchema)
    restrictions = Several(
        RestrictionInPlanSchema,
        0,
        MOST_RESTRICTIONS,
        "Restrictions, in addition to those that a server has stored for the port.",
    )
    doubts = Several(DoubtSchema, 0, 100, "The open questions about the arrival, as in a recorded assessment.")
    charts = Switch("Whether to add the height of tide over time, and net UKC against speed. Default: false.")

    def build(self, values: Document) -> Document:
        start_s, end_s = super().build(values)["start"], values["end"]
        departure_s = values.get("departure") or start_s
        for key, span_s in (
            ("to", end_s - start_s),
            ("departure", max(end_s, departure_s) - min(start_s, departure_s)),
        ):
            if span_s > LONGEST_HORIZON_DAYS * 86_400:
                raise refusal(key, f"A plan may span at most {LONGEST_HORIZON_DAYS} days.")
        return values


class ParsedPlan(NamedTuple):
    request: PlanRequest
    notices: list[Notice]
    port_is_stored: bool
    charts: bool


_SCHEMA = PlanRequestSchema()


def read_plan(document: Any, port_named: Callable[[str], Port]) -> ParsedPlan:
    values = _SCHEMA.read(document)
    port_is_stored = isinstance(values["port"], str)
    port = port_named(values["port"]) if port_is_stored else values["port"]
    expected, measured = (_by_source(port, key, values.get(key, {})) for key in ("forecast", "observed"))
    request = PlanRequest(
        values["ship"],
        port,
        values["start"],
        values["end"],
        values.get("route"),
        values.get("departure"),
        Forecast(
            {source: each.series for source, each in expected.items()},
            {source: each.series.doubted(*dropped_spikes(each.notices)) for source, each in measured.items()},
        ),
        values.get("stated", {}),
        values.get("start_distance_m", 0.0),
        values.get("now"),
        call_of(values),
        tuple(_placed(port, index, *each) for index, each in enumerate(values.get("restrictions", ()))),
        values.get("under_way"),
        values.get("doubts", ()),
        values.get("heard_hull"),
        values.get("berthed"),
        CargoTimes(values.get("draught_at"), values.get("loaded_by"), values.get("loading_from")),
    )
    notices = [notice for reading in (*expected.values(), *measured.values()) for notice in reading.notices]
    return ParsedPlan(request, notices, port_is_stored, values.get("charts", False))


def _placed(port: Port, index: int, restriction: Restriction, has_an_area: bool) -> Restriction:
    if has_an_area:
        return restriction
    if restriction.route_id not in (route.id for route in port.routes):
        raise invalid(f"restrictions.{index}.route", f"{port.id} has no route {restriction.route_id!r}.")
    return placed(restriction, port)


def _by_source(port: Port, key: str, by_kind: Mapping[str, tuple[Reading, ...]]) -> dict[SeriesId, Reading]:
    found: dict[SeriesId, Reading] = {}
    for kind, readings in by_kind.items():
        for index, reading in enumerate(readings):
            if kind == WATER_LEVEL:
                field = f"{key}.{kind}.{index}.gauge"
                # A port that lists no gauges has no name for its own, so a series may call it anything.
                unnamed = reading.place not in port.gauge_ids and not port.gauges and DEFAULT_GAUGE in port.gauge_ids
                place = DEFAULT_GAUGE if unnamed else port.gauge(reading.place, field).id
                twice = f"Two series are for one gauge, {place}. Name the gauges in the port and on its legs."
            else:
                field = f"{key}.{kind}.{index}.station"
                place, twice = port.station(reading.place, field), "Two series are for one place. Name their stations."
            if SeriesId(kind, place) in found:
                raise invalid(field, twice)
            found[SeriesId(kind, place)] = reading
    return found


def plan_document(request: PlanRequest, port: Document) -> Document:
    """The request as `read_plan` takes it. The port and every series are written out, so it needs no database."""
    moments = {"from": request.start_s, "to": request.end_s, "departure": request.departure_s, "now": request.now_s}
    moments |= dict(
        zip(("berthed", "draught_at", "loaded_by", "loading_from"), (request.berthed_s, *request.cargo), strict=True)
    )
    optional: Document = {
        "observed": _series_documents(request.forecast.measured),
        "stated": request.stated,
        "start_distance_m": request.start_distance_m,
        "under_way": request.under_way and _given(request.under_way._asdict()),
        "heard_hull": request.heard_hull and request.heard_hull._asdict(),
        "restrictions": [_restriction_document(each) for each in request.restrictions],
        "doubts": [doubt_document(doubt) for doubt in request.doubts],
    }
    return {
        "ship": ship_document(request.declared),
        "port": port,
        "route": request.route.id,
        **{key: iso(time_s) for key, time_s in _given(moments).items()},
        **call_document(request.call),
        "forecast": {WATER_LEVEL: []} | _series_documents(request.forecast.expected),
        **{key: value for key, value in optional.items() if value},
    }


def _given(values: Mapping[str, Any]) -> Document:
    return {key: value for key, value in values.items() if value is not None}


def _series_documents(series: Mapping[SeriesId, Series]) -> Document:
    by_kind: dict[str, list[Document]] = {}
    for (kind, place), each in series.items():
        named = {"gauge" if kind == WATER_LEVEL else "station": place} if place else {}
        by_kind.setdefault(kind, []).append(named | checked_document(each))
    return {kind: each[0] if kind != WATER_LEVEL and len(each) == 1 else each for kind, each in by_kind.items()}


def area_document(area: Area) -> list[list[dict[str, float]]]:
    return [[{"lat": lat, "lon": lon} for lat, lon in outline] for outline in area]


def _restriction_document(each: Restriction) -> Document:
    period = {"from": iso(each.start_s), "to": iso(each.end_s) if math.isfinite(each.end_s) else None}
    place: Document = {"route": each.route_id, "from_m": each.from_m, "to_m": each.to_m}
    place["area"] = area_document(each.area)
    return _given(place | period | {"depth_m": each.depth_m, "reason": each.reason})
