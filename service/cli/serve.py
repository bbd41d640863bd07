"""`keelroom serve`."""

import os
import shutil
import socket
import tempfile
from typing import Any

import click
from gunicorn.app.base import BaseApplication

from service.logs import log_as_json, write_line
from service.serving import gunicorn_settings, remove_metrics_folder
from ship_models.findings import invalid


class _Server(BaseApplication):  # type: ignore[misc]
    def __init__(self, settings: dict[str, Any]) -> None:
        self._settings = settings
        super().__init__()

    def load_config(self) -> None:
        for name, value in self._settings.items():
            self.cfg.set(name, value)

    def load(self) -> Any:
        from service.app import create_app

        return create_app()


@click.command()
@click.option("--host", default="127.0.0.1", show_default=True, envvar="KEELROOM_HOST")
@click.option("--port", default=8000, type=click.IntRange(0, 65535), show_default=True, envvar="KEELROOM_PORT")
@click.option("--workers", type=click.IntRange(1, 256), envvar="KEELROOM_WORKERS", help="Processes.  [default: 2]")
@click.option("--allow-open", is_flag=True, help="With no key set, let in anyone who can reach the address.")
@click.option("--demo", is_flag=True, help="Use a throwaway database, with made-up arrivals around the present time.")
@click.option("--check", is_flag=True, help="Only check the settings, port files, feeds file, register and plugins.")
def serve(host: str, port: int, workers: int | None, allow_open: bool, demo: bool, check: bool) -> None:
    """Serve the API, the pilot's page and the traffic board."""
    host = host.strip("[]")
    address = f"[{host}]:{port}" if ":" in host else f"{host}:{port}"
    settings = gunicorn_settings(workers) | {"bind": address}
    demo_folder, master_pid = tempfile.mkdtemp(prefix="keelroom-demo-") if demo else None, os.getpid()
    if allow_open:
        os.environ["KEELROOM_ALLOW_OPEN"] = "true"
    if demo_folder:
        os.environ.update(
            KEELROOM_DEMO="true", KEELROOM_DATABASE_URL=f"sqlite:///{demo_folder}/demo.db", KEELROOM_MIGRATE="true"
        )
        # Made-up verdicts must never appear under a real port's name, nor reach a real webhook.
        for name in ("KEELROOM_PORTS_DIR", "KEELROOM_BUNDLED_PORTS", "KEELROOM_FEEDS_FILE"):
            os.environ.pop(name, None)
    log_as_json()
    try:
        database = _check_before_forking(host, demo)
        if check:
            return
        _check_address(host, port)
        url = f"http://{address}"
        write_line("info", f"Pilot's page {url}/  Board {url}/board  API {url}/docs", database=database)
        _Server(settings).run()
    finally:
        if os.getpid() == master_pid:  # the workers leave through here too
            remove_metrics_folder()
            if demo_folder:
                shutil.rmtree(demo_folder, ignore_errors=True)


def _check_before_forking(host: str, with_demo: bool) -> str:
    """A wrong port file or plugin is then one plain message, and not a traceback from each worker."""
    # Imported only now that the variables for numpy and the metrics are set.
    from service.app import refuse_unguarded
    from service.demo import traffic
    from service.demo.desk import desk_for
    from service.feeds.file import read_feeds_file
    from service.settings import Settings

    desk = desk_for(Settings.from_environment())
    read_feeds_file(desk.settings.feeds_file, desk.ports)
    refuse_unguarded(desk, [host])
    if with_demo:
        traffic.fill(desk)
    desk.database.close()
    return str(desk.database)


def _check_address(host: str, port: int) -> None:
    try:
        socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET).close()
    except OSError as error:
        raise invalid(
            "", f"Cannot listen on {host}, port {port}: {error.strerror}. Choose another with --port."
        ) from None
