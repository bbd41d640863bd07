"""All that a plan rests on."""

from dataclasses import dataclass, field

from service.passage.call import Call, Hull, Restriction, UnderWay, as_sailed
from service.passage.fairway import Fairway, fairway_of
from service.passage.port import Port, Route, Steady
from service.sea.series import Forecast
from ship_models.findings import Notice, invalid
from ship_models.ship import DeclaredParticulars

LONGEST_PASSAGE_S = 48 * 3600.0
USUAL_STAY_S = 24 * 3600.0
"""Assumption, where a route has a berth and she does not say: two low waters, and about an LNG carrier's turnround."""
NEXT_DEPARTURE_SEARCH_S = 48 * 3600.0
_SPARE_S = 1800.0


@dataclass(frozen=True)
class PlanRequest:
    declared: DeclaredParticulars
    port: Port
    start_s: float
    end_s: float
    route_id: str | None = None
    departure_s: float | None = None
    forecast: Forecast = field(default_factory=Forecast)
    stated: Steady = field(default_factory=dict)
    """The user's own values, in place of any forecast."""
    start_distance_m: float = 0.0
    now_s: float | None = None
    """From when the age of a reading counts. Without it, from the first departure."""
    call: Call = field(default_factory=Call)
    restrictions: tuple[Restriction, ...] = ()
    under_way: UnderWay | None = None
    """With a fix, the passage begins where she is."""
    doubts: tuple[Notice, ...] = ()
    """What the caller doubts, besides what the plan finds for itself."""
    heard_hull: Hull | None = None

    @property
    def route(self) -> Route:
        """As the port has it."""
        return self.port.route(self.route_id)

    @property
    def departures_s(self) -> tuple[float, float]:
        """The first and last departure that the plan looks at."""
        departure_s = self.start_s if self.departure_s is None else self.departure_s
        return min(self.start_s, departure_s), max(self.end_s, departure_s)

    @property
    def present_s(self) -> float:
        return self.departures_s[0] if self.now_s is None else self.now_s

    @property
    def stay_s(self) -> float:
        """Alongside, after this passage."""
        if self.call.direction == "out":
            return 0.0
        if self.call.stay_s is None:
            return USUAL_STAY_S if self.route.berth else 0.0
        return self.call.stay_s

    @property
    def data_span_s(self) -> tuple[float, float]:
        """No time outside this span is planned for."""
        first_s, last_s = self.departures_s
        afterwards_s = self.stay_s + NEXT_DEPARTURE_SEARCH_S if self.stay_s else 0.0
        return first_s, last_s + LONGEST_PASSAGE_S + _SPARE_S + afterwards_s

    def route_leg(self, sailed_leg: int) -> int:
        """The place in the route of the leg that she sails as this one, and the other way round."""
        return sailed_leg if self.call.direction == "in" else len(self.route.legs) - 1 - sailed_leg


def fairway_for(request: PlanRequest) -> Fairway:
    """The whole fairway, as she sails it."""
    fairway = fairway_of(as_sailed(request.route, request.call))
    if request.call.legs and fairway.still_water_time_s > LONGEST_PASSAGE_S:
        raise invalid("legs", f"At these speeds the passage takes over {LONGEST_PASSAGE_S / 3600:.0f} h.")
    return fairway


def fairway_ahead(request: PlanRequest) -> Fairway:
    """What is left of it."""
    fairway = fairway_for(request)
    if request.start_distance_m >= fairway.length_m:
        raise invalid("start_distance_m", f"The route is only {fairway.length_m:.0f} m long.")
    run_m = min(request.under_way.distance_m, fairway.length_m - 1) if request.under_way else request.start_distance_m
    return fairway.onward_from(run_m) if run_m > 0 else fairway
