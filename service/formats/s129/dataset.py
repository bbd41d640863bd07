"""A plan as an IHO S-129 2.0.0 dataset. Positions are latitude first, speeds in m/s and times UTC."""

import math
from collections.abc import Sequence
from typing import NamedTuple
from xml.etree.ElementTree import Element, SubElement, indent, tostring

import numpy as np

from service.passage.fairway import METRES_PER_DEGREE, Fairway, signed_angle
from service.schemas.base import Document
from ship_models.units import KNOT_M_S

ALMOST_NOT_NAVIGABLE_M = 0.2
"""Assumption: a leg with less margin than this over the port's limit is marked."""
OPEN_WATER_WIDTH_M = 500.0

_NAMESPACES = {
    "xmlns": "http://www.iho.int/S129/2.0",
    "xmlns:S100": "http://www.iho.int/s100gml/5.0",
    "xmlns:gml": "http://www.opengis.net/gml/3.2",
    "xmlns:xlink": "http://www.w3.org/1999/xlink",
}
_WGS84 = {"srsName": "http://www.opengis.net/def/crs/EPSG/0/4326", "srsDimension": "2"}
_PURPOSES = {1: "Pre Plan", 2: "Actual Plan", 3: "Actual Update"}
_PLAN = "PLAN"
Position = tuple[float, float]


class Issue(NamedTuple):
    """What the dataset says of itself. `purpose` is a key of `_PURPOSES`."""

    number: int
    time: str
    ship_name: str | None
    imo: int | None
    purpose: int

    @property
    def file_name(self) -> str:
        return f"1290000{self.number:08d}.gml"


def s129_dataset(plan: Document, fairway: Fairway, issue: Issue) -> bytes:
    """`plan` is the reply of a passage plan."""
    passage = plan["passage"]
    rings = [_corridor(fairway, leg) for leg in passage["legs"]]
    dataset = Element("Dataset", {**_NAMESPACES, "gml:id": f"KEELROOM_{issue.number}"})
    _bounds(dataset, [corner for ring in rings for corner in ring])
    _identification(dataset, issue)
    members = SubElement(dataset, "members")
    head = _plan(members, plan, issue)

    _area(members, "PlanArea", "PLAN_AREA", rings)
    for leg, ring in zip(passage["legs"], rings, strict=True):
        # Where the data is missing, nothing says that she may pass.
        if leg["verdict"] in ("no_go", "unknown"):
            _area(members, "NonNavigableArea", f"NON_NAVIGABLE_{leg['leg']}", [ring])
        elif leg["verdict"] == "confirm" or leg["margin_m"] < ALMOST_NOT_NAVIGABLE_M:
            _area(members, "AlmostNonNavigableArea", f"ALMOST_NON_NAVIGABLE_{leg['leg']}", [ring], leg["margin_m"])
    for number, point in enumerate(passage["points"], 1):
        _control_point(members, f"CP_{number:03d}", point)
    for member in members[1:]:
        SubElement(head, "theComponent", {"xlink:href": f"#{member.get('gml:id')}"})
    indent(dataset)
    document: bytes = tostring(dataset, encoding="UTF-8", xml_declaration=True)
    return document


def _add(parent: Element, path: str, text: object = None, attributes: dict[str, str] | None = None) -> Element:
    *outer, innermost = path.split("/")
    for tag in outer:
        parent = SubElement(parent, tag)
    element = SubElement(parent, innermost, attributes or {})
    element.text = None if text is None else str(text)
    return element


def _positions(positions: Sequence[Position]) -> str:
    return " ".join(f"{lat:.7f} {lon:.7f}" for lat, lon in positions)


def _margin(margin_m: float) -> str:
    return f"{math.floor(margin_m * 100 + 1e-6) / 100:.2f}"


def _bounds(dataset: Element, corners: list[Position]) -> None:
    envelope = _add(dataset, "gml:boundedBy/gml:Envelope", attributes=_WGS84)
    lats, lons = zip(*corners, strict=True)
    _add(envelope, "gml:lowerCorner", _positions([(min(lats), min(lons))]))
    _add(envelope, "gml:upperCorner", _positions([(max(lats), max(lons))]))


def _identification(dataset: Element, issue: Issue) -> None:
    block = _add(dataset, "S100:DatasetIdentificationInformation")
    for tag, text in {
        "encodingSpecification": "S-100 Part 10b",
        "encodingSpecificationEdition": "1.0",
        "productIdentifier": "S-129",
        "productEdition": "2.0.0",
        "applicationProfile": "1",
        "datasetFileIdentifier": issue.file_name,
        "datasetTitle": f"Under-keel clearance plan for {issue.ship_name or 'an unnamed ship'}",
        "datasetReferenceDate": issue.time[:10],
        "datasetLanguage": "eng",
        "datasetAbstract": "Decision support from Keelroom. Not type-approved.",
        "datasetTopicCategory": "oceans",
        "datasetPurpose": "base",
        "updateNumber": 0,
    }.items():
        _add(block, f"S100:{tag}", text)


def _plan(members: Element, plan: Document, issue: Issue) -> Element:
    passage = plan["passage"]
    head = _add(members, "UnderKeelClearancePlan", attributes={"gml:id": _PLAN})
    for window in plan["windows"]:
        if passage["verdict"] == window["verdict"] == "go" and window["start"] <= passage["departure"] <= window["end"]:
            period = _add(head, "fixedTimeRange")
            _add(period, "timeStart", window["start"])
            _add(period, "timeEnd", window["end"])
    _add(head, "generationTime", issue.time)
    if issue.imo:
        _add(head, "vesselID", f"urn:mrn:imo:imo-number:{issue.imo}")
    _add(head, "sourceRouteName", plan["route"])
    if "max_draught_m" in passage:
        _add(head, "maximumDraught", f"{passage['max_draught_m']:.2f}")
    _add(head, "underKeelClearancePurpose", _PURPOSES[issue.purpose], {"code": str(issue.purpose)})
    _add(head, "underKeelClearanceCalculationRequested", "Time Window", {"code": "1"})
    return head


def _area(members: Element, kind: str, gml_id: str, rings: list[list[Position]], margin_m: float | None = None) -> None:
    area = _add(members, f"UnderKeelClearance{kind}", attributes={"gml:id": gml_id})
    if margin_m is not None:
        _add(area, "distanceAboveUKCLimit", _margin(margin_m))
    _add(area, "theCollection", attributes={"xlink:href": f"#{_PLAN}"})
    for number, ring in enumerate(rings):
        surface = _add(
            area, "geometry/S100:surfaceProperty/S100:Surface", None, {"gml:id": f"{gml_id}_GEOM_{number}", **_WGS84}
        )
        _add(
            surface,
            "gml:patches/gml:PolygonPatch/gml:exterior/gml:LinearRing/gml:posList",
            _positions([*ring, ring[0]]),
        )


def _control_point(members: Element, gml_id: str, point: Document) -> None:
    feature = _add(members, "UnderKeelClearanceControlPoint", attributes={"gml:id": gml_id})
    name = _add(feature, "featureName")
    _add(name, "language", "eng")
    _add(name, "name", point.get("name") or f"{point['distance_m'] / 1000:.1f} km")
    _add(feature, "expectedPassingTime", point["time"])
    _add(feature, "expectedPassingSpeed", f"{point['speed_kn'] * KNOT_M_S:.2f}")
    if "margin_m" in point:
        _add(feature, "distanceAboveUKCLimit", _margin(point["margin_m"]))
    _add(feature, "theCollection", attributes={"xlink:href": f"#{_PLAN}"})
    place = _add(feature, "geometry/S100:pointProperty/S100:Point", None, {"gml:id": f"{gml_id}_GEOM", **_WGS84})
    _add(place, "gml:pos", _positions([(point["lat"], point["lon"])]))


def _corridor(fairway: Fairway, leg: Document) -> list[Position]:
    """A leg's rectangle, clockwise, as wide as its channel."""
    width_m = fairway.route.legs[leg["leg"]].channel.width_m
    half_deg = float(width_m if width_m < math.inf else OPEN_WATER_WIDTH_M) / 2 / METRES_PER_DEGREE
    starboard = math.radians(fairway.course_deg[leg["leg"]] + 90)
    start, end = zip(*fairway.position(np.array([leg["start_m"], leg["end_m"]])), strict=True)
    return [
        (
            lat + side * half_deg * math.cos(starboard),
            signed_angle(lon + side * half_deg * math.sin(starboard) / math.cos(math.radians(lat))),
        )
        for (lat, lon), side in ((start, -1), (end, -1), (end, 1), (start, 1))
    ]
