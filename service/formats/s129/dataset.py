"""A plan as an IHO S-129 2.0.0 dataset. Positions are latitude first, speeds in m/s and times UTC."""

import math
from collections.abc import Iterator
from typing import NamedTuple
from xml.etree.ElementTree import Element

import numpy as np

from service.allowances.elementary import Array
from service.formats.markup import add, decimal, document
from service.formats.s129.areas import Surface, areas_of
from service.formats.s129.edition import PRODUCT, VERSION, Edition, Purpose, abstract, title
from service.passage.one_departure import Passage
from service.passage.plan import Plan
from service.passage.timing.windows import Period
from service.schemas.times import iso
from service.sea.bathymetry.lattice import wrapped
from service.spot.doubts import Verdict

_NAMESPACES = {
    "xmlns": "http://www.iho.int/S129/2.0",
    "xmlns:S100": "http://www.iho.int/s100gml/5.0",
    "xmlns:gml": "http://www.opengis.net/gml/3.2",
    "xmlns:xlink": "http://www.w3.org/1999/xlink",
}
_WGS84 = {"srsName": "http://www.opengis.net/def/crs/EPSG/0/4326", "srsDimension": "2"}
_PLAN = "PLAN"
_USUAL_BEFOREHAND = ("draught_not_given", "limit_without_data")


class _ControlPoint(NamedTuple):
    distance_m: float
    window_s: tuple[float, float] | None
    point: int | None = None
    """Its place among the points of the plan's own passage."""


def s129_dataset(plan: Plan, edition: Edition) -> bytes:
    purpose = Purpose.of(plan)
    areas, windows = areas_of(plan, purpose != Purpose.PRE_PLAN), _windows(plan, purpose)
    own = next((each for each in windows if each.start_s <= plan.passage.departure_s <= each.end_s), None)
    dataset = Element("Dataset", {**_NAMESPACES, "gml:id": f"KEELROOM_{edition.name}_{edition.number}"})
    _bounds(dataset, np.concatenate([surface.rings[0] for surface in areas.whole]))
    _identification(dataset, plan, edition)
    members = add(dataset, "members")
    head = _plan(members, plan, edition, own or next(iter(windows), None))
    _area(members, "PlanArea", "PLAN_AREA", areas.whole)
    for number, surface in enumerate(areas.non_navigable, 1):
        _area(members, "NonNavigableArea", f"NON_NAVIGABLE_{number}", [surface])
    for number, surface in enumerate(areas.almost_non_navigable, 1):
        _area(members, "AlmostNonNavigableArea", f"ALMOST_NON_NAVIGABLE_{number}", [surface], surface.spare_m)
    for number, point in enumerate(_control_points(plan, windows, own), 1):
        _control_point(members, f"CP_{number:03d}", plan, point)
    for member in members[1:]:
        add(head, "theComponent", attributes={"xlink:href": f"#{member.get('gml:id')}"})
    return document(dataset)


def _windows(plan: Plan, purpose: Purpose) -> list[Period]:
    """A Pre Plan shows every usable tide. Any other shows the ship's own tidal window, and only with a go."""
    if purpose == Purpose.PRE_PLAN:
        return [each for each in plan.periods if each.verdict <= Verdict.CONFIRM and _is_indicative(plan, each)]
    departure_s, is_go = plan.passage.departure_s, plan.verdict == Verdict.GO
    return [each for each in plan.periods if is_go and not each.verdict and each.start_s <= departure_s <= each.end_s]


def _is_indicative(plan: Plan, window: Period) -> bool:
    """Whether both ends are free of doubts, apart from what cannot be known so far ahead."""
    passages = (Passage(plan.scenarios[0], departure_s) for departure_s in (window.start_s, window.end_s))
    return all(doubt.code in _USUAL_BEFOREHAND for passage in passages for doubt in passage.doubts)


def _control_points(plan: Plan, windows: list[Period], own: Period | None) -> Iterator[_ControlPoint]:
    """A feature holds one window, so the waypoints come again for each of a Pre Plan's other tides."""
    passage = plan.passage

    def spans_s(window: Period, distance_m: Array) -> list[tuple[float, float]]:
        firsts_s, lasts_s = (passage.scenario.passing_s(each_s, distance_m) for each_s in window[:2])
        return list(zip(np.ceil(firsts_s.round(3)).tolist(), np.floor(lasts_s.round(3)).tolist(), strict=True))

    shown_m, waypoint_m = passage.distance_m[passage.shown], plan.evaluator.path.fairway.waypoint_m
    own_s = spans_s(own, shown_m) if own else [None] * len(shown_m)
    yield from map(_ControlPoint, shown_m.tolist(), own_s, passage.shown.tolist())
    for window in windows:
        if window is not own:
            yield from map(_ControlPoint, waypoint_m.tolist(), spans_s(window, waypoint_m))


def _positions(places: Array) -> str:
    return " ".join(decimal(degrees, 7) for degrees in places.ravel().tolist())


def _margin(margin_m: float) -> str:
    return decimal(math.floor(margin_m * 100 + 1e-6) / 100, 2)


def _time_range(feature: Element, start_s: float, end_s: float) -> None:
    period = add(feature, "fixedTimeRange")
    add(period, "timeStart", iso(start_s))
    add(period, "timeEnd", iso(end_s))


def _bounds(dataset: Element, corners: Array) -> None:
    envelope = add(dataset, "gml:boundedBy/gml:Envelope", attributes=_WGS84)
    lat, lon = corners.T
    east = wrapped(lon - lon[0])
    add(envelope, "gml:lowerCorner", _positions(np.array([lat.min(), lon[east.argmin()]])))
    add(envelope, "gml:upperCorner", _positions(np.array([lat.max(), lon[east.argmax()]])))


def _identification(dataset: Element, plan: Plan, edition: Edition) -> None:
    block = add(dataset, "S100:DatasetIdentificationInformation")
    for tag, text in {
        "encodingSpecification": "S-100 Part 10b",
        "encodingSpecificationEdition": "1.0",
        "productIdentifier": PRODUCT,
        "productEdition": VERSION,
        "applicationProfile": "1",
        "datasetFileIdentifier": edition.file_name,
        "datasetTitle": title(plan),
        "datasetReferenceDate": iso(edition.time_s)[:10],
        "datasetLanguage": "eng",
        "datasetAbstract": abstract(plan),
        "datasetTopicCategory": "oceans",
        "datasetPurpose": "base",
        "updateNumber": 0,
    }.items():
        add(block, f"S100:{tag}", text)


def _plan(members: Element, plan: Plan, edition: Edition, window: Period | None) -> Element:
    head, ship, purpose = (
        add(members, "UnderKeelClearancePlan", None, {"gml:id": _PLAN}),
        plan.evaluator.ship,
        Purpose.of(plan),
    )
    if window:
        _time_range(head, window.start_s, window.end_s)
    add(head, "generationTime", iso(edition.time_s))
    if ship.declared.imo:
        add(head, "vesselID", f"urn:mrn:imo:imo-number:{ship.declared.imo}")
    elif mmsi := edition.mmsi or ship.declared.mmsi:
        add(head, "vesselID", f"urn:mrn:imo:mmsi:{mmsi:09d}")
    add(head, "sourceRouteName", plan.request.route.id)
    add(head, "maximumDraught", decimal(ship["draught_m"], 3))
    add(head, "underKeelClearancePurpose", purpose, {"code": str(purpose.value)})
    add(head, "underKeelClearanceCalculationRequested", "Time Window", {"code": "1"})
    return head


def _area(members: Element, kind: str, gml_id: str, surfaces: list[Surface], margin_m: float | None = None) -> None:
    area = add(members, f"UnderKeelClearance{kind}", attributes={"gml:id": gml_id})
    if margin_m is not None:
        add(area, "distanceAboveUKCLimit", _margin(margin_m))
    add(area, "theCollection", attributes={"xlink:href": f"#{_PLAN}"})
    for number, (rings, _) in enumerate(surfaces):
        named = {"gml:id": f"{gml_id}_GEOM_{number}", **_WGS84}
        patch = add(
            add(area, "geometry/S100:surfaceProperty/S100:Surface", None, named), "gml:patches/gml:PolygonPatch"
        )
        for index, ring in enumerate(rings):
            add(patch, f"gml:{'interior' if index else 'exterior'}/gml:LinearRing/gml:posList", _positions(ring))


def _control_point(members: Element, gml_id: str, plan: Plan, control: _ControlPoint) -> None:
    feature = add(members, "UnderKeelClearanceControlPoint", attributes={"gml:id": gml_id})
    passage, fairway = plan.passage, plan.evaluator.path.fairway
    nearest = np.abs(fairway.waypoint_m - control.distance_m).argmin()
    is_waypoint = abs(fairway.waypoint_m[nearest] - control.distance_m) < 0.01
    name = add(feature, "featureName")
    add(name, "language", "eng")
    add(name, "name", fairway.route.waypoints[nearest].name if is_waypoint else f"{control.distance_m / 1000:.1f} km")
    if (point := control.point) is not None:
        add(feature, "expectedPassingTime", iso(passage.time_s[point]))
        add(feature, "expectedPassingSpeed", decimal(passage.evaluator.sections.speed_m_s[passage.row[point]], 2))
        if passage.points.known[point] and not np.broadcast_to(passage.points.no_data, passage.row.shape)[point]:
            add(feature, "distanceAboveUKCLimit", _margin(np.asarray(passage.points.assessment.margin_low_m)[point]))
    if control.window_s:
        _time_range(feature, *control.window_s)
    add(feature, "theCollection", attributes={"xlink:href": f"#{_PLAN}"})
    place = add(feature, "geometry/S100:pointProperty/S100:Point", None, {"gml:id": f"{gml_id}_GEOM", **_WGS84})
    add(place, "gml:pos", _positions(np.array(fairway.position(np.array(control.distance_m)))))
