"""Usefulness: how much time and draught the product gives away. These are figures, and never faults."""

import numpy as np

from tests.simulator.checks.safety import NEXT_DEPARTURE_S
from tests.simulator.checks.trial import period_at
from tests.simulator.scenario import FIRST_S, LAST_S
from tests.simulator.units import HOUR, MINUTE, seconds


def check(trial):
    # Another minute of the hour for each port, so that the sample has no phase of its own.
    for departure_s in np.arange(FIRST_S + trial.scenario.seed * 37 % 60 * MINUTE, LAST_S, HOUR).tolist():
        voyage, period = trial.simulator.call(departure_s), period_at(trial.plan, departure_s)
        # Where the product finds a way out, the safety check has tried it.
        stuck = period.get("code") in ("cannot_wait_afloat", "cannot_leave")
        if not voyage.failures() and (not stuck or _can_wait_and_leave(trial.simulator, voyage.stay.time_s[-1])):
            trial.findings.safe_departures[period["verdict"], period.get("code")] += 1

    passage = trial.plan["passage"]
    if passage.get("max_draught_limited_by") == "clearance" and not passage["doubts"]:
        spare_m = trial.simulator.call(seconds(passage["departure"]), passage["ship_at_max_draught"]).spare_m()
        if spare_m >= -0.011:
            trial.findings.spare_m.append(max(spare_m, 0))


def _can_wait_and_leave(simulator, ready_s):
    for leaving_s in np.arange(ready_s, ready_s + NEXT_DEPARTURE_S, HOUR):
        if simulator.wait(max(leaving_s - HOUR, ready_s), leaving_s).failures():
            return False
        if not simulator.way_out(leaving_s).failures():
            return True
    return False
