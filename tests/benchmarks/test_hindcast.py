"""A hindcast of a year of ten-minute readings, with no calls, against three-day plans at the same port."""

import os
import subprocess
import sys
import time
from statistics import median

import numpy as np
import pytest

from service.desk.desk import calculator_for
from service.formats.documents import json_bytes
from service.schemas.times import isos
from service.settings import Settings
from tests.support.ships import HOUR, Q_FLEX, T0, iso
from tests.support.studies import StudyFolder
from tests.support.tides import fitted_tide, record

DAY = 24 * HOUR
DAYS = int(os.environ.get("BENCH_DAYS", 365))


def plan_seconds(study, has_a_tide):
    calculator, time_s = calculator_for(Settings(ports_dir=study.ports_dir)), T0 + np.arange(0, 4 * DAY, 600)
    request = {"ship": Q_FLEX, "port": "ours", "from": iso(T0), "to": iso(T0 + 3 * DAY)}
    if not has_a_tide:
        levels = {"time": isos(time_s), "level_m": fitted_tide().level_m(time_s).tolist()}
        request["forecast"] = {"water_level": [levels]}
    for _ in range(100):
        started_s = time.process_time()
        json_bytes(calculator.plan(request))
        yield time.process_time() - started_s


@pytest.mark.parametrize("basis", ["a fitted tide", "a forecast each day"])
def test_a_year_of_readings(tmp_path, report, basis):
    tide, has_a_tide = fitted_tide(), basis == "a fitted tide"
    study, readings = StudyFolder(tmp_path, {"pier": tide if has_a_tide else None}), record(DAYS, step_s=600)
    study.observe(readings.time_s, readings.columns["level_m"])
    for issued_s in () if has_a_tide else T0 + DAY * np.arange(DAYS):
        time_s = issued_s + np.arange(0, 3 * DAY, 600)
        study.forecast(issued_s, time_s, tide.level_m(time_s))
    command = [sys.executable, "-m", "service.cli", "hindcast", study.write(T0, T0 + DAYS * DAY)]
    command += ["--html", tmp_path / "report.html"]

    plans_s = [*plan_seconds(study, has_a_tide)]
    with subprocess.Popen(command, env=os.environ | {"KEELROOM_PORTS_DIR": str(study.ports_dir)}) as process:
        _, status, used = os.wait4(process.pid, 0)
    assert status == 0
    plans = (used.ru_utime + used.ru_stime) / median([*plans_s, *plan_seconds(study, has_a_tide)])
    report(f"A year's hindcast ÷ a three-day plan, on {basis}", plans * 365 / DAYS)
    report(f"Peak memory of a year's hindcast, on {basis}", used.ru_maxrss * 1024 / 1e6, " MB")
