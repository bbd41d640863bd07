"""A tide's skill as SVG: error and allowance by forecast horizon, and the days around the lowest residual."""

import math
from collections.abc import Iterator, Sequence
from html import escape
from typing import NamedTuple

import numpy as np

from service.allowances.elementary import Array
from service.schemas.times import iso
from service.sea.tide.skill import Skill
from ship_models.units import DAY_S, HOUR_S

WIDTH, PANEL_HEIGHT, LEFT, RIGHT, TOP, BOTTOM = 900, 340, 60, 45, 64, 40
DAYS_AROUND = 2
# Okabe and Ito's colours, which readers who are colour-blind can tell apart.
BLUE, ORANGE, GREY, BLACK = "#0072b2", "#d55e00", "#767676", "#000000"


class PlotLine(NamedTuple):
    """NaN breaks it."""

    label: str
    x: Array
    y_m: Array
    colour: str
    dashed: bool = False


def skill_svg(skill: Skill, name: str) -> str:
    title = escape(f"Forecast error of {name}, {iso(skill.alone.time_s[0])[:10]} to {iso(skill.alone.time_s[-1])[:10]}")
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {WIDTH} {2 * PANEL_HEIGHT}" role="img" '
        'font-family="sans-serif" font-size="13">',
        f'<title>{title}</title><rect width="100%" height="100%" fill="white"/>',
        *_by_lead(skill, title),
        f'<g transform="translate(0 {PANEL_HEIGHT})">',
        *_lowest_days(skill),
        "</g></svg>\n",
    ]
    return "\n".join(parts)


def _by_lead(skill: Skill, title: str) -> Iterator[str]:
    leads_h, alone = np.array(list(skill.by_lead_h), dtype=float), skill.alone.score()
    scores = [trial.score() for trial in skill.by_lead_h.values()]
    ends_h = np.array([0, leads_h.max(initial=1)])
    lines = [
        PlotLine("RMS error", leads_h, np.array([score.rms_m for score in scores]), BLUE),
        PlotLine("without readings", ends_h, np.full(2, alone.rms_m), BLUE, dashed=True),
        PlotLine("Allowance", leads_h, np.array([score.allowance_m for score in scores]), ORANGE),
        PlotLine("without readings", ends_h, np.full(2, alone.allowance_m), ORANGE, dashed=True),
    ]
    ticks = [(lead_h, f"{lead_h:.0f} h: {s.missed_share:.1%}") for lead_h, s in zip(leads_h, scores, strict=True)]
    return panel(f"{title}: by forecast horizon, with the share below the lower bound", lines, ticks)


def _lowest_days(skill: Skill) -> Iterator[str]:
    alone = skill.alone
    lowest_s = alone.time_s[np.argmin(alone.read_m - alone.best_m)]
    alone = alone.take(np.abs(alone.time_s - lowest_s) <= DAYS_AROUND * DAY_S)
    lines = [PlotLine("Tide", alone.time_s, alone.best_m, GREY), PlotLine("Gauge", alone.time_s, alone.read_m, BLACK)]
    for lead_h, whole in list(skill.by_lead_h.items())[:2][-1:]:
        trial = whole.take(np.abs(whole.time_s - lowest_s) <= DAYS_AROUND * DAY_S)
        lines.append(PlotLine(f"Forecast {lead_h} h ahead", trial.time_s, trial.best_m, BLUE))
        lines.append(PlotLine("Its lower bound", trial.time_s, trial.low_m, ORANGE, dashed=True))
    midnights_s = np.arange(math.ceil(alone.time_s[0] / DAY_S), alone.time_s[-1] / DAY_S) * DAY_S
    ticks = [(time_s, iso(time_s)[:10]) for time_s in midnights_s]
    return panel("When the sea was furthest below the predicted tide (UTC)", [broken(line) for line in lines], ticks)


def broken(line: PlotLine) -> PlotLine:
    gaps = np.flatnonzero(np.diff(line.x) > 6 * HOUR_S) + 1
    return line._replace(x=np.insert(line.x, gaps, line.x[gaps]), y_m=np.insert(line.y_m, gaps, np.nan))


def panel(title: str, lines: Sequence[PlotLine], ticks: Sequence[tuple[float, str]]) -> Iterator[str]:
    xs, ys_m = np.concatenate([line.x for line in lines]), np.concatenate([[0], *(line.y_m for line in lines)])
    step_m = next((each for each in (0.1, 0.2, 0.5, 1, 2) if np.nanmax(ys_m) - np.nanmin(ys_m) <= 8 * each), 5)
    levels_m = np.arange(np.nanmin(ys_m) // step_m, np.nanmax(ys_m) // step_m + 2) * step_m

    def across(x: Array | float) -> Array:
        return np.asarray(np.interp(x, (xs.min(), xs.max()), (LEFT, WIDTH - RIGHT)))

    def down(y_m: Array) -> Array:
        return np.interp(y_m, levels_m[[0, -1]], (PANEL_HEIGHT - BOTTOM, TOP))

    yield f'<text x="{LEFT}" y="24" font-weight="bold">{title}</text>'
    for level_m, y in zip(levels_m, down(levels_m), strict=True):
        yield f'<path d="M{LEFT} {y:.1f}H{WIDTH - RIGHT}" stroke="#ddd"/>'
        yield f'<text x="{LEFT - 6}" y="{y + 4:.1f}" text-anchor="end">{level_m:.1f} m</text>'
    for x, label in ticks:
        yield f'<path d="M{across(x):.1f} {PANEL_HEIGHT - BOTTOM}v5" stroke="{GREY}"/>'
        yield f'<text x="{across(x):.1f}" y="{PANEL_HEIGHT - 20}" text-anchor="middle" font-size="11">{label}</text>'
    for index, line in enumerate(lines):
        pen = f'fill="none" stroke="{line.colour}" stroke-width="2"' + (' stroke-dasharray="6 4"' * line.dashed)
        drawn = ~np.isnan(line.y_m)
        moves = np.where(np.append(False, drawn)[:-1], "L", "M")[drawn]
        points = zip(moves, across(line.x[drawn]), down(line.y_m[drawn]), strict=True)
        yield f'<path d="{"".join(f"{move}{x:.1f} {y:.1f}" for move, x, y in points)}" {pen}/>'
        left = LEFT + 190 * index
        yield f'<path d="M{left} 44h26" {pen}/><text x="{left + 32}" y="48">{line.label}</text>'
