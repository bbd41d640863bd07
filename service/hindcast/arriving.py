"""The records, handed to the desk as their time comes."""

import math
from bisect import bisect_right
from collections.abc import Iterator
from functools import partial

import numpy as np

from service.desk.desk import Desk
from service.formats.documents import json_bytes
from service.formats.series.values.extremes import looks_like_extremes
from service.hindcast.lines import refused_at
from service.hindcast.records import AisRecord, ForecastRecord, ReadingsRecord, about_file
from service.passage.port import Port
from service.schemas.passage.forecasts import series_document
from service.schemas.times import iso
from service.sea.cleaning import cleaned
from service.sea.series import WATER_LEVEL, Series
from ship_models.findings import Notice

_MOST_AT_ONCE = 10_000


class Arriving:
    """Items with rising times, of which each is sent once."""

    def __init__(self, desk: Desk, port: Port, times_s: list[float]) -> None:
        self._desk, self._port, self._times_s, self._sent = desk, port, times_s, 0

    @property
    def next_s(self) -> float:
        return self._times_s[self._sent] if self._sent < len(self._times_s) else math.inf

    def catch_up(self) -> None:
        """Send all that is known by the desk's clock."""
        known = bisect_right(self._times_s, self._desk.clock())
        while self._sent < known:
            due = slice(self._sent, min(known, self._sent + _MOST_AT_ONCE))
            self._send(due)
            self._sent = due.stop

    def _send(self, due: slice) -> None:
        raise NotImplementedError


class ArrivingReadings(Arriving):
    def __init__(self, desk: Desk, port: Port, record: ReadingsRecord) -> None:
        super().__init__(desk, port, record.rows.time_s.tolist())
        self._record = record

    def _send(self, due: slice) -> None:
        kind, place = self._record.source
        query = {"gauge": place, "datum_offset_m": 0.0} if kind == WATER_LEVEL else {"station": place}
        for rows in _as_if_one_by_one(kind, self._record.rows.take(due)):
            given = {name: values for name, values in rows.columns.items() if not np.isnan(values).all()}
            data = json_bytes(series_document(Series(rows.time_s, given)))
            with refused_at(partial(self._place, rows)):
                self._desk.forecasts.upload(self._port, kind, data, query, None, measured=True)

    def _place(self, rows: Series, _: str) -> str:
        return f"{self._record.file}, from {iso(rows.time_s[0])}"


def _as_if_one_by_one(kind: str, rows: Series) -> Iterator[Series]:
    """Uploads that store what a gauge's single readings would.

    An upload compares each row with its neighbours, the later ones too. So rows go together only where that changes
    none.
    """
    if rows.time_s[0] == rows.time_s[-1] or _stays_as_it_is(kind, rows):
        yield rows
        return
    times_s = np.unique(rows.time_s)
    is_early = rows.time_s < times_s[len(times_s) // 2]
    yield from _as_if_one_by_one(kind, rows.take(is_early))
    yield from _as_if_one_by_one(kind, rows.take(~is_early))


def _stays_as_it_is(kind: str, rows: Series) -> bool:
    clean, _ = cleaned(kind, rows.time_s, rows.columns)
    is_same = all(np.array_equal(values, clean.columns[name], equal_nan=True) for name, values in rows.columns.items())
    return is_same and not (kind == WATER_LEVEL and looks_like_extremes(rows))


class ArrivingForecasts(Arriving):
    def __init__(self, desk: Desk, port: Port, records: list[ForecastRecord]) -> None:
        super().__init__(desk, port, [record.issued_s for record in records])
        self._records = records
        self.notices: list[Notice] = []

    def _send(self, due: slice) -> None:
        for _, (kind, file, query), data in self._records[due]:
            reply = self._desk.forecasts.upload(self._port, kind, data, query, None)
            self.notices += [about_file(file, Notice(each["code"], each["message"])) for each in reply["warnings"]]


class ArrivingAis(Arriving):
    def __init__(self, desk: Desk, port: Port, records: list[AisRecord]) -> None:
        super().__init__(desk, port, [record.time_s for record in records])
        self._records = records

    def _send(self, due: slice) -> None:
        lines = (f"{iso(record.time_s)} {each}" for record in self._records[due] for each in record.sentences)
        self._desk.receive_ais("\n".join(lines).encode(), None)
