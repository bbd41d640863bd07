import json

import pytest

from service.desk.desk import Desk
from service.desk.feed_status import feed_status
from service.feeds.file import read_feeds_file
from service.feeds.lease import Lease
from service.feeds.runner import source_for
from service.settings import Settings
from tests.support.outside import Outside

PORT = """
id = "ours"
name = "Ours"
water_density_kg_m3 = 1025
gauges = [
  { id = "harbour", datum = "MLLW", datum_offset_m = 0.25 },
  { id = "hook", datum = "NAP", datum_offset_m = 0.9 },
  { id = "river", datum_offset_m = -4.0 },
  { id = "canal", datum = "NN", datum_offset_m = -4.0 },
  { id = "weir", datum = "PNP", datum_offset_m = -4.0 },
  { id = "model", datum = "MSL", datum_offset_m = 2.0 },
  { id = "plain", datum_offset_m = 0 },
]

[[routes]]
id = "in"
waypoints = [{ name = "Sea", lat = 54.0, lon = 14.0 }, { name = "Berth", lat = 54.02, lon = 14.0 }]
legs = [{ depth_m = 13.5, speed_kn = 6 }]
"""


@pytest.fixture(autouse=True)
def _no_proxy(monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1,localhost")


@pytest.fixture
def outside():
    servers = []

    def start(*arguments, **options):
        servers.append(Outside(*arguments, **options))
        return servers[-1]

    yield start
    for server in servers:
        server.close()


class Site:
    """A port's folder and its feeds file."""

    def __init__(self, folder, clock):
        (folder / "ports").mkdir()
        (folder / "ports/ours.toml").write_text(PORT)
        self.file, url = folder / "feeds.toml", f"sqlite:///{folder}/keelroom.db"
        self.variables = {
            "KEELROOM_PORTS_DIR": str(folder / "ports"),
            "KEELROOM_FEEDS_FILE": str(self.file),
            "KEELROOM_DATABASE_URL": url,
            "KEELROOM_BUNDLED_PORTS": "false",
        }
        self.desk = Desk(
            Settings(url, folder / "ports", access_log=False, bundled_ports=False, feeds_file=self.file), clock
        )

    def write(self, *feeds, webhooks=()):
        tables = [("feeds", feed) for feed in feeds] + [("webhooks", webhook) for webhook in webhooks]
        self.file.write_text(
            "".join(
                f"[[{name}]]\n" + "".join(f"{key} = {json.dumps(value)}\n" for key, value in table.items())
                for name, table in tables
            )
        )

    def read(self):
        return read_feeds_file(self.file, self.desk.ports)

    def source(self, **feed):
        self.write({"port": "ours"} | feed)
        source = source_for(self.read().feeds[0], self.desk)
        source.enrol()
        return source

    def tried(self, source):
        """The feed as the board has it after one more try."""
        self.wait_s = source.try_once(Lease(lambda: True))
        return next(
            feed for feed in feed_status(self.desk.database, "ours", self.desk.clock()) if feed["id"] == source.feed.id
        )


@pytest.fixture
def site(tmp_path, clock):
    site = Site(tmp_path, clock)
    yield site
    site.desk.database.close()
