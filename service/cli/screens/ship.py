"""A ship's particulars, each with its source."""

from service.cli.output import table_lines
from service.schemas.replies.spot.ship_models import EstimateReply, Particulars


def particular_lines(ship: Particulars) -> list[str]:
    rows = [
        (
            name,
            _figure(each["value"]),
            f"{_figure(each['low'])} to {_figure(each['high'])}" if each["low"] < each["high"] else "",
            each["source"],
            each["method"],
        )
        for name, each in ship.items()
    ]
    return table_lines(("Particular", "Value", "Band", "Source", "Method"), rows)


def ship_lines(reply: EstimateReply) -> list[str]:
    return [*particular_lines(reply["ship"]), *(f"Warning: {warning['message']}" for warning in reply["warnings"])]


def _figure(value: float) -> str:
    return f"{value:,.0f}" if value >= 1000 else f"{value:.2f}"
