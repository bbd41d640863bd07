"""Real servers on loopback."""

import os
import signal
import socket
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path

import requests

from tests.support.shared import ROOT

KEELROOM = [sys.executable, "-m", "service.cli"]
SOURCES = os.pathsep.join([str(ROOT), str(ROOT / "service/library/public")])


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


def environment(**variables):
    """This process's, without any Keelroom setting of the developer's own."""
    inherited = {name: value for name, value in os.environ.items() if not name.startswith(("KEELROOM_", "PROMETHEUS"))}
    return inherited | {"PYTHONPATH": SOURCES, "NO_PROXY": "127.0.0.1,localhost"} | variables


def wait_until(condition, seconds=30):
    deadline = time.monotonic() + seconds
    while time.monotonic() < deadline:
        with suppress(requests.ConnectionError):
            if result := condition():
                return result
        time.sleep(0.05)
    raise TimeoutError("the condition was never met")


class Server:
    """`{port}` in the command stands for a free port."""

    def __init__(self, folder, command=None, wait=True, port=None, **variables):
        self.port = port or free_port()
        self.url = f"http://127.0.0.1:{self.port}"
        self.log = Path(folder) / f"server-{self.port}.log"
        self.http = requests.Session()
        self.http.trust_env = False
        words = [str(word).replace("{port}", str(self.port)) for word in command or serve()]
        with self.log.open("a") as log:
            env = environment(TMPDIR=str(folder)) | variables
            self.process = subprocess.Popen(words, cwd=folder, env=env, stdout=log, stderr=log, start_new_session=True)
        if wait:
            self.wait()

    def wait(self):
        wait_until(lambda: self.process.poll() is not None or self.call("GET", "/healthz").ok, seconds=120)
        assert self.process.poll() is None, self.log.read_text()

    def call(self, method, path, **options):
        return self.http.request(method, self.url + path, timeout=60, **options)

    def workers(self):
        pid = self.process.pid
        listing = subprocess.run(["pgrep", "-P", str(pid)], capture_output=True, text=True, check=False)
        return [int(word) for word in listing.stdout.split()]

    def kill(self):
        with suppress(ProcessLookupError):
            os.killpg(self.process.pid, signal.SIGKILL)
        self.process.wait()
        self.http.close()


def serve(*options):
    return [*KEELROOM, "serve", "--port", "{port}", *options]
