import json
import statistics
import subprocess
import timeit
from pathlib import Path

import pytest

from tests.support.shared import ROOT
from tests.support.ships import twenty_leg_request

PYTHON = ROOT / ".venv-opentnsim/bin/python"


def test_a_plan_beside_opentnsim(calculator, ratio, report):
    """Both in their own process, with the same route and tide, and each the median of a second's runs."""
    if not PYTHON.exists():
        pytest.skip("OpenTNSim is not installed: make bench-opentnsim")
    request = twenty_leg_request()

    def theirs():
        script = Path(__file__).with_name("opentnsim_depths.py")
        return float(subprocess.check_output([PYTHON, script], input=json.dumps(request), text=True))

    slower = ratio(
        lambda: statistics.median(timeit.repeat(lambda: calculator.plan(request), number=1, repeat=99)), theirs, 7
    )
    report("OpenTNSim 1.3.7's static depths ÷ the plan in calm water", 1 / slower)
