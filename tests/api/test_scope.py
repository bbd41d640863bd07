"""A key for one port can neither read nor change anything of another."""

import re

import pytest
from flask_smorest import Blueprint

from service.api.endpoint import Endpoint
from service.store.keys import create_key
from tests.support.nmea import particulars, position
from tests.support.ships import HOUR, Q_FLEX, Q_FLEX_REQUEST, T0, iso, plan_request, series, straight_port

OURS, THEIRS = "tidewater", "swinoujscie"


@pytest.fixture
def ports(client, desk):
    """An arrival with an alert at each port. The client has an operator's key for our port."""
    records = {}
    for port in (OURS, THEIRS):
        body = {"ship": Q_FLEX | {"mmsi": 538_000_001}, "port": port, "eta": iso(T0 + HOUR)}
        client.put(f"/v1/ports/{port}/forecasts/water_level", json=series(24, level_m=3 * (port == OURS)))
        arrival = client.post("/v1/arrivals", json=body).json
        approval = {"assessment_id": arrival["assessment"]["id"], "name": "Pilot"}
        assert client.post(f"/v1/arrivals/{arrival['id']}/approval", json=approval).status_code == 200
        restriction = client.post(f"/v1/ports/{port}/restrictions", json={"closed": True}).json
        records[port] = {
            "port_id": port,
            "kind": "water_level",
            "arrival_id": arrival["id"],
            "assessment_id": arrival["assessment"]["id"],
            "alert_id": client.get(f"/v1/arrivals/{arrival['id']}").json["alerts"][0]["id"],
            "restriction_id": restriction["id"],
        }
    client.environ_base["HTTP_AUTHORIZATION"] = f"Bearer {create_key(desk.database, 'ours', 'operator', T0, OURS)}"
    return records


def test_every_path_that_names_a_record_is_closed_for_the_other_port_and_open_for_its_own(client, ports):
    rules = [rule for rule in client.application.url_map.iter_rules() if rule.rule.startswith("/v1") and rule.arguments]
    assert len(rules) > 20
    for rule in rules:
        (method,) = rule.methods - {"HEAD", "OPTIONS"}
        for port, record in ports.items():
            path = re.sub(r"<(?:int:)?(\w+)>", r"{\1}", rule.rule).format(**record)
            assert (client.open(path, method=method, json={}).status_code == 403) == (port == THEIRS), (method, path)
    assert client.delete(f"/v1/ports/{OURS}/restrictions/{ports[THEIRS]['restriction_id']}").status_code == 404
    assert client.get("/v1/arrivals/0000").status_code == client.get("/v1/assessments/999").status_code == 404


def test_lists_hold_only_its_port(client, ports):
    for path in ("/v1/ports", "/v1/arrivals?status=all", "/v1/events", f"/v1/ports/{OURS}/board", "/v1/session"):
        text = client.get(path).text
        assert (OURS in text, THEIRS in text) == (True, False), path
    assert client.get(f"/v1/events?arrival={ports[THEIRS]['arrival_id']}").json["events"] == []
    for path in (f"/v1/arrivals?port={THEIRS}", f"/v1/events?port={THEIRS}", "/metrics", "/v1/ports/unknown"):
        reply = client.get(path)
        assert (reply.status_code, THEIRS in reply.text) == (403, False), path


def test_a_body_may_name_only_its_port_or_bring_its_own(client, ports):
    for path in ("/v1/passages/plan", "/v1/passages/chart", "/v1/passages/calendar"):
        assert client.post(path, json=plan_request(THEIRS)).status_code == 403
    for port in (OURS, straight_port({"depth_m": 16, "speed_kn": 8}, id=THEIRS)):
        assert client.post("/v1/passages/plan", json=plan_request(port)).status_code == 200
    arrivals = [{"ship": Q_FLEX, "port": port, "eta": iso(T0)} for port in (OURS, THEIRS)]
    assert [client.post("/v1/arrivals", json=each).status_code for each in arrivals] == [201, 403]
    assert client.post("/v1/list-reserve", json=Q_FLEX_REQUEST).status_code == 200


def test_an_endpoint_cannot_be_added_for_a_record_whose_port_is_not_known():
    with pytest.raises(LookupError, match="berth_id"):
        Endpoint(Blueprint("Berths", __name__), "GET /v1/berths/<int:berth_id>", "text/plain")(lambda call: {})


def test_the_command_makes_and_lists_such_a_key_and_refuses_a_misspelt_port(keelroom):
    for wrong in ("tidewatr", ""):
        assert keelroom("keys", "create", "vts", "--role", "read", "--port", wrong).exit_code == 2
    assert keelroom("keys", "create", "vts", "--role", "read", "--port", OURS).stdout.startswith("kr_")
    assert re.search(f"vts +read .* {OURS}", keelroom("keys", "list").stdout)


def test_an_approval_needs_a_visible_name_and_shows_its_key(client, desk):
    client.environ_base["HTTP_AUTHORIZATION"] = f"Bearer {create_key(desk.database, 'bridge', 'operator', T0)}"
    client.put(f"/v1/ports/{OURS}/forecasts/water_level", json=series(24, level_m=3))
    arrival = client.post("/v1/arrivals", json={"ship": Q_FLEX, "port": OURS, "eta": iso(T0 + HOUR)}).json
    path = f"/v1/arrivals/{arrival['id']}"

    def approve(name):
        return client.post(f"{path}/approval", json={"assessment_id": arrival["assessment"]["id"], "name": name})

    for name in ("", " ", "\u200b", "\u3164", "\u2800", "\ufe0f\u0301", "\u00ad\u2060", ".", "Anna\u202e"):
        assert [each["field"] for each in approve(name).json["errors"]] == ["name"], ascii(name)
    for name in ("李", "Łucja Żak", "علی\u200cرضا"):
        assert approve(name).json["approval"]["name"] == name
    shown = [
        client.get(path).json["approval"],
        client.get(f"{path}/assessments").json["assessments"][0]["approvals"][0],
        client.get("/v1/events").json["events"][-1]["data"],
    ]
    assert [each["key"] for each in shown] == ["bridge"] * 3
    client.post(f"/v1/ports/{OURS}/restrictions", json={"closed": True})
    assert "approved it with the access key bridge" in client.get(path).text


def test_its_ais_reports_count_for_its_own_port_only(client, desk, ports):
    """The same ship is expected at both ports."""
    heard = [*particulars(538_000_001, draught=13.5), *position(538_000_001, 55.0012, 3.007, 0, 73, status=6)]
    (ours,) = client.post("/v1/ais", data="\n".join(heard)).json["arrivals"]
    assert (ours["port"], ours["state"], ours["assessment"]["draught_m"]["value"]) == (OURS, "aground", 13.5)
    client.environ_base["HTTP_AUTHORIZATION"] = f"Bearer {create_key(desk.database, 'all', 'read', T0)}"
    board = client.get(f"/v1/ports/{THEIRS}/board").json
    (theirs,) = board["arrivals"]
    assert (theirs["state"], theirs["assessment"]["draught_m"]["source"]) == ("expected", "given")
    assert "ais" not in board
