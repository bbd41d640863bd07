"""A plan: its windows, and one passage point by point."""

import math
from collections.abc import Iterable

import numpy as np

from service.allowances.elementary import Real
from service.passage.one_departure import Passage
from service.passage.plan import Plan
from service.passage.timing.windows import Period
from service.schemas.base import Document
from service.schemas.forecasts import series_document
from service.schemas.replies.batches import column
from service.schemas.replies.clearance import budget_working, deepest_fields
from service.schemas.replies.common import asked, closing, fixed
from service.schemas.ships import described
from service.schemas.times import iso, isos
from service.spot.budget import Allowances
from service.spot.doubts import Verdict
from ship_models.findings import Notice
from ship_models.units import KNOT_M_S

_VERDICTS = [str(verdict) for verdict in Verdict]


def plan_reply(plan: Plan, notices: Iterable[Notice], charts: bool) -> Document:
    route, passage = plan.voyage.fairway.route, plan.passage
    periods = [(period.verdict <= Verdict.CONFIRM, _period(plan, period)) for period in plan.periods]
    return {
        "port": plan.request.port.id,
        "route": route.id,
        "windows": [period for is_open, period in periods if is_open],
        "closed": [period for is_open, period in periods if not is_open],
        "passage": _passage(passage) | deepest_fields(plan.deepest),
        **({"charts": _charts(plan)} if charts else {}),
        "ship": described(plan.voyage.ship),
        "ask_for": asked(passage.ask_for()),
        **closing([*notices, *plan.notices()]),
    }


def _period(plan: Plan, period: Period) -> Document:
    document = {"start": iso(period.start_s), "end": iso(period.end_s), "verdict": _VERDICTS[period.verdict]}
    if cause := period.cause:
        start, end = plan.voyage.fairway.route.waypoints[period.leg : period.leg + 2]
        place = f" between {start.name} and {end.name}" if cause.is_local else ""
        document |= {"code": cause.code, "reason": cause.words + place}
    return document


def _passage(passage: Passage) -> Document:
    points = _points(passage)
    net_m = passage.outlook.judgement.best.net_ukc_m
    at_m = passage.distance_m[passage.controlling]
    controlling = min(points, key=lambda point: abs(point["distance_m"] - at_m))
    if "net_ukc_m" in controlling:
        controlling = controlling | budget_working(passage.at_controlling_point.judgement)
    return {
        "verdict": _VERDICTS[passage.verdict],
        "reason": passage.reason,
        "departure": iso(passage.departure_s),
        "arrival": iso(passage.time_s.max()),
        **({"least_net_ukc_m": fixed(np.min(net_m))} if passage.outlook.known.all() else {}),
        "controlling_point": controlling,
        "legs": _legs(passage),
        "points": points,
    }


def _points(passage: Passage) -> list[Document]:
    """A number that could not be computed is left out."""
    shown, judgement, fairway = passage.shown, passage.outlook.judgement, passage.voyage.fairway
    best = judgement.best

    def listed(values: Real) -> list[float]:
        numbers: list[float] = column(values[shown] if isinstance(values, np.ndarray) else values, len(shown)).tolist()
        return numbers

    lat, lon = fairway.position(passage.distance_m[shown])
    placed: Document = {
        "time": isos(passage.time_s[shown]),
        "lat": lat.round(7).tolist(),
        "lon": lon.round(7).tolist(),
        "distance_m": listed(passage.distance_m),
        "leg": passage.leg[shown].tolist(),
        "speed_kn": listed(judgement.conditions.speed_m_s / KNOT_M_S),
        "depth_m": listed(judgement.site.depth_m),
        "verdict": [_VERDICTS[verdict] for verdict in passage.outlook.verdicts[shown].tolist()],
    }
    computed: Document = {
        "water_level_m": listed(judgement.site.water_level_m),
        "gross_ukc_m": listed(best.gross_ukc_m),
        "net_ukc_m": listed(best.net_ukc_m),
        "net_ukc_low_m": listed(judgement.net_ukc_low_m),
        "margin_m": listed(best.margin_m),
        "allowances": [
            {name: {"reserve_m": reserve_m} for name, reserve_m in zip(Allowances._fields, row, strict=True)}
            for row in zip(*map(listed, best.allowances), strict=True)
        ],
    }
    names = {fixed(at_m): point.name for at_m, point in zip(fairway.waypoint_m, fairway.route.waypoints, strict=True)}
    points = []
    rows = zip(passage.outlook.known[shown].tolist(), passage.highest_speeds_kn().tolist(), strict=True)
    for index, (known, speed_kn) in enumerate(rows):
        point: Document = {key: values[index] for key, values in placed.items()}
        if name := names.get(point["distance_m"]):
            point["name"] = name
        if known:
            point |= {key: values[index] for key, values in computed.items()}
        if not math.isnan(speed_kn):
            point["max_speed_kn"] = speed_kn
        points.append(point)
    return points


def _legs(passage: Passage) -> list[Document]:
    fairway, outlook = passage.voyage.fairway, passage.outlook
    legs = []
    for point in passage.tightest_of_legs.tolist():
        index = int(passage.leg[point])
        leg = {
            "leg": index,
            "start_m": fixed(max(fairway.waypoint_m[index], fairway.boundary_m[0])),
            "end_m": fixed(fairway.waypoint_m[index + 1]),
            "depth_m": fairway.route.legs[index].depth_m,
            "verdict": _VERDICTS[outlook.verdicts[point]],
        }
        legs.append(leg | ({"margin_m": fixed(passage.margin_m[point])} if outlook.known[point] else {}))
    return legs


def _charts(plan: Plan) -> Document:
    """What the pilot's page draws besides the passage."""
    voyage, passage = plan.voyage, plan.passage
    first_s, last_s = plan.request.departures_s
    levels = []
    for gauge in voyage.gauges:
        if series := voyage.forecast.levels.get(gauge):
            series = series.around(first_s, last_s + voyage.fairway.still_water_time_s)
            levels.append({"gauge": gauge, "max_gap_s": voyage.port.max_gap_s, **series_document(series)})
    charts: Document = {"water_level": levels}
    if passage.outlook.known[passage.controlling]:
        speeds_kn, judgement = passage.speed_curve()
        net_m, margin_m = (
            column(values, len(speeds_kn)) for values in (judgement.best.net_ukc_m, judgement.best.margin_m)
        )
        charts["speed"] = {
            "speed_kn": speeds_kn.tolist(),
            "net_ukc_m": net_m.tolist(),
            "net_ukc_low_m": column(judgement.net_ukc_low_m, len(speeds_kn)).tolist(),
            # The net clearance at which the first of the three criteria fails.
            "limit_m": column(net_m - margin_m, len(speeds_kn)).tolist(),
        }
    return charts
