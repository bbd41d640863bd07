"""A ship's motion in waves, by the port's method or from its own table, and the doubts about it."""

from collections.abc import Hashable, Iterator
from typing import Any, NamedTuple

import numpy as np

from service.allowances.elementary import Flag, Real, anywhere
from service.allowances.motion import jensen, own, panel, tables
from service.allowances.motion.hull import Estimate, MotionHull
from service.allowances.motion.lattice import ResponseLattice, Roots
from service.allowances.waves import WORST_ANGLE, Motion, depth_reached_m
from service.spot.conditions import Conditions, Rules, Sea
from service.spot.uncertainty import Bands, across_bands, at_best
from ship_models.findings import Notice
from ship_models.responses import Responses
from ship_models.ship import Ship
from ship_models.units import KNOT_M_S

WAVE_NEEDS = frozenset(["mean_draught_m", "waterplane_coefficient", "gm_m", "roll_period_s"])
NEGLIGIBLE_M = 0.1
AMPLE_ALLOWANCES = 10
"""Assumptions: waves do not matter where their allowance is under the first, or there is room for this many of it."""
SWELL_PERIOD_S = 8.0
SWELL_PER_ROLL_PERIOD = 0.6
BEAM_OR_QUARTERING_DEG = (22.5, 157.5)
"""Assumptions: where Jensen's roll cannot be trusted. Either period makes a swell."""

_BEST, _ACROSS_BANDS = [0, 1, 2], [0, 1, 3]
_SETTLED_BY = "Give the ship's own response table, or a wave allowance from the port's wave system."


class Motions(NamedTuple):
    allowance_m: Real
    places: Motion | None = None
    """Of the bow, the stern and the worst corner of the bilge. Only a single case keeps them, for its working."""


class WaveResponse:
    """One ship in one sea. Cases of its ranges that leave its hull as it is share their work."""

    def __init__(self, ship: Ship, sea: Sea, conditions: Conditions, water_m: Real, rules: Rules) -> None:
        self._ship, self._speed_m_s, self._water_m, self._rules = ship, conditions.speed_m_s, water_m, rules
        trains = (sea, rules.wave_spreading_deg), (sea.swell, rules.swell_spreading_deg)
        self._trains = [(train, spreading) for train, spreading in trains if train and anywhere(train.height_m > 0)]
        self.is_calm = not self._trains
        self.table = ship.declared.responses
        self.own_share = self._loading_share(self.table) * self._depth_share(self.table) if self.table else 0.0
        """How much of the ship's motion comes from its own table."""
        self._looked_up: dict[Hashable, list[Roots]] = {}

    @property
    def is_estimated(self) -> Flag:
        return np.less(self.own_share, 1) & (not self.is_calm)

    @property
    def has_band(self) -> bool:
        return self._rules.wave_method == "panel" and anywhere(self.is_estimated)

    def motions(self, bands: Bands, rolling: Bands, is_worst: bool) -> Motions:
        """For the hull of `bands`. The worst case searches `rolling` for the ship's resonance."""
        if self.is_calm:
            return Motions(0.0)
        places = _ACROSS_BANDS if is_worst else _BEST
        band = panel.HULL_FORM_BAND if is_worst and self._rules.wave_method == "panel" else 1.0
        hull = self._hull(bands)
        roots: list[Any] = [0.0] * len(self._trains)
        if anywhere(self.is_estimated):
            estimates = self._roots(self._estimate(hull, rolling), self._speed_m_s)
            roots = [each[:, places] * (band * (1 - self.own_share)) for each in estimates]
        if self.table and anywhere(self.own_share > 0):
            own_roots = self._from_table(self.table, hull, rolling)
            roots = [so_far + each[:, places] * self.own_share for so_far, each in zip(roots, own_roots, strict=True)]
        trains = zip(roots, self._trains, strict=True)
        m0, m2 = np.asarray(sum(np.square(each * train.height_m, dtype=float) for each, (train, _) in trains)) + 1e-30
        motion = Motion(m0, 2 * np.pi * np.sqrt(m0 / m2))
        reached_m = np.asarray(depth_reached_m(*motion, self._rules.exposure_s, self._rules.touch_probability))
        return Motions(reached_m.max(axis=0), motion if reached_m.ndim == 1 else None)

    def doubts(self, allowance_m: Real, spare_m: Real) -> list[Notice]:
        """From the worst-case budget: its wave allowance, and what it leaves above the required net UKC."""
        if not anywhere(self.is_estimated):
            return []
        found = self._unsafe_swell() if self._rules.wave_method == "jensen" else self._outside_tables()
        doubts = [doubt for doubt in found if anywhere(doubt.where)]
        if not doubts:
            return []
        matter = self.is_estimated & (allowance_m > NEGLIGIBLE_M) & (spare_m < (AMPLE_ALLOWANCES - 1) * allowance_m)
        doubts = [doubt._replace(where=doubt.where & matter) for doubt in doubts]
        return [doubt for doubt in doubts if anywhere(doubt.where)]

    def notices(self) -> Iterator[Notice]:
        if self.table and not self.is_calm:
            yield from self._table_notices(self.table)
        if not anywhere(self.is_estimated):
            return
        hull = self._hull(at_best(self._ship))
        if self._rules.wave_method == "jensen":
            message = "Wave motion comes from a method for deep water, and a channel is shallow. Treat it as rough."
            yield Notice("waves_deep_water_method", message, "waves")
            low, high = jensen.SECTION_RATIOS
            if not all(low <= ratio <= high for ratio in jensen.section_ratios(hull)):
                message = (
                    f"The ship's ratio of beam to draught is outside {low:g} to {high:g}, "
                    "so the roll damping of the nearest hull is used."
                )
                yield Notice("roll_damping_outside_range", message, "waves")
            return
        if self._loading(across_bands(self._ship)).trust_in_period(hull.beam_m) < 1:
            message = (
                "The roll period does not agree with the ship's GM and beam, so the worst case also allows for a usual "
                "period. Check the roll period and GM with the master."
            )
            yield Notice("particulars_disagree", message, "ship.roll_period_s")
        if faults := tables.outside_tables(hull):
            message = f"The wave motion is that of the nearest hull in the tables: {'; '.join(faults)}."
            yield Notice("waves_nearest_hull", message, "waves")

    def _hull(self, bands: Bands) -> MotionHull:
        """A short ship pitches more, and a wide one dips its bilge further. Its form has a range of its own."""
        block = self._ship["block_coefficient"]
        form = block, max(self._ship["waterplane_coefficient"], block)
        size = bands["lpp_m"][0], bands["beam_m"][1], bands["mean_draught_m"][1]
        return MotionHull(*size, *form, self._rules.roll_damping)

    def _estimate(self, hull: MotionHull, rolling: Bands) -> ResponseLattice:
        if self._rules.wave_method == "panel":
            return panel.panel_lattice(hull, self._loading(rolling), self._rules.wave_peak_factor)
        gm_m, period_s = (Estimate(self._ship[name], *rolling[name]) for name in ("gm_m", "roll_period_s"))
        return jensen.jensen_lattice(hull, gm_m, period_s, self._rules.wave_peak_factor)

    def _loading(self, bands: Bands) -> panel.RollLoading:
        """An estimated roll period is not used, but while its range is open so is that of the ship's inertia."""
        shortest_s, longest_s = bands["roll_period_s"]
        usual = panel.ROLL_GYRADIUS.best
        gyradius = panel.ROLL_GYRADIUS if shortest_s < longest_s else Estimate(usual, usual, usual)
        gm_m = Estimate(self._ship["gm_m"], *bands["gm_m"])
        period = self._ship.particulars["roll_period_s"]
        return panel.RollLoading(gm_m, None if period.source == "estimated" else period.value, gyradius)

    def _roots(self, lattice: ResponseLattice, speed_m_s: Real) -> list[Roots]:
        """For each train of waves, with an axis for each of those that any figure of the assessment has."""
        key = lattice, speed_m_s is self._speed_m_s
        if key not in self._looked_up:
            others = self._water_m, self._speed_m_s, self._rules.exposure_s, self._rules.touch_probability
            axes = max(map(np.ndim, (*others, *(figure for train, _ in self._trains for figure in train[:4]))))
            depth_m = np.array(self._water_m, ndmin=axes)
            self._looked_up[key] = [
                lattice.spread(spreading).roots(depth_m, speed_m_s, train.angle_deg, train.swing_deg, train.period_s)
                for train, spreading in self._trains
            ]
        return self._looked_up[key]

    def _from_table(self, table: Responses, hull: MotionHull, rolling: Bands) -> list[Roots]:
        """At a speed that the table lacks, the ship's motion grows as the estimate does, and never shrinks."""
        lattice = own.own_lattice(table, hull.lpp_m, hull.beam_m, self._rules.wave_peak_factor)
        own_roots = self._roots(lattice, self._speed_m_s)
        if not anywhere(self._past_speeds_of(table)):
            return own_roots
        nearest_m_s = np.clip(self._speed_m_s, table.speeds_kn[0] * KNOT_M_S, table.speeds_kn[-1] * KNOT_M_S)
        estimate = self._estimate(hull, rolling)
        pairs = zip(own_roots, self._roots(estimate, self._speed_m_s), self._roots(estimate, nearest_m_s), strict=True)
        return [
            each * np.maximum((here[0, :3].max(0) + 1e-4) / (there[0, :3].max(0) + 1e-4), 1)
            for each, here, there in pairs
        ]

    def _past_speeds_of(self, table: Responses) -> Flag:
        speed_kn = self._speed_m_s / KNOT_M_S
        return (speed_kn < table.speeds_kn[0] - 1e-6) | (speed_kn > table.speeds_kn[-1] + 1e-6)

    def _loading_share(self, table: Responses) -> Real:
        """Both ends of each range must fit, so an estimate does not pass for the table's loading."""
        stated = {"mean_draught_m": (table.draught_m, own.DRAUGHT_TOLERANCE), "gm_m": (table.gm_m, own.GM_TOLERANCE)}
        return min(
            float(own.share_within(end, value * (1 - tolerance), value * (1 + tolerance)))
            for name, (value, tolerance) in stated.items()
            for end in self._ship.particulars[name][1:3]
        )

    def _depth_share(self, table: Responses) -> Real:
        return own.share_within(self._water_m, *table.depths_m)

    def _table_notices(self, table: Responses) -> Iterator[Notice]:
        if self._loading_share(table) < 1:
            message = (
                f"The response table is for a mean draught of {table.draught_m:g} m and a GM of {table.gm_m:g} m. "
                "The ship reported another loading, so its wave motion is estimated instead."
            )
            yield Notice("responses_not_used", message, "ship.responses")
        elif anywhere(self._depth_share(table) < 1):
            low_m, high_m = table.depths_m
            message = (
                f"The response table is for {low_m:g} to {high_m:g} m of water. At other depths, motion is estimated."
            )
            yield Notice("responses_not_used", message, "ship.responses")
        if anywhere(self._past_speeds_of(table) & (self.own_share > 0)):
            message = "The response table does not cover the ship's speed, so the effect of speed is estimated."
            yield Notice("responses_scaled_for_speed", message, "ship.responses")

    def _outside_tables(self) -> Iterator[Notice]:
        hull = self._hull(at_best(self._ship))
        if faults := tables.outside_tables(hull):
            message = f"The wave tables do not cover this hull: {'; '.join(faults)}. {_SETTLED_BY}"
            yield Notice("waves_outside_tables", message)
        message = f"The wave tables do not cover depths under {tables.SHALLOWEST:g} times the draught. {_SETTLED_BY}"
        depth_ratio = self._water_m / hull.draught_m
        yield Notice(
            "waves_outside_tables", message, where=(depth_ratio > 1) & (depth_ratio < tables.SHALLOWEST - 1e-9)
        )

    def _unsafe_swell(self) -> Iterator[Notice]:
        shortest_s = min(SWELL_PERIOD_S, SWELL_PER_ROLL_PERIOD * self._ship.particulars["roll_period_s"].low)
        fore_deg, aft_deg = BEAM_OR_QUARTERING_DEG
        where: Flag = False
        for train, spreading_deg in self._trains:
            swing_deg = train.swing_deg + spreading_deg
            abeam = (train.angle_deg + swing_deg >= fore_deg) & (train.angle_deg - swing_deg <= aft_deg)
            causes_roll = (abeam | (train.angle_deg == WORST_ANGLE)) & (train.period_s >= shortest_s)
            where = where | (causes_roll & (train.height_m > 0))
        message = "Jensen's method can give far too little motion in beam or quartering swell. Use the panel method."
        yield Notice("wave_method_unsafe", message, where=where)
