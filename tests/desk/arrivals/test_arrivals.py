from concurrent.futures import ThreadPoolExecutor

import pytest

from service.app import app_for
from service.desk.arrivals import reassessor
from service.desk.desk import Desk
from tests.support.harbour import SHIP, codes_of
from tests.support.ships import HOUR, Q_FLEX, T0, iso, series

LEVELS = "/v1/ports/swinoujscie/forecasts/water_level"
ARRIVAL = {"ship": Q_FLEX | {"name": "Example"}, "port": "swinoujscie", "eta": iso(T0 + 2 * HOUR)}


@pytest.fixture
def path(client):
    client.put(LEVELS, json=series(12, level_m=0))
    client.put(LEVELS.replace("water_level", "wind"), json=series(48, speed_m_s=0, from_deg=0))
    return client.post("/v1/arrivals", json=ARRIVAL).location


def test_the_ships_verdict_follows_every_change_and_each_is_kept(client, path):
    assert client.get(path).json["verdict"] == "go"
    deeper = client.patch(
        path, json={"ship": {"draught_fore_m": 12.4, "draught_aft_m": 12.9}}, headers={"If-Match": '"1"'}
    )
    assert (deeper.json["verdict"], deeper.headers["ETag"], "draught_m" in deeper.json["ship"]) == (
        "no_go",
        '"2"',
        False,
    )
    assert client.patch(path, json={"version": 2, "ship": {"draught_m": 12.5, "kg_m": None}}).json["verdict"] == "go"
    client.put(LEVELS, json=series(12, level_m=-1))
    assert client.patch(path, json={"version": 3, "eta": iso(T0 + 20 * HOUR)}).json["verdict"] == "unknown"
    closed = client.patch(path, json={"version": 4, "status": "closed"}).json
    assert "verdict" not in closed
    history = client.get(f"{path}/assessments").json["assessments"]
    assert [(each["cause"], each["verdict"]) for each in reversed(history)] == [
        *(("registered", "go"), ("amended", "no_go"), ("amended", "go")),
        *(("new forecast", "no_go"), ("amended", "unknown"), ("closed", "unknown")),
    ]
    assert (
        client.patch(path, json={"version": 5, "note": "again"}).status_code
        == client.get(f"{path}/s129").status_code
        == 409
    )


def test_the_ship_stops_being_go_when_its_data_runs_out(client, path, clock):
    """The ship's passage takes 3.8 hours, and the levels end after 12."""
    last_departure = client.get(path).json["assessment"]["windows"][-1]["end"]
    assert last_departure[11:13] == "08"
    minutes = 8 * 60 + int(last_departure[14:16])
    for elapsed_minutes, verdict in ((119, "go"), (minutes - 1, "go"), (minutes + 1, "unknown")):
        clock.now_s = T0 + 60 * elapsed_minutes
        assert client.get(path).json["verdict"] == verdict


def test_a_reassessment_that_has_to_wait_shows_no_old_verdict(client, path, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(reassessor, "REASSESSING_BUDGET_S", -1)
        client.put(LEVELS, json=series(12, level_m=-1))
        assert client.get(path).json["verdict"] == "unknown"
    assert client.get(path).json["verdict"] == "no_go"


@pytest.mark.parametrize("headers", [{}, {"Idempotency-Key": "call-17"}])
def test_a_retried_post_makes_no_duplicate(client, headers):
    with ThreadPoolExecutor(4) as pool:
        replies = list(
            pool.map(
                lambda _: client.application.test_client().post("/v1/arrivals", json=ARRIVAL, headers=headers), range(4)
            )
        )
    assert sorted(reply.status_code for reply in replies) == [200, 200, 200, 201]
    assert [each["id"] for each in client.get("/v1/arrivals").json["arrivals"]] == [replies[0].json["id"]]
    assert client.post("/v1/arrivals", json=ARRIVAL | {"note": "other"}, headers=headers).status_code == (
        409 if headers else 201
    )


def test_a_cancelled_arrival_can_be_registered_again(client, path):
    client.patch(path, json={"version": 1, "status": "cancelled"})
    assert client.post("/v1/arrivals", json=ARRIVAL).status_code == 201


def test_of_two_amendments_at_once_one_is_told(client, path):
    def amend(gm_m):
        return client.application.test_client().patch(path, json={"version": 1, "ship": {"gm_m": gm_m}})

    with ThreadPoolExecutor(2) as pool:
        won, lost = sorted(pool.map(amend, (4.0, 5.0)), key=lambda reply: reply.status_code)
    assert (won.status_code, lost.status_code) == (200, 412)
    assert client.get(path).json["ship"]["gm_m"] == won.json["ship"]["gm_m"]
    assert client.patch(path, json={"note": "blind"}).status_code == 428


@pytest.mark.parametrize("ship", [{"gmm": None}, {"depth_m": 10}, {"displacement_t": 600_000}])
def test_an_impossible_amendment_changes_nothing(client, path, ship):
    assert client.patch(path, json={"version": 1, "ship": ship}).status_code == 422
    assert client.get(path).json["version"] == 1


def test_the_listing_is_paged_and_has_an_etag(client, path):
    for hours in (5, 3, 4):
        client.post("/v1/arrivals", json=ARRIVAL | {"eta": iso(T0 + hours * HOUR)})
    first = client.get("/v1/arrivals?limit=3")
    second = client.get("/v1/arrivals", query_string={"limit": 3, "after": first.json["next"]}).json
    assert [each["eta"][11:13] for each in first.json["arrivals"] + second["arrivals"]] == ["02", "03", "04", "05"]
    assert "next" not in second
    unchanged = {"If-None-Match": first.headers["ETag"]}
    assert client.get("/v1/arrivals?limit=3", headers=unchanged).status_code == 304
    client.put(LEVELS, json=series(12, level_m=-1))
    assert client.get("/v1/arrivals?limit=3", headers=unchanged).status_code == 200


def test_an_amendment_to_a_negative_gm_is_taken_and_is_no_go(harbour):
    arrival = harbour.amend(harbour.register(), ship={"gm_m": -0.3}).json
    assert (arrival["version"], arrival["verdict"], "unstable" in codes_of(arrival["doubts"])) == (2, "no_go", True)


def test_the_ships_own_speeds_are_kept_amended_and_removed(harbour):
    path = harbour.register(legs=[{"speed_kn": 15}, {}])
    assert (harbour.get(path)["legs"], harbour.get(path)["verdict"]) == ([{"speed_kn": 15}, {}], "no_go")
    assert harbour.amend(path, legs=[{}]).json["errors"][0]["field"] == "legs"
    plain = harbour.amend(path, legs=None).json
    assert ("legs" in plain, plain["verdict"]) == (False, "go")


def test_a_stale_forecast_caps_the_ship_from_the_second_that_it_is_stale(harbour):
    harbour.level(1, hours=72)
    path = harbour.register(hours=30)
    for age_s, verdict in ((24 * HOUR - 10, "go"), (24 * HOUR + 2, "confirm")):
        harbour.clock.now_s = T0 + age_s
        assert harbour.get(path)["verdict"] == verdict
    plan = {"ship": SHIP, "port": "bar", "from": iso(T0 + 30 * HOUR), "to": iso(T0 + 31 * HOUR), "now": iso(T0)}
    assert harbour.client.post("/v1/passages/plan", json=plan).json["passage"]["verdict"] == "confirm"


def test_an_arrival_whose_route_has_gone_is_unknown_and_can_be_closed(harbour):
    path, file = harbour.register(), harbour.ports_dir / "bar.toml"
    file.write_text(file.read_text().replace('id = "in"', 'id = "other"'))
    restarted = app_for(Desk(harbour.desk.settings, harbour.clock)).test_client()
    assert (restarted.get(path).json["verdict"], restarted.get(f"{path}/s129").status_code) == ("unknown", 409)
    assert restarted.patch(path, json={"version": 1, "status": "closed"}).status_code == 200
