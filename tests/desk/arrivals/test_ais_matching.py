"""The ship's AIS particulars against its declaration."""

import pytest

from tests.support.harbour import IMO, MMSI, SHIP, codes_of, fix
from tests.support.nmea import particulars
from tests.support.ships import HOUR, T0, iso

HULL = {"to_bow": 250, "to_stern": 50, "to_port": 24, "to_starboard": 24}


def says(harbour, mmsi=MMSI, **facts):
    harbour.hear(*particulars(mmsi, **HULL | facts))
    (arrival,) = harbour.board()["arrivals"]
    return arrival["verdict"], codes_of(alert for alert in arrival["alerts"] if alert["active"])


def register_by_imo(harbour):
    body = {"ship": SHIP | {"imo": IMO}, "port": "bar", "eta": iso(T0 + HOUR)}
    return harbour.client.post("/v1/arrivals", json=body).location


@pytest.mark.parametrize(
    ("declared_m", "ais_m", "used", "told"),
    [
        (12.0, 11.0, (12.0, "given"), ("go", [])),
        (12.05, 12.1, (12.05, "given"), ("go", [])),
        (12.0, 12.2, (12.2, "ais"), ("confirm", ["deeper_than_declared"])),
    ],
)
def test_ais_never_makes_a_declared_draught_shallower(harbour, declared_m, ais_m, used, told):
    path = harbour.register(ship={"draught_m": declared_m})
    assert says(harbour, draught=ais_m) == told
    draught = harbour.get(path)["assessment"]["draught_m"]
    assert (draught["value"], draught["source"]) == used


def test_ais_fills_gaps_and_is_labelled(harbour):
    def register(ship):
        return harbour.client.post("/v1/arrivals", json={"ship": ship, "port": "bar", "eta": iso(T0 + HOUR)})

    assert register({"type": "lng_carrier"}).status_code == 422
    arrival = register({"type": "lng_carrier", "mmsi": MMSI})
    assert (arrival.json["verdict"], codes_of(arrival.json["doubts"])) == ("unknown", ["cannot_assess"])
    assert says(harbour, draught=11.5) == ("confirm", [])
    ship = harbour.get(f"/v1/assessments/{harbour.get(arrival.location)['assessment']['id']}")["result"]["ship"]
    assert {ship[name]["source"] for name in ("loa_m", "beam_m", "draught_m")} == {"ais"}


def test_a_length_that_cannot_be_the_ships_does_not_silence_its_live_clearance(harbour):
    ship = {name: value for name, value in SHIP.items() if name != "loa_m"} | {"mmsi": MMSI}
    harbour.client.post("/v1/arrivals", json={"ship": ship, "port": "bar", "eta": iso(T0 + HOUR)})
    assert says(harbour, to_bow=20, to_stern=10)[1] == ["ais_ignored"]
    assert "too_fast" in codes_of(harbour.sail(2000, kn=15)["arrivals"][0]["alerts"])


@pytest.mark.parametrize(
    ("hull", "told"),
    [
        ({"to_bow": 252, "to_port": 25}, ("go", [])),
        ({"to_bow": 295, "to_port": 30}, ("no_go", ["no_longer_go"])),
        ({"to_bow": 330}, ("no_go", ["no_longer_go", "larger_than_declared"])),
    ],
)
def test_the_larger_hull_is_held_against_the_limits(harbour, hull, told):
    harbour.register()
    assert says(harbour, **hull) == told


def test_a_missing_value_erases_nothing(any_harbour):
    path = register_by_imo(any_harbour)
    says(any_harbour, imo=IMO, draught=12.2)
    assert says(any_harbour, imo=0, draught=0) == ("confirm", ["deeper_than_declared"])
    any_harbour.sail(2000)
    assert any_harbour.get(path)["state"] == "under_way"
    assert says(any_harbour, draught=12.0) == ("go", [])


def test_the_draught_of_the_ships_last_voyage_is_not_dated_anew(harbour):
    harbour.hear(*particulars(MMSI, draught=12.4, **HULL))
    harbour.clock.now_s += 72 * HOUR
    harbour.level(1)
    harbour.register(hours=73)
    assert says(harbour, draught=0) == ("go", [])


def test_a_deeper_draught_does_not_lapse_with_time(harbour):
    path = harbour.register(hours=47)
    says(harbour, draught=12.2)
    harbour.clock.now_s += 50 * HOUR
    harbour.level(1)
    assert codes_of(harbour.get(path)["alerts"]) == ["deeper_than_declared"]


def test_an_mmsi_with_another_imo_number_is_a_conflict(harbour):
    harbour.register(ship={"imo": IMO})
    assert says(harbour, imo=9_000_001) == ("confirm", ["identity_conflict"])
    assert says(harbour, imo=IMO) == ("go", [])


def test_in_a_conflict_the_deeper_draught_and_the_nearer_ship_count(harbour):
    path = harbour.register(ship={"imo": IMO})
    says(harbour, draught=11)
    assert says(harbour, MMSI + 1, imo=IMO, draught=12.2) == ("confirm", ["identity_conflict", "deeper_than_declared"])
    harbour.hear(*fix(2000, mmsi=MMSI + 1), *fix(-90_000))
    assert harbour.get(path)["state"] == "under_way"
    assert harbour.amend(path, ship={"mmsi": MMSI + 1, "draught_m": 12.2}).json["verdict"] == "go"


def test_the_bed_is_sought_under_the_ships_midship_and_not_its_antenna(harbour):
    """The ship's antenna is 250 m from the bow of 300, so heading north its midship is 100 m north of the fix."""
    harbour.register()
    says(harbour)
    (arrival,) = harbour.sail(2000, heading=0)["arrivals"]
    planned = harbour.get(f"/v1/assessments/{arrival['assessment']['id']}")["inputs"]["request"]["under_way"]
    assert (planned["lat"] - arrival["position"]["lat"]) * 111_300 == pytest.approx(100, abs=0.5)


def test_the_ships_draught_counts_from_the_moment_that_it_sails_days_before_its_eta(harbour):
    harbour.level(1, hours=150)
    harbour.register(hours=96)
    assert says(harbour, draught=12.2) == ("go", [])
    assert harbour.sail(2000)["arrivals"][0]["reason"].startswith("The ship may be deeper than declared")
