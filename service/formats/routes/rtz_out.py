"""A plan as an RTZ 1.2 route with its schedule, for a pilot's portable unit."""

import math
from xml.etree.ElementTree import Element

from service.formats.markup import add, decimal, document
from service.formats.verdict_names import VERDICT_NAMES
from service.passage.fairway import Fairway
from service.passage.plan import Plan
from service.schemas.times import iso
from service.spot.doubts import Verdict
from ship_models.units import KNOT_M_S, NAUTICAL_MILE_M

_LARGEST_RADIUS_NM = 5.0
"""The most that the schema allows."""


def rtz_route(plan: Plan) -> bytes:
    """A unit may show only the route's name or the schedule's, so both begin with any verdict but go."""
    root = Element("route", {"xmlns": "http://www.cirm.org/RTZ/1/2", "version": "1.2"})
    add(root, "routeInfo", attributes=_route_info(plan))
    _waypoints(add(root, "waypoints"), plan.evaluator.path.fairway, plan.request.port.cross_track_m)
    schedule = add(root, "schedules/schedule", attributes={"id": "1", "name": f"{_caution(plan)}UKC plan"})
    calculated = add(schedule, "calculated")
    for number, entry in enumerate(_schedule(plan), 1):
        add(calculated, "scheduleElement", attributes={"waypointId": str(number), **entry})
    return document(root)


def _caution(plan: Plan) -> str:
    verdict = "" if plan.verdict == Verdict.GO else f"{VERDICT_NAMES[str(plan.verdict)]}, not cleared to sail: "
    return verdict + "Illustration: " * plan.request.port.illustration


def _route_info(plan: Plan) -> dict[str, str]:
    request, ship = plan.request, plan.evaluator.ship
    first, *_, last = plan.evaluator.path.fairway.route.waypoints
    status = [
        f"{VERDICT_NAMES[str(plan.verdict)]} as of {iso(request.present_s)}. {plan.reason.rstrip('.')}.",
        f"For a draught of {math.ceil(round(ship['draught_m'] * 100, 6)) / 100:.2f} m.",
        *(f"Open question: {doubt.message}" for doubt in plan.doubts),
        "Decision support only. This plan is not an approval, and Keelroom is not type-approved.",
    ]
    known = {"vesselName": ship.declared.name, "vesselMMSI": ship.declared.mmsi, "vesselIMO": ship.declared.imo}
    return {
        "routeName": f"{_caution(plan)}{request.port.name}, {first.name} to {last.name}",
        "routeAuthor": "Keelroom",
        "routeStatus": " ".join(status),
    } | {key: str(value) for key, value in known.items() if value}


def _waypoints(parent: Element, fairway: Fairway, cross_track_m: float | None) -> None:
    """RTZ gives each leg to the waypoint at which it ends."""
    radii_nm = {bend.waypoint: bend.radius_m / NAUTICAL_MILE_M for bend in fairway.bends}
    for index, point in enumerate(fairway.route.waypoints):
        waypoint = add(parent, "waypoint", attributes={"id": str(index + 1), "revision": "0", "name": point.name})
        add(waypoint, "position", attributes={"lat": decimal(point.lat, 7), "lon": decimal(point.lon, 7)})
        if index == 0:
            continue
        leg, own = add(waypoint, "leg", attributes={"geometryType": "Loxodrome"}), fairway.route.legs[index - 1]
        for key, speed_m_s in (("speedMin", own.min_speed_m_s), ("speedMax", own.max_speed_m_s)):
            if speed_m_s:
                leg.set(key, decimal(speed_m_s / KNOT_M_S, 2))
        if cross_track_m is not None:
            off_nm = decimal(math.floor(cross_track_m / NAUTICAL_MILE_M * 1e4) / 1e4, 4)
            leg.attrib |= {"starboardXTD": off_nm, "portsideXTD": off_nm}
        if (radius_nm := radii_nm.get(index, math.inf)) <= _LARGEST_RADIUS_NM:
            waypoint.set("radius", decimal(radius_nm, 5))
        elif math.isfinite(radius_nm):
            leg.set("legNote2", f"The turn radius at {point.name} is {radius_nm:.2f} NM, more than RTZ can hold.")


def _schedule(plan: Plan) -> list[dict[str, str]]:
    """At the planned speeds. A waypoint that the ship has passed has no time."""
    passage = plan.passages[0] if plan.passage.scenario.at_actual_speed else plan.passage
    path, caution, entries = passage.evaluator.path, _caution(plan), []
    times_s = passage.scenario.passing_s(passage.departure_s, path.fairway.waypoint_m.clip(path.start_m))
    for index, (distance_m, time_s) in enumerate(zip(path.fairway.waypoint_m, times_s.tolist(), strict=True)):
        if distance_m < path.start_m or plan.request.has_berthed:
            entries.append({"Note": f"{caution}The ship has passed this waypoint."})
        elif index == 0:
            entries.append({"etd": iso(round(time_s)), **_window(plan), "Note": f"{caution}The passage begins here."})
        else:
            speed_kn = decimal(path.fairway.route.legs[index - 1].speed_m_s / KNOT_M_S, 2)
            note = f"{caution}The speed is through the water."
            entries.append({"eta": iso(round(time_s)), "speed": speed_kn, "Note": note})
    return entries


def _window(plan: Plan) -> dict[str, str]:
    """The tidal window around the departure, which only a go has."""
    departure_s = plan.passage.departure_s
    for start_s, end_s, verdict, *_ in plan.periods if plan.verdict == Verdict.GO else ():
        if verdict == Verdict.GO and start_s <= departure_s <= end_s:
            before, after = (f"PT{span_s // 60:.0f}M" for span_s in (departure_s - start_s, end_s - departure_s))
            return {"etdWindowBefore": before, "etdWindowAfter": after}
    return {}
