"""Figures that no coefficient was fitted to, against the estimate."""

import csv
from typing import NamedTuple

from ship_models.discovery import BUILT_IN
from ship_models.resolver import Resolver
from ship_models.ship import DeclaredParticulars, Particular

_RESOLVER = Resolver(BUILT_IN)
_HULL = ("lpp_m", "beam_m", "depth_m", "draught_m", "displacement_t")
# The list-reserve paper's ship. It gives no depth; 27 m is that of its class.
_Q_FLEX = {"name": "The paper's Q-Flex", "type": "lng_carrier", "containment": "membrane", "kg_m": 17, "gm_m": 5.3}
_Q_FLEX |= dict(zip(_HULL, (300, 50, 27, 12.5, 145_200), strict=True)) | {"draught_density_kg_m3": 1000}


class Check(NamedTuple):
    ship: str
    kind: str
    name: str
    real: float
    estimate: Particular

    @property
    def error(self):
        return self.estimate.value / self.real - 1

    @property
    def held(self):
        return self.estimate.low <= self.real <= self.estimate.high


def _rows(path):
    with path.open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def _estimates(row, given):
    values = {name: float(row[name]) for name in given if row.get(name)}
    return _RESOLVER.describe(
        DeclaredParticulars(row.get("type", "lng_carrier"), values, row["containment"] or None)
    ).particulars


def draught_checks(path):
    """LNG carriers' load lines, from capacity and containment."""
    return [
        Check(row["name"], row["containment"], name, float(row["draught_m"]), _estimates(row, ["capacity_m3"])[name])
        for row in _rows(path)
        for name in ["max_draught_m"]
    ]


def stability_checks(path):
    """KG and GM from the hull and its displacement."""
    checks = []
    for row in (_Q_FLEX, *_rows(path)):
        estimates = _estimates(row, (*_HULL, "draught_density_kg_m3"))
        checks += [
            Check(row["name"], row["containment"] or row["type"], name, float(row[name]), estimates[name])
            for name in ("kg_m", "gm_m")
            if row[name] and name in estimates
        ]
    return checks


def table(checks):
    lines = ["| Ship | Kind | Particular | Real, m | Estimated, m | Range, m | Error |", "|---" * 7 + "|"]
    for check in checks:
        value, low, high = check.estimate[:3]
        figures = f"{check.real:g} | {value:.2f} | {low:.1f} to {high:.1f} | {check.error:+.1%}"
        lines.append(f"| {check.ship} | {check.kind} | `{check.name}` | {figures} |")
    return "\n".join(lines)
