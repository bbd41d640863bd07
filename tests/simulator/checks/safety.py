"""Safety: nothing that the product offers lacks more than a centimetre of water, or breaks a rule of the port."""

import numpy as np

from tests.simulator.checks.trial import longest, middle, span
from tests.simulator.units import HOUR, MINUTE, iso, seconds

INSIDE_STEP_S = 75 * MINUTE
NEXT_DEPARTURE_S = 48 * HOUR
PASSING_TOLERANCE_S = 15


def check(trial):
    for start_s, end_s in trial.go_windows:
        for departure_s in _across(start_s, end_s):
            trial.expect_safe(trial.simulator.call(departure_s), "go window", f"Departing {iso(departure_s)}")
    for plan in _shown_plans(trial):
        departure_s = seconds(plan["passage"]["departure"])
        voyage = trial.simulator.call(departure_s)
        if plan["passage"]["verdict"] == "go":
            trial.expect_safe(voyage, "go passage", f"Departing {iso(departure_s)}")
            _abort_point(trial, plan, voyage)
            _wait_and_way_out(trial, plan["passage"], voyage)
        _passing_times(trial, plan, voyage)
        _maximum_draught(trial, plan["passage"], departure_s)
        _speed_plan(trial, plan["passage"], departure_s)
    if trial.scenario.tides:
        _calendar(trial)


def _across(start_s, end_s, step_s=INSIDE_STEP_S):
    """Both ends, where a window is likeliest to be wrong, and times between."""
    return np.linspace(start_s, end_s, int((end_s - start_s) / step_s) + 2).round().tolist()


def _shown_plans(trial):
    """The plan's own choice; the last departure of a window; and one a little after it, for other speeds to open."""
    yield trial.plan
    if trial.go_windows:
        yield trial.plan_at(longest(trial.go_windows)[1])
    if closed := [span(each) for each in trial.plan["closed"]]:
        start_s, end_s = closed[-1]
        yield trial.plan_at(min(start_s + 10 * MINUTE, middle(start_s, end_s)))


def _passing_times(trial, plan, voyage):
    passage = voyage.passages[0]
    if not passage.speeds_fit:
        warned = any(each["code"] == "speed_change_does_not_fit" for each in plan["warnings"])
        trial.expect(warned, "safety", "speed change", "no warning", "The ship has no room to slow down.")
    elif points := [each for each in plan["passage"].get("points", []) if "time" in each]:
        off_s = max(abs(seconds(each["time"]) - passage.time_at(each["distance_m"])) for each in points)
        detail = f"Departing {plan['passage']['departure']}, a point is {off_s:.0f} s off."
        trial.expect(off_s <= PASSING_TOLERANCE_S, "agreement", "passing times", "not as the ship sails", detail)


def _has_one_draught(trial):
    """Outward with two draughts, it is not said which of them a maximum stands for."""
    return not (trial.scenario.outward and "draught_after_m" in trial.scenario.call)


def _maximum_draught(trial, passage, departure_s):
    if "ship_at_max_draught" in passage and not passage["doubts"] and _has_one_draught(trial):
        voyage = trial.simulator.call(departure_s, passage["ship_at_max_draught"])
        detail = f"Departing {iso(departure_s)} at {passage['max_draught_m']} m"
        trial.expect_safe(voyage, "maximum draught", detail, water_only=True)


def _speed_plan(trial, passage, departure_s):
    offer = passage.get("speed_plan")
    if not offer:
        return
    detail = f"Departing {iso(departure_s)} at {[leg.get('speed_kn') for leg in offer['legs']]} kn"
    voyage = trial.simulator.call(departure_s, own_legs=offer["legs"])
    trial.expect(voyage.passages[0].speeds_fit, "safety", "speed plan", "no room to slow down", f"{detail}.")
    if offer["verdict"] == "go":
        trial.expect_safe(voyage, "speed plan", detail)
        if "ship_at_max_draught" in offer and _has_one_draught(trial):
            voyage = trial.simulator.call(departure_s, offer["ship_at_max_draught"], offer["legs"])
            trial.expect_safe(voyage, "speed plan", f"{detail} and {offer['max_draught_m']} m", water_only=True)


def _abort_point(trial, plan, voyage):
    abort = plan["passage"].get("abort_point", {})
    if "latest" not in abort:
        return
    latest_s, departure_s = seconds(abort["latest"]), seconds(plan["passage"]["departure"])
    detail = f"Departing {iso(departure_s)}, the latest time at the abort point is {abort['latest']}"
    if not trial.scenario.outward and not any(each["code"] == "no_way_back" for each in plan["warnings"]):
        trial.expect_safe(trial.simulator.way_back(latest_s), "way back", detail)
    if abort["latest"] >= abort["time"]:
        for _ in range(2):  # to the departure that passes the abort point just then
            departure_s += latest_s - voyage.passages[0].time_at(abort["distance_m"])
            voyage = trial.simulator.call(departure_s)
        trial.expect_safe(voyage, "abort time", detail)


def _wait_and_way_out(trial, passage, voyage):
    """The data always reach 48 hours past the stay, so a ship that is `go` must be able to wait.

    It must be able to leave in that time, or else on the highest tide in calm weather.
    """
    if trial.scenario.outward or not voyage.stay:
        return
    simulator, ready_s, window = trial.simulator, voyage.stay.time_s[-1], passage.get("next_departure")
    detail = f"Departing {passage['departure']}"
    if window:
        start_s, end_s = span(window)
        detail += f", the next departure is from {window['start']}"
        trial.expect_safe(simulator.wait(min(ready_s, start_s), start_s), "wait", detail)
        for leaving_s in [start_s, end_s] if window["verdict"] == "go" else []:
            trial.expect_safe(simulator.way_out(leaving_s), "next departure", f"{detail}. Leaving {iso(leaving_s)}")
    else:
        times_s = _across(ready_s, ready_s + NEXT_DEPARTURE_S, 2.5 * HOUR)
        trial.expect_safe(simulator.wait(ready_s, times_s[-1]), "wait", f"{detail}, there is no next departure")
        seas = [simulator.calm_and_highest(), simulator]
        can_leave = any(not sea.way_out(each).failures() for sea in seas for each in times_s)
        trial.expect(can_leave, "safety", "next departure", "the ship cannot leave", f"{detail} is go.")


def _calendar(trial):
    for tide in trial.product.post("/v1/passages/calendar", trial.scenario.request())["tides"]:
        detail = f"On the tide of {tide['high_water']}"
        for window in tide.get("windows", []):
            for departure_s in span(window) if window["verdict"] == "go" else []:
                voyage = trial.simulator.call(departure_s)
                trial.expect_safe(voyage, "calendar window", f"{detail}, departing {iso(departure_s)}")
        if "max_draught_m" in tide and tide["verdict"] in ("go", "no_go") and _has_one_draught(trial):
            ship = trial.simulator.spot_check.ship_at(tide["max_draught_m"])
            detail += f", departing {tide['departure']} at {tide['max_draught_m']} m"
            voyage = trial.simulator.call(seconds(tide["departure"]), ship)
            trial.expect_safe(voyage, "calendar draught", detail, water_only=True)
