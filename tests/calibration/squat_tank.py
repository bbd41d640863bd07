"""Each squat method against towing-tank runs near banks, and with drift. Run it for the docs' tables."""

import csv

import numpy as np

from service.allowances import squat
from ship_models.units import KNOT_M_S
from tests.support.shared import DATA

CENTRAL_M = 25


def ratios(path):
    """Computed over measured, by method, and which runs were central and without drift."""
    with path.open() as file:
        runs = [{name: float(value) for name, value in row.items() if name != "ship"} for row in csv.DictReader(file)]
    flows = [
        squat.Flow(
            *(run[name] for name in ("lpp_m", "beam_m", "draught_m", "cb")),
            run["speed_kn"] * KNOT_M_S,
            run.get("depth_under_ship_m", run["water_depth_m"]),
            squat.Channel(run.get("channel_width_m") or run["channel_area_m2"] / run["depth_under_ship_m"]),
            abs(run["drift_deg"]),
        )
        for run in runs
    ]
    measured = np.array([run["squat_max_m"] for run in runs])
    central = np.array(
        [abs(run.get("offset_from_tank_centre_m", 0)) <= CENTRAL_M and not run["drift_deg"] for run in runs]
    )
    methods = (*squat.METHODS, squat.ENVELOPE)
    return {name: np.array([squat.squat_m(name, flow) for flow in flows]) / measured for name in methods}, central


def table(path):
    by_method, central = ratios(path)
    lines = [
        f"| Method | Central, {central.sum()} runs | too low in | Others, {(~central).sum()} runs | too low in |",
        "|---" * 5 + "|",
    ]
    for name, ratio in by_method.items():
        cells = [f"{r.min():.2f} to {r.max():.2f} | {(r < 1).sum()}" for r in (ratio[central], ratio[~central])]
        lines.append(f"| `{name}` | {' | '.join(cells)} |")
    return "\n".join(lines)


def drift_table(path):
    by_method, straight = ratios(path)
    lines = [
        f"| Method | Straight, {straight.sum()} runs | With drift, {(~straight).sum()} runs | Mean |",
        "|---" * 4 + "|",
    ]
    for name, ratio in by_method.items():
        cells = [f"{r.min():.2f} to {r.max():.2f}" for r in (ratio[straight], ratio[~straight])]
        lines.append(f"| `{name}` | {' | '.join(cells)} | {ratio.mean():.2f} |")
    return "\n".join(lines)


if __name__ == "__main__":
    print(table(DATA / "ships/squat-near-banks.csv"))
    print()
    print(drift_table(DATA / "ships/squat-with-drift.csv"))
