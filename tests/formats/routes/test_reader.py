import io
import tomllib
import zipfile

import pytest

from service.errors import RefusedError
from service.formats.routes.port_skeleton import port_skeleton
from service.formats.routes.reader import read_route

POINTS = '<{0} lat="54.1" lon="14.2"><name>Bøya "1"</name></{0}><{0} lat="54.0" lon="14.3"/>'
RTZ = """<route xmlns="urn:any"><waypoints><waypoint id="1"><position lat="1" lon="2"/><leg speedMax="3"/></waypoint>
<waypoint id="2" radius="0.5"><position lat="1.1" lon="2"/><leg speedMax="9"/></waypoint>
<waypoint id="3"><position lat="1.2" lon="2.1"/></waypoint></waypoints></route>"""


def zipped(**files):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name.replace("_", "."), content)
    return data.getvalue()


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "iso-8859-1"])
@pytest.mark.parametrize(
    "inside",
    [
        f"<rte>{POINTS.format('rtept')}</rte>",
        f"<trk><trkseg>{POINTS.format('trkpt')}</trkseg></trk>",
        POINTS.format("wpt"),
    ],
)
def test_gpx_whose_version_and_namespace_disagree(inside, encoding):
    text = f'<?xml version="1.0" encoding="{encoding}"?><gpx version="1.0" xmlns="http://www.topografix.com/GPX/1/1">{inside}</gpx>'
    route = read_route(text.encode(encoding))
    assert [point[:3] for point in route.waypoints] == [('Bøya "1"', 54.1, 14.2), ("WP 2", 54.0, 14.3)]
    assert tomllib.loads(port_skeleton(route, "x"))["routes"][0]["waypoints"][0]["name"] == 'Bøya "1"'


def test_a_waypoints_leg_arrives_at_it_and_radii_are_in_miles():
    route = tomllib.loads(port_skeleton(read_route(zipped(in_rtz=RTZ)), "x"))["routes"][0]
    assert (route["legs"], route["waypoints"][1]["turn_radius_m"]) == ([{"speed_kn": 9}, {}], 926)


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (b"<gpx/>", "at least two waypoints"),
        (b"<html/>", "HTML.*cannot read as a route"),
        (b"<kml/>", "not an RTZ"),
        (b"name,lat,lon\nA,52.1,4.1", r"a table \(CSV\), which Keelroom cannot read as a route"),
        (b'{"type": "LineString"}', "JSON, which"),
        (zipped(doc_kml="<kml/>"), "KMZ"),
        (RTZ.replace('lat="1.1"', 'lat="NaN"').encode(), "latitude of waypoint 2"),
        (RTZ[:-5].encode(), "not well-formed"),
        (b'<!DOCTYPE r [<!ENTITY a "aaaa"><!ENTITY b "&a;&a;">]><route>&b;</route>', "entities"),
        (zipped(a_rtz=RTZ, b_rtz=RTZ), "holds 2"),
        (zipped(a_rtz=" " * (65 * 2**20)), "When unpacked.*larger than the limit"),
        (zipped(a_rtz=RTZ)[:-30], "damaged"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_refusals(data, words):
    with pytest.raises(RefusedError, match=words):
        read_route(data)


def test_the_schedules_speed_goes_before_the_highest():
    schedule = (
        '<schedules><schedule><manual><scheduleElement waypointId="2" speed="8"/></manual></schedule></schedules>'
    )
    text = RTZ.replace('speedMax="9"', 'speedMax="22"').replace("</route>", f"{schedule}</route>")
    assert "speed_kn = 8  # from the route's schedule" in port_skeleton(read_route(text.encode()), "x")


@pytest.mark.parametrize(
    ("declared", "saved"),
    [
        ("UTF-8", "cp1252"),
        ("UTF-16", "cp1252"),
        ("windows-1252", "cp1252"),
        ("windows-1252", "utf-8"),
        ("ansi", "cp1252"),
    ],
)
def test_gpx_in_a_code_page_whatever_it_declares(declared, saved):
    text = f'<?xml version="1.0" encoding="{declared}"?><gpx>{POINTS.format("wpt")}</gpx>'
    assert read_route(text.encode(saved)).waypoints[0].name == 'Bøya "1"'
