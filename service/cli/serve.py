"""`keelroom serve`."""

import os
import shutil
import signal
import socket
import sys
import tempfile
from typing import TYPE_CHECKING, Any

import click
from gunicorn.app.base import BaseApplication

from service.cli.importing import imported
from service.logs import log_as_json, write_line
from service.serving import gunicorn_settings, remove_metrics_folder
from ship_models.findings import invalid

if TYPE_CHECKING:
    from service.app import Installation


class _Server(BaseApplication):  # type: ignore[misc]
    def __init__(self, settings: dict[str, Any], installation: "Installation") -> None:
        self._settings, self.installation = settings, installation
        super().__init__()

    def load_config(self) -> None:
        for name, value in self._settings.items():
            self.cfg.set(name, value)

    def load(self) -> Any:
        from service.app import create_app

        return create_app()


@click.command()
@click.option(
    "--host",
    default="127.0.0.1",
    show_default=True,
    envvar="KEELROOM_HOST",
    help="The address to listen on. Variable: KEELROOM_HOST.",
)
@click.option(
    "--port",
    default=8000,
    type=click.IntRange(0, 65535),
    show_default=True,
    envvar="KEELROOM_PORT",
    help="The TCP port to listen on. Variable: KEELROOM_PORT.",
)
@click.option(
    "--workers",
    type=click.IntRange(1, 256),
    envvar="KEELROOM_WORKERS",
    help="The number of server processes. Use one for each core. Variable: KEELROOM_WORKERS.  [default: 2]",
)
@click.option(
    "--allow-open",
    is_flag=True,
    help="If no access key exists, let in anyone who can reach the address. Variable: KEELROOM_ALLOW_OPEN.",
)
@click.option(
    "--demo",
    is_flag=True,
    help="Run a demonstration, with a temporary database and made-up arrivals around the present time.",
)
@click.option(
    "--check",
    is_flag=True,
    help="Check the settings, port files, feeds file, fleet register and plugins, and then exit.",
)
def serve(host: str, port: int, workers: int | None, allow_open: bool, demo: bool, check: bool) -> None:
    """Serve the API, the pilot's page and the VTS board."""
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
    # Until gunicorn takes over. Without a handler, the first process of a container ignores the signal.
    former_handler = signal.signal(signal.SIGTERM, lambda *_: sys.exit(128 + signal.SIGTERM))
    try:
        installation = _read_before_forking(host, demo)
        if check:
            return
        _check_address(host, port)
        url = f"http://{address}"
        write_line(
            "info", f"Pilot's page {url}/  Board {url}/board  API {url}/docs", database=str(installation.desk.database)
        )
        _Server(settings, installation).run()
    finally:
        if os.getpid() == master_pid:  # the workers also exit through this block
            signal.signal(signal.SIGTERM, former_handler)
            remove_metrics_folder()
            if demo_folder:
                shutil.rmtree(demo_folder, ignore_errors=True)


def _read_before_forking(host: str, with_demo: bool) -> "Installation":
    """A wrong port file or plugin is then one plain message, and not a traceback from each worker."""
    # Imported only now that the variables for numpy and the metrics are set.
    imported("service.app")
    from service.app import Installation, refuse_unguarded
    from service.demo import traffic

    installation = Installation.read()
    desk = installation.desk
    refuse_unguarded(desk, [host])
    if with_demo:
        traffic.fill(desk)
    desk.database.close()
    return installation


def _check_address(host: str, port: int) -> None:
    try:
        socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET).close()
    except OSError as error:
        raise invalid(
            "", f"Cannot listen on {host}, port {port}: {error.strerror}. Choose another with --host or --port."
        ) from None
