"""`make bench`. A time is given as a ratio of two things that are measured in turns within one run.

Times vary with the machine, so they are only reported. Some sizes have a loose bound, to catch a regression.
"""

import sys
from statistics import median

import pytest

from tests.benchmarks.load import encoded, seconds_each
from tests.support.servers import Server
from tests.support.shared import ROOT
from tests.support.ships import Q_FLEX_REQUEST

_LINES = []


def pytest_terminal_summary(terminalreporter):
    terminalreporter.write_sep("=", "measurements")
    terminalreporter.write_line("| What | Measured |\n|---|---|")
    for line in _LINES:
        terminalreporter.write_line(line)


@pytest.fixture
def report():
    def add(what, value, unit="×", at_most=None):
        _LINES.append(f"| {what} | {float(f'{value:.3g}'):,g}{unit} |")
        assert at_most is None or value <= at_most, what

    return add


@pytest.fixture
def ratio(benchmark):
    """The median over some rounds of one time over another. pytest-benchmark's own table shows the first."""

    def measure(subject, yardstick, rounds=9):
        subjects, yardsticks = [], []
        benchmark.pedantic(
            lambda: subjects.append(subject()),
            setup=lambda: yardsticks.append(yardstick()),
            rounds=rounds,
            warmup_rounds=1,
        )
        return median(a / b for a, b in zip(subjects[1:], yardsticks[1:], strict=True))

    return measure


def _gunicorn(folder, app):
    command = [
        sys.executable,
        "-m",
        "gunicorn",
        "-c",
        ROOT / "deploy/gunicorn.conf.py",
        "-b",
        "127.0.0.1:{port}",
        "-w",
        "1",
        app,
    ]
    return Server(folder, command, KEELROOM_DATABASE_URL=f"sqlite:///{folder}/keelroom.db")


@pytest.fixture
def server(tmp_path):
    """One worker, with its logs and metrics on."""
    running = _gunicorn(tmp_path, "service.app:create_app()")
    yield running
    running.kill()


@pytest.fixture
def bare_request_s(tmp_path):
    """The time of one echo under the same gunicorn."""
    running = _gunicorn(tmp_path, "tests.benchmarks.bare:app")
    yield lambda body=Q_FLEX_REQUEST, connections=1: seconds_each(running, [encoded("/echo", body)], 1000, connections)
    running.kill()
