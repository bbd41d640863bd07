import base64
import io
import json
import re
import tomllib
import zipfile
from dataclasses import replace

import numpy as np
import pytest
import shapely
from lxml import etree
from pyproj import Geod
from pytest import approx

from service.formats.s129 import areas
from service.formats.s129.dataset import s129_dataset
from service.formats.s129.edition import Edition
from service.passage.call import UnderWay
from service.passage.plan import Plan
from ship_models.findings import Notice
from tests.support.beds import grid, patch, place, surveyed_port
from tests.support.shared import reference
from tests.support.ships import HOUR, Q_FLEX, T0, iso, plan_request, series, sine, twenty_leg_request, without

NAME = 'A <b>&"ship"]]>'
NS = {
    "s": "http://www.iho.int/S129/2.0",
    "gml": "http://www.opengis.net/gml/3.2",
    "S100": "http://www.iho.int/s100gml/5.0",
    "xc": "http://www.iho.int/s100/xc/5.0",
}
EDITION = Edition("an-arrival", 7, T0, "PL00")
GROSS_ONLY = {"min_gross_ratio": 0.2, "sounding_m": 0}
"""The ship draws 12.5 m, so it needs 15 m of water, and at 6 kn no other criterion comes near."""


@pytest.fixture(scope="module")
def schema():
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("XML_CATALOG_FILES", str(reference("s129/schemas/catalog.xml")))
        return etree.XMLSchema(etree.parse(reference("s129/schemas/S129.xsd")))


@pytest.fixture
def dataset(calculator):
    """Of a plan's request, with changes to the typed request that only the desk can make."""

    def make(document, **changes):
        plan = calculator.planned({"departure": iso(T0 + HOUR)} | document)
        plan = Plan(calculator.resolver, replace(plan.request, **changes)) if changes else plan
        return etree.fromstring(s129_dataset(plan, EDITION))

    return make


def on(depth_m, level_m=0.0, ship=Q_FLEX, **port):
    return plan_request(surveyed_port(grid(depth_m), rules=GROSS_ONLY, **port), 30, ship, series(36, level_m=level_m))


def polygons(root, kind):
    found = []
    for each in root.iterfind(f".//s:UnderKeelClearance{kind}//gml:PolygonPatch", NS):
        rings = [
            np.array(ring.text.split(), float).reshape(-1, 2)[:, ::-1] for ring in each.iterfind(".//gml:posList", NS)
        ]
        found.append(shapely.Polygon(rings[0], rings[1:]))
    return found


def water_at(root, east_m, north_m):
    point = shapely.Point(place(east_m, north_m)[::-1])
    kinds = ("NonNavigableArea", "AlmostNonNavigableArea", "PlanArea")
    return next((kind for kind in kinds if any(each.contains(point) for each in polygons(root, kind))), None)


def area_m2(shapes):
    return sum(abs(Geod(ellps="WGS84").geometry_area_perimeter(shape)[0]) for shape in shapes)


def text(root, path):
    return root.findtext(f".//{path}", namespaces=NS)


def check_the_rules(root):
    """No two areas overlap (check 129_1004), the plan area covers all, and the rings turn as S-100 has it."""
    whole = shapely.MultiPolygon(polygons(root, "PlanArea"))
    marked = polygons(root, "NonNavigableArea") + polygons(root, "AlmostNonNavigableArea")
    for shape in [*whole.geoms, *marked]:
        assert shape.is_valid
        assert not shape.exterior.is_ccw
        assert all(hole.is_ccw for hole in shape.interiors)
    if marked:
        first, second = shapely.STRtree(marked).query(marked, "intersects")
        assert all(marked[a].touches(marked[b]) for a, b in zip(first, second, strict=True) if a < b)
    points = [shapely.Point(*map(float, pos.text.split()[::-1])) for pos in root.iterfind(".//gml:pos", NS)]
    shapely.prepare(whole)
    assert whole.covers([*marked, *points]).all()
    linked = root.xpath("//s:theComponent/@*", namespaces=NS)
    assert linked == [f"#{each}" for each in root.xpath("s:members/*[s:theCollection]/@gml:id", namespaces=NS)]
    assert not re.search(
        r"\.\d*0\b|\.\s", " ".join(root.xpath("s:members//text()[not(parent::s:name)]", namespaces=NS)) + " "
    )


def rough(x, y):
    return 15.3 + np.random.default_rng(3).normal(0, 0.4, len(x)) * (y < 600)


CASES = {
    "a rough bed": lambda: on(rough),
    "twenty typed bends": twenty_leg_request,
    "outward": lambda: plan_request("tidewater") | {"direction": "out"},
    "no level": lambda: plan_request("swinoujscie", level=series(0.5, level_m=0)),
    "a pre plan": lambda: on(15, sine(2), without(Q_FLEX, "draught_m")),
}


@pytest.mark.parametrize("case", CASES)
def test_it_validates_and_its_areas_keep_the_rules(dataset, schema, case):
    root = dataset(CASES[case]())
    schema.assertValid(root)
    check_the_rules(root)


def test_an_area_is_its_whole_cells_at_the_time_when_the_ship_would_be_there(dataset):
    def depth_m(x, y):
        return np.minimum(patch(0, 200, 14.8, 20)(x, y), patch(0, 2800, 14.8, 20)(x, y))

    # The ship is over the first shoal after a minute, and over the second after a quarter of an hour.
    root = dataset(on(depth_m, lambda t: 0 if t <= HOUR + 300 else 0.3) | {"departure": iso(T0 + HOUR - 300)})
    assert [water_at(root, 5, north_m) for north_m in (205, 215, 2805)][:2] == ["NonNavigableArea", "PlanArea"]
    assert area_m2(polygons(root, "NonNavigableArea")) == approx(100, rel=0.005)
    assert water_at(root, 5, 2805) == "AlmostNonNavigableArea"
    assert water_at(root, 270, 1500) is None


def test_the_band_is_the_ports_and_a_gap_is_never_navigable(dataset):
    assert water_at(dataset(on(15.1)), 0, 900) == "AlmostNonNavigableArea"
    assert float(
        text(dataset(on(15.1)), "s:UnderKeelClearanceAlmostNonNavigableArea/s:distanceAboveUKCLimit")
    ) == approx(0.1, abs=0.011)
    assert water_at(dataset(on(15.1, almost_non_navigable_m=0.05)), 0, 900) == "PlanArea"
    holed = dataset(on(patch(0, 900, np.nan, 20)))
    assert (water_at(holed, 5, 905), water_at(holed, 5, 935)) == ("NonNavigableArea", "PlanArea")
    assert holed.find(".//s:fixedTimeRange", NS) is None


@pytest.mark.parametrize("direction", ["in", "out"])
@pytest.mark.parametrize("depth_m", [None, 12])
def test_a_restriction_shows_where_it_is(dataset, direction, depth_m):
    restriction = {"route": "in", "from_m": 500, "to_m": 700, "from": iso(T0)} | (
        {"depth_m": depth_m} if depth_m else {}
    )
    root = dataset(on(20) | {"direction": direction, "restrictions": [restriction]})
    assert [water_at(root, 0, north_m) for north_m in (600, 2400)] == ["NonNavigableArea", "PlanArea"]
    assert text(root, "s:name") == ("WP 1" if direction == "in" else "WP 2")


def test_each_control_point_has_its_own_window(dataset):
    root = dataset(on(14, sine(2), Q_FLEX | {"name": NAME, "imo": 9307839}) | {"departure": iso(T0 + 3 * HOUR)})
    first, *_, last = root.iterfind(".//s:UnderKeelClearanceControlPoint", NS)
    # The tide stands above 1 m from 62 to 310 minutes, and the ship takes 3000 m / 6 kn = 972 s.
    assert text(root, "s:UnderKeelClearancePlan//s:timeStart") == text(first, "s:timeStart") == iso(T0 + 63 * 60)
    assert text(last, "s:timeStart") == iso(T0 + 63 * 60 + 972)
    assert [text(first, tag) for tag in ("gml:pos", "s:expectedPassingSpeed")] == ["54 14", "3.09"]
    assert float(text(first, "s:distanceAboveUKCLimit")) == approx(14 + sine(2)(3 * HOUR) - 15, abs=0.011)
    assert text(root, "s:maximumDraught") == "12.5"
    assert text(root, "s:vesselID") == "urn:mrn:imo:imo-number:9307839"
    assert text(root, "S100:datasetTitle") == f"Under-keel clearance plan for {NAME}"


def test_a_pre_plan_is_a_set_of_windows_and_has_no_closed_areas(dataset):
    ship = without(Q_FLEX, "draught_m", "imo") | {"mmsi": 261000001}
    root = dataset(on(14, sine(3), ship) | {"departure": iso(T0 + 9 * HOUR)})
    assert (text(root, "s:underKeelClearancePurpose"), text(root, "s:vesselID")) == (
        "Pre Plan",
        "urn:mrn:imo:mmsi:261000001",
    )
    assert len(root.xpath("//s:*[s:featureName/s:name='WP 1']/s:fixedTimeRange", namespaces=NS)) == 3
    assert polygons(root, "NonNavigableArea") == []
    stale = dataset(on(14, sine(3), ship), doubts=(Notice("forecast_stale", "Old.", start_s=T0 + 12 * HOUR),))
    assert len(stale.xpath("//s:*[s:featureName/s:name='WP 1']/s:fixedTimeRange", namespaces=NS)) == 1


@pytest.mark.parametrize(
    ("code", "water"), [("forecast_stale", "AlmostNonNavigableArea"), ("position_lost", "NonNavigableArea")]
)
def test_a_doubt_shows_and_takes_the_window_away(dataset, code, water):
    assert dataset(on(20)).find(".//s:fixedTimeRange", NS) is not None
    root = dataset(on(20), doubts=(Notice(code, "Settle it."),))
    assert (water_at(root, 0, 1500), root.find(".//s:fixedTimeRange", NS)) == (water, None)
    assert f"Open question ({code}): Settle it." in text(root, "S100:datasetAbstract")


def test_under_way_it_follows_the_live_verdict(dataset):
    request, speed_m_s = on(lambda x, y: np.where(x > 150, 8, 20), survey={"cross_track_m": 20}), 3.087
    for east_m, is_go in ((0, True), (200, False)):
        root = dataset(request, under_way=UnderWay(1000, *place(east_m, 1000), speed_m_s), start_s=T0 + HOUR)
        assert text(root, "s:underKeelClearancePurpose") == "Actual Update"
        assert (root.find(".//s:fixedTimeRange", NS) is not None) == is_go
        assert [water_at(root, 0, m) for m in (500, 1020, 2000)] == [
            None,
            "PlanArea" if is_go else "NonNavigableArea",
            "PlanArea",
        ]


def test_a_speckled_bed_is_coarsened_on_the_safe_side(dataset, monkeypatch):
    fine = dataset(on(rough))
    monkeypatch.setattr(areas, "MOST_CORNERS", 1500)
    coarse = dataset(on(rough))
    check_the_rules(coarse)
    assert len(etree.tostring(coarse)) < len(etree.tostring(fine)) / 3
    closed = shapely.union_all(polygons(coarse, "NonNavigableArea")).buffer(2e-7)
    assert closed.covers(polygons(fine, "NonNavigableArea")).all()


def test_miamis_areas_are_as_large_as_the_references(dataset, keelroom, tmp_path):
    folder = reference("surveys")
    expected = json.loads((folder / "expected.json").read_text())["no_go"]
    order = ("--id", "miami", "--chart-datum", "MLLW", "--speed-kn", 2, "--cross-track-m", 0, "--origin", "centre")
    keelroom(
        "survey", "build", folder / expected["file"], "--route", folder / "miami.gpx", *order, "--output", tmp_path
    )
    port = tomllib.loads((tmp_path / "miami.toml").read_text()) | {"rules": GROSS_ONLY, "water_density_kg_m3": 1025}
    port["survey"]["grid"] = base64.b64encode((tmp_path / "miami.grid").read_bytes()).decode()
    for case in expected["cases"]:
        root = dataset(plan_request(port, 2, level=series(6, level_m=15 - case["needed_m"])))
        check_the_rules(root)
        assert area_m2(polygons(root, "PlanArea")) == approx(expected["corridor_m2"], rel=0.01)
        assert area_m2(polygons(root, "NonNavigableArea")) == approx(case["area_m2"], rel=0.01)


def test_an_arrival_keeps_its_file_name_and_has_an_unsigned_exchange_set(client):
    def register(eta_s):
        body = {"ship": Q_FLEX, "port": "tidewater", "eta": iso(eta_s)}
        return f"/v1/arrivals/{client.post('/v1/arrivals', json=body).json['id']}"

    def name(path):
        return client.get(f"{path}/s129").headers["Content-Disposition"].split('"')[1]

    own, other = map(register, (T0 + HOUR, T0 + 30 * HOUR))
    first = name(own)
    assert client.patch(own, json={"eta": iso(T0 + 2 * HOUR)}, headers={"If-Match": '"1"'}).status_code == 200
    assert re.fullmatch(r"1290000[A-Z0-9]{8}\.GML", first)
    assert name(own) == first != name(other)
    archive = zipfile.ZipFile(io.BytesIO(client.get(f"{own}/s129/exchange-set").data))
    assert archive.namelist() == ["UNSIGNED.txt", "S100_ROOT/CATALOG.XML", f"S100_ROOT/S-129/DATASET_FILES/{first}"]
    catalogue, root = (etree.fromstring(archive.read(each)) for each in archive.namelist()[1:])
    assert text(catalogue, "xc:fileName") == f"file:/S-129/DATASET_FILES/{first}"
    assert "unsigned" in "".join(catalogue.find("xc:exchangeCatalogueComment", NS).itertext())
    assert text(root, "S100:datasetTitle").startswith("Illustration")
    assert "Tidewater is an illustration" in text(root, "S100:datasetAbstract")


def test_the_catalogue_has_what_s129_makes_mandatory_in_the_order_of_s100s_schema(client):
    """From clause 19.6 of S-129 2.0.0, and S100_ExchangeCatalogue.xsd. The signature is left out."""
    body = {"ship": Q_FLEX | {"name": "A & B"}, "port": "tidewater", "eta": iso(T0 + HOUR)}
    path = client.post("/v1/arrivals", json=body).location
    archive = zipfile.ZipFile(io.BytesIO(client.get(f"{path}/s129/exchange-set").data))
    catalogue, dataset = (etree.fromstring(archive.read(name)) for name in archive.namelist()[1:])
    entry = catalogue.find(".//xc:S100_DatasetDiscoveryMetadata", NS)
    mandatory = """fileName compressionFlag dataProtection copyright purpose notForNavigation specificUsage
        editionNumber issueDate issueTime temporalExtent productSpecification producingAgency encodingFormat
        dataCoverage defaultLocale metadataDateStamp""".split()  # noqa: SIM905
    assert [
        tag for tag in dict.fromkeys(etree.QName(each).localname for each in entry) if tag in mandatory
    ] == mandatory
    assert (
        entry.findtext("xc:specificUsage//{*}CharacterString", None, NS) == "For navigation through Tidewater by A & B."
    )
    assert entry.findtext("xc:productSpecification/xc:date", None, NS) == "2024-12-01"
    assert entry.findtext("xc:metadataDateStamp", None, NS) == "2027-01-04"
    begin, end = (each.text for each in entry.find("xc:temporalExtent", NS))
    passing = [each.text for each in dataset.iterfind(".//s:expectedPassingTime", NS)]
    assert begin <= iso(T0 + HOUR) < passing[-1] <= end
    outline = dataset.findtext(".//s:UnderKeelClearancePlanArea//gml:exterior//gml:posList", None, NS)
    assert entry.findtext("xc:dataCoverage//gml:Polygon//gml:posList", None, NS) == outline
