"""Each squat method against the towing-tank runs of Lataire, Vantorre and Eloot (2009). Run it for the docs' table."""

import csv

import numpy as np

from service.allowances import squat
from ship_models.units import KNOT_M_S
from tests.support.shared import DATA

CENTRAL_M = 25


def ratios(path):
    """Computed over measured, by method, and which runs were central and without drift."""
    with path.open() as file:
        runs = [{name: float(value) for name, value in row.items()} for row in csv.DictReader(file)]
    flows = [
        squat.Flow(
            *(run[name] for name in ("lpp_m", "beam_m", "draught_m", "cb")),
            run["speed_kn"] * KNOT_M_S,
            run["water_depth_m"],
            squat.Channel(run["channel_area_m2"] / run["water_depth_m"]),
        )
        for run in runs
    ]
    measured = np.array([run["squat_max_m"] for run in runs])
    central = np.array([abs(run["offset_from_tank_centre_m"]) <= CENTRAL_M and not run["drift_deg"] for run in runs])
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


if __name__ == "__main__":
    print(table(DATA / "ships/squat-near-banks.csv"))
