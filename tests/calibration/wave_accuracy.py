"""The wave allowance against a panel solution of an LNG carrier. Run it for the docs' table; `--plot` draws it too."""

import argparse
import csv
import math

import numpy as np

from service.allowances.motion.panel import speed_gain
from service.desk.configured import calculator_for
from service.settings import Settings
from ship_models.units import GRAVITY_M_S2, KNOT_M_S
from tests.calibration.wave_tables.direct import Direct
from tests.calibration.wave_tables.hull import Panels
from tests.support.shared import DATA

MATTERS_M = 0.3
DEEP_M = 2000
SHIP = ("lpp_m", "beam_m", "draught_m", "block_coefficient", "waterplane_coefficient", "gm_m")
BETWEEN_NODES = {
    "Aframax tanker, laden": ((239, 44, 14.2, 0.83, 0.91, 5.5), 1.15),
    "VLCC, in ballast": ((320, 58, 9.5, 0.78, 0.85, 20), 1.55),
    "Panamax bulk carrier": ((217, 32.2, 13.8, 0.85, 0.92, 2.6), 1.28),
    "Container ship": ((350, 48, 14.5, 0.65, 0.81, 2), 1.33),
    "Small gas carrier": ((112, 19.8, 6.3, 0.7, 0.8, 1.4), 2.3),
    "LNG carrier, in ballast": ((280, 44, 9.4, 0.74, 0.8, 8), 3.6),
}
"""Hulls and ratios of depth to draught that lie on no node of the tables."""
PERIODS_S = np.array([6, 8, 10.5, 13, 16, 20])
ANGLES_DEG = np.array([0, 22, 43, 62, 78, 90, 103, 118, 137, 158, 180])


def reference_cases(path):
    with path.open() as file:
        rows = list(csv.DictReader(file))
    ship = {"type": "lng_carrier", "containment": "membrane"} | {name: float(rows[0][name]) for name in SHIP}
    names = {"period_s": "tp_s", "angle_deg": "angle_from_bow_deg", "allowance_m": "reference_allowance_m"}
    cases = {name: np.array([float(row[column]) for row in rows]) for name, column in names.items()}
    cases["depth_ratio"] = np.array([float(row["depth_over_draught"].replace("deep", "inf")) for row in rows])
    return ship, cases


def allowances_m(calculator, ship, depths_m, periods_s, angles_deg, speed_kn=0, **rules):
    """The best estimate and the worst case in a sea of 1 m, as a batch gives them."""
    request = {"ship": ship, "speed_kn": speed_kn, "rules": rules}
    request["site"] = {"depth_m": np.minimum(depths_m, DEEP_M).tolist(), "water_level_m": 0}
    sea = {"height_m": 1, "period_s": np.asarray(periods_s).tolist(), "angle_deg": np.asarray(angles_deg).tolist()}
    calm, rough = calculator.clearance_batch(request), calculator.clearance_batch(request | {"waves": sea})
    return rough["allowances"]["waves"]["reserve_m"], calm["net_ukc_low_m"] - rough["net_ukc_low_m"]


def against_reference(calculator, ship, cases, **rules):
    depths_m = cases["depth_ratio"] * ship["draught_m"]
    return allowances_m(calculator, ship, depths_m, cases["period_s"], cases["angle_deg"], **rules)


def table(calculator, ship, cases):
    lines = ["| h/T | Cases | `panel` | Its worst case | `jensen` |", "|---" * 5 + "|"]
    best, high = against_reference(calculator, ship, cases)
    jensen, _ = against_reference(calculator, ship, cases, wave_method="jensen")
    ratios = cases["depth_ratio"]
    groups = {"deep" if math.isinf(each) else f"{each:g}": ratios == each for each in np.unique(ratios)} | {"all": True}
    for name, group in groups.items():
        chosen = group & (cases["allowance_m"] >= MATTERS_M)
        shares = [ours[chosen] / cases["allowance_m"][chosen] for ours in (best, high, jensen)]
        lines.append(f"| {name} | {chosen.sum()} | {' | '.join(f'{r.min():.2f} to {r.max():.2f}' for r in shares)} |")
    return "\n".join(lines)


def errors_against_direct(calculator, figures, depth_ratio, panels, speeds_kn=(0,)):
    """Ours less a direct solve, as a share of that or of 0.3 m. The gain in following seas is in neither."""
    ship = dict(zip(SHIP, figures, strict=True))
    depth_m = depth_ratio * ship["draught_m"]
    direct = Direct(ship, depth_m, ANGLES_DEG, panels)
    periods_s, angles_deg = (each.ravel() for each in np.meshgrid(PERIODS_S, ANGLES_DEG, indexing="ij"))
    errors = []
    for speed_kn in speeds_kn:
        solved_m = direct.allowances_m(PERIODS_S, speed_m_s=speed_kn * KNOT_M_S).ravel()
        sea = np.full(len(periods_s), depth_m), periods_s, angles_deg
        ours_m = allowances_m(calculator, {"type": "tanker", **ship}, *sea, speed_kn)[0]
        ours_m = ours_m / speed_gain(speed_kn * KNOT_M_S / math.sqrt(GRAVITY_M_S2 * ship["lpp_m"]), angles_deg)
        errors.append((ours_m - solved_m) / np.maximum(solved_m, MATTERS_M))
    return errors


def direct_table(calculator):
    lines = ["| Hull | h/T | At rest | At 9.5 kn |", "|---" * 4 + "|"]
    for name, (figures, ratio) in BETWEEN_NODES.items():
        errors = errors_against_direct(calculator, figures, ratio, Panels(30, 6, 3), (0, 9.5))
        cells = [f"{100 * each.min():+.0f} to {100 * each.max():+.0f} %".replace("-", "−") for each in errors]
        lines.append(f"| {name} | {ratio:g} | {' | '.join(cells)} |")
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
            axes.fill_between(angles_deg, best, high, alpha=0.2, linewidth=0, label="panel, up to its worst case")
            axes.plot(angles_deg, best, label="panel, best estimate")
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
    parser.add_argument("--direct", action="store_true", help="also solve six hulls directly, which takes a minute")
    arguments = parser.parse_args()
    subject = calculator_for(Settings()), *reference_cases(DATA / "waves/shallow-water-motion.csv")
    print(table(*subject))
    if arguments.direct:
        print(f"\n{direct_table(subject[0])}")
    if arguments.plot:
        plot(*subject, arguments.plot)
