import subprocess

import pytest
from alembic.autogenerate import compare_metadata
from alembic.runtime.migration import MigrationContext
from sqlalchemy import text

from service.errors import UnavailableError
from service.store.database import Database
from service.store.keys import all_keys, create_key
from service.store.tables import metadata
from tests.support.releases import FIRST, SECOND, restore
from tests.support.servers import KEELROOM, environment


def test_the_migrations_build_todays_tables(desk):
    with desk.database.reading() as connection:
        assert compare_metadata(MigrationContext.configure(connection), metadata) == []


def test_several_processes_may_migrate_at_once(database_url):
    env = environment(KEELROOM_DATABASE_URL=database_url)
    processes = [subprocess.Popen([*KEELROOM, "migrate"], env=env, stdout=subprocess.DEVNULL) for _ in range(5)]
    assert [process.wait(timeout=120) for process in processes] == [0] * 5


def test_a_database_that_is_behind_or_ahead_is_not_used(desk, database_url):
    with pytest.raises(UnavailableError, match="keelroom migrate"):
        Database(database_url, may_migrate=False).prepare()
    with desk.database.writing() as connection:
        connection.execute(text("UPDATE alembic_version SET version_num = '9999'"))
    with pytest.raises(UnavailableError, match="newer Keelroom"):
        Database(database_url).prepare()


@pytest.mark.parametrize("release", [FIRST, SECOND], ids=["9eaa927", "fd3dfbd"])
def test_a_released_database_keeps_its_ais_reports_and_its_keys_stay_for_all_ports(release, database_url):
    restore(release, database_url)
    database, reports = (
        Database(database_url),
        "SELECT mmsi, part, imo, time_s, CAST(document AS TEXT) FROM ais_reports",
    )
    with database._engine.connect() as connection:
        before = set(connection.exec_driver_sql(reports))
    with database.reading() as connection:
        assert set(connection.exec_driver_sql(f"{reports} WHERE port = ''")) == before != set()
        assert compare_metadata(MigrationContext.configure(connection), metadata) == []
    create_key(database, "scoped", "read", 0, "tidewater")
    assert {(key.name == "scoped", key.port) for key in all_keys(database)} == {(False, None), (True, "tidewater")}
    database.close()
