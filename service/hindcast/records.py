"""The files that a study names. All are read and checked before the replay begins, as that may take long."""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager
from functools import partial
from pathlib import Path
from typing import NamedTuple

from service.desk.series.uploads import parts_of
from service.desk.tides import LARGEST_RECORD_BYTES, MOST_RECORD_ROWS
from service.formats.archives import gunzipped
from service.formats.documents import parse_json
from service.formats.series.reader import SeriesFile, read_series
from service.formats.ships.ais import by_line
from service.formats.text import decoded, read_file
from service.hindcast.lines import json_items, json_place, refused_at
from service.hindcast.study import SeriesEntry, Study
from service.passage.port import Port
from service.schemas.base import Document
from service.schemas.stored.arrivals import checked_arrival
from service.schemas.stored.uploads import SeriesOptions, series_options
from service.schemas.times import LATEST_S, iso
from service.sea.series import WATER_LEVEL, Series, SeriesId
from ship_models.findings import Notice, invalid

Place = Callable[[str], str]
"""The file and line of a field, for a refusal."""


class ReadingsRecord(NamedTuple):
    """As the instrument gave them: spikes are still there, and a time may come twice. Levels are on chart datum."""

    source: SeriesId
    rows: Series
    file: str


class ForecastRecord(NamedTuple):
    issued_s: float
    entry: SeriesEntry
    data: bytes


class CallRecord(NamedTuple):
    body: Document
    eta_s: float
    place: Place


class AisRecord(NamedTuple):
    time_s: float
    mmsi: int
    sentences: tuple[str, ...]


class Records(NamedTuple):
    """Forecasts and AIS reports are in the order of their times."""

    readings: list[ReadingsRecord]
    forecasts: list[ForecastRecord]
    calls: list[CallRecord]
    ais: list[AisRecord]
    notices: list[Notice]


def read_records(study: Study, port: Port, progress: Callable[[float], None]) -> Records:
    records = Records([], [], [*_calls(study, port)], [], [])
    count = len(study.observations) + len(study.forecasts) + len(study.ais)
    for index, entry in enumerate(study.observations):
        with _within(study, f"observations.{index}"):
            records.readings.append(_readings(study, port, entry, records.notices))
        progress(len(records.readings) / count)
    for index, entry in enumerate(study.forecasts):
        with _within(study, f"forecasts.{index}"):
            records.forecasts.append(_forecast(study, port, entry))
        progress((len(records.readings) + len(records.forecasts)) / count)
    records.forecasts.sort(key=lambda forecast: forecast.issued_s)
    records.ais.extend(_ais(study, records.calls, records.notices))
    return records


def about_file(file: str, notice: Notice) -> Notice:
    return Notice(notice.code, f"{file}: {notice.message}", notice.field)


def _within(study: Study, table: str) -> AbstractContextManager[None]:
    return refused_at(
        lambda field: study.place(f"{table}.{field if field in ('gauge', 'station', 'issued') else 'file'}")
    )


def _source_and_options(port: Port, entry: SeriesEntry) -> tuple[SeriesId, SeriesOptions]:
    gauge = port.gauge(entry.query.get("gauge")) if entry.kind == WATER_LEVEL else None
    place = gauge.id if gauge else port.station(entry.query.get("station"))
    return SeriesId(entry.kind, place), series_options(entry.query, gauge)


def _readings(study: Study, port: Port, entry: SeriesEntry, notices: list[Notice]) -> ReadingsRecord:
    source, options = _source_and_options(port, entry)
    data = read_file(study.path_of(entry.file), LARGEST_RECORD_BYTES)
    with refused_at(lambda _: entry.file):
        file = _whole(read_series(entry.kind, data, options, MOST_RECORD_ROWS, raw=True))
        if any(notice.code == "half_cosine" for notice in file.notices):
            raise invalid(
                "", "This file is a table of high and low waters. Observations must be a tide gauge's readings."
            )
        parts = parts_of(entry.kind, _first_rows(file), True, LATEST_S)  # it refuses predicted values
    notices += [about_file(entry.file, notice) for notice in (*file.notices, *parts.notices)]
    rows = file.series if file.observed is None else file.observed
    if rows.time_s[0] > study.end_s or rows.time_s[-1] < study.start_s:
        message = (
            f"The readings run from {iso(rows.time_s[0])} to {iso(rows.time_s[-1])}, which is outside the study's "
            "period."
        )
        notices.append(about_file(entry.file, Notice("outside_the_study", message)))
    return ReadingsRecord(source, rows, entry.file)


def _whole(file: SeriesFile) -> SeriesFile:
    """A live feed must continue after a bad line. A study can wait until the line is fixed."""
    if file.faults:
        raise invalid("", f"{file.faults[0]} Correct the file, or remove that line.")
    return file


def _first_rows(file: SeriesFile) -> SeriesFile:
    observed, predicted = (each and each.take(slice(1)) for each in (file.observed, file.predicted))
    return file._replace(observed=observed, predicted=predicted)


def _forecast(study: Study, port: Port, entry: SeriesEntry) -> ForecastRecord:
    _, options = _source_and_options(port, entry)
    data, issued_s = read_file(study.path_of(entry.file)), entry.query["issued"]
    with refused_at(lambda _: entry.file):
        file = _whole(read_series(entry.kind, data, options))
        # An agency's archive often has what was measured later beside what was predicted.
        if file.observed and file.observed.time_s[-1] > issued_s:
            message = (
                f"The file holds readings up to {iso(file.observed.time_s[-1])}, which were not known when the "
                "forecast was issued. Set `column` to the heading of the predicted values, or list the file under "
                "[[observations]]."
            )
            raise invalid("", message)
        is_a_forecast = parts_of(entry.kind, file, False, issued_s).forecast is not None
    if not is_a_forecast:
        raise invalid(
            "issued",
            f"{entry.file} ends at {iso(file.series.time_s[-1])}, which is not after its time of issue. Check "
            "`issued`.",
        )
    return ForecastRecord(issued_s, entry, data)


def _calls(study: Study, port: Port) -> Iterator[CallRecord]:
    if study.calls is None:
        return
    path = study.path_of(study.calls)
    with refused_at(lambda _: study.place("calls")):
        data = read_file(path)
    with refused_at(lambda _: str(path)):
        bodies = parse_json(data)
    if not isinstance(bodies, list):
        raise invalid(
            f"{path}, line 1", "The file must hold a list of arrivals, each in the form that POST /v1/arrivals takes."
        )
    for given, (line, item) in zip(bodies, json_items(decoded(data)), strict=True):
        place = partial(json_place, path, line, item)
        with refused_at(place):
            body = {"port": port.id} | given if isinstance(given, dict) else given
            if isinstance(body, dict) and body["port"] != port.id:
                raise invalid(
                    "port", f"The study is for the port {port.id}. Name that port here, or leave the key out."
                )
            document, eta_s = checked_arrival(body, lambda _: port)
        yield CallRecord(document, eta_s, place)


def _ais(study: Study, calls: list[CallRecord], notices: list[Notice]) -> list[AisRecord]:
    """Only the reports of ships that may belong to a call. No other ship changes a verdict."""
    ships = [call.body["ship"] for call in calls]
    mmsis, imos = ({ship[key] for ship in ships if key in ship} for key in ("mmsi", "imo"))
    if imos:  # a ship may give its position before its IMO number
        mmsis |= {record.mmsi for file in study.ais for record, imo in _logged(study, file, []) if imo in imos}
    records = [record for file in study.ais for record, _ in _logged(study, file, notices) if record.mmsi in mmsis]
    if study.ais and not records:
        notices.append(Notice("ais_unmatched", "No AIS report belongs to a call. Check each ship's mmsi or imo."))
    return sorted(records, key=lambda record: record.time_s)


def _logged(study: Study, file: str, notices: list[Notice]) -> Iterator[tuple[AisRecord, int | None]]:
    """Each message, and the IMO number in it. A radio garbles some sentences, so those refuse nothing."""
    path, sentences, garbled = study.path_of(file), 0, []
    for line, (added, completed) in enumerate(by_line(_lines_of(study, path)), 1):
        sentences += added.sentences
        if added.untimely or any(report.time_s is None for report in added.reports):
            message = "This AIS report has no readable time. Give Unix seconds, or a time such as 2027-01-04T06:00:00Z."
            raise invalid(f"{path}, line {line}", message)
        if added.rejected:
            garbled.append(line)
        for report in added.reports[:1]:
            yield AisRecord((report.time_s or 0) // 1, report.mmsi, tuple(completed)), report.values.get("imo")
    if not sentences:
        raise invalid(f"{path}, line {min(garbled, default=1)}", "No line is an AIS sentence with a correct checksum.")
    if garbled:
        message = (
            f"Lines that are not a complete AIS message are left out: {len(garbled):,}. The first is line {garbled[0]}."
        )
        notices.append(about_file(file, Notice("ais_rejected", message)))


def _lines_of(study: Study, path: Path) -> Iterator[str]:
    with refused_at(lambda _: study.place("ais")):
        data = read_file(path, LARGEST_RECORD_BYTES)
    with refused_at(lambda _: str(path)):
        return iter(decoded(gunzipped(data, LARGEST_RECORD_BYTES)).split("\n"))
