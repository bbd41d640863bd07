"""A port, from its TOML file or from a request."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import replace
from itertools import pairwise
from typing import Any

from service.allowances.waves import FASTEST_KN
from service.passage.fairway import fairway_of, measure
from service.passage.port import Berth, Gauge, Leg, Limits, Port, Route, RuleSet, SampleTide, Waypoint
from service.passage.request import LONGEST_PASSAGE_S
from service.schemas.base import Document, Strict, refusal
from service.schemas.fields import Choice, Identifier, Number, Part, Several, Switch, Text, ZoneName, speed_fields
from service.schemas.passage.forecasts import MOST_GAUGES, AssumedSchema
from service.schemas.port.surveys import SurveySchema, check_survey
from service.schemas.port.tides import TideSchema, on_chart_datum, probability_field
from service.schemas.spot import checks
from ship_models.vocabulary import SHIP_TYPES

MOST_LEGS = 200
MOST_ROUTES = 20
MOST_RULE_SETS = 50
TIGHTENED_RULES = (
    *("sounding_m", "siltation_m", "water_level_error_m", "draught_error_m", "touch_probability"),
    *("min_net_ukc_m", "min_gross_ratio", "min_manoeuvring_m", "min_manoeuvring_ratio"),
)
LEVEL_UNITS = ("m", "dm", "cm", "mm", "ft")


def leg_speed_fields(stem: str) -> dict[str, Number]:
    return speed_fields(stem, f"{stem}_m_s", FASTEST_KN, "Through the water", lowest_kn=0.5)


class WaypointSchema(Strict):
    name = Text()
    lat = Number(-85, 85, "degrees north", required=True)
    lon = Number(-180, 180, "degrees east", required=True)
    turn_radius_m = Number(20, 100_000, "m")
    abort = Switch()

    def build(self, values: Document) -> Waypoint:
        return Waypoint(values.pop("name", ""), **values)


class LegSchema(Strict):
    needs = ("speed_m_s",)
    depth_m = checks.depth_field()
    channel = Part(checks.ChannelSchema)
    tugs = Several(checks.TugSchema, 0, checks.MOST_TUGS)
    gauge = Identifier()
    turn = Part(checks.TurnSchema)
    sudden_current = Switch()
    station = Identifier("Whose weather it has; the whole port's, if left out")
    wave_factor = Number(0, 3, "", "The waves here, as a share of the series' height")
    drift_deg = Number(0, 30, "degrees", "The ship's angle to the water")
    maintained_depth_m = Number(0, 100, "m", "Counts where a survey has no data")
    proposed = Several(Text(40), 0, 10)
    zone = Identifier("For the port's rule sets")
    water_density_kg_m3 = checks.density_field()

    class Meta:
        include = leg_speed_fields("speed") | leg_speed_fields("min_speed") | leg_speed_fields("max_speed")

    def build(self, values: Document) -> Leg:
        leg = Leg(**values)
        if not (leg.min_speed_m_s or 0) - 1e-6 <= leg.speed_m_s <= (leg.max_speed_m_s or leg.speed_m_s) + 1e-6:
            raise refusal("speed_kn", "This must lie between the leg's min_speed_kn and max_speed_kn.")
        return leg


class BerthSchema(Strict):
    depth_m = checks.depth_field()
    gauge = Identifier("That of the route's last leg, if left out")
    min_net_ukc_m = Number(0, 20, "m", "Alongside, if it is not the port's")
    min_gross_ratio = Number(0, 1, "", "Alongside, if it is not the port's")
    wave_factor = Number(0, 3, "", "The waves at the berth, as a share of the last leg's series; 0, if left out")

    def build(self, values: Document) -> Berth:
        return Berth(**values)


class RouteSchema(Strict):
    id = Identifier(required=True)
    name = Text()
    waypoints = Several(WaypointSchema, 2, MOST_LEGS + 1, required=True)
    legs = Several(LegSchema, 1, MOST_LEGS, required=True)
    berth = Part(BerthSchema)

    def build(self, values: Document) -> Route:
        waypoints = tuple(
            point if point.name else point._replace(name=f"WP {number}")
            for number, point in enumerate(values["waypoints"], 1)
        )
        route = Route(values["id"], waypoints, values["legs"], values.get("name"), values.get("berth"))
        if len(route.legs) != len(waypoints) - 1:
            raise refusal("legs", f"{len(waypoints)} waypoints need {len(waypoints) - 1} legs, not {len(route.legs)}.")
        for index, (a, b) in enumerate(pairwise(waypoints), 1):
            if measure(a.lat, a.lon, b.lat, b.lon)[0] < 1:
                raise refusal(f"waypoints.{index}", "This is in the same place as the waypoint before it.")
        if (time_s := fairway_of(route).still_water_time_s) > LONGEST_PASSAGE_S:
            raise refusal(
                "legs", f"The passage takes {time_s / 3600:.0f} h; the limit is {LONGEST_PASSAGE_S / 3600:.0f} h."
            )
        return route


class LimitsSchema(Strict):
    max_loa_m = Number(1, 1000, "m")
    max_beam_m = Number(1, 200, "m")
    max_fresh_water_draught_m = Number(0.5, 40, "m")
    max_wave_height_m = Number(0, checks.HIGHEST_WAVES_M, "m")
    min_visibility_m = Number(0, 50_000, "m")
    daylight_only = Switch()

    class Meta:
        include = (
            speed_fields("max_wind", "max_wind_m_s", checks.STRONGEST_WIND_KN, "True wind")
            | speed_fields("max_gust", "max_gust_m_s", checks.STRONGEST_WIND_KN, "True wind")
            | speed_fields("max_cross_current", "max_cross_current_kn", checks.STRONGEST_CURRENT_KN, "Across the leg")
        )

    def build(self, values: Document) -> Limits:
        return Limits(**values)


class SetRulesSchema(checks.RulesSchema):
    """Only the allowances and criteria, since a method is neither stricter nor more lenient than another."""

    class Meta:
        fields = TIGHTENED_RULES

    def build(self, values: Document) -> Any:
        return tuple(values.items())


class RuleSetSchema(Strict):
    """A condition that is left out matches everything. A set only tightens."""

    name = Text(required=True)
    zones = Several(Identifier(), 1, MOST_LEGS)
    types = Several(Choice(SHIP_TYPES), 1, len(SHIP_TYPES))
    min_loa_m = Number(1, 1000, "m", "The set is for ships of at least this length overall")
    min_draught_m = Number(0.5, 40, "m", "The set is for ships of at least this draught")
    direction = Choice(("in", "out"))
    rules = Part(SetRulesSchema)
    limits = Part(LimitsSchema)

    def build(self, values: Document) -> RuleSet:
        if not values["name"].strip():
            raise refusal("name", "A rule set needs a name, since a verdict's reason gives it.")
        return RuleSet(**values)


class SampleTideSchema(Strict):
    mean_m = Number(-10, 10, "m", required=True)
    amplitude_m = Number(0, 10, "m", required=True)
    period_s = Number(3600, 200_000, "s")

    def build(self, values: Document) -> SampleTide:
        return SampleTide(**values)


class GaugeSchema(Strict):
    id = Identifier(required=True)
    unit = Choice(LEVEL_UNITS, "Of its files, where they state none")
    time_zone = ZoneName(about="Of its files, where they state none")
    datum_offset_m = Number(*checks.DATUM_OFFSETS_M, "m", "Added to a reading, to refer it to chart datum")
    datum = Text(20, "What its readings refer to, such as NAP or MSL; checked against a file that states one")
    sample_tide = Part(SampleTideSchema)
    tide = Part(TideSchema)

    def build(self, values: Document) -> Gauge:
        if "tide" in values:
            values["tide"] = on_chart_datum(values["tide"], values.get("datum"), values.get("datum_offset_m"))
        return Gauge(**values)


class StationSchema(Strict):
    id = Identifier(required=True)

    def build(self, values: Document) -> str:
        return str(values["id"])


class PortSchema(Strict):
    id = Identifier(required=True)
    name = Text()
    note = Text(1000, "Shown with the port on the pages")
    illustration = Switch()
    time_zone = ZoneName()
    water_density_kg_m3 = checks.density_field()
    max_gap_s = Number(60, 7 * 86_400, "s", "The longest gap in a series that may be interpolated")
    stale_after_s = Number(60, 400 * 86_400, "s", "The age at which a forecast gives confirm at best")
    low_probability = probability_field()
    almost_non_navigable_m = Number(
        0, 10, "m", "Water with less than this to spare is marked on the chart and in S-129"
    )
    retention_days = Number(1, 36_500, "days", "What `keelroom prune` keeps")
    survey = Part(SurveySchema)
    chart_datum = Text(80, "What its depths refer to, such as LAT or MLLW")
    stations = Several(StationSchema, 0, MOST_GAUGES)
    rules = Part(checks.RulesSchema)
    limits = Part(LimitsSchema)
    rule_sets = Several(RuleSetSchema, 0, MOST_RULE_SETS)
    slowing_kn_per_length = Number(0.05, 40, "kn", "The most speed that a ship loses in its own length; 1, if left out")
    assumed = Part(AssumedSchema)
    gauges = Several(GaugeSchema, 0, MOST_GAUGES)
    routes = Several(RouteSchema, 1, MOST_ROUTES, required=True)

    def load(self, data: Any, **_: Any) -> Any:
        return replace(super().load(data), sets_sounding="sounding_m" in data.get("rules", ()))

    def build(self, values: Document) -> Port:
        port = Port(**{"name": values["id"]} | values)
        _refuse_twins("routes", (route.id for route in port.routes))
        _refuse_twins("gauges", (gauge.id for gauge in port.gauges))
        _refuse_twins("stations", port.stations)
        if not port.illustration and any(gauge.sample_tide for gauge in port.gauges):
            raise refusal("gauges", "A sample tide is made up, so only a port with illustration = true may have one.")
        if port.survey:
            check_survey(port.survey, port.chart_datum, port.illustration)
        _check_rule_sets(port)
        gauge_ids = port.gauge_ids
        if len(gauge_ids) > MOST_GAUGES:
            raise refusal("routes", f"The legs name {len(gauge_ids)} gauges; the limit is {MOST_GAUGES}.")
        for number, route in enumerate(port.routes):
            for index, leg in enumerate(route.legs):
                if leg.gauge and leg.gauge not in gauge_ids:
                    raise refusal(f"routes.{number}.legs.{index}.gauge", f"This is none of {', '.join(gauge_ids)}.")
                if leg.station and leg.station not in port.stations:
                    raise refusal(f"routes.{number}.legs.{index}.station", "This is not among the port's stations.")
            if route.berth and route.berth.gauge and route.berth.gauge not in gauge_ids:
                raise refusal(f"routes.{number}.berth.gauge", f"This is none of {', '.join(gauge_ids)}.")
        return port


def _check_rule_sets(port: Port) -> None:
    zones = dict.fromkeys(leg.zone for route in port.routes for leg in route.legs if leg.zone)
    for number, rule_set in enumerate(port.rule_sets):
        if unknown := [zone for zone in rule_set.zones if zone not in zones]:
            known = f"The legs' zones are {', '.join(zones)}." if zones else "No leg has a zone."
            raise refusal(f"rule_sets.{number}.zones", f"No leg is in the zone {unknown[0]}. {known}")
        if rule_set.name in (each.name for each in port.rule_sets[:number]):
            raise refusal(f"rule_sets.{number}.name", "Another rule set has this name.")


def _refuse_twins(key: str, ids: Iterable[str]) -> None:
    if twins := [each for each, count in Counter(ids).items() if count > 1]:
        raise refusal(key, f"Two of them have the id {twins[0]}.")
