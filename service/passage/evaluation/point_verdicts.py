"""The verdict at points of a route: the budget's, unless the way is barred, the data has a gap or there is a doubt."""

from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from service.allowances.elementary import Flag, Real, anywhere, smaller
from service.passage.evaluation.limits import LimitCheck
from service.spot.budget import ROUNDING, UkcAssessment
from service.spot.clearance import HOLDS_ON_BEST_ESTIMATES, failures, reason_for
from service.spot.doubts import Doubt, Verdict, capped


class Cause(NamedTuple):
    """Why a verdict is not go. `is_local` says whether it helps to name the leg."""

    code: str
    words: str
    verdict: Verdict
    is_local: bool = False
    doubt: Doubt | None = None

    @classmethod
    def of(cls, doubt: Doubt) -> "Cause":
        doubt = doubt._replace(where=True)
        return cls(
            doubt.code, reason_for(doubt.at_best, [doubt]), doubt.at_best, doubt.code == "bed_not_surveyed", doubt
        )


ESTIMATES = Cause("estimates", HOLDS_ON_BEST_ESTIMATES, Verdict.CONFIRM)


class PointVerdicts:
    """`budget_verdicts` are before the doubts have their say, and the maxima follow them."""

    def __init__(
        self,
        assessment: UkcAssessment,
        limits: dict[str, LimitCheck],
        barred: list[tuple[Cause, Flag]],
        missing: list[tuple[Cause, Flag]],
        doubts: list[Doubt],
    ) -> None:
        self.assessment, self.limits = assessment, limits
        self.barred = [(Cause(name, held.words, Verdict.NO_GO), held.fails) for name, held in limits.items()] + barred
        self._missing, self._doubts = missing, doubts
        verdicts = assessment.budget_verdicts
        for held in limits.values():
            if anywhere(held.may_fail):
                verdicts = np.maximum(verdicts, held.may_fail)
        # Without the data her clearance is unknown, but a limit that fails on what is known still closes the port.
        for cause, where in (*missing, *self.barred):
            if anywhere(where):
                verdicts = np.where(where, np.int8(cause.verdict), verdicts)
        self.budget_verdicts = verdicts

    @cached_property
    def doubts(self) -> list[Doubt]:
        """Those that affect any of the points."""
        return [doubt for doubt in (*self._doubts, *self.assessment.doubts) if anywhere(doubt.where)]

    @cached_property
    def verdicts(self) -> NDArray[np.int8]:
        return capped(self.budget_verdicts, self.doubts)

    @cached_property
    def known(self) -> NDArray[np.bool_]:
        known = np.ones(self.budget_verdicts.shape, dtype=bool)
        for _, where in self._missing:
            known &= np.logical_not(where)
        return known

    def causes(self, points: tuple[NDArray[np.intp] | int, ...]) -> tuple[NDArray[np.intp], list[Cause]]:
        """For the points that this indexes, the place in the list of the cause to tell; for a go, any place."""
        failed = [
            (Cause(code, words, Verdict.NO_GO, True), at)
            for code, (words, at) in failures(self.assessment.best).items()
        ]
        doubted = [(Cause.of(doubt), doubt.where) for doubt in self.doubts]
        grave = [each for each in doubted if each[0].verdict == Verdict.NO_GO]
        first_to_last = [*grave, *self.barred, *self._missing, *failed, *doubted]
        verdicts = self.verdicts[points]
        places, causes = np.zeros(np.shape(verdicts), dtype=np.intp), [ESTIMATES]
        for cause, where in reversed(first_to_last):
            if anywhere(where):
                places[np.broadcast_to(where, self.verdicts.shape)[points] & (verdicts == cause.verdict)] = len(causes)
                causes.append(cause)
        return places, causes

    def cause_at(self, *point: int) -> Cause:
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
