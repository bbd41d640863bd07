"""Monotony: a change for the worse never improves a verdict."""

import random

import numpy as np

from tests.simulator.checks.trial import span
from tests.simulator.scenario import FIRST_S, LAST_S, Series
from tests.simulator.units import MINUTE, iso

RANKS = ["no_go", "unknown", "confirm", "go"]
MINUTES_S = np.arange(FIRST_S, LAST_S + 1, MINUTE)
ROUNDING_MINUTES = 2
"""What the manual lets a window give away at each end."""


def check(trial):
    scenario, product, dice = trial.scenario, trial.product, random.Random(trial.scenario.seed)

    def plan(**changes):
        return product.plan(scenario.request(**changes))

    less_m = dice.choice([0.03, 0.1, 0.4])
    if scenario.tides:
        level_m = next(iter(scenario.tides.values()))["mean_m"]
        before, after = (plan(stated={"water_level": {"level_m": each}}) for each in (level_m, level_m - less_m))
    else:
        levels = _changed(scenario, "water_level", "gauge", lambda _, values: values - less_m)
        before, after = trial.plan, plan(forecast={"water_level": levels})
    _compare(trial, "less water", f"{less_m} m less", before, after)

    factor = dice.choice([1.05, 1.4])

    def higher(name, values):
        return values * factor if name.endswith("height_m") else values

    if steady := scenario.port.get("assumed", {}).get("waves"):
        after = plan(stated={"waves": {name: higher(name, value) for name, value in steady.items()}})
        _compare(trial, "higher waves", f"{factor} times as high", trial.plan, after)
    elif waves := _changed(scenario, "waves", "station", higher):
        _compare(trial, "higher waves", f"{factor} times as high", trial.plan, plan(forecast={"waves": waves}))
    else:
        gm_m = round(scenario.ship["gm_m"] / factor, 2)
        _compare(trial, "lower GM", f"a GM of {gm_m} m", trial.plan, plan(ship=scenario.ship | {"gm_m": gm_m}))

    # Also deeper than the bed, which it must not replace.
    depth_m = round(min(leg["depth_m"] for leg in scenario.route["legs"]) + dice.choice([-0.2, 0.5, 5]), 2)
    path = f"{product.port_path}/restrictions"
    posted = product.post(path, {"route": scenario.route["id"], "depth_m": depth_m})
    _compare(trial, "added restriction", f"{depth_m} m on the whole route", trial.plan, plan())
    product.send("DELETE", f"{path}/{posted['id']}")


def _changed(scenario, kind, place_key, change):
    """The forecasts of this kind, as a plan takes them."""
    return [
        Series(series.time_s, {name: change(name, each) for name, each in series.columns.items()}).document()
        | ({place_key: place} if place else {})
        for (its_kind, place), series in scenario.forecasts.items()
        if its_kind == kind
    ]


def _ranks(plan):
    ranks = np.zeros(len(MINUTES_S), dtype=int)
    for period in plan["windows"] + plan["closed"]:
        start_s, end_s = span(period)
        within = (start_s <= MINUTES_S) & (end_s >= MINUTES_S)
        ranks[within] = np.maximum(ranks[within], RANKS.index(period["verdict"]))
    return ranks


def _compare(trial, claim, change, before, after):
    before, after = _ranks(before), _ranks(after)
    nearby = np.lib.stride_tricks.sliding_window_view(np.pad(before, ROUNDING_MINUTES), 2 * ROUNDING_MINUTES + 1)
    better = after > nearby.max(axis=1)
    first = better.argmax()
    detail = f"With {change}, {RANKS[before[first]]} becomes {RANKS[after[first]]} at {iso(MINUTES_S[first])}."
    trial.expect(not better.any(), "monotony", claim, "a better verdict", detail)
