"""Times are ISO 8601 in documents, and whole Unix seconds in the code."""

from contextlib import suppress
from datetime import UTC, datetime
from typing import Any

import numpy as np

from service.allowances.elementary import Array

_EPOCH = datetime.fromtimestamp(0, UTC)
LATEST_S = datetime(2200, 1, 1, tzinfo=UTC).timestamp()


def unix_s(moment: Any) -> float:
    """From ISO 8601 text or a TOML datetime. Raises ValueError with words for the user."""
    if not isinstance(moment, datetime):
        try:
            moment = datetime.fromisoformat(moment)
        except (TypeError, ValueError):
            raise ValueError("This must be a time such as 2027-01-04T06:00:00Z.") from None
    if moment.tzinfo is None:
        raise ValueError("A time needs its offset, such as Z or +01:00.")
    seconds: float = moment.timestamp() // 1
    if not 0 <= seconds < LATEST_S:
        raise ValueError("This must lie between the years 1970 and 2200.")
    return seconds


def unix_times_s(moments: list[Any]) -> Array:
    """`unix_s` for a list, which is tried all at once first."""
    with suppress(TypeError, ValueError):
        seconds: Array = np.floor(
            [(moment - _EPOCH).total_seconds() for moment in map(datetime.fromisoformat, moments)]
        )
        if ((seconds >= 0) & (seconds < LATEST_S)).all():
            return seconds
    read: list[float] = []
    try:
        read.extend(map(unix_s, moments))
    except ValueError as error:
        raise ValueError(f"Item {len(read)}: {error}") from None
    return np.array(read)


def iso(time_s: float) -> str:
    return f"{np.datetime64(round(time_s), 's')}Z"


def isos(times_s: Array) -> list[str]:
    texts: list[str] = np.datetime_as_string(times_s.round().astype("datetime64[s]"), timezone="UTC").tolist()
    return texts
