"""An arrival's plan as RTZ 1.2: against the schema, our own reader and times worked out by hand."""

from datetime import datetime

import pytest
from lxml import etree
from pytest import approx

from service.formats.routes.reader import read_route
from tests.support.harbour import LENGTH_M, MMSI, Harbour
from tests.support.shared import reference
from tests.support.ships import HOUR, T0, iso

NAME = 'A <b>&"ship"]]>'
HALF_S = LENGTH_M / 2 / (8 * 1852 / 3600)


@pytest.fixture
def port(tmp_path, clock):
    def opened(edit=str, level_m=1):
        harbour = Harbour(tmp_path, f"sqlite:///{tmp_path}/keelroom.db", clock, edit=edit)
        if level_m is not None:
            harbour.level(level_m)
        return harbour

    return opened


def fetched(harbour, path):
    reply = harbour.client.get(f"{path}/rtz")
    assert (reply.status_code, reply.headers["Content-Disposition"][-5:]) == (200, '.rtz"')
    root = etree.fromstring(reply.data)
    etree.XMLSchema(etree.parse(reference("routes/RTZ_1_2.xsd"))).assertValid(root)
    return root, read_route(reply.data), root.findall(".//{*}scheduleElement")


def seconds(text):
    return datetime.fromisoformat(text).timestamp()


def test_a_go_has_a_time_for_each_waypoint_and_reads_back(port):
    harbour = port()
    root, route, schedule = fetched(harbour, harbour.register(ship={"name": NAME}))
    assert [each[:3] for each in route.waypoints] == [("Sea", 54, 14), ("Buoy", 54.05, 14), ("Berth", 54.1, 14)]
    assert (route.name, route.speeds_kn) == ("bar, Sea to Berth", [None, 8, 8])
    assert [each.get("waypointId") for each in schedule] == [each.get("id") for each in root.iterfind(".//{*}waypoint")]
    times_s = [seconds(each.get("eta") or each.get("etd")) - T0 - HOUR for each in schedule]
    assert times_s == approx([0, HALF_S, 2 * HALF_S], abs=2)
    assert schedule[0].get("etdWindowBefore") == "PT60M"
    assert (root[0].get("vesselName"), root[0].get("vesselMMSI")) == (NAME, str(MMSI))


@pytest.mark.parametrize(("radius_m", "read_m"), [(926, 926), (10_000, None)])
def test_outward_it_runs_backwards_at_the_ships_own_speeds(port, radius_m, read_m):
    harbour = port(lambda text: text.replace("lon = 14.0, abort", f"lon = 14.01, turn_radius_m = {radius_m}, abort"))
    root, route, _ = fetched(harbour, harbour.register(direction="out", legs=[{"speed_kn": 6}, {}]))
    assert [each.name for each in route.waypoints] == ["Berth", "Buoy", "Sea"]
    assert (route.speeds_kn, route.waypoints[1].turn_radius_m) == ([None, 8, 6], read_m)
    assert ("5.40 NM" in root.find(".//{*}leg").get("legNote2", "")) == (read_m is None)


@pytest.mark.parametrize(
    ("level_m", "ship", "word"), [(-0.5, {}, "NO GO"), (None, {}, "UNKNOWN"), (1, {"draught_m": 1.2}, "TO CONFIRM")]
)
def test_any_other_verdict_stands_wherever_a_unit_may_look(port, level_m, ship, word):
    harbour = port(level_m=level_m)
    root, route, schedule = fetched(harbour, harbour.register(ship=ship))
    texts = [route.name, root[0].get("routeStatus"), root.find(".//{*}schedule").get("name")]
    assert all(text.startswith(word) for text in [*texts, *(each.get("Note") for each in schedule)])
    assert "etdWindowAfter" not in schedule[0].attrib


def test_under_way_only_the_waypoints_ahead_have_times(port, clock):
    harbour = port()
    path = harbour.register(hours=0)
    harbour.sail(1000)
    harbour.sail(1040)
    _, route, schedule = fetched(harbour, path)
    assert (len(route.waypoints), len(schedule), set(schedule[0].attrib)) == (3, 3, {"waypointId", "Note"})
    assert seconds(schedule[2].get("eta")) - clock() == approx(2 * HALF_S * (1 - 1040 / LENGTH_M), abs=5)


def test_a_closed_arrival_has_no_route(port):
    harbour = port()
    path = harbour.register(eta=iso(T0))
    harbour.amend(path, status="closed")
    assert harbour.client.get(f"{path}/rtz").status_code == 409


def test_the_inputs_of_a_route_that_leaves_the_port_are_recorded(port):
    harbour = port()
    path = harbour.register()
    harbour.level(1.001)
    fetched(harbour, path)
    assert [each["cause"] for each in harbour.history(path)] == ["registered", "RTZ issued"]
