"""A database that is set up wrongly, locked or migrated by another gives 503 and the cause."""

import uuid
from contextlib import ExitStack

import psycopg
import pytest

from service.app import app_for
from service.desk.desk import Desk
from service.errors import UnavailableError
from service.feeds.runner import LEASE_S
from service.settings import Settings
from service.store import database, leases
from tests.support.ships import Q_FLEX_REQUEST, series

BOARD, WIND = "/v1/ports/tidewater/board", "/v1/ports/tidewater/forecasts/wind"


@pytest.fixture
def client_of():
    desks = []

    def client(url):
        desks.append(Desk(Settings(url, access_log=False)))
        return app_for(desks[-1]).test_client()

    yield client
    for desk in desks:
        desk.database.close()


def assert_refused(client, words):
    for reply in (client.get("/readyz"), client.get(BOARD), client.put(WIND, json=series(1, speed_kn=3))):
        assert (reply.status_code, words in reply.json["detail"]) == (503, True), reply.json
    assert client.post("/v1/list-reserve", json=Q_FLEX_REQUEST).status_code == 200


@pytest.mark.parametrize("encoding", ["SQL_ASCII", "LATIN1"])
def test_a_postgresql_database_that_is_not_unicode(postgres, client_of, keelroom, encoding):
    url = postgres.new_database(f"--encoding={encoding}", "--template=template0")
    assert_refused(client_of(url), f"encoding is {encoding}")
    result = keelroom("migrate", KEELROOM_DATABASE_URL=url)
    assert (result.exit_code, "UTF8" in result.stderr) == (2, True)


@pytest.mark.parametrize("has_tables", [False, True])
@pytest.mark.parametrize("revoked", ["CREATE", "ALL"])
def test_a_postgresql_role_without_rights(postgres, client_of, keelroom, has_tables, revoked):
    url, role = postgres.new_database(), f"role_{uuid.uuid4().hex}"
    if has_tables:
        client_of(url).get("/readyz")
    with psycopg.connect(url) as owner:
        owner.execute(f"CREATE ROLE {role} LOGIN; REVOKE {revoked} ON SCHEMA public FROM PUBLIC")
    url = url.replace("keelroom@", f"{role}@")
    assert_refused(client_of(url), "lacks rights")
    result = keelroom("migrate", KEELROOM_DATABASE_URL=url)
    assert (result.exit_code, "lacks rights" in result.stderr) == (2, True)


def test_a_locked_postgresql_table(postgres, client_of, monkeypatch):
    monkeypatch.setattr(database, "_POSTGRES_WAIT_S", 0.2)
    url = postgres.new_database()
    client = client_of(url)
    assert client.get(BOARD).status_code == 200
    with psycopg.connect(url) as other:
        other.execute("LOCK TABLE arrivals")
        reply = client.get(BOARD)
        assert (reply.status_code, "locked" in reply.json["detail"]) == (503, True)
    assert client.get(BOARD).status_code == 200


def test_a_running_worker_leaves_alone_what_a_newer_release_has_migrated(desk, client):
    assert client.get(BOARD).status_code == 200
    with desk.database.writing() as connection:
        connection.exec_driver_sql("UPDATE alembic_version SET version_num = '9999'")
    assert_refused(client, "a newer Keelroom wrote")


def test_a_replica_that_freezes_with_the_lock_on_the_leases_does_not_block_the_takeover(postgres, monkeypatch):
    assert database._FROZEN_AFTER_S < LEASE_S
    monkeypatch.setattr(database, "_FROZEN_AFTER_S", 0.5)
    url = postgres.new_database()
    frozen, other = database.Database(url), database.Database(url)
    stack = ExitStack()
    database.take_turn(stack.enter_context(frozen.writing()), "leases")
    assert leases.claim(other, "other", ["verdicts"], LEASE_S) == {"verdicts"}
    with pytest.raises(UnavailableError):
        stack.close()
    assert leases.claim(frozen, "thawed", ["verdicts"], LEASE_S) == set()
    frozen.close()
    other.close()
