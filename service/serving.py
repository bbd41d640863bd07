"""The gunicorn settings that `keelroom serve` and deploy/gunicorn.conf.py share.

Nothing here imports numpy or prometheus_client, which read their variables when they are imported.
"""

import os
import shutil
import tempfile
from typing import Any

from gunicorn.glogging import Logger

from service.logs import log_as_json

_METRICS_DIR = "PROMETHEUS_MULTIPROC_DIR"
_METRICS_PREFIX = "keelroom-metrics-"


class _JsonLogger(Logger):  # type: ignore[misc]
    def setup(self, cfg: Any) -> None:
        super().setup(cfg)
        log_as_json()


def gunicorn_settings(workers: int | None = None) -> dict[str, Any]:
    # The matrices are small, and a pool of threads in each worker only fights the other workers for the cores.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    if not os.environ.get(_METRICS_DIR):
        os.environ[_METRICS_DIR] = tempfile.mkdtemp(prefix=_METRICS_PREFIX)
    return {
        "workers": workers or int(os.environ.get("KEELROOM_WORKERS") or 2),
        "worker_class": "gthread",
        "threads": 64,
        "keepalive": 15,
        "timeout": 60,
        "graceful_timeout": 25,
        "control_socket_disable": True,  # it needs a writable home
        "logger_class": _JsonLogger,
        "on_exit": lambda _arbiter: remove_metrics_folder(),
    }


def remove_metrics_folder() -> None:
    folder = os.environ.get(_METRICS_DIR, "")
    if os.path.basename(folder).startswith(_METRICS_PREFIX):
        shutil.rmtree(folder, ignore_errors=True)
