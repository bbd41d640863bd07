import pytest

from tests.support.harbour import Harbour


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
