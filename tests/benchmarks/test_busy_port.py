"""A busy port's work, in CPU time against one list-reserve request for the paper's Q-Flex."""

import json
import subprocess
import sys

import pytest

from tests.support.servers import environment


def measured(open_arrivals, rounds):
    """In a process of its own, so that the peak memory is this case's."""
    command = [sys.executable, "-m", "tests.benchmarks.busy_port", str(open_arrivals), str(rounds)]
    return json.loads(subprocess.run(command, env=environment(), stdout=subprocess.PIPE, check=True).stdout)


@pytest.fixture(scope="module")
def forty():
    return measured(40, rounds=3)


def test_40_open_arrivals(forty, report):
    report("An AIS report in a busy port ÷ a Δ7 request", forty["ais_report"])
    report("A gauge reading with 40 open arrivals ÷ a Δ7 request", forty["reading"])


def test_400_open_arrivals(forty, report):
    figures = measured(400, rounds=3)
    report("A gauge reading with 400 open arrivals ÷ one with 40", figures["reading"] / forty["reading"])
    report("Peak memory with 400 open arrivals", figures["peak_mb"], " MB", at_most=1000)
    report("An AIS report with 400 open arrivals ÷ one with 40", figures["ais_report"] / forty["ais_report"])
