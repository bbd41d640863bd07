"""The databases and files that fd3dfbd wrote open whole. second_release/write.py made them."""

import shutil

import pytest
from pytest import approx

from service.desk.ports import Ports
from service.feeds.file import read_feeds_file
from service.formats.responses import read_responses
from service.schemas.times import unix_s
from tests.support.harbour import SHIP, codes_of, fix
from tests.support.releases import SECOND, holds, replayed, restore
from tests.support.ships import HOUR, T0, iso, without

PORTS, ESTUARY = SECOND / "ports", "/v1/ports/estuary"


@pytest.fixture
def upgraded(database_url, clock, start_on):
    """A client with the operator's old key, and what the old release answered."""
    said = restore(SECOND, database_url)
    clock.now_s = said["now_s"]
    return start_on(said, PORTS), said


def test_its_series_restrictions_events_and_assessments_are_whole(upgraded):
    client, said = upgraded
    for path, then in said["series"].items():
        today = client.get(path).json
        assert holds(today, without(then, "version", "warnings", "doubts"))
        assert codes_of(today["doubts"]) == codes_of(then["doubts"])
    assert codes_of(said["series"]["/v1/ports/swinoujscie/forecasts/water_level"]["doubts"]) == ["level_disagrees"]
    listed = client.get(f"{ESTUARY}/restrictions?status=all").json["restrictions"]
    assert holds({each["note"]: each for each in listed}, said["restrictions"])
    in_force = {each["note"] for each in client.get(f"{ESTUARY}/restrictions").json["restrictions"]}
    assert in_force == {"Closure", "Reduced depth", "Second route", "Dropped route"}
    assert holds(client.get("/v1/events?limit=500").json["events"][: len(said["events"])], said["events"])
    for then in said["assessments"]:
        assert holds(client.get(f"/v1/assessments/{then['id']}").json, without(then, "version"))


def test_its_arrivals_keep_their_calls_states_approvals_and_alerts(upgraded):
    client, said = upgraded
    today = {name: client.get(f"/v1/arrivals/{then['id']}").json for name, then in said["arrivals"].items()}
    kept = ("id", "version", "status", "ship", "port", "route", "eta", "stay_s", "draught_after_m", "state")
    for name, then in said["arrivals"].items():
        assert holds(today[name], {key: then[key] for key in kept if key in then})
        assert holds(
            today[name]["alerts"][: len(then["alerts"])], [without(each, "message") for each in then["alerts"]]
        )
        assert not {"internal_error", "cannot_assess"} & set(codes_of(today[name]["doubts"]))
    assert (today["Alongside"]["state"], today["Alongside"]["stay_s"]) == ("arrived", 20 * HOUR)
    assert today["Outward"]["direction"].lower() == "out"
    assert holds(today["Approved"]["approval"], without(said["arrivals"]["Approved"]["approval"], "holds"))
    assert "restriction_not_placed" in codes_of(today["Outward"]["doubts"])
    assert (today["Approval lapsed"]["verdict"], today["Approval lapsed"]["approval"]["holds"]) == ("no_go", False)
    assert today["Approval lapsed"]["alerts"][0]["acknowledged"]["by"] == "operator-1"
    assert "level_disagrees" in codes_of(today["Doubted level"]["doubts"])
    waiting = {each["id"] for each in client.get(f"{ESTUARY}/board").json["alerts"]}
    assert today["Under way"]["alerts"][0]["id"] in waiting
    assert today["Approval lapsed"]["alerts"][0]["id"] not in waiting


def test_work_goes_on_where_it_stopped(upgraded, clock):
    client, said = upgraded
    paths = {name: f"/v1/arrivals/{then['id']}" for name, then in said["arrivals"].items()}
    clock.now_s += 60
    client.post("/v1/ais", data="\n".join(fix(2750, mmsi=538_000_002)))
    under_way = client.get(paths["Under way"]).json
    assert (under_way["state"], codes_of(under_way["alerts"])) == ("under_way", ["deeper_than_declared"])
    assert client.post(f"/v1/alerts/{under_way['alerts'][0]['id']}/acknowledgement", json={}).status_code == 200
    assert client.patch(paths["Outward"], json={"version": 1, "eta": iso(T0 + 9 * HOUR)}).status_code == 200
    for note in ("Closure", "Dropped route"):
        assert client.delete(f"{ESTUARY}/restrictions/{said['restrictions'][note]['id']}").status_code == 200
    assert client.get(paths["Approval lapsed"]).json["verdict"] == "go"


def test_its_assessments_replay_to_the_same_verdicts_but_for_corrected_ones(database_url, keelroom):
    for then in restore(SECOND, database_url)["assessments"]:
        changes = replayed(keelroom, then["id"], KEELROOM_DATABASE_URL=database_url)
        assert "error" not in changes, then["id"]
        # The restriction on the route that was dropped was passed over in silence, and is now a doubt.
        if then["inputs"]["arrival"]["port"] == "surveyed":  # at its corner, the bow is over the bank
            assert changes["passage.verdict"] == ("go", "no_go")
        elif "passage.verdict" in changes:
            assert changes["passage.verdict"] == ("go", "confirm"), then["id"]
            assert "passage.doubts.restriction_not_placed" in changes, then["id"]


def test_its_archive_replays(keelroom):
    changes = replayed(keelroom, 1, "--archive", SECOND / "archive.jsonl.gz")
    assert not {"error", "passage.verdict"} & changes.keys()


def test_its_tide_file_predicts_the_same_tide(keelroom):
    span = ("--from", iso(T0), "--to", iso(T0 + 24 * HOUR))
    predicted = keelroom("tide", "predict", PORTS / "tide.json", *span, "--extremes").stdout
    assert predicted == (SECOND / "high_and_low_waters.csv").read_text()


def test_its_depth_grid_is_the_same_survey(upgraded):
    """A survey's id changes with any depth."""
    client, said = upgraded
    arrival_id = said["arrivals"]["Approved"]["id"]
    then = next(each["result"] for each in said["assessments"] if each["arrival_id"] == arrival_id)
    assert holds(client.get(f"/v1/arrivals/{arrival_id}/plan").json["survey"], then["survey"])


def test_its_feeds_file_names_the_same_feeds(monkeypatch):
    """A feed's history is kept under its name."""
    monkeypatch.setenv("PMS_SECRET", "whsec_" + "A" * 32)
    file = read_feeds_file(SECOND / "feeds.toml", Ports(PORTS, False))
    assert [each.id for each in (*file.feeds, *file.webhooks)] == [
        "estuary-noaa-coops-water_level-pier-8443970",
        "estuary-open-meteo-waves",
        "river",
        "met",
        "ais-tcp-127.0.0.1-10110",
        "ais-udp-127.0.0.1-10111",
        "pms",
    ]


def test_its_response_table_reads():
    table = read_responses((SECOND / "responses.csv").read_bytes())
    assert (table.draught_m, table.gm_m) == (13, 5)


def test_its_restrictions_become_areas_by_the_stored_port_file_and_not_by_todays(
    database_url, clock, start_on, tmp_path
):
    said = restore(SECOND, database_url)
    clock.now_s, ports = said["now_s"], shutil.copytree(PORTS, tmp_path / "ports")
    text = (ports / "estuary.toml").read_text().replace('id = "in"', 'id = "main"')
    (ports / "estuary.toml").write_text(text)
    client = start_on(said, ports)
    listed = {each["note"]: each for each in client.get(f"{ESTUARY}/restrictions").json["restrictions"]}
    closure, then = listed["Closure"], said["restrictions"]["Closure"]
    assert (closure["route"], closure["start_m"]) == ("main", approx(then["start_m"], abs=1))
    assert listed["Dropped route"]["area"] == []
    period = {"from": then["from"], "to": iso(unix_s(then["from"]) + 60), "stated": {"water_level": {"level_m": 5}}}
    plan = client.post("/v1/passages/plan", json={"ship": SHIP, "port": "estuary", "route": "main", **period}).json
    assert [each["code"] for each in plan["closed"]] == ["closed"]
    assert "restriction_not_placed" in codes_of(plan["doubts"])
