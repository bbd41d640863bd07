"""The verdict at points of a route: the budget's, unless the way is barred, the data has a gap or there is a doubt."""

from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from service.allowances.elementary import Flag, Real, anywhere, smaller
from service.passage.evaluation.limits import LimitCheck
from service.spot.budget import ROUNDING, UkcAssessment
from service.spot.clearance import HOLDS_ON_BEST_ESTIMATES, failures
from service.spot.doubts import Verdict, capped, verdict_of
from ship_models.findings import Notice

ESTIMATES = Notice("estimates", HOLDS_ON_BEST_ESTIMATES)


class PointVerdicts:
    """`budget_verdicts` are before the doubts have their say, and the maxima follow them."""

    def __init__(
        self,
        assessment: UkcAssessment,
        limits: dict[str, LimitCheck],
        barred: list[Notice],
        missing: list[Notice],
        doubts: list[Notice],
    ) -> None:
        self.assessment, self.limits = assessment, limits
        self.barred = [Notice(name, held.words, where=held.fails) for name, held in limits.items()] + barred
        self._missing, self._doubts = missing, doubts
        verdicts = assessment.budget_verdicts
        for held in limits.values():
            if anywhere(held.may_fail):
                verdicts = np.maximum(verdicts, held.may_fail)
        # Without the data her clearance is unknown, but a limit that fails on what is known still closes the port.
        for cause in (*missing, *self.barred):
            if anywhere(cause.where):
                verdicts = np.where(cause.where, np.int8(verdict_of(cause)), verdicts)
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
        known = np.ones(self.budget_verdicts.shape, dtype=bool)
        for gap in self._missing:
            known &= np.logical_not(gap.where)
        return known

    def causes(self, points: tuple[NDArray[np.intp] | int, ...]) -> tuple[NDArray[np.intp], list[Notice]]:
        """For the points that this indexes, the place in the list of the cause to tell; for a go, any place."""
        failed = [Notice(code, words, where=at) for code, (words, at) in failures(self.assessment.best).items()]
        grave = [doubt for doubt in self.doubts if verdict_of(doubt) == Verdict.NO_GO]
        verdicts = self.verdicts[points]
        places, causes = np.zeros(np.shape(verdicts), dtype=np.intp), [ESTIMATES]
        for cause in reversed([*grave, *self.barred, *self._missing, *failed, *self.doubts]):
            if anywhere(cause.where):
                here = np.broadcast_to(cause.where, self.verdicts.shape)[points]
                places[here & (verdicts == verdict_of(cause))] = len(causes)
                causes.append(cause._replace(where=True))
        return places, causes

    def cause_at(self, *point: int) -> Notice:
        place, causes = self.causes(point)
        return causes[int(place)]

    def draught_margin_m(self) -> Real:
        """About how much deeper she could be."""
        held = self.limits.get("max_fresh_water_draught_m")
        return smaller(self.assessment.margin_low_m, held.room_at_worst if held else np.inf)

    def weather_effect(self) -> Real:
        """The allowances that follow the weather, and the cross current in knots if the port limits it."""
        allowances, held = self.assessment.worst.allowances, self.limits.get("max_cross_current_kn")
        return allowances.list + allowances.waves + (held.limit - held.room if held else 0.0)

    def is_within(self, reach: Real) -> Flag:
        """Where something holds by less than this, in metres of clearance or knots of cross current."""
        best, worst = self.assessment.best, self.assessment.worst
        margins = [best.margin_m] if worst is best else [best.margin_m, worst.margin_m]
        if held := self.limits.get("max_cross_current_kn"):
            margins.append(held.room)
        near: Flag = False
        for margin in margins:
            near = near | ((margin >= -ROUNDING) & (margin < reach))
        return near
