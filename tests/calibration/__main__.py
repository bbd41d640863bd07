"""`make accuracy`: fit the corrections, print how they do on unseen ships, and draw the plot for the docs."""

from itertools import product
from statistics import mean

from matplotlib.figure import Figure

from ship_models.plugins import duru, kristensen
from ship_models.resolver import Resolver
from tests.calibration import check_data
from tests.calibration.fit import FAMILIES, fit
from tests.calibration.leave_one_out import COMPARED, leave_one_out, trials_of
from tests.calibration.real_ships import real_ships
from tests.support.shared import DATA, ROOT

LABELS = {"lng_carrier": "LNG", "lpg_carrier": "LPG", "deadweight_carrier": "Tankers, bulkers"}


def print_table(trials, published):
    print(
        "| Ships | From | Particular | Cases | Mean error | Paper alone | Inside the range | Range |\n"
        + "|---" * 8
        + "|"
    )
    for key in product(FAMILIES, ("size", "length and beam"), COMPARED):
        if rows := [trial for trial in trials if trial[:3] == key]:
            paper = [trial.error for trial in published if trial[:3] == key]
            cells = (
                *(LABELS[key[0]], key[1], f"`{key[2]}`", len(rows)),
                f"{mean(t.error for t in rows):.1%}",
                f"{mean(paper):.1%}" if paper else "",
                sum(t.held for t in rows),
                f"±{mean(t.half_width for t in rows):.1%}",
            )
            print("|", " | ".join(map(str, cells)), "|")
    for start in ("size", "length and beam"):
        rows = [trial for trial in trials if trial.start == start and trial.name != "depth_m"]
        held, width = mean(t.held for t in rows), mean(t.half_width for t in rows)
        print(f"From {start}: the range, ±{width:.1%} on average, holds {held:.0%} of {len(rows)} main dimensions")


def plot(trials, path):
    figure = Figure(figsize=(11, 3.8), layout="constrained")
    panels = {"Length overall": ("loa_m",), "Beam": ("beam_m",), "Draught": ("max_draught_m", "design_draught_m")}
    for axes, (title, names) in zip(figure.subplots(1, 3), panels.items(), strict=True):
        for kind, marker in zip(FAMILIES, "os^", strict=True):
            rows = [t for t in trials if t.family == kind and t.start == "size" and t.name in names]
            value, low, high = zip(*(t.estimate[:3] for t in rows), strict=True)
            points = axes.scatter([t.real for t in rows], value, marker=marker, s=18, label=LABELS[kind])
            axes.vlines([t.real for t in rows], low, high, colors=points.get_facecolor(), linewidth=0.8)
        axes.axline((0, 0), slope=1, color="grey", linewidth=0.6)
        axes.set(title=title, xlabel="Real, m", ylabel="Estimated, with its range, m")
    figure.axes[0].legend()
    figure.savefig(path, dpi=100)


ships = real_ships(DATA / "ships/real-ships.csv")
for key, correction in fit(ships).items():
    print(f"    {key}: {correction},")
papers = Resolver([duru.MODEL, kristensen.MODEL], coherent=False)
trials = leave_one_out(ships)
print_table(trials, [trial for ship in ships for trial in trials_of(ship, papers)])
print()
print(check_data.table(check_data.draught_checks(DATA / "ships/lng-draughts.csv")))
print()
print(check_data.table(check_data.stability_checks(DATA / "ships/stability.csv")))
plot(trials, ROOT / "docs/images/estimated-against-real.png")
