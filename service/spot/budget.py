"""The UKC budget: what each allowance takes from the water under the keel, and whether enough is left."""

from functools import cached_property, reduce
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from service.allowances import squat
from service.allowances.density import density_allowance_m
from service.allowances.elementary import RADIANS_PER_DEGREE, Flag, Real, anywhere, larger, magnitude, smaller
from service.spot.conditions import Conditions, Rules, Sea, Site, WaveAllowance
from service.spot.doubts import Verdict, capped, doubts_among
from service.spot.list_reserve import ListReserve, list_needs, list_reserve
from service.spot.uncertainty import Bands, across_bands, at_best, estimated_among
from service.spot.wave_motion import WAVE_NEEDS, Motions, WaveResponse
from ship_models.findings import Notice
from ship_models.ship import DeclaredParticulars, Ship
from ship_models.units import SEA_WATER_KG_M3

ROUNDING = 1e-9
"""A criterion that is met exactly must not fail on the last bit of a float."""
DRAUGHT_NOT_GIVEN = Notice("draught_not_given", "The ship has not reported its draught. Ask the master for it.")
DRAUGHT_FROM_AIS = DRAUGHT_NOT_GIVEN._replace(
    message="The draught comes from AIS, and not from the ship's own report. Ask the master for it."
)


class Criterion(NamedTuple):
    name: str
    required: Real
    actual: Real

    @property
    def margin(self) -> Real:
        return self.actual - self.required

    @property
    def holds(self) -> Flag:
        return self.margin >= -ROUNDING


class Allowances(NamedTuple):
    sounding: Real
    siltation: Real
    water_level_error: Real
    draught_error: Real
    density: Real
    list: Real
    squat: Real
    waves: Real


class SquatResult(NamedTuple):
    squat_m: Real
    critical_speed_m_s: Real
    flow: squat.Flow


class Budget(NamedTuple):
    gross_ukc_m: Real
    net_ukc_m: Real
    allowances: Allowances
    criteria: tuple[Criterion, ...]
    margin_m: Real
    """The least by which any criterion is met."""
    breakdowns: dict[str, Flag]
    """Where the physics has no answer, by cause."""
    fails: Flag
    heels: ListReserve
    squatting: SquatResult
    motions: Motions


def clearance_needs(declared: DeclaredParticulars, conditions: Conditions, site: Site) -> frozenset[str]:
    needs = list_needs(conditions) | {"lpp_m", "beam_m", "draught_m", "block_coefficient"}
    if anywhere(site.water_density_kg_m3 < declared.values.get("draught_density_kg_m3", SEA_WATER_KG_M3)):
        needs |= {"waterplane_coefficient"}
    if isinstance(conditions.waves, Sea):
        needs |= WAVE_NEEDS
    return needs


def ship_doubts(ship: Ship) -> list[Notice]:
    doubts = doubts_among(ship.notices)
    if ship.declared.draught_is_given:
        return doubts
    return [DRAUGHT_FROM_AIS if ship.declared.sources.get("draught_m") == "ais" else DRAUGHT_NOT_GIVEN, *doubts]


def sinkage_m(bands: Bands, water_density_kg_m3: Real) -> Real:
    read_in = bands["draught_density_kg_m3"][0]
    if not anywhere(water_density_kg_m3 < read_in):
        return 0.0
    form = bands["block_coefficient"][1], max(bands["waterplane_coefficient"][0], bands["block_coefficient"][1])
    return density_allowance_m(bands["draught_m"][1], *form, read_in, water_density_kg_m3)


def drift_of(conditions: Conditions, lpp_m: float) -> Real:
    """In degrees: as given, or as the turn implies, whichever is more. A rudder may only be holding the course."""
    drift_deg, turn = magnitude(conditions.drift_deg), conditions.turn
    if turn and turn.radius_m is not None:
        drift_deg = larger(drift_deg, squat.drift_in_bend_deg(lpp_m, 1 / turn.radius_m))
    if turn and turn.rate_deg_min is not None and anywhere(turn.rate_deg_min != 0):
        rate_rad_s = magnitude(turn.rate_deg_min) * RADIANS_PER_DEGREE / 60
        drift_deg = larger(drift_deg, squat.drift_in_bend_deg(lpp_m, rate_rad_s / larger(conditions.speed_m_s, 1e-6)))
    return drift_deg


class UkcAssessment:
    """The budget at the best estimates and in the worst case, and the verdict of the two."""

    def __init__(
        self, ship: Ship, conditions: Conditions, site: Site, rules: Rules, worst_rules: Rules | None = None
    ) -> None:
        """`worst_rules` are for a ship that may come under stricter ones, by its estimated size."""
        self.ship, self.conditions, self.site = ship, conditions, site
        self.rules, self.worst_rules = rules, worst_rules
        self.estimated = estimated_among(ship, clearance_needs(ship.declared, conditions, site))
        self._water_m = site.depth_m + site.water_level_m
        self._squats: dict[tuple[float, ...], SquatResult] = {}
        sea = conditions.waves
        self.seaway = (
            WaveResponse(ship, sea, conditions, self._water_m, worst_rules or rules) if isinstance(sea, Sea) else None
        )
        has_ranges = self.estimated or worst_rules or (self.seaway and self.seaway.has_band)
        self.worst = self.budget(across_bands(ship)) if has_ranges else self.best

    @cached_property
    def best(self) -> Budget:
        """Worked out on demand, because a question needs only the worst case."""
        best = at_best(self.ship)
        return self._budget(best, self.rules, self._motions(best, across_bands(self.ship), is_worst=False))

    def budget(self, bands: Bands) -> Budget:
        """The budget with each particular, and the estimated motion, at the worst end of its range."""
        return self._budget(bands, self.worst_rules or self.rules, self._motions(bands, bands, is_worst=True))

    def _motions(self, bands: Bands, rolling: Bands, is_worst: bool) -> Motions:
        if self.seaway:
            return self.seaway.motions(bands, rolling, is_worst)
        waves = self.conditions.waves
        return Motions(waves.allowance_m if isinstance(waves, WaveAllowance) else 0.0)

    def _budget(self, bands: Bands, rules: Rules, motions: Motions) -> Budget:
        site, draught_m = self.site, bands["draught_m"][1]
        gross_m = self._water_m - draught_m
        heels, squatting = (
            list_reserve(self.ship, self.conditions, bands, site.water_density_kg_m3),
            self._squatting(bands),
        )
        allowances = Allowances(
            rules.sounding_m,
            rules.siltation_m,
            rules.water_level_error_m,
            rules.draught_error_m,
            sinkage_m(bands, site.water_density_kg_m3),
            heels.total_m,
            squatting.squat_m,
            motions.allowance_m,
        )
        manoeuvring_m = gross_m - sum(allowances[:-1])
        net_m = manoeuvring_m - allowances.waves
        least_to_manoeuvre_m = larger(rules.min_manoeuvring_m, rules.min_manoeuvring_ratio * draught_m)
        criteria = (
            Criterion("net", rules.min_net_ukc_m, net_m),
            Criterion("gross", rules.min_gross_ratio * draught_m, gross_m - allowances.density),
            Criterion("manoeuvring", least_to_manoeuvre_m, manoeuvring_m),
        )
        margin_m = reduce(smaller, (criterion.margin for criterion in criteria))
        breakdowns: dict[str, Flag] = {
            "aground": gross_m <= allowances.density,
            "channel_too_narrow": site.channel.width_m <= bands["beam_m"][1],
            "critical_speed": self.conditions.speed_m_s >= squatting.critical_speed_m_s,
            "no_equilibrium": heels.capsizes,
        }
        fails: Flag = margin_m < -ROUNDING
        for broken in breakdowns.values():
            fails = fails | broken
        return Budget(gross_m, net_m, allowances, criteria, margin_m, breakdowns, fails, heels, squatting, motions)

    def _squatting(self, bands: Bands) -> SquatResult:
        hull = bands["lpp_m"][0], bands["beam_m"][1], bands["draught_m"][1], bands["block_coefficient"][1]
        if (key := (*hull, bands["lpp_m"][1])) not in self._squats:
            drift_deg = drift_of(self.conditions, bands["lpp_m"][1])
            flow = squat.Flow(*hull, self.conditions.speed_m_s, self._water_m, self.site.channel, drift_deg)
            self._squats[key] = SquatResult(
                squat.squat_m(self.rules.squat_method, flow), squat.critical_speed_m_s(flow), flow
            )
        return self._squats[key]

    @property
    def net_ukc_low_m(self) -> Real:
        return smaller(self.best.net_ukc_m, self.worst.net_ukc_m)

    @property
    def margin_low_m(self) -> Real:
        return smaller(self.best.margin_m, self.worst.margin_m)

    @property
    def budget_verdicts(self) -> NDArray[np.int8]:
        """Before any doubt. The maxima follow these."""
        failing = np.multiply(self.best.fails, Verdict.NO_GO.value, dtype=np.int8)
        verdicts: NDArray[np.int8] = np.maximum(failing, self.worst.fails, dtype=np.int8)
        return verdicts

    @cached_property
    def doubts(self) -> list[Notice]:
        """About the ship and the methods."""
        return [*ship_doubts(self.ship), *self.wave_doubts]

    @cached_property
    def wave_doubts(self) -> list[Notice]:
        if not self.seaway:
            return []
        return self.seaway.doubts(self.worst.allowances.waves, self.worst.net_ukc_m - self.rules.min_net_ukc_m)

    @property
    def verdicts(self) -> NDArray[np.int8]:
        return capped(self.budget_verdicts, self.doubts)
