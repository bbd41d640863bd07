"""`keelroom port`."""

import sys
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import click

from service.cli import options, output
from service.cli.requests import with_responses
from service.desk.desk import Desk
from service.desk.port_check import SEARCH_S, LegFigures, RouteCheck, check_port
from service.schemas.spot.ships import CallingShipSchema
from service.settings import Settings
from ship_models.units import HOUR_S

_ALLOWANCES = {
    "sounding": "survey tolerance",
    "water_level_error": "error of the tide",
    "density": "fresh water allowance",
    "list": "list reserve",
}


@click.group()
def port() -> None:
    """Check a port of KEELROOM_PORTS_DIR."""


@port.command()
@click.argument("port_id", metavar="ID")
@click.option("--ship", "file", type=options.FILE, help="A request with a ship.  [default: a bulk carrier that fits]")
def check(port_id: str, file: Path | None) -> None:
    """List what keeps the port from giving GO, and what each leg allows. Exits with 1 if a route gives no GO.

    It tries each route inward, with the forecasts and restrictions of the database, if there is one.
    """
    desk, ship = Desk(Settings.from_environment()), None
    if file:
        document = with_responses(options.document_in(file), file)
        ship = desk.calculator.register.fill(CallingShipSchema().read(document.get("ship", document)))
    stored = partial(desk.with_stored, lambda: None) if desk.database.exists else lambda request: request
    checks = check_port(desk.calculator.resolver, desk.ports[port_id], desk.clock() // 60 * 60, stored, ship)
    output.print_lines(line for each in checks for line in _lines(each))
    sys.exit(1 if any(each.faults for each in checks) else 0)


def _lines(check: RouteCheck) -> Iterator[str]:
    trial, ship = check.trial, check.plan.evaluator.ship
    hull, name = check.plan.evaluator.path.hull, trial.request.port.name
    state = "gives no GO" if check.faults else "can give GO"
    yield (
        f"{name}, route {check.route.id}: {state} in the next {SEARCH_S / HOUR_S:g} hours. It was tried with a ship "
        f"({ship.declared.type.replace('_', ' ')}) of up to {hull.length_m:.0f} by {hull.beam_m:.0f} m that draws "
        f"{output.up(ship['draught_m'])} m."
    )
    yield from (f"Must fix: {each}" for each in check.faults)
    level = "the highest tide known for the next 15 days" if trial.has_a_tide else "chart datum, since no tide is known"
    yield f"\nThe deepest ship on each leg, in calm weather and at {level}:"
    headings = "Leg", "Least depth, m", "Deepest draught, m", "Hull, m", "Largest allowance", "Allowance, m"
    yield from output.table_lines(headings, map(_row, check.legs))
    yield f"The shoalest place: {min(check.legs, key=lambda leg: leg.least_depth_m).place}"
    yield from (f"Check: {each}" for each in check.advice)
    yield ""


def _row(leg: LegFigures) -> tuple[str, ...]:
    deepest = f"{leg.deepest.draught_m:.2f}" if leg.deepest else "none"
    if leg.deepest and leg.deepest.limited_by != "clearance":
        deepest = f"fully laden, {deepest}"
    depth = output.down(leg.least_depth_m)
    allowance = _ALLOWANCES.get(leg.allowance, leg.allowance.replace("_", " "))
    if leg.has_gaps:
        depth, deepest = f"has gaps, {depth}", "unknown"
    hull = f"{leg.hull.length_m:.0f} by {leg.hull.beam_m:.0f}"
    return leg.name, depth, deepest, hull, allowance, output.up(leg.allowance_m)
