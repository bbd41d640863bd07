"""The clearance budget: what each allowance takes from the water under her keel, and whether enough is left."""

from enum import IntEnum
from functools import reduce
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from service.allowances import squat, waves
from service.allowances.density import density_allowance_m
from service.allowances.elementary import Flag, Real, anywhere, larger, smaller
from service.allowances.ship_motion import MotionHull
from service.planning.conditions import Conditions, Rules, Sea, Site, WaveAllowance
from service.planning.list_reserve import Heeling, ListReserve, list_needs
from service.planning.uncertainty import Bands, across_bands, at_best, estimated_among
from ship_models.ship import Report, Ship
from ship_models.units import SEA_WATER_KG_M3

ROUNDING = 1e-9
"""A criterion that is met exactly must not fail on the last bit of a float."""


class Verdict(IntEnum):
    """From best to worst, so that the verdict of several points is the largest of theirs."""

    GO = 0
    CONFIRM = 1
    UNKNOWN = 2
    NO_GO = 3

    def __str__(self) -> str:
        return self.name.lower()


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
    flow: squat.Flow
    critical_speed_m_s: Real
    motions: tuple[waves.Motion, ...]


def clearance_needs(report: Report, conditions: Conditions, site: Site) -> frozenset[str]:
    needs = list_needs(report, conditions) | {"lpp_m", "beam_m", "draught_m", "block_coefficient"}
    if anywhere(site.water_density_kg_m3 < report.values.get("draught_density_kg_m3", SEA_WATER_KG_M3)):
        needs |= {"waterplane_coefficient"}
    if isinstance(conditions.waves, Sea):
        needs |= {"waterplane_coefficient", "gm_m", "roll_period_s"}
    return needs


def sinkage_m(bands: Bands, water_density_kg_m3: Real) -> Real:
    read_in = bands["draught_density_kg_m3"][0]
    if not anywhere(water_density_kg_m3 < read_in):
        return 0.0
    form = bands["block_coefficient"][1], max(bands["waterplane_coefficient"][0], bands["block_coefficient"][1])
    return density_allowance_m(bands["draught_m"][1], *form, read_in, water_density_kg_m3)


def motion_hull(bands: Bands, rules: Rules) -> MotionHull:
    """A short ship pitches more, and a wide one dips her bilge further."""
    block = bands["block_coefficient"][1]
    waterplane = max(sum(bands["waterplane_coefficient"]) / 2, block)
    return MotionHull(
        bands["lpp_m"][0], bands["beam_m"][1], bands["draught_m"][1], block, waterplane, rules.roll_damping
    )


def _wave_allowance(bands: Bands, conditions: Conditions, rules: Rules) -> tuple[Real, tuple[waves.Motion, ...]]:
    sea = conditions.waves
    if isinstance(sea, WaveAllowance):
        return sea.allowance_m, ()
    if sea is None or not anywhere(sea.height_m > 0):
        return 0.0, ()
    rolling = waves.Rolling(*bands["roll_period_s"], *bands["gm_m"])
    lattice = waves.seakeeping(motion_hull(bands, rules), rolling, rules.wave_peak_factor)
    motions = lattice.motion(conditions.speed_m_s, sea.angle_deg, sea.height_m, sea.period_s)
    bow_m, bilge_m = (waves.depth_reached_m(*motion, rules.exposure_s, rules.touch_probability) for motion in motions)
    return larger(bow_m, bilge_m), motions


def budget(heeling: Heeling, bands: Bands, site: Site, rules: Rules) -> Budget:
    """The budget with each particular at the unfavourable end of its band."""
    conditions = heeling.conditions
    draught_m, beam_m = bands["draught_m"][1], bands["beam_m"][1]
    water_m = site.depth_m + site.water_level_m
    gross_m = water_m - draught_m
    heels = heeling.reserve(bands)
    hull = bands["lpp_m"][0], beam_m, draught_m, bands["block_coefficient"][1]
    flow = squat.Flow(*hull, conditions.speed_m_s, water_m, site.channel)
    waves_m, motions = _wave_allowance(bands, conditions, rules)
    allowances = Allowances(
        rules.sounding_m,
        rules.siltation_m,
        rules.water_level_error_m,
        rules.draught_error_m,
        sinkage_m(bands, site.water_density_kg_m3),
        heels.total_m,
        squat.squat_m(rules.squat_method, flow),
        waves_m,
    )
    manoeuvring_m = gross_m - sum(allowances[:-1])
    net_m = manoeuvring_m - waves_m
    criteria = (
        Criterion("net", rules.min_net_ukc_m, net_m),
        Criterion("gross", rules.min_gross_ratio * draught_m, gross_m - allowances.density),
        Criterion(
            "manoeuvring", larger(rules.min_manoeuvring_m, rules.min_manoeuvring_ratio * draught_m), manoeuvring_m
        ),
    )
    margin_m = reduce(smaller, (criterion.margin for criterion in criteria))
    critical_m_s = squat.critical_speed_m_s(flow)
    breakdowns: dict[str, Flag] = {
        "aground": gross_m <= allowances.density,
        "channel_too_narrow": site.channel.width_m <= beam_m,
        "critical_speed": conditions.speed_m_s >= critical_m_s,
        "no_equilibrium": heels.capsizes,
    }
    fails: Flag = margin_m < -ROUNDING
    for broken in breakdowns.values():
        fails = fails | broken
    return Budget(gross_m, net_m, allowances, criteria, margin_m, breakdowns, fails, heels, flow, critical_m_s, motions)


class Judgement:
    """The budget at her best estimates and at their unfavourable ends, and the verdict of the two."""

    def __init__(self, ship: Ship, conditions: Conditions, site: Site, rules: Rules) -> None:
        self.ship, self.conditions, self.site, self.rules = ship, conditions, site, rules
        self.heeling = Heeling(ship, conditions, site.water_density_kg_m3)
        self.estimated = estimated_among(ship, clearance_needs(ship.report, conditions, site))
        self.best = self.budget(at_best(ship))
        self.worst = self.budget(across_bands(ship)) if self.estimated else self.best

    def budget(self, bands: Bands) -> Budget:
        return budget(self.heeling, bands, self.site, self.rules)

    @property
    def net_ukc_low_m(self) -> Real:
        return smaller(self.best.net_ukc_m, self.worst.net_ukc_m)

    @property
    def margin_low_m(self) -> Real:
        return smaller(self.best.margin_m, self.worst.margin_m)

    @property
    def verdicts(self) -> NDArray[np.int8]:
        doubtful = self.worst.fails | (not self.ship.report.draught_is_given)
        failing = np.multiply(self.best.fails, Verdict.NO_GO.value, dtype=np.int8)
        verdicts: NDArray[np.int8] = np.maximum(failing, doubtful, dtype=np.int8)
        return verdicts
