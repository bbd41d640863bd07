"""Replies as tables for a terminal. Reserves are rounded up and clearances down, to the centimetre."""

import math
from collections.abc import Iterable, Sequence
from datetime import datetime
from decimal import Decimal
from typing import Any
from zoneinfo import ZoneInfo

import click
from rich import box
from rich.console import Console
from rich.table import Table

from service.formats.documents import json_bytes
from service.schemas.base import Document

_WORDS = {"go": "GO", "confirm": "CONFIRM", "no_go": "NO GO", "unknown": "UNKNOWN"}


def up(metres: float) -> str:
    return f"{math.ceil(round(metres * 100, 6)) / 100:.2f}"


def down(metres: float) -> str:
    return f"{math.floor(round(metres * 100, 6)) / 100:.2f}"


def print_json(document: Any) -> None:
    click.echo(json_bytes(document, indented=True))


def print_table(headings: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """A heading that ends in a unit gets its column aligned right. Cells are text, never markup."""
    table = Table(box=box.SIMPLE_HEAD, pad_edge=False)
    for heading in headings:
        table.add_column(
            heading, justify="right" if heading.endswith((", m", ", kn", "°")) else "left", overflow="fold"
        )
    for row in rows:
        table.add_row(*map(str, row))
    console = Console(markup=False, emoji=False, highlight=False)
    console.width = console.width if console.is_terminal else 200
    with console.capture() as captured:
        console.print(table)
    click.echo("\n".join(line.rstrip() for line in captured.get().splitlines()))


def print_check(reply: Document) -> None:
    if "verdict" in reply:
        click.echo(f"{_WORDS[reply['verdict']]}: {reply['reason']}")
        _print_budget(reply)
        _print_maxima(reply)
    else:
        click.echo(f"List reserve Δ7: {up(reply['total_m'])} m")
        if reply["total_high_m"] > reply["total_m"]:
            click.echo(f"With estimates at their unfavourable ends: {up(reply['total_high_m'])} m")
        rows = [
            (name, up(part["reserve_m"]), f"{part.get('heel_deg', 0):.2f}", part["equation"])
            for name, part in reply["components"].items()
        ]
        print_table(("Component", "Reserve, m", "Heel, °", "Working"), rows)
    print_ship(reply)


def _print_budget(budget: Document) -> None:
    rows = [("gross clearance", down(budget["gross_ukc_m"]))]
    rows += [(f"  − {name.replace('_', ' ')}", up(each["reserve_m"])) for name, each in budget["allowances"].items()]
    rows += [
        ("net clearance", down(budget["net_ukc_m"])),
        ("  at the unfavourable ends", down(budget["net_ukc_low_m"])),
    ]
    print_table(("Budget", "Height, m"), rows)
    criteria = [
        (each["name"], up(each["required"]), down(each["actual"]), "yes" if each["holds"] else "NO")
        for each in budget["criteria"]
    ]
    print_table(("Criterion", "Required, m", "Actual, m", "Holds"), criteria)


def _print_maxima(reply: Document) -> None:
    for key, label in (("max_draught_m", "Maximum draught: {:.2f} m"), ("max_speed_kn", "Maximum speed: {:.2f} kn")):
        if key in reply:
            click.echo(label.format(reply[key]))


def print_ship(reply: Document) -> None:
    """Her particulars, then what to ask for and the warnings."""

    def figure(value: float) -> str:
        return f"{value:,.0f}" if value >= 1000 else f"{value:.2f}"

    rows = [
        (
            name,
            figure(p["value"]),
            f"{figure(p['low'])} to {figure(p['high'])}" if p["low"] < p["high"] else "",
            p["source"],
            p["method"],
        )
        for name, p in reply["ship"].items()
    ]
    print_table(("Particular", "Value", "Band", "Source", "Method"), rows)
    if asked := reply.get("ask_for"):
        savings = (f"{each['field']} (could save {down(each['could_save_m'])} m)" for each in asked[:3])
        click.echo(f"Ask the master for: {', '.join(savings)}")
    print_warnings(reply["warnings"])


def print_warnings(warnings: Iterable[Document], err: bool = False) -> None:
    for warning in warnings:
        click.echo(f"Warning: {warning['message']}", err=err)


def print_plan(reply: Document, zone: str) -> None:
    def local(time: str) -> str:
        return f"{datetime.fromisoformat(time).astimezone(ZoneInfo(zone)):%a %d %b %H:%M %Z}"

    periods = sorted((*reply["windows"], *reply["closed"]), key=lambda period: period["start"])
    rows = [
        (local(each["start"]), local(each["end"]), _WORDS[each["verdict"]], each.get("reason", "")) for each in periods
    ]
    print_table(("Depart from", "until", "Verdict", "Why"), rows)
    passage = reply["passage"]
    click.echo(f"Departing {local(passage['departure'])}: {_WORDS[passage['verdict']]}. {passage['reason']}.")
    _print_maxima(passage)
    points = [
        (
            point.get("name", f"{point['distance_m'] / 1000:.1f} km"),
            local(point["time"]),
            down(point["net_ukc_m"]) if "net_ukc_m" in point else "unknown",
            f"{point['speed_kn']:.1f}",
            down(point["max_speed_kn"]) if "max_speed_kn" in point else "none",
            "controlling" if controls else "",
        )
        for point in passage["points"]
        if (controls := point["distance_m"] == passage["controlling_point"]["distance_m"]) or "name" in point
    ]
    print_table(("Point", "Time", "Net clearance, m", "Speed, kn", "Safe speed, kn", ""), points)
    print_ship(reply)


def sheet_rows(results: Sequence[Document]) -> tuple[list[str], list[list[object]]]:
    """A row for each ship of a sheet, with only the columns that any of them has."""
    rounded = {"total_m": up, "total_high_m": up, "net_ukc_m": down, "net_ukc_low_m": down, "max_draught_m": down}
    keys = [
        key
        for key in ("line", "name", "verdict", *rounded, "ask_for", "warnings", "error")
        if any(key in r for r in results)
    ]

    def cell(result: Document, key: str) -> object:
        if key not in result:
            return ""
        if key == "ask_for":
            return " ".join(each["field"] for each in result[key][:2])
        if key == "warnings":
            return " ".join(dict.fromkeys(each["code"] for each in result[key]))
        return Decimal(rounded[key](result[key])) if key in rounded else result[key]

    return keys, [[cell(result, key) for key in keys] for result in results]
