import shutil

import pytest

from service.store.database import Database
from tests.support.harbour import Harbour


@pytest.fixture(scope="session")
def migrated(tmp_path_factory):
    """An empty SQLite database. A copy is quicker than the migrations, which have tests of their own."""
    path = tmp_path_factory.mktemp("migrated") / "keelroom.db"
    database = Database(f"sqlite:///{path}", True)
    database.prepare()
    database.close()
    return path


@pytest.fixture(autouse=True)
def _with_a_migrated_database(migrated, tmp_path):
    shutil.copy(migrated, tmp_path)


@pytest.fixture
def replicas(tmp_path, clock):
    """Starts a replica of the harbour, on SQLite unless it is given a database."""
    started = []

    def start(database_url=f"sqlite:///{tmp_path}/keelroom.db", **options):
        started.append(Harbour(tmp_path, database_url, clock, **options))
        return started[-1]

    yield start
    for replica in started:
        replica.desk.database.close()


@pytest.fixture
def harbour(replicas):
    harbour = replicas()
    harbour.level(1)
    return harbour


@pytest.fixture
def any_harbour(replicas, database_url):
    """On each database."""
    harbour = replicas(database_url)
    harbour.level(1)
    return harbour
