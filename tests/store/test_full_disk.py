"""A database that cannot grow: SQLite's max_page_count, a limit on file sizes, and a read-only PostgreSQL."""

import os
import resource
import subprocess

import pytest
from sqlalchemy import event

from service.app import app_for
from service.desk.desk import Desk
from service.errors import UnavailableError
from service.settings import Settings
from service.store import leases, write_health
from service.store.database import Database
from tests.support.servers import KEELROOM, environment
from tests.support.ships import HOUR, T0, series

READINGS = "/v1/ports/tidewater/observations/water_level"
A_DAY = series(24, 360, T0 - 24 * HOUR, level_m=1)


@pytest.fixture(autouse=True)
def _no_waiting(monkeypatch):
    monkeypatch.setattr(write_health, "LOOK_EVERY_S", 0)


def fill(database):
    """Returns what makes room again."""
    database.prepare()
    statement = "PRAGMA max_page_count = 1" if database.is_sqlite else "SET default_transaction_read_only = on"

    def limit(connection, _):
        connection.execute(statement)
        connection.commit()

    def make_room():
        event.remove(database._engine, "connect", limit)
        database.close()

    if database.is_sqlite:
        with database._engine.connect() as connection:
            connection.exec_driver_sql("VACUUM")
    database.close()
    event.listen(database._engine, "connect", limit)
    return make_room


def test_a_failed_write_shows_until_there_is_room_again(client, desk):
    make_room = fill(desk.database)
    reply = client.put(READINGS, json=A_DAY)
    assert (reply.status_code, "disk" in reply.json["detail"]) == (503, True)
    assert [client.get(path).status_code for path in ("/readyz", "/healthz", "/v1/arrivals")] == [503, 200, 200]
    make_room()
    assert client.get("/readyz").status_code == client.put(READINGS, json=A_DAY).status_code == 200
    assert "keelroom_database_writable 1.0" in client.get("/metrics").text


def test_a_small_write_that_fits_does_not_hide_it_and_another_replica_sees_it(tmp_path, clock):
    one, other = (Desk(Settings(f"sqlite:///{tmp_path}/keelroom.db", access_log=False), clock) for _ in range(2))
    fill(one.database)
    fill(other.database)
    assert not other.database.writes_fail
    client = app_for(one).test_client()
    assert client.put(READINGS, json=A_DAY).status_code == 503
    assert leases.claim(one.database, "one", ["verdicts"], 10) == {"verdicts"}
    assert (one.database.writes_fail, other.database.writes_fail) == (True, True)
    metrics = client.get("/metrics").text.splitlines()
    assert {"keelroom_database_up 1.0", "keelroom_database_writable 0.0", "keelroom_failed_writes_total 1.0"} < {
        *metrics
    }


def test_a_worker_sees_the_failure_of_another_when_not_even_the_mark_fits(tmp_path):
    database = Database(f"sqlite:///{tmp_path}/keelroom.db")
    database.prepare()
    database.close()
    event.listen(database._engine, "connect", lambda connection, _: connection.execute("PRAGMA query_only = ON"))
    if (pid := os.fork()) == 0:
        try:
            with pytest.raises(UnavailableError):
                leases.claim(database, "one", ["verdicts"], 10)
        finally:
            os._exit(0)
    os.waitpid(pid, 0)
    assert (database.writes_fail, database.failed_writes) == (True, 1)


def test_a_backup_that_fails_leaves_no_file(tmp_path, keelroom):
    keelroom("migrate")
    (tmp_path / "backups").mkdir()
    result = subprocess.run(
        [*KEELROOM, "backup", tmp_path / "backups/copy.db"],
        env=environment(KEELROOM_DATABASE_URL=os.environ["KEELROOM_DATABASE_URL"]),
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (50_000, 50_000)),
        capture_output=True,
        text=True,
        check=False,
    )
    assert (result.returncode, "The copy failed" in result.stderr) == (2, True)
    assert list((tmp_path / "backups").iterdir()) == []
    assert keelroom("backup", tmp_path / "missing/copy.db").exit_code == 2
