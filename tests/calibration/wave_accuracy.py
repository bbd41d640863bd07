"""The wave allowance against a panel solution of an LNG carrier. Run it for the docs' table; `--plot` draws it too."""

import argparse
import csv
import math

import numpy as np

from service.desk.desk import calculator_for
from service.settings import Settings
from tests.support.shared import DATA

MATTERS_M = 0.3
DEEP_M = 2000
SHIP = {"lpp_m": "lpp_m", "beam_m": "beam_m", "draught_m": "draught_m", "gm_m": "gm_m"} | {
    name: name for name in ("block_coefficient", "waterplane_coefficient")
}


def reference_cases(path):
    with path.open() as file:
        rows = list(csv.DictReader(file))
    ship = {"type": "lng_carrier", "containment": "membrane"} | {name: float(rows[0][name]) for name in SHIP}
    names = {"period_s": "tp_s", "angle_deg": "angle_from_bow_deg", "allowance_m": "reference_allowance_m"}
    cases = {name: np.array([float(row[column]) for row in rows]) for name, column in names.items()}
    cases["depth_ratio"] = np.array([float(row["depth_over_draught"].replace("deep", "inf")) for row in rows])
    return ship, cases


def allowances_m(calculator, ship, depths_m, periods_s, angles_deg, speed_kn=0, **rules):
    """The best estimate and its unfavourable end in a sea of 1 m, as a batch gives them."""
    request = {"ship": ship, "speed_kn": speed_kn, "rules": rules}
    request["site"] = {"depth_m": np.minimum(depths_m, DEEP_M).tolist(), "water_level_m": 0}
    sea = {"height_m": 1, "period_s": np.asarray(periods_s).tolist(), "angle_deg": np.asarray(angles_deg).tolist()}
    calm, rough = calculator.clearance_batch(request), calculator.clearance_batch(request | {"waves": sea})
    return rough["allowances"]["waves"]["reserve_m"], calm["net_ukc_low_m"] - rough["net_ukc_low_m"]


def against_reference(calculator, ship, cases, **rules):
    depths_m = cases["depth_ratio"] * ship["draught_m"]
    return allowances_m(calculator, ship, depths_m, cases["period_s"], cases["angle_deg"], **rules)


def table(calculator, ship, cases):
    lines = ["| h/T | Cases | `panel` | Its unfavourable end | `jensen` |", "|---" * 5 + "|"]
    best, high = against_reference(calculator, ship, cases)
    jensen, _ = against_reference(calculator, ship, cases, wave_method="jensen")
    ratios = cases["depth_ratio"]
    groups = {"deep" if math.isinf(each) else f"{each:g}": ratios == each for each in np.unique(ratios)} | {"all": True}
    for name, group in groups.items():
        chosen = group & (cases["allowance_m"] >= MATTERS_M)
        shares = [ours[chosen] / cases["allowance_m"][chosen] for ours in (best, high, jensen)]
        lines.append(f"| {name} | {chosen.sum()} | {' | '.join(f'{r.min():.2f} to {r.max():.2f}' for r in shares)} |")
    return "\n".join(lines)


def plot(calculator, ship, cases, path):
    from matplotlib.figure import Figure

    figure = Figure(figsize=(10, 5.6), layout="constrained")
    grid = figure.subplots(2, 3, sharex=True, sharey="row")
    angles_deg = np.arange(0, 181, 2.5)
    for row, ratio in zip(grid, (1.2, 1.5), strict=True):
        for axes, period_s in zip(row, (10, 13, 16), strict=True):
            sea = calculator, ship, ratio * ship["draught_m"] + 0 * angles_deg, period_s, angles_deg
            best, high = allowances_m(*sea)
            axes.fill_between(angles_deg, best, high, alpha=0.2, linewidth=0, label="to its unfavourable end")
            axes.plot(angles_deg, best, label="panel")
            axes.plot(angles_deg, allowances_m(*sea, wave_method="jensen")[0], "--", label="jensen")
            here = (cases["depth_ratio"] == ratio) & (cases["period_s"] == period_s)
            axes.plot(cases["angle_deg"][here], cases["allowance_m"][here], "k.", label="reference (computed)")
            axes.set(title=f"h/T {ratio:g}, peak period {period_s} s", xticks=range(0, 181, 45))
        row[0].set_ylim(bottom=0)
    figure.supxlabel("Angle from the bow, degrees")
    figure.supylabel("Wave allowance in a 1 m sea, m")
    figure.legend(*grid[0, 0].get_legend_handles_labels(), loc="outside upper center", ncols=4, frameon=False)
    figure.savefig(path, dpi=90)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--plot", metavar="PNG")
    arguments = parser.parse_args()
    subject = calculator_for(Settings()), *reference_cases(DATA / "waves/shallow-water-motion.csv")
    print(table(*subject))
    if arguments.plot:
        plot(*subject, arguments.plot)
