"""A hindcast as one HTML page, which loads nothing and runs no script."""

import math
from collections.abc import Iterable, Iterator
from html import escape
from typing import NamedTuple

import numpy as np
from jinja2 import Environment, PackageLoader, StrictUndefined

from service import __version__
from service.desk.arrivals.alerts import name_of
from service.formats.tides.picture import BLACK, BLUE, ORANGE, PANEL_HEIGHT, WIDTH, PlotLine, broken, panel
from service.formats.verdict_names import VERDICT_NAMES
from service.hindcast import summary
from service.hindcast.calls import CallHistory
from service.hindcast.levels import LevelCases
from service.hindcast.replay import Hindcast
from service.schemas.times import iso
from service.sea.series import Series
from ship_models.units import DAY_S, HOUR_S

WORST_CASES, WORST_CASES_DRAWN = 5, 3
AROUND_A_MISS_S = 12 * HOUR_S
"""Misses nearer to each other than twice this are one event."""
MOST_POINTS = 400
_TICK_STEPS_S = (
    *(hours * HOUR_S for hours in (1, 3, 6, 12)),
    *(days * DAY_S for days in (1, 2, 7, 14, 28, 56, 182, 728)),
)
_MOST_TICKS = 8


class Miss(NamedTuple):
    time_s: float
    horizon: str
    counted_on_m: float
    read_m: float
    is_doubted: bool
    cases: LevelCases


class GaugeSection(NamedTuple):
    id: str
    basis: str
    finding: str
    rows: list[tuple[str, ...]]
    period_plot: str
    misses: list[Miss]
    miss_plots: list[str]


def html_report(result: Hindcast) -> str:
    pages = Environment(
        loader=PackageLoader("service.hindcast", "."), autoescape=True, undefined=StrictUndefined, trim_blocks=True
    )
    return pages.get_template("report.html").render(
        result=result,
        summary=summary,
        gauges=[_section(result, gauge, horizons) for gauge, horizons in summary.tried_gauges(result).items()],
        calls=[(name_of(each.call.body["ship"]), each, _timeline(each)) for each in result.calls],
        iso=iso,
        version=__version__,
    )


def _section(result: Hindcast, gauge: str, horizons: list[LevelCases]) -> GaugeSection:
    probability, tide = result.port.low_probability, result.port.gauge(gauge).tide
    misses = [*_worst_misses(horizons)]
    return GaugeSection(
        gauge,
        "no tide file"
        if tide is None
        else "a tide that was fitted to its record"
        if tide.surge
        else "a tide from published constants",
        summary.gauge_finding(horizons, probability),
        [*summary.level_rows(horizons, probability)],
        _period_plot(horizons),
        misses,
        [_miss_plot(miss, horizons[0], result.readings[gauge]) for miss in misses[:WORST_CASES_DRAWN]],
    )


def _worst_misses(horizons: list[LevelCases]) -> Iterator[Miss]:
    left = horizons
    for _ in range(WORST_CASES):
        index = int(np.argmin([cases.spare_m.min(initial=0) for cases in left]))
        cases = left[index]
        if not cases.spare_m.min(initial=0):
            return
        row = cases.spare_m.argmin()
        time_s, levels_m = cases.time_s[row], (cases.counted_on_m[row], cases.read_m[row])
        yield Miss(time_s, summary.horizon(cases), *levels_m, cases.is_doubted[row], horizons[index])
        left = [each.take(np.abs(each.time_s - time_s) > 2 * AROUND_A_MISS_S) for each in left]


def _period_plot(horizons: list[LevelCases]) -> str:
    first = horizons[0]
    step_s = max(math.ceil((first.time_s[-1] - first.time_s[0]) / MOST_POINTS / HOUR_S), 1) * HOUR_S
    lines = []
    for cases, colour in zip([first, *horizons[1:][-1:]], (BLUE, ORANGE), strict=False):
        steps, firsts = np.unique(cases.time_s // step_s, return_index=True)
        time_s = np.arange(steps[0], steps[-1] + 1) * step_s
        least_m = np.full(len(time_s), np.nan)
        least_m[(steps - steps[0]).astype(int)] = np.minimum.reduceat(cases.spare_m, firsts)
        lines.append(PlotLine(f"{summary.horizon(cases)} ahead", time_s, least_m, colour))
    lines.append(PlotLine("A miss is below this line", lines[0].x[[0, -1]], np.zeros(2), BLACK, dashed=True))
    least = f", the lowest of each {step_s / HOUR_S:g} hours" * (step_s > HOUR_S)
    return _svg(f"The reading minus the lower bound{least}", lines)


def _miss_plot(miss: Miss, soonest: LevelCases, readings: Series) -> str:
    near = readings.take(np.abs(readings.time_s - miss.time_s) <= AROUND_A_MISS_S)
    lines = [PlotLine("Gauge", near.time_s, near.columns["level_m"], BLACK)]
    for whole, colour in {soonest.lead_s: (soonest, BLUE), miss.cases.lead_s: (miss.cases, ORANGE)}.values():
        cases = whole.take(np.abs(whole.time_s - miss.time_s) <= AROUND_A_MISS_S)
        if len(cases.time_s):
            label = f"Lower bound, {summary.horizon(cases)} ahead"
            lines.append(PlotLine(label, cases.time_s, cases.counted_on_m, colour, dashed=True))
    heading = (
        f"{summary.when(miss.time_s)} UTC: the sea was {miss.counted_on_m - miss.read_m:.2f} m below the lower bound"
    )
    return _svg(heading, [broken(line) for line in lines])


def _svg(heading: str, lines: list[PlotLine]) -> str:
    first_s, last_s = min(line.x[0] for line in lines), max(line.x[-1] for line in lines)
    step_s = next(each for each in _TICK_STEPS_S if last_s - first_s <= _MOST_TICKS * each)
    times_s = np.arange(math.ceil(first_s / step_s), last_s // step_s + 1) * step_s
    ticks = [(time_s, summary.when(time_s)[5:] if step_s < DAY_S else iso(time_s)[:10]) for time_s in times_s]
    start = f'<svg viewBox="0 0 {WIDTH} {PANEL_HEIGHT}" role="img" aria-label="{escape(heading)}" font-size="13">'
    return "\n".join([start, *panel(escape(heading), lines, ticks), "</svg>"])


def _timeline(history: CallHistory) -> Iterable[tuple[float, str, str]]:
    verdicts = [(each.time_s, VERDICT_NAMES[str(each.verdict)], each.reason) for each in history.verdicts]
    alerts = [(each.time_s, "Alert", each.message) for each in history.alerts]
    return sorted([*verdicts, *alerts], key=lambda row: row[0])
