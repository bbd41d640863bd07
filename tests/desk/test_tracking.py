import pytest
from pytest import approx

from tests.support.nmea import particulars, position
from tests.support.ships import HOUR, Q_FLEX, T0, iso, series

MMSI, IMO = 538_000_001, 9_307_839
MIDWAY = (54.3618195, 14.0911665)
"""Half way along the first leg at Świnoujście, whose course is 181.8°."""


@pytest.fixture
def register(client):
    client.put("/v1/ports/swinoujscie/forecasts/water_level", json=series(12, level_m=0))
    return lambda ship: client.post("/v1/arrivals", json={"ship": ship, "port": "swinoujscie", "eta": iso(T0 + HOUR)})


def heard(client, *sentences):
    (arrival,) = client.post("/v1/ais", data="\n".join(sentences)).json["arrivals"]
    return arrival, [alert["code"] for alert in arrival["alerts"]]


def test_she_is_put_on_her_route_with_her_speed_and_clearance(client, register, calculator):
    register(Q_FLEX | {"imo": IMO})
    arrival, alerts = heard(
        client, *particulars(MMSI, imo=IMO, draught=12.5), *position(MMSI, *MIDWAY, 9, 182), *position(7, *MIDWAY)
    )
    site = {"depth_m": 14.5, "water_level_m": 0, "channel": {"width_m": 240, "side_slope": 10, "trench_height_m": 1}}
    spot = calculator.clearance({"ship": Q_FLEX, "speed_kn": 9, "site": site})
    here = arrival["position"]
    assert (here["distance_m"], here["net_ukc_m"], here["max_speed_kn"]) == (
        approx(17_593 / 2, abs=5),
        spot["net_ukc_m"],
        spot["max_speed_kn"],
    )
    assert (alerts, here["old"], arrival["assessment"]["departure"]) == ([], False, iso(T0))


@pytest.mark.parametrize(
    ("course_deg", "lon", "alerts"), [(182, MIDWAY[1], ["too_fast"]), (2, MIDWAY[1], []), (182, 14.2, [])]
)
def test_too_fast_is_an_alert_only_inbound_on_her_route(client, register, course_deg, lon, alerts):
    register(Q_FLEX | {"mmsi": MMSI})
    assert heard(client, *position(MMSI, MIDWAY[0], lon, 13, course_deg))[1] == alerts


@pytest.mark.parametrize(
    ("declared_m", "ais_m", "used", "alerts"),
    [
        (12.0, 11.0, (12.0, "given", "go"), []),
        (12.05, 12.1, (12.05, "given", "go"), []),
        (12.0, 12.3, (12.3, "ais", "confirm"), ["deeper_than_declared"]),
    ],
)
def test_ais_never_makes_a_declared_draught_shallower(client, register, declared_m, ais_m, used, alerts):
    register(Q_FLEX | {"mmsi": MMSI, "draught_m": declared_m})
    arrival, raised = heard(client, *particulars(MMSI, draught=ais_m))
    draught = arrival["assessment"]["draught_m"]
    assert ((draught["value"], draught["source"], arrival["verdict"]), raised) == (used, alerts)


def test_a_ship_that_waits_off_the_first_waypoint_is_still_judged_for_her_eta(client, register):
    register(Q_FLEX | {"mmsi": MMSI})
    arrival, _ = heard(client, *position(MMSI, 54.444, 14.095, 0.2, 300))
    assert (arrival["assessment"]["departure"], "distance_m" in arrival["position"]) == (iso(T0 + HOUR), False)


def test_her_verdict_is_no_better_than_where_she_is(client, register):
    register(Q_FLEX | {"mmsi": MMSI})
    arrival, _ = heard(client, *position(MMSI, *MIDWAY, 14, 182))
    assert (arrival["assessment"]["verdict"], arrival["verdict"]) == ("go", "no_go")


def test_ais_fills_gaps_and_is_labelled(client, register):
    assert register({"type": "lng_carrier"}).status_code == 422
    assert register({"type": "lng_carrier", "mmsi": MMSI}).json["verdict"] == "unknown"
    arrival, _ = heard(client, *particulars(MMSI, draught=11.5))
    ship = client.get(f"/v1/assessments/{arrival['assessment']['id']}").json["result"]["ship"]
    assert ({ship[name]["source"] for name in ("loa_m", "beam_m", "draught_m")}, arrival["verdict"]) == (
        {"ais"},
        "confirm",
    )


def test_an_ais_length_that_cannot_be_hers_is_passed_over(client, register):
    register(Q_FLEX | {"mmsi": MMSI})
    arrival, _ = heard(client, *particulars(MMSI, to_bow=20, to_stern=10))
    assert (arrival["verdict"], "ais_ignored" in arrival["assessment"]["warnings"]) == ("go", True)


def test_an_old_position_is_shown_as_old_and_carries_no_clearance(client, register, clock):
    path = register(Q_FLEX | {"mmsi": MMSI}).location
    heard(client, *position(MMSI, *MIDWAY, 9, 182))
    clock.now_s += 200
    heard(client, *position(MMSI, 54.43, 14.095, 9, 182, time_s=T0 - 600))
    arrival = client.get(path).json
    here = arrival["position"]
    assert (here["old"], here["time"], "net_ukc_m" in here, arrival["alerts"][0]["code"]) == (
        True,
        iso(T0),
        False,
        "position_old",
    )


def test_a_report_from_the_future_or_a_body_of_noise_is_not_taken(client, register):
    register(Q_FLEX | {"mmsi": MMSI})
    reply = client.post("/v1/ais", data=position(MMSI, *MIDWAY, time_s=T0 + HOUR)[0]).json
    assert (reply["arrivals"], reply["warnings"][0]["code"]) == ([], "ais_time_ahead")
    assert client.post("/v1/ais", data="hello").status_code == 400


def test_a_position_without_a_speed_is_no_go_ahead(client, register):
    register(Q_FLEX | {"mmsi": MMSI})
    arrival, alerts = heard(client, *position(MMSI, *MIDWAY, speed=102.3, course=360))
    assert (arrival["verdict"], alerts) == ("unknown", ["clearance_unknown"])


@pytest.mark.parametrize("in_one_request", [False, True])
def test_a_draught_that_is_not_available_does_not_erase_a_deeper_one(client, register, in_one_request):
    register(Q_FLEX | {"mmsi": MMSI, "draught_m": 12.0})
    deep, silent = particulars(MMSI, draught=12.4), particulars(MMSI, draught=0)
    heard(client, *deep)
    assert heard(client, *(deep if in_one_request else ()), *silent)[1] == ["deeper_than_declared"]
    assert heard(client, *particulars(MMSI, draught=12.0))[1] == []


@pytest.mark.parametrize(("to_bow", "alerts"), [(260, []), (330, ["larger_than_declared"])])
def test_a_much_larger_hull_on_ais_is_an_alert(client, register, to_bow, alerts):
    register(Q_FLEX | {"mmsi": MMSI, "loa_m": 315})
    assert heard(client, *particulars(MMSI, to_bow=to_bow))[1] == alerts
