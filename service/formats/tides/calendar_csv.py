"""A calendar as CSV, with a row for each tide and times in UTC."""

from service.formats.tables.csv_out import csv_text
from service.schemas.replies.passage.calendar import CalendarReply

_AS_IN_THE_REPLY = ("high_water", "level_m", "allowance_m", "max_draught_m", "limited_by", "departure", "verdict")
_BASIS = "tide and assumed weather only"
"""On every row, since a sheet is passed on without its warnings."""


def calendar_csv(reply: CalendarReply) -> str:
    rows = (
        (
            *(tide.get(key, "") for key in _AS_IN_THE_REPLY),
            *((tide["window"]["start"], tide["window"]["end"]) if "window" in tide else ("", "")),
            tide.get("reason", ""),
            _BASIS,
        )
        for tide in reply["tides"]
    )
    return csv_text((*_AS_IN_THE_REPLY, "window_start", "window_end", "reason", "basis"), rows)
