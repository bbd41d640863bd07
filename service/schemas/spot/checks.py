"""The requests for a list reserve and for a clearance."""

from typing import Any, NamedTuple

from service.allowances import heel, squat, waves
from service.passage.fairway import signed_angle
from service.schemas.base import Document, Strict, refusal
from service.schemas.fields import Choice, Number, Part, Several, Switch, speed_fields
from service.schemas.spot.ships import ShipSchema
from service.spot.conditions import (
    WAVE_METHODS,
    Conditions,
    ConstantList,
    Current,
    Rules,
    Sea,
    Site,
    Tug,
    Turn,
    WaveAllowance,
    Wind,
)
from ship_models.ship import DeclaredParticulars
from ship_models.vocabulary import TERMS

STRONGEST_WIND_KN = 156
STRONGEST_CURRENT_KN = 15
HIGHEST_WAVES_M = 25
LEVELS_M = (-30, 30)
DATUM_OFFSETS_M = (-5000, 5000)
MOST_TUGS = 12


def angle_field() -> Number:
    return Number(-360, 360, "degrees", "From the bow, to either side; 90 is abeam")


def density_field() -> Number:
    term = TERMS["draught_density_kg_m3"]
    return Number(term.low, term.high, term.unit)


def drift_field() -> Number:
    return Number(-90, 90, "degrees", "The ship's angle to the water, to either side")


def depth_field() -> Number:
    return Number(-20, 11_000, "m", "Below chart datum", required=True)


class ConstantListSchema(Strict):
    reserve_m = Number(0, 2, "m", "For the error of the draught sensors")
    list_deg = Number(-30, 30, "degrees", "A known list, which adds to the reserve")

    def build(self, values: Document) -> ConstantList:
        return ConstantList(**values)


class WindSchema(Strict):
    needs = ("speed_m_s",)
    angle_deg = angle_field()

    class Meta:
        include = speed_fields("speed", "speed_m_s", STRONGEST_WIND_KN, "The mean, as met on board") | speed_fields(
            "gust", "gust_m_s", STRONGEST_WIND_KN, "The strongest gust, as met on board"
        )

    def build(self, values: Document) -> Wind:
        return Wind(**values)


class CurrentSchema(Strict):
    needs = ("speed_m_s",)
    angle_deg = angle_field()
    sudden = Switch()
    drag_coefficient = Number(0.1, 10)

    class Meta:
        include = speed_fields("speed", "speed_m_s", STRONGEST_CURRENT_KN, "Of the current")

    def build(self, values: Document) -> Current:
        return Current(**values)


class TurnSchema(Strict):
    """One of rudder_deg, radius_m and rate_deg_min."""

    rudder_deg = Number(-heel.HARD_OVER_DEG, heel.HARD_OVER_DEG, "degrees")
    radius_m = Number(20, 1_000_000, "m")
    rate_deg_min = Number(-180, 180, "degrees a minute")
    method = Choice(("consistent", "published"))
    rudder_relief = Switch()

    def build(self, values: Document) -> Turn:
        ways = [key for key in ("rudder_deg", "radius_m", "rate_deg_min") if key in values]
        if len(ways) != 1:
            key = ways[-1] if ways else "rudder_deg"
            raise refusal(key, "Give exactly one of rudder_deg, radius_m and rate_deg_min.")
        return Turn(published=values.pop("method", None) == "published", **values)


class TugSchema(Strict):
    pull_t = Number(0, 1000, "t", required=True)
    angle_deg = angle_field()

    def build(self, values: Document) -> Tug:
        return Tug(**values)


class ChannelSchema(Strict):
    width_m = Number(5, 100_000, "m", "At the bottom", required=True)
    side_slope = Number(0, 100, "", "Run per rise")
    trench_height_m = Number(0, 100, "m", "Left out for a canal")

    def build(self, values: Document) -> squat.Channel:
        return squat.Channel(**values)


class SiteSchema(Strict):
    depth_m = depth_field()
    water_level_m = Number(*LEVELS_M, "m", "Above chart datum", required=True)
    water_density_kg_m3 = density_field()
    channel = Part(ChannelSchema)

    def build(self, values: Document) -> Site:
        return Site(**values, density_is_given="water_density_kg_m3" in values)


class WavesSchema(Strict):
    """A sea, a swell or both, each by its height and period. Or allowance_m alone."""

    height_m = Number(0, HIGHEST_WAVES_M, "m", "Significant height; of the wind sea alone, if a swell is given")
    period_s = Number(1, waves.PERIODS_S[1], "s", "Peak period")
    angle_deg = angle_field()
    swell_height_m = Number(0, HIGHEST_WAVES_M, "m", "Significant height")
    swell_period_s = Number(1, waves.PERIODS_S[1], "s", "Peak period")
    swell_angle_deg = angle_field()
    allowance_m = Number(0, 20, "m", "From the port's own wave system")

    def build(self, values: Document) -> Sea | WaveAllowance:
        if "allowance_m" in values:
            if len(values) > 1:
                raise refusal("allowance_m", "Give allowance_m or the sea itself, not both.")
            return WaveAllowance(**values)
        of_the_swell = [key.startswith("swell_") for key in values]
        if not any(of_the_swell):
            return _train(values, "", "unless allowance_m is given")
        sea = Sea(0.0, 1.0) if all(of_the_swell) else _train(values, "", "with a wind sea")
        return sea._replace(swell=_train(values, "swell_", "with a swell"))


def _train(values: Document, prefix: str, when: str) -> Sea:
    for key in (f"{prefix}height_m", f"{prefix}period_s"):
        if key not in values:
            raise refusal(key, f"This is required, {when}.")
    angle_deg = values.get(f"{prefix}angle_deg")
    from_bow_deg = waves.WORST_ANGLE if angle_deg is None else abs(signed_angle(angle_deg))
    return Sea(values[f"{prefix}height_m"], values[f"{prefix}period_s"], from_bow_deg)


class RulesSchema(Strict):
    sounding_m = Number(0, 5, "m")
    siltation_m = Number(0, 5, "m")
    water_level_error_m = Number(0, 5, "m")
    draught_error_m = Number(0, 5, "m")
    min_net_ukc_m = Number(0, 20, "m")
    min_gross_ratio = Number(0, 1, "", "Share of the draught")
    min_manoeuvring_m = Number(0, 20, "m")
    min_manoeuvring_ratio = Number(0, 1, "", "Share of the draught")
    touch_probability = Number(1e-12, 0.5)
    exposure_s = Number(1, 31 * 86_400, "s", "A passage uses its own duration")
    squat_method = Choice((*squat.METHODS, squat.ENVELOPE))
    roll_damping = Number(0.01, 0.5, "", "Viscous roll damping, as a share of critical")
    wave_peak_factor = Number(1, 7, "", "JONSWAP's peak enhancement")
    wave_method = Choice(WAVE_METHODS)
    wave_spreading_deg = Number(0, 60, "degrees", "The standard deviation of the sea's direction; 0 is long-crested")
    swell_spreading_deg = Number(0, 60, "degrees", "The same, of a swell that is given beside it")

    def build(self, values: Document) -> Rules:
        return Rules(**values)


class ListRequest(NamedTuple):
    declared: DeclaredParticulars
    conditions: Conditions


class ClearanceRequest(NamedTuple):
    declared: DeclaredParticulars
    conditions: Conditions
    site: Site
    rules: Rules


class ListReserveRequestSchema(Strict):
    ship = Part(ShipSchema, required=True)
    constant_list = Part(ConstantListSchema)
    wind = Part(WindSchema)
    current = Part(CurrentSchema)
    turn = Part(TurnSchema)
    tugs = Several(TugSchema, 0, MOST_TUGS)

    class Meta:
        include = speed_fields("speed", "speed_m_s", waves.FASTEST_KN, "Through the water")

    def build(self, values: Document) -> Any:
        if "turn" in values and "speed_m_s" not in values:
            raise refusal("speed_kn", "This is required with a turn.")
        return ListRequest(values.pop("ship"), Conditions(**values))


class ClearanceRequestSchema(ListReserveRequestSchema):
    needs = ("speed_m_s",)
    site = Part(SiteSchema, required=True)
    waves = Part(WavesSchema)
    drift_deg = drift_field()
    rules = Part(RulesSchema)

    def build(self, values: Document) -> ClearanceRequest:
        site, rules = values.pop("site"), values.pop("rules", Rules())
        return ClearanceRequest(values.pop("ship"), Conditions(**values), site, rules)
