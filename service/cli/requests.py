"""A request from a file, in which the command's options override the file's keys."""

import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar

import click

from service.cli import options
from service.formats.responses import read_responses
from service.formats.text import read_file
from service.schemas.base import Document
from service.schemas.times import iso, unix_s
from ship_models.findings import invalid

_Command = TypeVar("_Command", bound=Callable[..., Any])
_PASSAGE = (
    click.option("--port", metavar="ID", help="The id of the port."),
    click.option("--route", metavar="ID", help="The id of the route.  [default: the port's first]"),
    click.option(
        "--direction",
        type=click.Choice(["in", "out"]),
        help="Inward, or outward along the same route in reverse.  [default: in]",
    ),
    click.option(
        "--speeds-kn",
        metavar="10,,6",
        help="The ship's speed on each leg, in knots, in the order of the port file. An empty place keeps the port's "
        "speed. Tugs are given in FILE.",
    ),
    click.option("--list-deg", type=float, help="A constant list that the ship is known to have, in degrees."),
    click.option(
        "--stay-h",
        type=float,
        help="The time alongside, in hours. The ship must keep its required UKC for all of this time.",
    ),
    click.option("--draught-after-m", type=float, help="The ship's draught at the end of the stay, in metres."),
    click.option(
        "--wind-kn",
        type=float,
        help="A steady wind, in knots. It replaces any wind forecast. Without --wind-from-deg, it is from the worst "
        "direction.",
    ),
    click.option("--wind-from-deg", type=float, help="The direction that --wind-kn blows from, in degrees true."),
    click.option(
        "--from", "start", metavar="TIME", help="The start of the period, such as 2027-01-04T00:00Z.  [default: now]"
    ),
)


def passage_options(command: _Command) -> _Command:
    """The port, the call and --from, under the names that `plan_request` takes."""
    for option in reversed(_PASSAGE):
        command = option(command)
    return command


def plan_request(
    file: Path, default_span_s: float, speeds_kn: str | None, list_deg: float | None, stay_h: float | None, **given: Any
) -> Document:
    """The options override the file. `start` and `end` set from and to, and any other sets the key of its name."""
    document: Document = with_responses(options.document_in(file), file)
    given |= {"from": given.pop("start"), "to": given.pop("end"), "stay_s": stay_h and stay_h * 3600}
    if list_deg is not None and isinstance(own := document.get("constant_list", {}), dict):
        given["constant_list"] = own | {"list_deg": list_deg}
    wind_kn, from_deg = given.pop("wind_kn"), given.pop("wind_from_deg")
    if wind_kn is None and from_deg is not None:
        raise click.UsageError("--wind-from-deg needs --wind-kn.")
    if wind_kn is not None and isinstance(stated := document.get("stated", {}), dict):
        given["stated"] = stated | {
            "wind": {"speed_kn": wind_kn} | ({} if from_deg is None else {"from_deg": from_deg})
        }
    if speeds_kn is not None:
        given["legs"] = _legs(speeds_kn.split(","), document.get("legs"))
    request = document | {key: value for key, value in given.items() if value not in (None, "")}
    request.setdefault("from", iso(time.time() // 60 * 60))
    with suppress(ValueError):  # the schema names the fault
        request.setdefault("to", iso(unix_s(request["from"]) + default_span_s))
    return request


def with_responses(request: Any, file: Path) -> Any:
    """In a file, the ship's response table may be the name of another file, beside it."""
    ship = request.get("ship") if isinstance(request, dict) else None
    if not isinstance(ship, dict) or not isinstance(name := ship.get("responses"), str):
        return request
    if not name or not name.isprintable():  # the table itself, or something for the schema to refuse
        return request
    return request | {"ship": ship | {"responses": read_responses(read_file(file.parent / name)).text}}


def _legs(speeds_kn: list[str], legs: Any) -> list[Document]:
    """The file's legs keep their tugs."""
    legs = [{} for _ in speeds_kn] if legs is None else legs
    if not isinstance(legs, list) or len(legs) != len(speeds_kn) or not all(isinstance(leg, dict) for leg in legs):
        raise invalid(
            "legs", f"--speeds-kn has {len(speeds_kn)} legs. Give as many under `legs` in FILE, or remove `legs`."
        )
    for leg, text in zip(legs, speeds_kn, strict=True):
        if text.strip():
            leg.pop("speed_m_s", None)
            try:
                leg["speed_kn"] = float(text)
            except ValueError:
                raise invalid("--speeds-kn", f"{text!r} is not a number.") from None
    return legs
