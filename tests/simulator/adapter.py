"""All that the simulator imports from the product. Everything else goes through the HTTP API."""

from click.testing import CliRunner

from service.app import app_for
from service.cli import main
from service.desk.desk import Desk
from service.settings import Settings


def start_app(folder, clock):
    """A test client for the port files and the database in this folder, and the function that stops the app."""
    desk = Desk(Settings(f"sqlite:///{folder}/keelroom.db", folder, access_log=False, bundled_ports=False), clock)
    return app_for(desk).test_client(), desk.database.close


def run_command(*words):
    result = CliRunner().invoke(main, [str(word) for word in words], catch_exceptions=False)
    assert result.exit_code == 0, result.output
