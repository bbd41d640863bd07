"""Usefulness: how much time and draught the product gives away. These are figures, and never faults."""

import numpy as np

from tests.simulator.checks.trial import period_at
from tests.simulator.scenario import FIRST_S, LAST_S
from tests.simulator.units import HOUR, MINUTE, seconds


def check(trial):
    # Another minute of the hour for each port, so that the sample has no phase of its own.
    for departure_s in np.arange(FIRST_S + trial.scenario.seed * 37 % 60 * MINUTE, LAST_S, HOUR).tolist():
        if not trial.simulator.call(departure_s).failures():
            period = period_at(trial.plan, departure_s)
            trial.findings.safe_departures[period["verdict"], period.get("code")] += 1

    passage = trial.plan["passage"]
    if passage.get("max_draught_limited_by") == "clearance" and not passage["doubts"]:
        spare_m = trial.simulator.call(seconds(passage["departure"]), passage["ship_at_max_draught"]).spare_m()
        if spare_m >= -0.011:
            trial.findings.spare_m.append(max(spare_m, 0))
