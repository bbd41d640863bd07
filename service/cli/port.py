"""`keelroom port`."""

import sys
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import click

from service.cli import options, output
from service.cli.levels import LevelsFile, water_level_options
from service.cli.requests import with_responses
from service.cli.screens.names import allowance_name
from service.desk.desk import Desk
from service.desk.port_check import SEARCH_S, LegFigures, RouteCheck, check_port
from service.passage.request import PlanRequest
from service.schemas.spot.ships import CallingShipSchema
from service.sea.series import WATER_LEVEL, Forecast, SeriesId
from service.settings import Settings
from ship_models.units import HOUR_S

_SAME_DRAUGHT_M = 0.05


@click.group()
def port() -> None:
    """Check the setup of a port."""


@port.command()
@click.argument("port_id", metavar="ID")
@click.option(
    "--ship",
    "file",
    type=options.FILE,
    help="Try the ship of this request file, with the rule sets for its type.  [default: bulk carriers that fit the "
    "port]",
)
@water_level_options
def check(port_id: str, file: Path | None, levels: LevelsFile | None) -> None:
    """List what prevents GO, and the draught that each leg allows.

    ID is a port in KEELROOM_PORTS_DIR. The command plans each route inward and outward for the next 48 hours, with
    the forecasts and restrictions of the database, if there is one. The exit code is 1 unless every route can give
    GO in both directions.

    Lines that start with "Must fix" prevent GO. Lines that start with "Check" cost draught, or use a default.

    The trial ships are bulk carriers of seven assumed sizes, 60 to 360 m long, within the port's limits. The plan is
    for the deepest of them that gets GO at 80 % of its maximum draught.
    """
    desk, ship = Desk(Settings.from_environment()), None
    if file:
        document = with_responses(options.document_in(file), file)
        ship = desk.calculator.register.fill(CallingShipSchema().read(document.get("ship", document)))
    parts = levels.read(desk.ports[port_id]) if levels else {}
    given = {key: {SeriesId(WATER_LEVEL, desk.ports[port_id].gauge(None).id): each} for key, each in parts.items()}

    def stored(request: PlanRequest) -> PlanRequest:
        request = replace(request, forecast=Forecast(given.get("forecast", {}), given.get("observed", {})))
        return desk.with_stored(lambda: None, request) if desk.database.exists else request

    checks = check_port(desk.calculator.resolver, desk.ports[port_id], desk.clock() // 60 * 60, stored, ship)
    output.print_lines(line for both in zip(checks[::2], checks[1::2], strict=True) for line in _route_lines(*both))
    sys.exit(1 if any(each.faults for each in checks) else 0)


def _route_lines(inward: RouteCheck, outward: RouteCheck) -> Iterator[str]:
    """The outward check adds only what differs from the inward one."""
    yield _result_line(inward)
    yield from (f"Must fix: {each}" for each in inward.faults)
    yield _result_line(outward)
    yield from (f"Must fix: {each}" for each in outward.faults if each not in inward.faults)
    if set(outward.faults) & set(inward.faults):
        yield "What must be fixed inward also applies outward."
    pairs = zip(inward.legs, reversed(outward.legs), strict=True)
    if any(abs(one.deepest_m - other.deepest_m) > _SAME_DRAUGHT_M for one, other in pairs):
        yield from _leg_lines(inward, "inward")
        yield from _leg_lines(outward, "outward")
    else:
        yield from _leg_lines(inward, f"inward (outward is within {_SAME_DRAUGHT_M:g} m of it)")
    yield f"Shallowest place: {min(inward.legs, key=lambda leg: leg.least_depth_m).place}"
    if (survey := inward.trial.request.port.survey) and survey.grid:
        yield "These depths hold for the ship sizes shown. A larger ship sweeps a wider path, which may be shallower."
    yield from (f"Check: {each}" for each in inward.advice)
    said = (*inward.faults, *inward.advice)
    yield from (f"Check: Outward: {each}" for each in outward.advice if not any(map(each.endswith, said)))
    yield ""


def _result_line(check: RouteCheck) -> str:
    ship, hull = check.plan.evaluator.ship, check.plan.evaluator.path.hull
    return (
        f"{check.trial.request.port.name}, route {check.route.id}, {check.direction}ward: "
        f"{'cannot' if check.faults else 'can'} give GO in the next {SEARCH_S / HOUR_S:g} hours. "
        f"Trial ship: {ship.declared.type.replace('_', ' ')}, up to {hull.length_m:.0f} by {hull.beam_m:.0f} m, "
        f"draught {output.up(ship['draught_m'])} m."
    )


def _leg_lines(check: RouteCheck, direction: str) -> Iterator[str]:
    tide = "the highest tide of the next 15 days" if check.trial.has_a_tide else "chart datum, because no tide is known"
    yield f"\nThe maximum draught on each leg, {direction}, in calm weather and at {tide}:"
    headings = "Leg", "Least depth, m", "Maximum draught, m", "Ship size, m", "Largest allowance", "Allowance, m"
    yield from output.table_lines(headings, map(_row, check.legs))


def _row(leg: LegFigures) -> tuple[str, ...]:
    deepest = f"{leg.deepest.draught_m:.2f}" if leg.deepest else "none"
    if leg.deepest and leg.deepest.limited_by != "clearance":
        deepest = f"fully laden, {deepest}"
    depth = output.down(leg.least_depth_m)
    allowance = allowance_name(leg.allowance)
    if leg.has_gaps:
        depth, deepest = f"survey has gaps, {depth}", "unknown"
    hull = f"{leg.hull.length_m:.0f} by {leg.hull.beam_m:.0f}"
    return leg.name, depth, deepest, hull, allowance, output.up(leg.allowance_m)
