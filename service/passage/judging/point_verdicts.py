"""The verdict on a route: the budget's, unless a port limit fails or the data has a gap."""

from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from service.allowances.elementary import Flag, Real, anywhere, smaller
from service.spot.budget import ROUNDING, Judgement
from service.spot.clearance import failures
from service.spot.doubts import Verdict
from service.spot.uncertainty import estimated_among
from ship_models.ship import Ship

LIMITED_PARTICULARS = {
    "max_fresh_water_draught_m": ("draught_m", "block_coefficient"),
    "max_beam_m": ("beam_m",),
    "max_loa_m": ("loa_m",),
}
_LIMIT_WORDS = {
    "max_loa_m": "She is longer than the port's limit of {:g} m",
    "max_beam_m": "She is wider than the port's limit of {:g} m",
    "max_fresh_water_draught_m": "Her fresh-water draught is past the port's limit of {:g} m",
    "max_wind_m_s": "The wind is above the port's limit of {:g} m/s",
    "max_wave_height_m": "The waves are above the port's limit of {:g} m",
    "max_cross_current_kn": "The cross current is above the port's limit of {:g} kn",
}


class Cause(NamedTuple):
    code: str
    words: str
    verdict: Verdict
    where: Flag
    is_local: bool = False
    """Whether it helps to say on which leg."""


class PointVerdicts:
    """The judgement of some stretches at some times, with the port's limits and the gaps in the data."""

    def __init__(
        self, judgement: Judgement, limits: dict[str, tuple[float, Real, Real]], no_headway: Flag, missing: list[Cause]
    ) -> None:
        """`limits` holds each limit with the value held against it, at best estimates and at their worst."""
        self.judgement = judgement
        self.limits = limits
        self._missing = missing
        self._barred = [
            Cause(name, _limit_words(judgement.ship, name, limit), Verdict.NO_GO, best > limit + ROUNDING)
            for name, (limit, best, _) in limits.items()
        ]
        self._barred.append(
            Cause("no_headway", "She cannot make headway against the current", Verdict.NO_GO, no_headway)
        )
        verdicts = judgement.verdicts
        for limit, _, worst in limits.values():
            if anywhere(doubtful := worst > limit + ROUNDING):
                verdicts = np.maximum(verdicts, doubtful)
        # Without the data her clearance is unknown, but a limit that fails on what is known still closes the port.
        for cause in (*missing, *self._barred):
            if anywhere(cause.where):
                verdicts = np.where(cause.where, np.int8(cause.verdict), verdicts)
        self.verdicts = verdicts

    @cached_property
    def known(self) -> NDArray[np.bool_]:
        known = np.ones(self.verdicts.shape, dtype=bool)
        for cause in self._missing:
            known &= np.logical_not(cause.where)
        return known

    @cached_property
    def causes(self) -> list[Cause]:
        """Every reason to close, the one to tell first at the front. Their order is the same for every outlook."""
        failed = failures(self.judgement.best).items()
        return [
            *self._barred,
            *self._missing,
            *(Cause(code, words, Verdict.NO_GO, at, True) for code, (words, at) in failed),
        ]

    def first_causes(self, points: Any) -> NDArray[np.int8]:
        """For the points that this indexes, the place in `causes` of what closes each, or −1."""
        first = np.full(np.shape(self.verdicts[points]), -1, dtype=np.int8)
        for place, cause in reversed(list(enumerate(self.causes))):
            if anywhere(cause.where):
                first[np.broadcast_to(cause.where, self.verdicts.shape)[points]] = place
        return first

    def draught_margin_m(self) -> Real:
        """About how much deeper she could be."""
        limit, _, worst = self.limits.get("max_fresh_water_draught_m", (np.inf, 0.0, 0.0))
        return smaller(self.judgement.margin_low_m, limit - worst)

    def weather_effect(self) -> Real:
        """The allowances that follow the weather, and the cross current in knots if the port limits it."""
        allowances = self.judgement.worst.allowances
        return allowances.list + allowances.waves + self.limits.get("max_cross_current_kn", (0.0, 0.0))[1]

    def is_within(self, reach: Real) -> Flag:
        """Where something holds by less than this, in metres of clearance or knots of cross current."""
        best, worst = self.judgement.best, self.judgement.worst
        margins = [best.margin_m] if worst is best else [best.margin_m, worst.margin_m]
        if "max_cross_current_kn" in self.limits:
            limit, across_kn, _ = self.limits["max_cross_current_kn"]
            margins.append(limit - across_kn)
        near: Flag = False
        for margin in margins:
            near = near | ((margin >= -ROUNDING) & (margin < reach))
        return near


def _limit_words(ship: Ship, name: str, limit: float) -> str:
    guessed = name in LIMITED_PARTICULARS and estimated_among(ship, LIMITED_PARTICULARS[name][:1])
    return _LIMIT_WORDS[name].format(limit) + (", going by an estimate" if guessed else "")
