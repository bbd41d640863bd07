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
from service.schemas.fields import (
    Choice,
    Identifier,
    Number,
    Part,
    Several,
    Switch,
    Text,
    ZoneName,
    latitude_field,
    longitude_field,
    speed_fields,
)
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


def leg_speed_fields(stem: str, what: str) -> dict[str, Number]:
    return speed_fields(stem, f"{stem}_m_s", FASTEST_KN, f"{what} on this leg, through the water.", lowest_kn=0.5)


class WaypointSchema(Strict):
    """One waypoint of a route."""

    name = Text(about="The waypoint's name. If it is left out, it is WP and the waypoint's number.")
    lat = latitude_field(85)
    lon = longitude_field()
    turn_radius_m = Number(20, 100_000, "m", "The radius of the bend at this waypoint.")
    abort = Switch("True at the abort point, which is the last place where a ship can turn back. Default: false.")

    def build(self, values: Document) -> Waypoint:
        return Waypoint(values.pop("name", ""), **values)


class LegSchema(Strict):
    """The water between two waypoints."""

    needs = ("speed_m_s",)
    depth_m = checks.depth_field("The least depth along the leg.")
    channel = Part(checks.ChannelSchema)
    tugs = Several(checks.TugSchema, 0, checks.MOST_TUGS, "The tugs that pull on this leg.")
    gauge = Identifier("The id of the leg's tide gauge. If it is left out, it is the port's first gauge.")
    turn = Part(checks.TurnSchema, "The rudder that is used to keep the course. In a bend, the tighter turn counts.")
    sudden_current = Switch(
        "True where a ship meets the current suddenly, as at a junction or a river's mouth. Default: false."
    )
    station = Identifier("The id of the leg's weather station. If it is left out, the whole port's weather counts.")
    wave_factor = Number(0, 3, "", "The wave height on this leg, as a share of the height in the series.", default=1)
    drift_deg = Number(
        0, 30, "degrees", "The ship's drift angle. A bend's own drift counts if it is larger.", default=0
    )
    maintained_depth_m = Number(0, 100, "m", "The depth below chart datum that counts where the survey has no data.")
    proposed = Several(Text(40), 0, 10, "The keys whose values were proposed from a survey, and are not yet confirmed.")
    zone = Identifier("The leg's zone, which a rule set can name.")
    water_density_kg_m3 = checks.density_field("The density of the water on this leg, in place of the port's.")

    class Meta:
        include = (
            leg_speed_fields("speed", "The usual speed")
            | leg_speed_fields("min_speed", "The lowest speed that a ship may choose")
            | leg_speed_fields("max_speed", "The speed limit")
        )

    def build(self, values: Document) -> Leg:
        leg = Leg(**values)
        if not (leg.min_speed_m_s or 0) - 1e-6 <= leg.speed_m_s <= (leg.max_speed_m_s or leg.speed_m_s) + 1e-6:
            raise refusal("speed_kn", "This must lie between the leg's min_speed_kn and max_speed_kn.")
        return leg


class BerthSchema(Strict):
    """The berth at the route's end. With a berth, the ship's stay is assessed too."""

    depth_m = checks.depth_field("The depth at the berth.")
    gauge = Identifier("The id of the berth's tide gauge. If it is left out, it is that of the route's last leg.")
    min_net_ukc_m = Number(0, 20, "m", "The required net UKC alongside, in place of the port's.")
    min_gross_ratio = Number(
        0,
        1,
        "",
        "The required gross UKC alongside, as a share of the draught, in place of the port's. With this or "
        "`min_net_ukc_m`, no manoeuvrability margin is required there.",
    )
    wave_factor = Number(
        0, 3, "", "The wave height at the berth, as a share of the height in the last leg's series.", default=0
    )

    def build(self, values: Document) -> Berth:
        return Berth(**values)


class RouteSchema(Strict):
    """One route, from the sea to the berth."""

    id = Identifier("The route's id.", required=True)
    name = Text(about="The route's name.")
    waypoints = Several(WaypointSchema, 2, MOST_LEGS + 1, "The waypoints, in inward order.", required=True)
    legs = Several(
        LegSchema, 1, MOST_LEGS, "The legs, in inward order. There is one leg fewer than waypoints.", required=True
    )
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
    """The limits on the ship's size and on the weather. A passage that exceeds one is `no_go`."""

    max_loa_m = Number(1, 1000, "m", "The limit on the length overall.")
    max_beam_m = Number(1, 200, "m", "The limit on the beam.")
    max_fresh_water_draught_m = Number(0.5, 40, "m", "The limit on the draught in fresh water.")
    max_wave_height_m = Number(
        0, checks.HIGHEST_WAVES_M, "m", "The limit on the significant height of sea and swell together."
    )
    min_visibility_m = Number(0, 50_000, "m", "The least visibility.")
    daylight_only = Switch("Whether the whole passage must be between sunrise and sunset. Default: false.")

    class Meta:
        include = (
            speed_fields("max_wind", "max_wind_m_s", checks.STRONGEST_WIND_KN, "The limit on the mean true wind.")
            | speed_fields("max_gust", "max_gust_m_s", checks.STRONGEST_WIND_KN, "The limit on the true wind's gusts.")
            | speed_fields(
                "max_cross_current",
                "max_cross_current_kn",
                checks.STRONGEST_CURRENT_KN,
                "The limit on the current across a leg.",
            )
        )

    def build(self, values: Document) -> Limits:
        return Limits(**values)


class SetRulesSchema(checks.RulesSchema):
    """Stricter allowances and criteria. A key that is left out keeps the port's value, not the default. A rule set
    cannot choose a method.
    """

    class Meta:
        fields = TIGHTENED_RULES

    def build(self, values: Document) -> Any:
        return tuple(values.items())


class RuleSetSchema(Strict):
    """Stricter rules and limits for some ships. A condition that is left out matches everything. The strictest of the
    port's own value and of every matching set counts.
    """

    name = Text(about="The set's name, which a verdict's reason gives.", required=True)
    zones = Several(Identifier(), 1, MOST_LEGS, "The set is for the legs in these zones.")
    types = Several(Choice(SHIP_TYPES), 1, len(SHIP_TYPES), "The set is for ships of these types.")
    min_loa_m = Number(1, 1000, "m", "The set is for ships of at least this length overall.")
    min_draught_m = Number(0.5, 40, "m", "The set is for ships of at least this draught.")
    direction = Choice(("in", "out"), "The set is for passages in this direction.")
    rules = Part(SetRulesSchema)
    limits = Part(LimitsSchema)

    def build(self, values: Document) -> RuleSet:
        if not values["name"].strip():
            raise refusal("name", "A rule set needs a name, since a verdict's reason gives it.")
        return RuleSet(**values)


class SampleTideSchema(Strict):
    """A made-up sine tide, which is used until a real one is uploaded. Only an illustration may have one."""

    mean_m = Number(-10, 10, "m", "The mean level, up from chart datum.", required=True)
    amplitude_m = Number(0, 10, "m", "Half the tidal range.", required=True)
    period_s = Number(3600, 200_000, "s", "The tide's period.", default=SampleTide._field_defaults["period_s"])

    def build(self, values: Document) -> SampleTide:
        return SampleTide(**values)


class GaugeSchema(Strict):
    """One tide gauge."""

    id = Identifier("The gauge's id.", required=True)
    unit = Choice(LEVEL_UNITS, "The unit of the gauge's files, if they state none.")
    time_zone = ZoneName(about="The time zone of the gauge's files, if they state none.")
    datum_offset_m = Number(*checks.DATUM_OFFSETS_M, "m", "What is added to a reading to refer it to chart datum.")
    datum = Text(20, "The datum of the readings, such as NAP or MSL. It is checked against a file that states one.")
    sample_tide = Part(SampleTideSchema)
    tide = Part(TideSchema)

    def build(self, values: Document) -> Gauge:
        if "tide" in values:
            values["tide"] = on_chart_datum(values["tide"], values.get("datum"), values.get("datum_offset_m"))
        return Gauge(**values)


class StationSchema(Strict):
    """A place with its own weather."""

    id = Identifier("The station's id.", required=True)

    def build(self, values: Document) -> str:
        return str(values["id"])


class PortSchema(Strict):
    id = Identifier("The port's id.", required=True)
    name = Text(about="The port's name. If it is left out, it is the id.")
    note = Text(1000, "A note that the pages show with the port.")
    illustration = Switch("True marks every result as not based on the harbour master's rules. Default: false.")
    time_zone = ZoneName(about=f"The time zone in which pages and commands show times. Default: {Port.time_zone}.")
    water_density_kg_m3 = checks.density_field(
        "The density of the port's water. If it is left out, fresh water counts, with a warning."
    )
    max_gap_s = Number(
        60, 7 * 86_400, "s", "The longest gap in a series that may be interpolated.", default=Port.max_gap_s
    )
    stale_after_s = Number(
        60, 400 * 86_400, "s", "The age at which a forecast gives `confirm` at best.", default=Port.stale_after_s
    )
    water_level_stale_after_s = Number(
        60,
        400 * 86_400,
        "s",
        "The same for a forecast of the height of tide. If it is left out, it is `stale_after_s`.",
    )
    low_probability = probability_field()
    almost_non_navigable_m = Number(
        0,
        10,
        "m",
        "Water with less UKC to spare than this is marked on the chart and in S-129.",
        default=Port.almost_non_navigable_m,
    )
    retention_days = Number(
        1, 36_500, "days", "How long `keelroom prune` keeps records. If it is left out, nothing is removed."
    )
    survey = Part(SurveySchema)
    chart_datum = Text(80, "The datum of the port's depths, such as LAT or MLLW. It is required with a depth grid.")
    stations = Several(StationSchema, 0, MOST_GAUGES, "The places that have their own weather.")
    rules = Part(checks.RulesSchema)
    limits = Part(LimitsSchema)
    rule_sets = Several(RuleSetSchema, 0, MOST_RULE_SETS, "Stricter rules and limits for some ships in some zones.")
    slowing_kn_per_length = Number(
        0.05, 40, "kn", "The most speed that a ship can lose in its own length.", default=Port.slowing_kn_per_length
    )
    assumed = Part(AssumedSchema)
    gauges = Several(
        GaugeSchema, 0, MOST_GAUGES, "The tide gauges. The first serves every leg and series that names none."
    )
    routes = Several(RouteSchema, 1, MOST_ROUTES, "The port's routes.", required=True)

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
                    raise refusal(
                        f"routes.{number}.legs.{index}.gauge",
                        f"This must be one of the port's gauges: {', '.join(gauge_ids)}.",
                    )
                if leg.station and leg.station not in port.stations:
                    raise refusal(
                        f"routes.{number}.legs.{index}.station",
                        "This is not among the port's stations. Add it to stations.",
                    )
            if route.berth and route.berth.gauge and route.berth.gauge not in gauge_ids:
                raise refusal(
                    f"routes.{number}.berth.gauge", f"This must be one of the port's gauges: {', '.join(gauge_ids)}."
                )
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
        raise refusal(key, f"Two {key} have the id {twins[0]}. Give each its own id.")
