"""A database and port files that 9eaa927 wrote open whole. first_release/write.py made them."""

import pytest

from tests.support.harbour import codes_of
from tests.support.releases import FIRST, holds, replayed, restore
from tests.support.ships import HOUR, Q_FLEX, T0, iso, series


@pytest.fixture
def upgraded(database_url, clock, start_on):
    """A client with the operator's old key, and what the old release answered."""
    said = restore(FIRST, database_url)
    clock.now_s = T0 + 600
    return start_on(said, FIRST / "ports"), said


def test_its_keys_forecasts_arrivals_and_assessments_are_whole(upgraded):
    client, said = upgraded
    statuses = {
        role: client.get("/v1/ports", headers={"Authorization": f"Bearer {key}"}).status_code
        for role, key in said["keys"].items()
    }
    assert statuses == {"operator": 200, "read": 200, "pilot": 401}
    for path, then in said["series"].items():
        assert holds(client.get(path).json, {key: then[key] for key in then.keys() - {"version", "warnings"}})
    for then in said["arrivals"].values():
        declared = {key: then[key] for key in ("id", "version", "status", "ship", "port", "route", "eta")}
        assert holds(client.get(f"/v1/arrivals/{then['id']}").json, declared)
    for then in said["assessments"]:
        assert holds(client.get(f"/v1/assessments/{then['id']}").json, then)
    retry = {"ship": Q_FLEX | {"name": "Tidal"}, "port": "tidewater", "eta": iso(T0 + 9 * HOUR)}
    assert client.post("/v1/arrivals", json=retry, headers={"Idempotency-Key": "Tidal"}).status_code == 200


def test_its_arrivals_are_judged_anew_and_the_change_is_told(upgraded):
    """Świnoujście limits the wind, and had no wind forecast."""
    client, said = upgraded
    paths = {name: f"/v1/arrivals/{then['id']}" for name, then in said["arrivals"].items()}
    amended, under_way = (client.get(paths[name]).json for name in ("Amended", "Under way"))
    assert (amended["verdict"], codes_of(amended["doubts"])) == ("confirm", ["limit_without_data"])
    assert amended["assessment"]["changes"] == [{"field": "verdict", "before": "go", "after": "confirm"}]
    assert client.get(f"/v1/events?arrival={amended['id']}").json["events"][0]["data"]["previous_verdict"] == "go"
    assert (under_way["state"], codes_of(under_way["alerts"])) == ("under_way", ["deeper_than_declared"])
    client.put("/v1/ports/swinoujscie/forecasts/wind", json=series(24, speed_m_s=2, from_deg=0))
    assert client.get(paths["Amended"]).json["verdict"] == "go"
    assert client.patch(paths["Tidal"], json={"version": 1, "status": "cancelled"}).status_code == 200


def test_its_assessments_replay_and_say_what_has_changed(upgraded, keelroom, database_url):
    _, said = upgraded
    changes = {
        then["id"]: replayed(keelroom, then["id"], KEELROOM_DATABASE_URL=database_url) for then in said["assessments"]
    }
    assert changes[1]["passage.verdict"] == ("go", "confirm")
    assert any(field.endswith("doubts.limit_without_data") for field in changes[1])
    assert not any("error" in fields for fields in changes.values())
    assert ["passage.verdict" in changes[number] for number in (3, 5, 8)] == [False] * 3
