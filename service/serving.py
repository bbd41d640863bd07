"""The gunicorn settings that `keelroom serve` and deploy/gunicorn.conf.py share.

Nothing here imports numpy or prometheus_client, which read their variables when they are imported.
"""

import logging
import os
import shutil
import signal
import tempfile
from typing import Any

from gunicorn.arbiter import Arbiter
from gunicorn.glogging import Logger
from gunicorn.workers.gthread import ThreadWorker

from service.logs import log_as_json

_METRICS_DIR = "PROMETHEUS_MULTIPROC_DIR"
_METRICS_PREFIX = "keelroom-metrics-"
_STOP_SIGNALS = {signal.SIGTERM, signal.SIGINT, signal.SIGQUIT}


class StoppableWorker(ThreadWorker):  # type: ignore[misc]
    """Holds a stop signal back from the fork until the worker has its own handlers.

    Until then gunicorn's worker has the master's, which put the signal in a queue that nobody reads. The master would
    wait out its whole `graceful_timeout`.
    """

    def __init__(self, *arguments: Any) -> None:
        super().__init__(*arguments)
        signal.pthread_sigmask(signal.SIG_BLOCK, _STOP_SIGNALS)  # in the master, which forks next

    def init_signals(self) -> None:
        super().init_signals()
        _allow_stop_signals()


def _allow_stop_signals() -> None:
    signal.pthread_sigmask(signal.SIG_UNBLOCK, _STOP_SIGNALS)


os.register_at_fork(after_in_parent=_allow_stop_signals)


def _read_files(arbiter: Arbiter) -> None:
    """The master reads the operator's files and the workers inherit them, so a new worker changes nothing."""
    from service.app import Installation

    arbiter.app.installation = Installation.read()


def _on_starting(arbiter: Arbiter) -> None:
    if not arbiter.cfg.preload_app and not hasattr(arbiter.app, "installation"):
        _read_files(arbiter)


def _on_reload(arbiter: Arbiter) -> None:
    try:
        _read_files(arbiter)
    except Exception as error:  # anything that left here would stop the server
        logging.getLogger("keelroom").error(
            "The reload was refused, and the files that were read before stay in use: %s", error
        )


class _JsonLogger(Logger):  # type: ignore[misc]
    def setup(self, cfg: Any) -> None:
        super().setup(cfg)
        log_as_json()


def gunicorn_settings(workers: int | None = None) -> dict[str, Any]:
    # The matrices are small, and a pool of threads in each worker only competes with the other workers for the cores.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    if not os.environ.get(_METRICS_DIR):
        os.environ[_METRICS_DIR] = tempfile.mkdtemp(prefix=_METRICS_PREFIX)
    return {
        "workers": workers or int(os.environ.get("KEELROOM_WORKERS") or 2),
        "worker_class": f"{__name__}.StoppableWorker",
        "threads": 64,
        "keepalive": 15,
        "timeout": 60,
        "graceful_timeout": 25,
        "control_socket_disable": True,  # it needs a writable home
        "logger_class": _JsonLogger,
        "on_starting": _on_starting,
        "on_reload": _on_reload,
        "on_exit": lambda _arbiter: remove_metrics_folder(),
    }


def remove_metrics_folder() -> None:
    folder = os.environ.get(_METRICS_DIR, "")
    if os.path.basename(folder).startswith(_METRICS_PREFIX):
        shutil.rmtree(folder, ignore_errors=True)
