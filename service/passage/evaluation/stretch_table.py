"""What holds along each stretch at every time, as arrays: the leg's figures, and the bed."""

import math
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from service.allowances.elementary import Array, Real
from service.allowances.heel import tug_force_t
from service.allowances.squat import OPEN_WATER, Channel
from service.passage.corridor.along import BedProfile
from service.passage.corridor.bottom import Basis, Bottom
from service.passage.corridor.lanes import Footprint
from service.passage.fairway import Fairway
from service.spot.budget import drift_of
from service.spot.conditions import Conditions, Rules, Tug, Turn
from ship_models.ship import Ship

Stretches: TypeAlias = NDArray[np.intp]


class StretchTable:
    def __init__(self, fairway: Fairway, rules: Rules, bed: BedProfile | None = None) -> None:
        self.fairway = fairway
        legs, leg = fairway.route.legs, fairway.stretch_leg

        def of_legs(values: list[Real]) -> Array:
            return np.array(values, dtype=float)[leg]

        self.speed_m_s = of_legs([each.speed_m_s for each in legs])
        self.course_deg = fairway.course_deg[leg]
        self.wave_factor = of_legs([each.wave_factor for each in legs])
        self.drift_deg = of_legs([each.drift_deg for each in legs])
        self.sudden = np.array([each.sudden_current for each in legs])[leg]
        self._tug_force_t = of_legs([sum(float(tug_force_t(*tug)) for tug in each.tugs) for each in legs])
        confined = any(each.channel != OPEN_WATER for each in legs)
        self._channels = np.array([each.channel for each in legs])[leg].T if confined else None

        turns = [each.turn or Turn() for each in legs]
        self._rudder_deg = of_legs([turn.rudder_deg or 0.0 for turn in turns])
        self._rate_deg_min = of_legs([turn.rate_deg_min or 0.0 for turn in turns])
        self._radius_m = np.minimum(fairway.radius_m, of_legs([turn.radius_m or np.inf for turn in turns]))
        self._turn_options = np.array([(turn.published, turn.rudder_relief) for turn in turns])[leg].T
        self._has_rudder, self._has_tugs = self._rudder_deg.any(), self._tug_force_t.any()
        self._has_rate = self._rate_deg_min.any()
        self._turns = self._has_rudder or self._has_rate or np.isfinite(self._radius_m).any()

        if bed:
            pieces, self._piece = bed.pieces, bed.piece_at(fairway.middle_m)
        else:
            allowances_m = float(rules.sounding_m), float(rules.siltation_m)
            pieces = tuple(Bottom(each.depth_m, *allowances_m, False, Basis.TYPED, None) for each in legs)
            self._piece = leg
        self._pieces, self.is_surveyed = pieces, bed is not None
        figures = np.array([piece[:4] for piece in pieces], dtype=float)[self._piece].T
        self.depth_m, self.sounding_m, self.siltation_m, self.no_data = *figures[:3], figures[3] > 0

    def __len__(self) -> int:
        return len(self.speed_m_s)

    def bottom(self, stretch: int) -> Bottom:
        return self._pieces[int(self._piece[stretch])]

    def channel(self, stretch: Stretches) -> Channel:
        return OPEN_WATER if self._channels is None else Channel(*self._channels[:, stretch])

    def turn(self, stretch: Stretches) -> Turn | None:
        if not self._turns:
            return None
        rudder_deg = self._rudder_deg[stretch] if self._has_rudder else None
        rate_deg_min = self._rate_deg_min[stretch] if self._has_rate else None
        return Turn(rudder_deg, self._radius_m[stretch], rate_deg_min, *self._turn_options[:, stretch])

    def tugs(self, stretch: Stretches) -> tuple[Tug, ...]:
        return (Tug(self._tug_force_t[stretch]),) if self._has_tugs else ()

    def footprint(self, ship: Ship) -> Footprint:
        """At the upper ends of her bands, and the most that she drifts on each leg."""
        every = np.arange(len(self))
        scenario = Conditions(self.speed_m_s, turn=self.turn(every), drift_deg=self.drift_deg)
        drift_deg = np.zeros(len(self.fairway.route.legs))
        np.maximum.at(drift_deg, self.fairway.stretch_leg, drift_of(scenario, ship.particulars["lpp_m"].high))
        length_m, beam_m = ship.particulars["loa_m"].high, ship.particulars["beam_m"].high
        return Footprint(length_m, beam_m, tuple(float(math.ceil(each)) for each in drift_deg))
