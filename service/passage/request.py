"""All that a plan rests on."""

from dataclasses import dataclass, field, replace

from service.passage.call import Call, CargoTimes, Hull, Restriction, UnderWay, as_sailed
from service.passage.fairway import Fairway, fairway_of
from service.passage.port import Port, Route, Steady
from service.sea.series import Forecast
from ship_models.findings import Notice, invalid
from ship_models.ship import DeclaredParticulars

LONGEST_PASSAGE_S = 48 * 3600.0
USUAL_STAY_S = 24 * 3600.0
"""Assumption, where a route has a berth and no stay is given: two low waters, and about an LNG carrier's turnround."""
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
    """With a fix, the passage begins where the ship is."""
    doubts: tuple[Notice, ...] = ()
    """What the caller doubts, besides what the plan finds for itself."""
    heard_hull: Hull | None = None
    berthed_s: float | None = None
    """Since when the ship lies at the route's inner end: after an inward passage, or before an outward one."""
    cargo: CargoTimes = field(default_factory=CargoTimes)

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
    def has_berthed(self) -> bool:
        """Whether the inward passage is over, and only the stay is left."""
        return self.berthed_s is not None and self.call.direction == "in"

    @property
    def has_a_next_departure(self) -> bool:
        return bool(self.stay_s) or (self.call.direction == "in" and self.call.draught_after_m is not None)

    @property
    def data_span_s(self) -> tuple[float, float]:
        """No time outside this span is planned for."""
        first_s, last_s = self.departures_s
        afterwards_s = self.stay_s + NEXT_DEPARTURE_SEARCH_S if self.has_a_next_departure else 0.0
        if self.berthed_s is not None and not self.has_berthed:
            first_s = min(first_s, max(self.berthed_s, self.present_s))
        return first_s, last_s + LONGEST_PASSAGE_S + _SPARE_S + afterwards_s

    def by_the_clock(self, now_s: float) -> "PlanRequest":
        """An earlier `now` in a request would make stale data fresh."""
        return replace(self, now_s=max(now_s // 1, self.now_s or 0))

    def route_leg(self, sailed_leg: int) -> int:
        """The place in the route of the leg that the ship sails as this one, and the other way round."""
        return sailed_leg if self.call.direction == "in" else len(self.route.legs) - 1 - sailed_leg


def fairway_for(request: PlanRequest) -> Fairway:
    """The whole fairway, as the ship sails it."""
    fairway = fairway_of(as_sailed(request.route, request.call))
    if request.call.legs and fairway.still_water_time_s > LONGEST_PASSAGE_S:
        raise invalid("legs", f"At these speeds the passage takes over {LONGEST_PASSAGE_S / 3600:.0f} h.")
    return fairway
