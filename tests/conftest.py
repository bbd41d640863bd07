import gc
import os

import pytest
from click.testing import CliRunner
from hypothesis import settings

from service.app import app_for
from service.cli import main
from service.desk.configured import calculator_for
from service.desk.desk import Desk
from service.settings import Settings
from tests.support.postgres import Postgres
from tests.support.servers import Server
from tests.support.ships import T0

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=80)
settings.load_profile("seeded")


def pytest_collection_finish():
    """The collector would otherwise walk every imported module and collected test, again and again."""
    gc.freeze()
    gc.set_threshold(50_000)


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    report = yield
    if report.skipped and os.environ.get("CI"):
        report.outcome, report.longrepr = "failed", f"CI has everything, so nothing may skip: {report.longrepr}"
    return report


@pytest.fixture(autouse=True)
def _no_settings_of_the_developer(monkeypatch, tmp_path):
    for name in [name for name in os.environ if name.startswith("KEELROOM_")]:
        monkeypatch.delenv(name)
    monkeypatch.setenv("KEELROOM_DATABASE_URL", f"sqlite:///{tmp_path}/keelroom.db")


@pytest.fixture(scope="session")
def calculator():
    return calculator_for(Settings())


@pytest.fixture(scope="session")
def postgres():
    server = Postgres()
    yield server
    server.remove()


@pytest.fixture(params=["sqlite", "postgresql"])
def database_url(request, tmp_path):
    if request.param == "sqlite":
        return f"sqlite:///{tmp_path}/keelroom.db"
    return request.getfixturevalue("postgres").new_database()


class Clock:
    now_s = T0

    def __call__(self):
        return self.now_s


@pytest.fixture
def clock():
    return Clock()


@pytest.fixture
def desk(database_url, clock):
    """On each database, at a time that the test sets."""
    desk = Desk(Settings(database_url, access_log=False), clock)
    yield desk
    desk.database.close()


@pytest.fixture
def client(desk):
    return app_for(desk).test_client()


@pytest.fixture(scope="session")
def api(tmp_path_factory):
    """For the routes that store nothing."""
    url = f"sqlite:///{tmp_path_factory.mktemp('api')}/keelroom.db"
    return app_for(Desk(Settings(url, access_log=False))).test_client()


@pytest.fixture
def keelroom():
    return lambda *words, **env: CliRunner().invoke(
        main, [str(word) for word in words], env=env, catch_exceptions=False
    )


@pytest.fixture
def start_server(tmp_path):
    servers = []

    def start(*arguments, **options):
        servers.append(Server(tmp_path, *arguments, **options | {"wait": False}))
        if options.get("wait", True):
            servers[-1].wait()
        return servers[-1]

    yield start
    for server in servers:
        server.kill()
