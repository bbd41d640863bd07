"""The large parts of an assessment's inputs, each stored once under the digest of its content.

A series is cut at midnight, so that a new reading adds one day's rows and not the whole series.
"""

import hashlib
import zlib
from collections.abc import Callable, Mapping
from itertools import groupby
from typing import Any

import orjson
from sqlalchemy import Connection, insert, select, update

from service.store.tables.arrivals import input_uses, inputs

LARGE_BYTES = 1000
_PART, _DAYS = "$input", "$days"


def split(value: Any, parts: dict[str, bytes]) -> Any:
    """`value` with each large part replaced by a reference. The parts are added to `parts`, by digest."""
    if _is_series(value):
        columns = {name: column for name, column in value.items() if _is_column(column, value)}
        rest = {name: other for name, other in value.items() if name not in columns}
        value = rest | {_DAYS: [_set_apart(day, parts, 0) for day in _days(columns)]}
        return _set_apart(value, parts, 0)
    if isinstance(value, dict):
        value = {key: split(inner, parts) for key, inner in value.items()}
    elif isinstance(value, list) and value and isinstance(value[0], dict):
        value = [split(inner, parts) for inner in value]
    return _set_apart(value, parts, LARGE_BYTES)


def joined(value: Any, part: Callable[[str], Any]) -> Any:
    """The inverse of `split`. `part` gives a part by its digest."""
    if isinstance(value, list) and value and isinstance(value[0], dict):
        return [joined(inner, part) for inner in value]
    if not isinstance(value, dict):
        return value
    if _PART in value:
        return joined(part(value[_PART]), part)
    whole = {key: joined(inner, part) for key, inner in value.items()}
    for day in whole.pop(_DAYS, ()):
        for name, column in day.items():
            whole.setdefault(name, []).extend(column)
    return whole


def keep_parts(connection: Connection, parts: Mapping[str, bytes], assessment_id: int) -> None:
    known = input_uses.c.digest.in_(parts)
    held = set(connection.execute(select(input_uses.c.digest).where(known)).scalars())
    connection.execute(update(input_uses).where(known).values(last_assessment_id=assessment_id))
    if new := sorted(parts.keys() - held):
        uses = {"first_assessment_id": assessment_id, "last_assessment_id": assessment_id}
        connection.execute(insert(inputs), [{"digest": each, "content": zlib.compress(parts[each])} for each in new])
        connection.execute(insert(input_uses), [{"digest": each, **uses} for each in new])


def read_part(connection: Connection, digest: str) -> Any:
    content = connection.execute(select(inputs.c.content).where(inputs.c.digest == digest)).scalar_one()
    return orjson.loads(zlib.decompress(content))


def _set_apart(value: Any, parts: dict[str, bytes], least_bytes: int) -> Any:
    content = orjson.dumps(value, option=orjson.OPT_SERIALIZE_NUMPY)
    if len(content) < least_bytes:
        return value
    digest = hashlib.sha256(content).hexdigest()[:32]
    parts[digest] = content
    return {_PART: digest}


def _is_series(value: Any) -> bool:
    times = value.get("time") if isinstance(value, dict) else None
    return isinstance(times, list) and bool(times) and isinstance(times[0], str)


def _is_column(column: Any, series: dict[str, Any]) -> bool:
    return isinstance(column, list) and len(column) == len(series["time"]) and not isinstance(column[0], dict)


def _days(columns: dict[str, list[Any]]) -> list[dict[str, list[Any]]]:
    days, first = [], 0
    for _, times in groupby(columns["time"], key=lambda time: time[:10]):
        last = first + len(list(times))
        days.append({name: column[first:last] for name, column in columns.items()})
        first = last
    return days
