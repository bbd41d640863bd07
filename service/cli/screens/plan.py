"""A plan: one passage, and the windows. Places go by name and nautical miles, and times by the port's clock."""

import math
import shutil
from collections.abc import Iterable, Iterator
from datetime import datetime
from typing import TypeAlias, cast
from zoneinfo import ZoneInfo

from service.cli.output import down, table_lines
from service.cli.screens import findings
from service.cli.screens.check import budget_lines
from service.cli.screens.conditions import condition_lines, steps_on_limits
from service.cli.screens.findings import GM_IS_NEEDED
from service.cli.screens.ship import particular_lines
from service.formats.verdict_names import VERDICT_NAMES
from service.passage.advice.bank import TOO_SHALLOW
from service.schemas.replies.passage.one_departure import ControllingPointReply, PeriodReply, PointReply, SpeedPlanReply
from service.schemas.replies.passage.plan import PlanReply
from service.schemas.replies.spot.clearance import BudgetReply
from ship_models.units import NAUTICAL_MILE_M

Point: TypeAlias = PointReply | ControllingPointReply

SCREEN_LINES = 24
FEWEST_PERIODS = 3
CLEARLY_LESS_M = 0.1


class PlanScreen:
    def __init__(self, reply: PlanReply, zone: str, verbose: bool) -> None:
        self.reply, self.passage, self.zone, self.verbose = reply, reply["passage"], ZoneInfo(zone), verbose
        self.doing, self.do = (
            ("Departing", "depart") if reply["direction"] == "out" else ("Entering the channel", "enter")
        )
        self.doubts = self.passage["doubts"]
        self.bank = [each for each in reply["warnings"] if each["code"] == TOO_SHALLOW]
        self.without_gm = findings.needs_gm(reply["warnings"], self.passage["verdict"])

    def lines(self) -> list[str]:
        """Without --verbose, the table of periods gets the lines of the screen that are left."""
        head, foot = list(self._head()), list(self._foot())
        periods = _most_telling_first([*self.reply["windows"], *self.reply["closed"]], self.passage["departure"])
        shown = len(periods) if self.verbose else min(len(periods), SCREEN_LINES)
        while True:
            lines = [*head, *self._periods(periods[:shown], len(periods) - shown), *foot]
            if self.verbose or shown <= FEWEST_PERIODS or _height(lines) <= SCREEN_LINES:
                return lines
            shown -= 1

    def _head(self) -> Iterator[str]:
        passage, point = self.passage, self.passage["controlling_point"]
        yield (
            f"{self.doing} {self._time(passage['departure'])}: {VERDICT_NAMES[passage['verdict']]}. "
            f"{passage['reason']}."
        )
        gm_controls = False
        if "criteria" in point:
            controlling = findings.controlling_criterion(point["criteria"], self.without_gm)
            budget = cast(BudgetReply, point)
            is_barred = any(limit["verdict"] == "no_go" for limit in passage["limits"])
            gm_controls = self.without_gm and not is_barred and findings.gm_could_meet(controlling, budget)
            words = findings.criterion_words(controlling, budget, self.without_gm)
            yield f"Controlling point: {self._place(point)} at {self._clock(point['time']):%H:%M}: {words}"
            spare_m = min(each["actual"] - each["required"] for each in point["criteria"])
            if not self.without_gm and 0 <= passage.get("margin_low_m", spare_m) < spare_m - CLEARLY_LESS_M:
                yield (
                    f"In the worst case, there is {down(passage['margin_low_m'])} m to spare "
                    f"{passage['margin_low_place']}."
                )
        yield from (each["message"] for each in self.bank)
        if passage["verdict"] != "go":
            yield f"First step: {self._first_step(gm_controls)}"
        yield from findings.doubt_lines(self.doubts)
        said = {doubt["message"] for doubt in self.doubts}
        others = list(findings.doubt_lines(each for each in self.reply["doubts"] if each["message"] not in said))
        yield from (f"At other times: {line}" for line in (others if self.verbose else others[:1]))
        if len(others) > 1 and not self.verbose:
            yield f"Add --verbose for all {len(others)} open questions about other times."

    def _first_step(self, gm_controls: bool) -> str:
        verdict = self.passage["verdict"]
        short_at_worst = self.passage.get("margin_low_m", 0.0) < 0
        if step := findings.step_on_evidence(verdict, self.doubts, self.reply["ask_for"], gm_controls, short_at_worst):
            return step
        steps = [*steps_on_limits(self.passage), *findings.remedies(None, self.passage)]
        if (speeds := self.passage.get("speed_plan")) and speeds["verdict"] in ("go", "confirm"):
            steps.insert(0, "use the speeds below")
        if windows := self.reply["windows"]:
            best = min(windows, key=lambda each: (each["start"] < self.passage["departure"], each["verdict"] != "go"))
            steps.insert(0, f"{self.do} from {self._time(best['start'])}")
        if verdict == "unknown" and not self.bank:
            steps.insert(0, "give a forecast that covers the passage")
        return ", or ".join(steps) or (
            "see the shallow place above" if self.bank else "try other days, with --from and --to"
        )

    def _periods(self, shown: Iterable[PeriodReply], left_out: int) -> Iterator[str]:
        rows = [
            (self._time(each["start"]), self._until(each), VERDICT_NAMES[each["verdict"]], each.get("reason", ""))
            for each in sorted(shown, key=lambda period: period["start"])
        ]
        yield from table_lines((f"{self.do.capitalize()} from", "Until", "Verdict", "Reason"), rows)
        if left_out:
            yield f"Not every period is shown. Add --verbose for {left_out} more."

    def _foot(self) -> Iterator[str]:
        reply, point = self.reply, self.passage["controlling_point"]
        yield from condition_lines(self.passage, self.verbose)
        yield from findings.deepest_lines(self.passage, reply["warnings"], reply["ask_for"])
        if speeds := self.passage.get("speed_plan"):
            yield _speed_plan_line(speeds)
        yield from self._abort_point()
        yield from self._stay()
        if self.verbose:
            yield from self._points()
            if "criteria" in point:
                yield f"At {self._place(point)}:"
                yield from budget_lines(cast(BudgetReply, point), self.without_gm, verbose=True)
            yield from findings.question_lines(reply["ask_for"], self.without_gm)
            yield from particular_lines(reply["ship"])
        warnings = [each for each in reply["warnings"] if each not in self.bank]
        yield from findings.warning_lines(warnings, [*self.doubts, *reply["doubts"]], self.verbose)

    def _abort_point(self) -> Iterator[str]:
        if not (point := self.passage.get("abort_point")):
            return
        when = f"at {self._time(point['time'])}" if "time" in point else "which the ship has passed"
        if "latest" in point:
            bound = (
                "with the tidal window open until at least"
                if point.get("window_outlasts_search")
                else "and no later than"
            )
            when += f", {bound} {self._time(point['latest'])}"
        yield f"Abort point: {point['name']}, {when}"

    def _stay(self) -> Iterator[str]:
        if berth := self.passage.get("berth"):
            line = f"Alongside until {self._time(berth['end'])}: {VERDICT_NAMES[berth['verdict']]}"
            if "least_net_ukc_m" in berth:
                line += f", least net UKC {down(berth['least_net_ukc_m'])} m at {self._time(berth['time'])}"
            yield line
            if berth.get("reason", self.passage["reason"]) != self.passage["reason"]:
                yield f"At the berth: {berth['reason']}."
        if window := self.passage.get("next_departure"):
            why = f". {window['reason']}." if "reason" in window else ""
            yield (
                f"The ship could next leave from {self._time(window['start'])}: {VERDICT_NAMES[window['verdict']]}{why}"
            )

    def _points(self) -> list[str]:
        controlling_m = self.passage["controlling_point"]["distance_m"]
        rows = [
            (
                self._place(point),
                f"{point['distance_m'] / NAUTICAL_MILE_M:.1f}",
                self._time(point["time"]),
                self._net(point),
                f"{point['speed_kn']:.1f}",
                self._safe_speed(point),
                "controlling" if point["distance_m"] == controlling_m else "",
            )
            for point in self.passage["points"]
            if point["distance_m"] == controlling_m or "name" in point
        ]
        return table_lines(("Point", "Distance, NM", "Time", "Net UKC, m", "Speed, kn", "Safe speed, kn", ""), rows)

    def _safe_speed(self, point: Point) -> str:
        """The safe speed is never above the port's limit, even if the UKC would allow more."""
        if "max_speed_kn" not in point:
            return "none"
        (leg,) = (leg for leg in self.passage["legs"] if leg["leg"] == point["leg"])
        limit_kn = leg.get("speed_limit_kn", math.inf)
        tenths = math.floor(round(10 * min(limit_kn, point["max_speed_kn"]), 6))
        return f"{tenths / 10:.1f}{' (limit)' * (limit_kn < point['max_speed_kn'])}"

    def _net(self, point: Point) -> str:
        if "net_ukc_m" not in point:
            return "unknown"
        return GM_IS_NEEDED if self.without_gm else down(point["net_ukc_m"])

    def _place(self, point: Point) -> str:
        """By the nearest waypoint."""
        named = [each for each in self.passage["points"] if "name" in each]
        if not named:
            return f"{point['distance_m'] / NAUTICAL_MILE_M:.1f} NM along the route"
        nearest = min(named, key=lambda each: abs(each["distance_m"] - point["distance_m"]))
        past_nm = (point["distance_m"] - nearest["distance_m"]) / NAUTICAL_MILE_M
        offset = f"{abs(past_nm):.1f} NM {'past' if past_nm > 0 else 'before'} " if abs(past_nm) >= 0.05 else ""
        return f"{offset}{nearest['name']}"

    def _clock(self, time: str) -> datetime:
        return datetime.fromisoformat(time).astimezone(self.zone)

    def _time(self, time: str) -> str:
        return f"{self._clock(time):%a %d %b %H:%M %Z}"

    def _until(self, period: PeriodReply) -> str:
        start, end = self._clock(period["start"]), self._clock(period["end"])
        is_same_day = (start.date(), start.tzname()) == (end.date(), end.tzname())
        return f"{end:%H:%M}" if is_same_day else self._time(period["end"])


def _most_telling_first(periods: Iterable[PeriodReply], departure: str) -> list[PeriodReply]:
    """The period of this departure, the first of each other verdict except confirm, the go windows, then the rest."""
    seen = {"confirm"}
    ranked: list[tuple[tuple[bool, ...], PeriodReply]] = []
    for period in sorted(periods, key=lambda each: (each["end"] < departure, each["start"])):
        is_own, is_first = not ranked, period["verdict"] not in seen
        ranked.append(((not is_own, not is_first, period["verdict"] != "go"), period))
        seen.add(period["verdict"])
    return [period for _, period in sorted(ranked, key=lambda pair: pair[0])]


def _speed_plan_line(plan: SpeedPlanReply) -> str:
    """The speeds are written as the option takes them, so that the user can try them."""
    speeds = ",".join(f"{leg['speed_kn']:g}" if "speed_kn" in leg else "" for leg in plan["legs"])
    draught = f", and a maximum draught of {plan['max_draught_m']:.2f} m" if "max_draught_m" in plan else ""
    return f"With --speeds-kn {speeds}: {VERDICT_NAMES[plan['verdict']]}{draught}"


def _height(lines: Iterable[str]) -> int:
    columns = shutil.get_terminal_size((100, SCREEN_LINES)).columns
    return sum(max(math.ceil(len(line) / columns), 1) for line in lines)
