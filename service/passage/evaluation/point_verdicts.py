"""The verdict at points of a route: the budget's, unless the way is barred, the data has a gap or there is a doubt."""

from collections.abc import Callable, Iterable, Iterator
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from service.allowances.elementary import Flag, Real, anywhere, smaller
from service.passage.evaluation.limits import TOO_NARROW, LimitCheck
from service.spot.budget import ROUNDING, UkcAssessment
from service.spot.clearance import failures
from service.spot.doubts import Verdict, capped, verdict_of
from service.spot.explanation import ONLY_AT_BEST
from ship_models.findings import Notice

ESTIMATES = Notice("estimates", ONLY_AT_BEST)
NOT_SURVEYED = Notice(
    "bed_not_surveyed",
    "Part of the ship's swept path has no surveyed depth. Survey it, or give the leg's maintained depth.",
)

DecidingSets = Callable[[str, bool], Iterable[tuple[str, Flag]]]
"""For a criterion, at best estimates or in the worst case: the rule sets that give it its figures, and where."""


class PointVerdicts:
    """`budget_verdicts` are before the doubts have their say, and the maxima follow them.

    Each of `assumed_arcs` is the doubt about a bend with no radius, and picks the points on its assumed arc. A failure
    there gives that doubt and no more.
    """

    def __init__(
        self,
        assessment: UkcAssessment,
        limits: list[LimitCheck],
        barred: list[Notice],
        missing: list[Notice],
        doubts: list[Notice],
        no_data: Flag,
        crab_deg: Real,
        assumed_arcs: list[Notice],
        deciding_sets: DecidingSets,
    ) -> None:
        self.assessment, self.limits, self.no_data, self.crab_deg = assessment, limits, no_data, crab_deg
        self.barred = [
            Notice(each.code, each.words.replace("{}", "is", 1), where=each.fails) for each in limits
        ] + barred
        self.missing, self._deciding_sets = missing, deciding_sets
        verdicts = assessment.budget_verdicts
        for check in limits:
            if anywhere(may_fail := check.may_fail):
                verdicts = np.maximum(verdicts, may_fail)
        # Without the data the UKC is unknown, but a limit that fails on what is known still closes the port.
        for cause in (*missing, *self.barred):
            if anywhere(cause.where):
                verdicts = np.where(cause.where, np.int8(verdict_of(cause)), verdicts)
        self._doubts = list(doubts)
        for arc in assumed_arcs:
            fails = arc.where & self.known & ((verdicts > Verdict.GO) | no_data)
            self._doubts.append(arc._replace(where=fails))
            verdicts = np.where(fails, np.int8(Verdict.CONFIRM), np.where(arc.where, np.int8(Verdict.GO), verdicts))
            no_data = no_data & np.logical_not(arc.where)
        self._doubts.append(NOT_SURVEYED._replace(where=no_data))
        self.budget_verdicts = verdicts

    @cached_property
    def doubts(self) -> list[Notice]:
        """Those that affect any of the points."""
        return [doubt for doubt in (*self._doubts, *self.assessment.doubts) if anywhere(doubt.where)]

    @cached_property
    def verdicts(self) -> NDArray[np.int8]:
        return capped(self.budget_verdicts, self.doubts)

    @cached_property
    def known(self) -> NDArray[np.bool_]:
        known = np.ones(np.shape(self.assessment.best.fails), dtype=bool)
        for gap in self.missing:
            known &= np.logical_not(gap.where)
        return known

    def causes(self, points: tuple[NDArray[np.intp] | int, ...]) -> tuple[NDArray[np.intp], list[Notice]]:
        """For the points that this indexes, the place in the list of the cause to tell; for a go, any place."""
        grave = [doubt for doubt in self.doubts if verdict_of(doubt) == Verdict.NO_GO]
        verdicts = self.verdicts[points]
        places, causes = np.zeros(np.shape(verdicts), dtype=np.intp), [ESTIMATES]
        first_to_last = [*grave, *self.barred, *self.missing, *self._failures(), *self.doubts]
        first_to_last += self._in_the_worst_case() if (verdicts == Verdict.CONFIRM).any() else ()
        for cause in reversed(first_to_last):
            if anywhere(cause.where):
                here = np.broadcast_to(cause.where, self.verdicts.shape)[points]
                places[here & (verdicts == verdict_of(cause))] = len(causes)
                causes.append(cause._replace(where=True))
        return places, causes

    def cause_at(self, *point: int) -> Notice:
        place, causes = self.causes(point)
        return causes[int(place)]

    @property
    def tightened_by(self) -> list[str]:
        """The rule sets that give any criterion a figure."""
        names = (each.name for each in self.assessment.best.criteria)
        return [name for code in names for name, where in self._deciding_sets(code, True) if anywhere(where)]

    def draught_margin_m(self) -> Real:
        """About how much deeper the ship could be."""
        margin_m = self.assessment.margin_low_m
        for check in self._checks("max_fresh_water_draught_m"):
            margin_m = smaller(margin_m, check.room_at_worst)
        return margin_m

    def weather_effect(self) -> Real:
        """The allowances that follow the weather, and the cross current in knots if it is limited."""
        allowances, across_kn = (
            self.assessment.worst.allowances,
            [c.value for c in self._checks("max_cross_current_kn")],
        )
        return allowances.list + allowances.waves + (across_kn[0] if across_kn else 0.0)

    def is_within(self, reach: Real) -> Flag:
        """Where something holds by less than this, in metres of UKC or knots of cross current."""
        best, worst = self.assessment.best, self.assessment.worst
        margins = [best.margin_m] if worst is best else [best.margin_m, worst.margin_m]
        near: Flag = False
        for margin in (*margins, *(check.room_at_worst for check in self._checks("max_cross_current_kn"))):
            near = near | ((margin >= -ROUNDING) & (margin < reach))
        return near

    def is_nearly_too_wide(self, share: float) -> Flag:
        """Where the swept width is within this share of the channel's."""
        near: Flag = False
        for check in self._checks(TOO_NARROW):
            near = near | ((check.value <= check.limit) & (check.worst > (1 - share) * check.limit))
        return near

    def _checks(self, code: str) -> list[LimitCheck]:
        return [check for check in self.limits if check.code == code]

    def _failures(self) -> Iterator[Notice]:
        for code, (words, where) in failures(self.assessment.best).items():
            if anywhere(where):
                by_set = self._deciding_sets(code, True)
                yield from (Notice(code, f"{words} for {name}", where=where & here) for name, here in by_set)
                yield Notice(code, words, where=where)

    def _in_the_worst_case(self) -> Iterator[Notice]:
        for check in self.limits:
            words = check.words.replace("{}", "may be" if check.is_certain else "is", 1)
            words += "" if check.is_certain else ", which may apply to a ship of its estimated size"
            yield ESTIMATES._replace(message=words, where=check.may_fail)
        for code, (words, where) in failures(self.assessment.worst).items():
            for name, here in self._deciding_sets(code, False) if anywhere(where) else ():
                message = f"{words} for {name}, which may apply to a ship of its estimated size"
                yield ESTIMATES._replace(message=message, where=where & here)
            for name, here in self._deciding_sets(code, True) if anywhere(where) else ():
                yield ESTIMATES._replace(message=f"{words} for {name} in the worst case", where=where & here)
