"""What every command prints with. Reserves are rounded up and clearances down, to the centimetre."""

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import click
from rich import box
from rich.console import Console
from rich.table import Table

from service.formats.documents import json_bytes

_UNITS = (", m", ", kn", ", NM", "°")


def up(metres: float) -> str:
    return f"{math.ceil(round(metres * 100, 6)) / 100:.2f}"


def down(metres: float) -> str:
    return f"{math.floor(round(metres * 100, 6)) / 100:.2f}"


def print_json(document: Any) -> None:
    click.echo(json_bytes(document, indented=True))


def table_lines(headings: Sequence[str], rows: Iterable[Sequence[object]]) -> list[str]:
    """A heading that ends in a unit gets its column aligned right. Cells are text, never markup."""
    table = Table(box=box.SIMPLE_HEAD, pad_edge=False)
    for heading in headings:
        table.add_column(heading, justify="right" if heading.endswith(_UNITS) else "left", overflow="fold")
    for row in rows:
        table.add_row(*map(str, row))
    console = Console(markup=False, emoji=False, highlight=False)
    console.width = console.width if console.is_terminal else 200
    with console.capture() as captured:
        console.print(table)
    return [line.rstrip() for line in captured.get().splitlines()]


def print_lines(lines: Iterable[str]) -> None:
    click.echo("\n".join(lines))


def print_table(headings: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    print_lines(table_lines(headings, rows))


def print_warnings(warnings: Iterable[Mapping[str, Any]], err: bool = False) -> None:
    for warning in warnings:
        click.echo(f"Warning: {warning['message']}", err=err)
