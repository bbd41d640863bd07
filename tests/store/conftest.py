import pytest

from service.app import app_for
from service.desk.desk import Desk
from service.settings import Settings


@pytest.fixture
def start_on(database_url, clock):
    """Starts today's release on the test's database, with any ports folder. Gives a client with the old operator's key.

    Call `releases.restore` first, and pass what it returns. A second call is a restart.
    """
    desks = []

    def start(said, ports_dir):
        desks.append(Desk(Settings(database_url, ports_dir, access_log=False), clock))
        client = app_for(desks[-1]).test_client()
        client.environ_base["HTTP_AUTHORIZATION"] = f"Bearer {said['keys']['operator']}"
        return client

    yield start
    for desk in desks:
        desk.database.close()
