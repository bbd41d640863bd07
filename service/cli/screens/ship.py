"""A ship's particulars, each with its source."""

from service.cli.output import table_lines
from service.cli.screens.names import SOURCES
from service.schemas.replies.spot.ship_models import EstimateReply, Particulars
from ship_models.vocabulary import REPORTABLE, TERMS, in_words

_HEADINGS = ("Particular", "Value", "Range", "Source", "Method")


def particular_lines(ship: Particulars) -> list[str]:
    return table_lines(_HEADINGS, _rows(ship))


def ship_lines(reply: EstimateReply) -> list[str]:
    """With the field that the user types to give each particular."""
    ship = reply["ship"]
    rows = [(*row, name if name in REPORTABLE else "") for name, row in zip(ship, _rows(ship), strict=True)]
    warnings = (f"Warning: {warning['message']}" for warning in reply["warnings"])
    return [*table_lines((*_HEADINGS, "Field"), rows), *warnings]


def _rows(ship: Particulars) -> list[tuple[str, ...]]:
    return [
        (
            in_words(name),
            f"{_figure(each['value'])} {TERMS[name].unit}",
            f"{_figure(each['low'])} to {_figure(each['high'])}" if each["low"] < each["high"] else "",
            SOURCES.get(each["source"], each["source"]),
            each["method"],
        )
        for name, each in ship.items()
    ]


def _figure(value: float) -> str:
    return f"{value:,.0f}" if value >= 1000 else f"{value:.2f}"
