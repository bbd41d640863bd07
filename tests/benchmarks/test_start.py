"""How long a command takes from start to exit, in CPU time against a process that only imports numpy."""

import resource
import subprocess
import sys

from tests.support.servers import KEELROOM, environment
from tests.support.shared import ROOT


def test_keelroom_check(ratio, report, tmp_path):
    """The round that warms up compiles the modules, as pip does when it installs them."""
    env = environment(PYTHONDONTWRITEBYTECODE="", PYTHONPYCACHEPREFIX=str(tmp_path), OPENBLAS_NUM_THREADS="1")

    def cpu_seconds(*command):
        before = resource.getrusage(resource.RUSAGE_CHILDREN)
        subprocess.run(command, env=env, stdout=subprocess.DEVNULL, check=True)
        after = resource.getrusage(resource.RUSAGE_CHILDREN)
        return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime

    times = ratio(
        lambda: cpu_seconds(*KEELROOM, "check", ROOT / "docs/examples/q-flex.json"),
        lambda: cpu_seconds(sys.executable, "-c", "import numpy"),
    )
    report("`keelroom check` from start to exit ÷ importing numpy", times)
