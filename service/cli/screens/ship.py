"""A ship's particulars, each with its source."""

from collections.abc import Callable

from service.cli.output import table_lines
from service.cli.screens.names import SOURCES
from service.schemas.replies.spot.ship_models import EstimateReply, Particulars
from ship_models.vocabulary import REPORTABLE, TERMS, in_words


def particular_lines(ship: Particulars, label: Callable[[str], str] = in_words) -> list[str]:
    rows = [
        (
            label(name),
            f"{_figure(each['value'])} {TERMS[name].unit}",
            f"{_figure(each['low'])} to {_figure(each['high'])}" if each["low"] < each["high"] else "",
            SOURCES.get(each["source"], each["source"]),
            each["method"],
        )
        for name, each in ship.items()
    ]
    return table_lines(("Particular", "Value", "Range", "Source", "Method"), rows)


def ship_lines(reply: EstimateReply) -> list[str]:
    """A particular that the user can give goes by its field, because `keelroom ship` takes that name."""
    table = particular_lines(reply["ship"], lambda name: name if name in REPORTABLE else in_words(name))
    return [*table, *(f"Warning: {warning['message']}" for warning in reply["warnings"])]


def _figure(value: float) -> str:
    return f"{value:,.0f}" if value >= 1000 else f"{value:.2f}"
