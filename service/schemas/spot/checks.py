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
WAVE_HEIGHT = "The significant wave height. If a swell is given too, this is the height of the wind sea alone."
WAVE_PERIOD = "The peak period of the waves."
SWELL_HEIGHT = "The significant height of the swell."
SWELL_PERIOD = "The peak period of the swell."
_RULES = Rules()


def angle_field(about: str, if_left_out: str = "90, which is the worst") -> Number:
    convention = "It counts from the bow, and 90 is abeam. Port and starboard are the same."
    return Number(-360, 360, "degrees", f"{about} {convention} If it is left out, it is {if_left_out}.")


def density_field(about: str) -> Number:
    term = TERMS["draught_density_kg_m3"]
    return Number(term.low, term.high, term.unit, about)


def depth_field(about: str, required: bool = True) -> Number:
    convention = "It counts down from chart datum, so a drying height is negative."
    return Number(-20, 11_000, "m", f"{about} {convention}", required=required)


class ConstantListSchema(Strict):
    """The constant part of the list reserve Δ7."""

    reserve_m = Number(0, 2, "m", "The reserve for the error of the draught sensors.", default=heel.CONSTANT_RESERVE_M)
    list_deg = Number(
        -30, 30, "degrees", "A known list, to either side. The drop of the bilge is added to the reserve."
    )

    def build(self, values: Document) -> ConstantList:
        return ConstantList(**values)


class WindSchema(Strict):
    """The wind, which heels the ship. If it is left out, it counts as none, with a warning."""

    needs = ("speed_m_s",)
    angle_deg = angle_field("The angle that the wind comes from.")

    class Meta:
        include = speed_fields(
            "speed", "speed_m_s", STRONGEST_WIND_KN, "The mean wind speed, as met on board."
        ) | speed_fields(
            "gust",
            "gust_m_s",
            STRONGEST_WIND_KN,
            "The strongest gust, as met on board. It counts if it heels the ship more than twice as much as the mean "
            "wind.",
        )

    def build(self, values: Document) -> Wind:
        return Wind(**values)


class CurrentSchema(Strict):
    """The current. Only a sudden current heels the ship. If it is left out, it counts as none, with a warning."""

    needs = ("speed_m_s",)
    angle_deg = angle_field("The angle between the current and the ship.")
    sudden = Switch("Whether the ship meets the current suddenly, as at a junction. Default: false.")
    drag_coefficient = Number(0.1, 10, "", "The hull's sideways drag coefficient.", default=heel.SHALLOW_WATER_DRAG)

    class Meta:
        include = speed_fields("speed", "speed_m_s", STRONGEST_CURRENT_KN, "The speed of the current.")

    def build(self, values: Document) -> Current:
        return Current(**values)


class TurnSchema(Strict):
    """A turn, which heels the ship. Give exactly one of `rudder_deg`, `radius_m` and `rate_deg_min`."""

    rudder_deg = Number(
        -heel.HARD_OVER_DEG, heel.HARD_OVER_DEG, "degrees", "The rudder angle, to either side. It gives no drift angle."
    )
    radius_m = Number(20, 1_000_000, "m", "The radius of the turn.")
    rate_deg_min = Number(-180, 180, "degrees a minute", "The rate of turn, to either side.")
    method = Choice(
        ("consistent", "published"),
        "`consistent`, the default, is equation 16 of the list-reserve paper. `published` is the upper block of its "
        "table 4, which is larger by a factor of g.",
    )
    rudder_relief = Switch("Whether the rudder's force takes 20 % off the heeling moment. Default: false.")

    def build(self, values: Document) -> Turn:
        ways = [key for key in ("rudder_deg", "radius_m", "rate_deg_min") if key in values]
        if len(ways) != 1:
            key = ways[-1] if ways else "rudder_deg"
            raise refusal(key, "Give exactly one of rudder_deg, radius_m and rate_deg_min.")
        return Turn(published=values.pop("method", None) == "published", **values)


class TugSchema(Strict):
    """One tug."""

    pull_t = Number(0, 1000, "t", "The tug's pull.", required=True)
    angle_deg = angle_field("The angle of the towline.")

    def build(self, values: Document) -> Tug:
        return Tug(**values)


class ChannelSchema(Strict):
    """The channel's cross-section, for squat and for the swept path. Leave it out for open water."""

    width_m = Number(5, 100_000, "m", "The width at the bottom.", required=True)
    side_slope = Number(0, 100, "", "The slope of the banks, as metres across for each metre up.", default=0)
    trench_height_m = Number(0, 100, "m", "The height of the banks above the bottom. Leave it out for a canal.")

    def build(self, values: Document) -> squat.Channel:
        return squat.Channel(**values)


class SiteSchema(Strict):
    """The place and its water."""

    depth_m = depth_field("The charted depth.")
    water_level_m = Number(*LEVELS_M, "m", "The height of tide, up from chart datum.", required=True)
    water_density_kg_m3 = density_field("The density of the water. If it is left out, it is 1025, with a warning.")
    channel = Part(ChannelSchema)

    def build(self, values: Document) -> Site:
        return Site(**values, density_is_given="water_density_kg_m3" in values)


class WavesSchema(Strict):
    """A wind sea, a swell or both, each with its height and period. Or give `allowance_m` alone. If the waves are left
    out, they count as none, with a warning.
    """

    height_m = Number(0, HIGHEST_WAVES_M, "m", WAVE_HEIGHT)
    period_s = Number(1, waves.PERIODS_S[1], "s", WAVE_PERIOD)
    angle_deg = angle_field("The angle that the waves come from.", "the worst angle")
    swell_height_m = Number(0, HIGHEST_WAVES_M, "m", SWELL_HEIGHT)
    swell_period_s = Number(1, waves.PERIODS_S[1], "s", SWELL_PERIOD)
    swell_angle_deg = angle_field("The angle that the swell comes from.", "the worst angle")
    allowance_m = Number(0, 20, "m", "The wave allowance itself, from the port's own wave system.")

    def build(self, values: Document) -> Sea | WaveAllowance:
        if "allowance_m" in values:
            if len(values) > 1:
                raise refusal(
                    "allowance_m", "Give either allowance_m or the heights and periods of the waves, not both."
                )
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
    """The port's fixed allowances, its criteria and its choice of methods."""

    sounding_m = Number(
        0,
        5,
        "m",
        "The survey tolerance. If a port leaves it out, a survey's own uncertainty counts where the survey states one.",
        default=_RULES.sounding_m,
    )
    siltation_m = Number(0, 5, "m", "The allowance for siltation since the survey.", default=_RULES.siltation_m)
    water_level_error_m = Number(
        0,
        5,
        "m",
        "The allowance for error in the height of tide. A predicted tide's own allowance counts if it is larger.",
        default=_RULES.water_level_error_m,
    )
    draught_error_m = Number(0, 5, "m", "The allowance for error in the draught.", default=_RULES.draught_error_m)
    min_net_ukc_m = Number(0, 20, "m", "The required net UKC.", default=_RULES.min_net_ukc_m)
    min_gross_ratio = Number(
        0,
        1,
        "",
        "The required gross UKC after the fresh water allowance, as a share of the draught.",
        default=_RULES.min_gross_ratio,
    )
    min_manoeuvring_m = Number(
        0,
        20,
        "m",
        "The required manoeuvrability margin, which is the gross UKC less all allowances except that for waves.",
        default=_RULES.min_manoeuvring_m,
    )
    min_manoeuvring_ratio = Number(
        0,
        1,
        "",
        "The required manoeuvrability margin, as a share of the draught. The larger of the two requirements counts.",
        default=_RULES.min_manoeuvring_ratio,
    )
    touch_probability = Number(
        1e-12,
        0.5,
        "",
        "The accepted probability that the keel goes deeper than the wave allowance during `exposure_s`.",
        default=_RULES.touch_probability,
    )
    exposure_s = Number(
        1,
        31 * 86_400,
        "s",
        "The time that the ship spends in the waves. A passage uses its own duration instead.",
        default=_RULES.exposure_s,
    )
    squat_method = Choice(
        (*squat.METHODS, squat.ENVELOPE),
        f"The squat formula. `{squat.ENVELOPE}` takes the largest of them all. Default: `{_RULES.squat_method}`.",
    )
    roll_damping = Number(
        0.01, 0.5, "", "Viscous roll damping, as a share of critical damping.", default=_RULES.roll_damping
    )
    wave_peak_factor = Number(
        1, 7, "", "The peak enhancement factor of the JONSWAP spectrum.", default=_RULES.wave_peak_factor
    )
    wave_method = Choice(
        WAVE_METHODS,
        "How the ship's motion is estimated if it has no response table. `panel` allows for shallow water, and "
        f"`jensen` does not. Default: `{_RULES.wave_method}`.",
    )
    wave_spreading_deg = Number(
        0,
        60,
        "degrees",
        "The standard deviation of the wind sea's direction. 0 is a long-crested sea.",
        default=_RULES.wave_spreading_deg,
    )
    swell_spreading_deg = Number(
        0, 60, "degrees", "The standard deviation of the swell's direction.", default=_RULES.swell_spreading_deg
    )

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
    tugs = Several(TugSchema, 0, MOST_TUGS, "The tugs that are pulling. All are taken to pull to the same side.")

    class Meta:
        include = speed_fields(
            "speed",
            "speed_m_s",
            waves.FASTEST_KN,
            "The ship's speed through the water. A turn and a clearance need it.",
        )

    def build(self, values: Document) -> Any:
        if "turn" in values and "speed_m_s" not in values:
            raise refusal("speed_kn", "This is required with a turn.")
        return ListRequest(values.pop("ship"), Conditions(**values))


class ClearanceRequestSchema(ListReserveRequestSchema):
    needs = ("speed_m_s",)
    site = Part(SiteSchema, required=True)
    waves = Part(WavesSchema)
    drift_deg = Number(
        -90,
        90,
        "degrees",
        "The drift angle, to either side, which increases squat. A turn's own drift counts if it is larger.",
        default=0,
    )
    rules = Part(RulesSchema)

    def build(self, values: Document) -> ClearanceRequest:
        site, rules = values.pop("site"), values.pop("rules", Rules())
        return ClearanceRequest(values.pop("ship"), Conditions(**values), site, rules)
