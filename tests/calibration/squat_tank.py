"""Each squat method against towing-tank runs near banks, and with drift. Run it for the docs' tables."""

import csv

import numpy as np

from service.allowances import squat
from ship_models.units import KNOT_M_S
from tests.support.shared import DATA

CENTRAL_M = 25
METHODS = (*squat.METHODS, squat.ENVELOPE)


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
    return {name: np.array([squat.squat_m(name, flow) for flow in flows]) / measured for name in METHODS}, central


def groups(near_banks, with_drift):
    """The ratios by method, for each group of runs."""
    found = {}
    for path, names in ((near_banks, ("Central", "Off centre")), (with_drift, ("KCS straight", "KCS with drift"))):
        by_method, central = ratios(path)
        for name, chosen in zip(names, (central, ~central), strict=True):
            found[f"{name}, {chosen.sum()} runs"] = {method: ratio[chosen] for method, ratio in by_method.items()}
    return found


def extremes(ratio):
    return f"{ratio.min():.2f} to {ratio.max():.2f}"


def mean_and_shortfalls(ratio):
    return f"mean {ratio.mean():.2f}, too low in {(ratio < 1).sum()}"


def table(by_group, cell=extremes):
    lines = [f"| Method | {' | '.join(by_group)} |", "|---" * (1 + len(by_group)) + "|"]
    for method in METHODS:
        lines.append(f"| `{method}` | {' | '.join(cell(group[method]) for group in by_group.values())} |")
    return "\n".join(lines)


if __name__ == "__main__":
    runs = groups(DATA / "ships/squat-near-banks.csv", DATA / "ships/squat-with-drift.csv")
    print(f"Computed squat ÷ measured squat\n{table(runs)}\n\n{table(runs, mean_and_shortfalls)}")
