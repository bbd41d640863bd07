"""What a port still lacks. Every figure comes from a plan for a trial ship."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import chain
from typing import NamedTuple

import numpy as np

from service.desk.calculator import WithStored
from service.formats.routes.port_entries import LEAST_CROSS_TRACK_M
from service.passage.advice.bank import bank_notices, depth_and_place, highest_tide_s
from service.passage.calendar import best_period
from service.passage.call import Call
from service.passage.evaluation.evaluator import RouteEvaluator
from service.passage.evaluation.limits import limits_without_data
from service.passage.evaluation.rule_sets import AppliedLimits, named
from service.passage.fairway import fairway_of
from service.passage.loading import declared_at
from service.passage.plan import Plan
from service.passage.port import Port, Route
from service.passage.request import PlanRequest
from service.passage.swept_path.lanes import HullSize
from service.passage.swept_path.path import ASSUMED_RADIUS_LENGTHS
from service.sea.series import WATER_LEVEL, WEATHER
from service.spot.conditions import Rules
from service.spot.doubts import Verdict
from service.spot.maxima import DraughtSearch, MaxDraught
from ship_models.findings import Notice
from ship_models.resolver import Resolver
from ship_models.ship import DeclaredParticulars, Ship
from ship_models.units import DAY_S, HOUR_S

SEARCH_S = 2 * DAY_S
SPRING_TO_SPRING_S = 15 * DAY_S
TRIAL_HULLS_M = (
    *((60, 10, 4), (100, 16, 6.5), (150, 23, 9.5), (200, 32, 12.5)),
    *((250, 40, 15), (300, 50, 18), (360, 65, 23)),
)
"""Assumption: the length, beam and laden draught of usual bulk carriers."""
TRIAL_SHIP = "the trial ship"
WORTH_SAYING_M = 0.3
_CROSS_TRACKS_M = (100, 75, 50, 40, 30, 25, 20, 15, 10, 5, 0)
_PART_LADEN = 0.8
_PORT_WARNINGS = {
    *("bed_made_up", "channel_proposed", "illustration", "sample_forecast", "speed_change_does_not_fit"),
    *("survey_uncertainty_not_stated", "tide_not_fitted", "turn_radius_does_not_fit", "restriction"),
}
_REMEDIES = {
    "no_water_level": (
        "Give the tide gauge a tide file under [[gauges]], from `keelroom tide import` or `keelroom tide fit`, or "
        "upload a forecast of the height of tide. To try a tide table, give --water-level."
    ),
    **{f"no_{kind}": f"Upload or feed a forecast, or give {kind} under [assumed]." for kind in WEATHER},
}


class LegFigures(NamedTuple):
    """`allowance` is a field of `Allowances`, at the leg's deepest draught if it has one."""

    name: str
    least_depth_m: float
    place: str
    has_gaps: bool
    deepest: MaxDraught | None
    allowance: str
    allowance_m: float
    hull: HullSize

    @property
    def deepest_m(self) -> float:
        return self.deepest.draught_m if self.deepest else 0.0


class CalmTrial:
    """A ship on each section at its highest tide of a fortnight, in calm daylight. With no tide, at chart datum."""

    def __init__(self, resolver: Resolver, request: PlanRequest) -> None:
        self.resolver, self.request = resolver, request
        evaluator = RouteEvaluator(resolver, replace(request, end_s=request.start_s + SPRING_TO_SPRING_S))
        self.rows = evaluator.sections.on_the_track
        self.has_a_tide = bool(evaluator.at_its_best().at(self.rows, highest_tide_s(evaluator)[self.rows]).known.all())
        if not self.has_a_tide:
            evaluator = RouteEvaluator(resolver, replace(request, stated={WATER_LEVEL: {"level_m": 0.0}}))
        self.evaluator, self._time_s = evaluator.at_its_best(), highest_tide_s(evaluator)[self.rows]
        self.points = self.evaluator.at(self.rows, self._time_s)
        self._of_legs = [self.rows[evaluator.sections.leg[self.rows] == n] for n in range(len(request.route.legs))]
        depth_m = np.asarray(self.points.assessment.site.depth_m)
        self._shoalest = [int(rows[depth_m[rows].argmin()]) for rows in self._of_legs]
        self.least_depths_m = depth_m[self._shoalest]

    def on(self, route: Route, cross_track_m: float | None) -> "CalmTrial":
        """The same ship, in the port with this route and this cross-track allowance."""
        port = self.request.port
        survey = port.survey and port.survey._replace(cross_track_m=cross_track_m)
        return CalmTrial(self.resolver, replace(self.request, port=replace(port, routes=(route,), survey=survey)))

    def with_easy_bends(self) -> Route:
        """Each with its own radius, or with the one that a plan assumes for this ship if that is larger."""
        route, radius_m = self.request.route, ASSUMED_RADIUS_LENGTHS * self.evaluator.path.hull.length_m
        points = list(route.waypoints)
        corners = replace(route, waypoints=tuple(point._replace(turn_radius_m=None) for point in points))
        for bend in fairway_of(corners).assumed_bends(radius_m):
            own = points[bend.waypoint]
            points[bend.waypoint] = own._replace(turn_radius_m=max(own.turn_radius_m or 0, math.floor(bend.radius_m)))
        return replace(route, waypoints=tuple(points))

    @cached_property
    def legs(self) -> list[LegFigures]:
        def of_each_leg(ship: Ship, these: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
            points, chosen = self.evaluator.with_ship(ship).at(self.rows, self._time_s), these.tolist()
            margin_m = np.asarray(points.draught_margin_m())
            go = [not points.budget_verdicts[self._of_legs[leg]].any() for leg in chosen]
            return np.array(go), np.array([margin_m[self._of_legs[leg]].min() for leg in chosen])

        search = DraughtSearch(self.resolver, self.request.declared, self.evaluator.needs)
        margins_m = of_each_leg(self.evaluator.ship, np.arange(len(self._of_legs)))[1]
        return [self._figures(leg, each) for leg, each in enumerate(search.deepest(of_each_leg, margins_m))]

    @property
    def deepest_m(self) -> float:
        """The maximum draught of the whole route. Zero if no draught passes."""
        return min(leg.deepest_m for leg in self.legs)

    def _figures(self, leg: int, deepest: MaxDraught | None) -> LegFigures:
        evaluator, rows = self.evaluator, self._of_legs[leg]
        start, end = evaluator.path.fairway.route.waypoints[leg : leg + 2]
        ship = self.resolver.complete(deepest.declared, evaluator.needs) if deepest else evaluator.ship
        points = evaluator.with_ship(ship).at(rows, self._time_s[rows])
        largest_m = {name: float(np.max(each)) for name, each in points.assessment.worst.allowances._asdict().items()}
        largest = max(largest_m, key=largest_m.__getitem__)
        place = depth_and_place(evaluator, self.points, self._shoalest[leg])
        depth_m, has_gaps = float(self.least_depths_m[leg]), bool(np.any(points.no_data))
        name, hull = f"{start.name} to {end.name}", evaluator.path.hull
        return LegFigures(name, depth_m, place, has_gaps, deepest, largest, largest_m[largest], hull)


class RouteCheck:
    """One route, one way. The plan is for the deepest of `ships` that gets go, or else the deepest that fits."""

    def __init__(
        self, resolver: Resolver, request: PlanRequest, stored: WithStored, ships: Sequence[DeclaredParticulars]
    ) -> None:
        self.route, self.direction, self._port = request.route, request.call.direction, request.port
        self._is_surveyed = bool(request.port.survey and request.port.survey.grid)
        request = stored(replace(request, end_s=request.start_s + SPRING_TO_SPRING_S))
        request = replace(request, port=self._port, end_s=request.start_s + SEARCH_S)
        trials = [CalmTrial(resolver, replace(request, declared=ship)) for ship in ships]
        self.trial = max(trials, key=lambda each: each.deepest_m)
        of_legs = zip(*(each.legs for each in trials), strict=True)
        self.legs = [max(hulls, key=lambda leg: leg.deepest_m) for hulls in of_legs]
        """Each for the ship that can carry the deepest draught on that leg."""
        self._trials = trials
        # The berth or the weather may keep that ship out, and yet let a smaller one in.
        self._deepest_plan = _plan_for(self.trial)
        plans = chain([self._deepest_plan], map(_plan_for, reversed(trials[: trials.index(self.trial)])))
        self.plan = next(
            (each for each in plans if best_period(each.periods).verdict == Verdict.GO), self._deepest_plan
        )

    @cached_property
    def faults(self) -> list[str]:
        """What prevents go. Empty if the plan has a tidal window that is go."""
        best = best_period(self.plan.periods)
        if best.verdict == Verdict.GO:
            return []
        found = [_with_remedy(notice) for notice, is_lasting in self._evidence if is_lasting]
        bank = bank_notices(self.plan.evaluator, self.plan.periods) if self.trial.has_a_tide else []
        # Darkness or a low tide closes only some hours. What is missing in the other hours is then the fault.
        is_always_no_go = all(period.verdict == Verdict.NO_GO for period in self.plan.periods)
        if bank or (found and not is_always_no_go):
            return [*found, *(notice.message for notice in bank)]
        if best.cause and best.verdict != Verdict.NO_GO:
            return [_with_remedy(best.cause)]
        remedy = "Check the port file and the forecasts, or try another ship with --ship."
        return [*found, f"No time in the next {SEARCH_S / HOUR_S:g} hours is GO. {best.reason}. {remedy}"]

    @cached_property
    def advice(self) -> list[str]:
        """What costs draught, stops some ships or times, or relies on a default."""
        # The bends, banks and depths are the same both ways, so they are looked at once.
        found = [*self._bends(), *self._banks(), *self._typed_depths()] if self.direction == "in" else []
        if self.plan is not self._deepest_plan:
            draught_m, best = self._deepest_plan.evaluator.ship["draught_m"], best_period(self._deepest_plan.periods)
            found.append(f"{_sized(self.trial)} with a draught of {draught_m:.2f} m cannot get GO. {best.reason}.")
        for notice, is_lasting in self._evidence:
            found.append(("" if is_lasting else "For some times or ships: ") + _with_remedy(notice))
        found += [notice.message for notice in self.plan.verdict_notices() if notice.code in _PORT_WARNINGS]
        fresh = (each for each in found if not any(each.endswith(fault) for fault in self.faults))
        return list(dict.fromkeys([*fresh, *self._defaults()]))

    @cached_property
    def _evidence(self) -> list[tuple[Notice, bool]]:
        """Each gap and doubt at any hour of the search, and whether some section has it at every hour."""
        evaluator = self.plan.evaluator
        rows, time_s = evaluator.sections.on_the_track, evaluator.request.start_s + np.arange(0, SEARCH_S, HOUR_S)
        points = evaluator.at(rows[:, None], time_s)
        wheres = ((n, np.broadcast_to(n.where, (len(rows), len(time_s)))) for n in (*points.missing, *points.doubts))
        found = [(notice, bool(where.all(axis=1).any())) for notice, where in wheres if where.any()]
        of_sets = [AppliedLimits(each.limits, named(each)) for each in self._port.rule_sets]
        weather = {
            kind: each.at(evaluator.places[rows, None], time_s) for kind, each in evaluator.metocean.weather.items()
        }
        return found + [(each, False) for each in limits_without_data(of_sets, rows, weather) if np.any(each.where)]

    @cached_property
    def _sized_for(self) -> CalmTrial:
        """The ship that would carry the most if it kept exactly to a route with easy bends."""
        if not self._is_surveyed:
            return self.trial
        return max(self._trials, key=lambda each: each.on(each.with_easy_bends(), 0.0).deepest_m)

    @cached_property
    def _cross_track_m(self) -> float | None:
        """The port's own allowance, or the largest that keeps that ship off the banks."""
        trial, own_m = self._sized_for, self._port.cross_track_m
        route, narrower = trial.with_easy_bends(), [m for m in _CROSS_TRACKS_M if own_m is None or m < own_m]
        enough_m = trial.on(route, 0.0).least_depths_m.min() - WORTH_SAYING_M
        return next(each for each in (own_m, *narrower) if trial.on(route, each).least_depths_m.min() >= enough_m)

    def _bends(self) -> Iterator[str]:
        trial, waypoints = self._sized_for, self.route.waypoints
        easy = trial.with_easy_bends()
        for number, swing_deg, *_ in trial.evaluator.path.fairway.bends:
            (name, *_, own_m, _), easy_m = waypoints[number], easy.waypoints[number].turn_radius_m
            if easy_m == own_m:
                continue
            cost = ""
            if self._is_surveyed:
                as_it_is = (*easy.waypoints[:number], waypoints[number], *easy.waypoints[number + 1 :])
                now_m, better_m = (
                    trial.on(way, self._cross_track_m).least_depths_m[number - 1 : number + 1].min()
                    for way in (replace(easy, waypoints=as_it_is), easy)
                )
                if better_m - now_m > WORTH_SAYING_M:
                    cost = (
                        f" {_sized(trial)} has a depth of {now_m:.2f} m there, and would have {better_m:.2f} m with a "
                        f"radius of {easy_m} m."
                    )
            if own_m is None:
                yield (
                    f"The bend of {abs(swing_deg):.0f}° at {name} has no turn radius. The swept path must then "
                    f"include the corner itself, which can close a narrow channel.{cost} Add turn_radius_m to the "
                    "waypoint."
                )
            elif cost:
                yield f"The turn radius of {own_m:g} m at {name} takes the hull over a bank.{cost} Check turn_radius_m."

    def _banks(self) -> Iterator[str]:
        """The depth that the cross-track allowance costs, apart from what the bends cost."""
        if not self._is_surveyed or self._cross_track_m == self._port.cross_track_m:
            return
        trial, room_m = self._sized_for, self._cross_track_m
        now_m, better_m = (
            trial.on(trial.with_easy_bends(), each).least_depths_m.min() for each in (self._port.cross_track_m, room_m)
        )
        if (room_m or 0) < LEAST_CROSS_TRACK_M:
            yield (
                f"The route is too near a bank. {_sized(trial)} has a depth of {now_m:.2f} m there, and {better_m:.2f} "
                "m on its track. Move the route away from the bank. A smaller cross-track allowance would leave no "
                "safety margin."
            )
            return
        yield (
            f"The swept path with its cross-track allowance reaches a bank. {_sized(trial)} has a depth of "
            f"{now_m:.2f} m there, and would have {better_m:.2f} m within {room_m} m of its track. Move the route "
            f"away from the bank. Or, if ships do keep so close, set cross_track_m = {room_m} under [survey]."
        )

    def _typed_depths(self) -> Iterator[str]:
        if not self._is_surveyed:
            return
        legs = tuple(leg._replace(proposed=("depth_m",)) for leg in self.route.legs)
        surveyed = self.trial.on(replace(self.route, legs=legs), self._port.cross_track_m)
        for leg, depth_m in zip(self.trial.legs, surveyed.least_depths_m, strict=True):
            if depth_m - leg.least_depth_m > WORTH_SAYING_M:
                yield (
                    f"{leg.name}: the leg's depth_m of {leg.least_depth_m:.2f} m is used, but the survey has "
                    f'{depth_m:.2f} m. To use the survey, add "depth_m" to the leg\'s `proposed` list.'
                )

    def _defaults(self) -> Iterator[str]:
        port, kinds = self._port, self.plan.evaluator.kinds
        if port.water_density_kg_m3 is None and not all(leg.water_density_kg_m3 for leg in self.route.legs):
            yield (
                "The water density is not given, so fresh water is assumed, in which a ship lies deepest. Give "
                "water_density_kg_m3."
            )
        if absent := [kind for kind in WEATHER if kind not in kinds]:
            yield (
                f"The port has never had data for these, so they are taken as zero: {', '.join(absent)}. Give a value "
                "under [assumed], or add a feed and let the server run it."
            )
        for kind in (kind for kind in WEATHER if kind in kinds and kind not in port.assumed):
            yield (
                f"The verdict is UNKNOWN in the calendar, and after the end of the {kind} forecast. Give {kind} under "
                "[assumed]."
            )
        if port.rules == Rules() and not port.rule_sets:
            yield "The required UKC is Keelroom's default. Give the port's own criteria under [rules]."
        if not port.limits.given and not any(each.limits.given for each in port.rule_sets):
            yield "The port has no limit on ship size or weather. Give the port's limits under [limits]."
        if self.route.berth is None:
            yield "The route has no berth, so the stay alongside is not checked. Give the route a berth."


def check_port(
    resolver: Resolver, port: Port, now_s: float, stored: WithStored, ship: DeclaredParticulars | None = None
) -> list[RouteCheck]:
    """Each route inward, and then outward."""
    ships = [ship] if ship else _trial_ships(port)
    requests = (
        PlanRequest(ships[0], port, now_s, now_s + SEARCH_S, route.id, call=Call(direction))
        for route in port.routes
        for direction in ("in", "out")
    )
    return [RouteCheck(resolver, request, stored, ships) for request in requests]


def _plan_for(trial: CalmTrial) -> Plan:
    """A trial ship is part laden, so that the result depends on the port and not on this week's tides."""
    declared = trial.request.declared
    if declared.name == TRIAL_SHIP and trial.deepest_m:
        draught_m = min(max(_PART_LADEN * trial.deepest_m, (declared.draught_m or 0.0) / 2), trial.deepest_m)
        declared = declared_at(trial.resolver, declared, draught_m, trial.evaluator.needs)
    return Plan(trial.resolver, replace(trial.request, declared=declared))


def _trial_ships(port: Port) -> list[DeclaredParticulars]:
    """From small to large. The first that is past a limit of the port is scaled down to it, and is the last."""
    ships = []
    for size_m in TRIAL_HULLS_M:
        scale = min(
            1.0, (port.limits.max_loa_m or math.inf) / size_m[0], (port.limits.max_beam_m or math.inf) / size_m[1]
        )
        loa_m, beam_m, draught_m = (math.floor(each * scale * 10) / 10 for each in size_m)
        hull = {"loa_m": loa_m, "lpp_m": 0.96 * loa_m, "beam_m": beam_m, "depth_m": 1.4 * draught_m}
        laden = {"draught_m": draught_m, "max_draught_m": draught_m, "block_coefficient": 0.82, "gm_m": beam_m / 10}
        ships.append(DeclaredParticulars("bulk_carrier", hull | laden, name=TRIAL_SHIP))
        if scale < 1:
            break
    return ships


def _sized(trial: CalmTrial) -> str:
    hull = trial.evaluator.path.hull
    return f"A ship of {hull.length_m:.0f} by {hull.beam_m:.0f} m"


def _with_remedy(notice: Notice) -> str:
    """A doubt's message already has its remedy."""
    return f"{notice.message.removesuffix('.')}. {_REMEDIES.get(notice.code, '')}".strip()
