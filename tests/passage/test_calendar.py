"""The oracle is an ordinary plan."""

import csv
import io
from itertools import pairwise

import pytest
from pytest import approx

from service.schemas.port.tides import tide_document
from service.schemas.times import iso, unix_s
from tests.support.ships import HOUR, Q_FLEX, T0, codes, series, straight_port
from tests.support.tides import CONSTANTS_ALONE, DAY, fitted_tide

LEGS = {"depth_m": 13.5, "speed_kn": 9}, {"depth_m": 12.2, "speed_kn": 6}
LOADABLE = Q_FLEX | {"max_draught_m": 14.5}
SUN_ALONE = {"format": 1, "mean_m": 1.5, "constants": [{"name": "S2", "amplitude_m": 1.5, "phase_deg": 180}]}
"""High water of 3 m at 06:00 and 18:00."""


def port_with(tide=CONSTANTS_ALONE, legs=LEGS, berth=None, **keys):
    port = straight_port(*legs, **{"gauges": [{"id": "pier", "tide": tide}], "water_density_kg_m3": 1025} | keys)
    port["routes"][0] |= {"berth": berth} if berth else {}
    return port


def request_for(port, days=4, ship=LOADABLE, **keys):
    return {"ship": ship, "port": port, "from": iso(T0), "to": iso(T0 + days * DAY), **keys}


def posted(api, route, request):
    response = api.post(f"/v1/passages/{route}", json=request)
    assert response.status_code == 200, response.json
    return response.json


CASES = {
    "plain": lambda: request_for(port_with()),
    "fitted, in wind and waves": lambda: request_for(
        port_with(tide_document(fitted_tide()), assumed={"wind": {"speed_kn": 20}}),
        stated={"waves": {"height_m": 0.8, "period_s": 8, "from_deg": 10}},
    ),
    "outward, in a current of unknown set": lambda: request_for(
        port_with(assumed={"current": {"speed_kn": 1.5}}), direction="out", legs=[{"speed_kn": 7}, {}]
    ),
    "daylight": lambda: request_for(port_with(limits={"daylight_only": True})),
    "a berth": lambda: request_for(port_with(berth={"depth_m": 13.6}), stay_s=5 * HOUR),
    "an estimated ship": lambda: request_for(
        port_with(), ship={"type": "lng_carrier", "capacity_m3": 174_000, "draught_m": 11.5}
    ),
    "two gauges": lambda: request_for(
        port_with(
            legs=(LEGS[0] | {"gauge": "sea", "depth_m": 12.6}, LEGS[1]),
            gauges=[{"id": "pier", "tide": CONSTANTS_ALONE}, {"id": "sea", "tide": SUN_ALONE}],
        )
    ),
}


@pytest.mark.parametrize("case", CASES)
def test_what_it_offers_is_what_a_plan_gives(api, case):
    request = CASES[case]()
    tides = posted(api, "calendar", request)["tides"]
    assert len(tides) in (7, 8)
    planned = posted(api, "plan", request)["windows"]
    for window in (window for tide in tides for window in tide["windows"]):
        assert any(
            w["start"] <= window["start"] and window["end"] <= w["end"] and w["verdict"] == window["verdict"]
            for w in planned
        )
    offered_s = sum(unix_s(w["end"]) - unix_s(w["start"]) for tide in tides[1:-1] for w in tide["windows"])
    inner = [
        w
        for w in planned
        if tides[1]["windows"] and tides[1]["windows"][0]["start"] <= w["start"] < tides[-2]["departure"]
    ]
    assert offered_s >= sum(unix_s(w["end"]) - unix_s(w["start"]) - 120 for w in inner)
    assert any("max_draught_m" in tide for tide in tides)
    for tide in tides[1:4]:
        departure_s = unix_s(tide["departure"])
        alone = request | {"from": iso(departure_s - HOUR), "to": iso(departure_s + HOUR)}
        deepest_m = [
            posted(api, "plan", alone | {"departure": iso(departure_s + later_s)})["passage"].get("max_draught_m", 0)
            for later_s in (0, -1500, 1500)
        ]
        assert 0 <= deepest_m[0] - tide.get("max_draught_m", 0) < 0.031
        assert max(deepest_m) < tide.get("max_draught_m", 0) + 0.031


def test_loaded_to_the_maximum_the_ship_has_a_window_at_that_departure(api):
    request = request_for(
        port_with(),
        ship={"type": "lng_carrier", "lpp_m": 290, "beam_m": 46, "draught_m": 11, "gm_m": 4, "max_draught_m": 14.5},
    )
    for tide in posted(api, "calendar", request)["tides"]:
        loaded = request | {"ship": request["ship"] | {"draught_m": tide["max_draught_m"]}}
        go = [window for window in posted(api, "plan", loaded)["windows"] if window["verdict"] == "go"]
        assert any(window["start"] <= tide["departure"] < window["end"] for window in go)


def test_high_waters_and_the_basis(api):
    reply = posted(api, "calendar", request_for(port_with(SUN_ALONE, assumed={"wind": {"speed_kn": 15}}), 2))
    assert [tide["high_water"] for tide in reply["tides"]] == [iso(T0 + hour * HOUR) for hour in (6, 18, 30, 42)]
    assert {(tide["level_m"], tide["allowance_m"]) for tide in reply["tides"]} == {(3.0, 0.6)}
    assert "predicted tide" in reply["basis"]
    assert "wind as the port assumes it" in reply["basis"]
    assert {"tide_alone", "tide_not_fitted"} <= codes(reply)


def test_a_year_has_every_tide_once(api):
    tides = posted(api, "calendar", request_for(port_with(), 365))["tides"]
    assert len(tides) in (705, 706)  # 12.42 hours each
    assert all(11 * HOUR < unix_s(b["high_water"]) - unix_s(a["high_water"]) < 14 * HOUR for a, b in pairwise(tides))
    # The ship's draught follows the level, but for its squat.
    spare_m = [tide["max_draught_m"] - tide["level_m"] for tide in tides if tide["limited_by"] == "clearance"]
    assert max(spare_m) - min(spare_m) < 0.2


def test_a_port_with_no_tide_has_a_row_a_day(api):
    deep = [leg | {"depth_m": 20} for leg in LEGS]
    tides = posted(api, "calendar", request_for(port_with(SUN_ALONE | {"constants": []}, deep), 3))["tides"]
    assert [(tide["verdict"], tide["max_draught_m"], tide["limited_by"]) for tide in tides] == [
        ("go", 14.5, "load_line")
    ] * 3
    assert (tides[0]["window"]["start"], tides[-1]["window"]["end"]) == (iso(T0), iso(T0 + 3 * DAY))


def test_a_ship_that_no_draught_lets_in(api):
    tides = posted(api, "calendar", request_for(port_with(limits={"max_beam_m": 40}), 1))["tides"]
    assert [(tide["verdict"], "max_draught_m" in tide, "wider" in tide["reason"]) for tide in tides] == [
        ("no_go", False, True)
    ] * 2


def test_a_doubt_caps_the_verdicts_and_leaves_the_maxima(api):
    reply = posted(api, "calendar", request_for(port_with(limits={"max_wind_kn": 25}), 1))
    assert "limit_without_data" in [doubt["code"] for doubt in reply["doubts"]]
    assert all(tide["verdict"] == "confirm" and "max_draught_m" in tide for tide in reply["tides"])


def test_csv(api):
    request = request_for(port_with(), 2)
    text = api.post("/v1/passages/calendar?format=csv", json=request).text
    assert api.post("/v1/passages/calendar", json=request, headers={"Accept": "text/csv"}).text == text
    for row, tide in zip(csv.DictReader(io.StringIO(text)), posted(api, "calendar", request)["tides"], strict=True):
        assert (float(row["max_draught_m"]), row["window_start"]) == (
            approx(tide["max_draught_m"]),
            tide["window"]["start"],
        )


@pytest.mark.parametrize(
    ("request_", "cause"),
    [(request_for(port_with(), 401), "400 days"), (request_for(straight_port(*LEGS)), "has none")],
)
def test_refusals(api, request_, cause):
    response = api.post("/v1/passages/calendar", json=request_)
    assert (response.status_code, cause in response.json["errors"][0]["message"]) == (422, True)


def test_a_stored_port_keeps_its_closures_and_never_loses_its_weather(client):
    request = request_for("tidewater", 2, Q_FLEX | {"draught_m": 10, "displacement_t": 114_000})
    assert {tide["verdict"] for tide in posted(client, "calendar", request)["tides"]} == {"go"}
    route = client.get("/v1/ports/tidewater").json["routes"][0]["id"]
    closure = {"route": route, "closed": True, "from": iso(T0 + DAY), "note": "A wreck"}
    assert client.post("/v1/ports/tidewater/restrictions", json=closure).status_code in (200, 201)
    first, *_, last = posted(client, "calendar", request)["tides"]
    assert (first["verdict"], last["verdict"], "max_draught_m" in last) == ("go", "no_go", False)
    client.put("/v1/ports/tidewater/forecasts/current", json=series(72, speed_kn=0.5, to_deg=0))
    reply = posted(client, "calendar", request)
    assert (reply["tides"][0]["verdict"], "current not known" in reply["basis"]) == ("unknown", True)
