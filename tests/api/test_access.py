import sys

import pytest
from sqlalchemy import text

from service.app import app_for
from service.desk.desk import Desk
from service.settings import Settings
from service.store.keys import create_key, revoke_key
from tests.support.servers import serve
from tests.support.ships import HOUR, Q_FLEX, Q_FLEX_REQUEST, T0, iso, series

ARRIVAL = {"ship": Q_FLEX, "port": "tidewater", "eta": iso(T0 + HOUR)}
REMOTE = {"environ_base": {"REMOTE_ADDR": "192.0.2.7"}}


def bearer(desk, role):
    return {"Authorization": f"Bearer {create_key(desk.database, role, role, T0)}"}


@pytest.mark.parametrize(
    "options",
    [
        REMOTE,
        {"headers": {"Host": "rebound.example"}},
        {"headers": {"X-Forwarded-For": "192.0.2.7"}},
        {"headers": {"Origin": "https://other.example"}},
        {"headers": {"Origin": "null"}},
        {"headers": {"Sec-Fetch-Site": "same-site"}},
    ],
)
def test_without_keys_only_this_machine_and_site_may_write(api, options):
    assert api.post("/v1/arrivals", json=ARRIVAL, **options).status_code == 403
    assert api.get("/healthz", **options).status_code == 200


def test_without_keys_the_pages_are_for_this_machine_too(api):
    assert [api.get(path, **REMOTE).status_code for path in ("/", "/openapi.json", "/metrics")] == [403] * 3
    assert api.post("/v1/list-reserve", json=Q_FLEX_REQUEST, headers={"Origin": "http://localhost"}).status_code == 200


def test_the_operator_may_open_it(tmp_path):
    client = app_for(
        Desk(Settings(f"sqlite:///{tmp_path}/k.db", allow_open=True, hosts=("ukc.example",)))
    ).test_client()
    assert [
        client.get("/v1/ports", headers={"Host": host}, **REMOTE).status_code
        for host in ("ukc.example:8000", "other.example")
    ] == [200, 403]


def test_each_role_may_do_its_own_and_what_those_below_may(client, desk):
    keys = {role: bearer(desk, role) for role in ("read", "pilot", "operator")}
    path = client.post("/v1/arrivals", json=ARRIVAL, headers=keys["pilot"]).location
    wind = series(1, speed_m_s=3)

    def statuses(headers):
        return [
            client.post("/v1/list-reserve", json=Q_FLEX_REQUEST, headers=headers, **REMOTE).status_code,
            client.get(path, headers=headers).status_code,
            client.post("/v1/arrivals", json=ARRIVAL, headers=headers).status_code,
            client.put("/v1/ports/tidewater/forecasts/wind", json=wind, headers=headers).status_code,
            client.patch(path, json={"version": 1, "status": "closed"}, headers=headers).status_code,
        ]

    assert statuses({}) == statuses({"Authorization": "Bearer kr_wrong"}) == [401] * 5
    assert statuses(keys["read"]) == [200, 200, 403, 403, 403]
    assert statuses(keys["pilot"]) == [200, 200, 200, 403, 403]
    assert statuses(keys["operator"]) == [200] * 5


def test_a_key_is_stored_hashed_and_revoking_the_last_opens_nothing(client, desk):
    headers = bearer(desk, "read")
    with desk.database.reading() as connection:
        assert headers["Authorization"][7:] not in str(connection.execute(text("SELECT * FROM access_keys")).all())
    revoke_key(desk.database, "read", T0)
    assert client.get("/v1/arrivals", headers=headers).status_code == client.get("/v1/arrivals").status_code == 401


def test_a_signed_in_browser_cannot_be_used_by_another_site(client, desk):
    secret = create_key(desk.database, "anna", "pilot", T0)
    assert client.post("/v1/session", json={"key": "kr_wrong"}).status_code == 401
    cookie = client.post("/v1/session", json={"key": secret}).headers["Set-Cookie"]
    assert "HttpOnly" in cookie
    assert "SameSite=Strict" in cookie
    assert client.post("/v1/arrivals", json=ARRIVAL, headers={"Origin": "https://other.example"}).status_code == 403
    assert client.post("/v1/arrivals", json=ARRIVAL).json["assessment"]["key"] == "anna"
    client.delete("/v1/session")
    assert client.get("/v1/arrivals").status_code == 401


GUNICORN = [sys.executable, "-m", "gunicorn", "--no-control-socket", "service.app:create_app()"]


@pytest.mark.parametrize(
    "command",
    [serve("--host", "0.0.0.0"), [*GUNICORN, "-b", "0.0.0.0:{port}"], [*GUNICORN, "-b", "0.0.0.0:{port}", "--preload"]],
)
def test_without_a_key_it_does_not_start_on_another_address(start_server, command):
    server = start_server(command, wait=False)
    assert server.process.wait(timeout=60) != 0
    assert "KEELROOM_ALLOW_OPEN" in server.log.read_text()


def test_with_a_key_it_does(start_server, keelroom):
    secret = keelroom("keys", "create", "feed", "--role", "read").stdout.strip()
    server = start_server([*GUNICORN, "-b", "0.0.0.0:{port}"])
    assert server.call("GET", "/v1/ports").status_code == 401
    assert server.call("GET", "/v1/ports", headers={"Authorization": f"Bearer {secret}"}).ok
