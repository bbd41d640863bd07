"""Fewer examined times for a long search in steady weather, with the same result."""

import copy

import numpy as np

from service.passage.timing.closed_times import first_pass
from service.passage.timing.scenarios import Scenario
from service.sea.levels import TIDE_STEP_S

COARSE_STEP_S = 10 * TIDE_STEP_S


def thinned(scenario: Scenario) -> Scenario:
    """While every level only rises or only falls, no verdict hides between two times that agree.

    So a coarse look finds where verdicts change, and only there are all of the tide's rows kept.
    """
    times_s = scenario.timetable.times_s
    # A time that is no row of the tide is there because something else begins or ends.
    kept = (np.convolve(times_s % TIDE_STEP_S != 0, np.ones(3), "same") > 0) | (times_s % COARSE_STEP_S == 0)
    for series in scenario.evaluator.metocean.levels.series:
        level_m = series.columns["level_m"]
        for each_m in (level_m, level_m - series.columns.get("error_m", 0.0)):
            kept[1:-1] |= np.diff(np.sign(np.diff(np.interp(times_s, series.time_s, each_m)))) != 0
    kept[[0, -1]] = True
    _, unsettled = first_pass(scenario.evaluator, times_s[kept])
    kept |= np.unique(unsettled.start_s).searchsorted(times_s) > np.unique(unsettled.end_s).searchsorted(times_s)
    timetable = copy.copy(scenario.timetable)
    timetable.times_s = times_s[kept]
    return scenario._replace(timetable=timetable)
