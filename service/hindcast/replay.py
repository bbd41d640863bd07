"""The replay itself. The clock jumps from each moment at which something happens to the next."""

from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from tempfile import TemporaryDirectory

from sqlalchemy import event

from service.desk.desk import Desk
from service.desk.ports import Ports
from service.hindcast.arriving import Arriving, ArrivingAis, ArrivingForecasts, ArrivingReadings
from service.hindcast.calls import CallHistory, Operator
from service.hindcast.levels import LevelCases, LevelTrials, readings_at
from service.hindcast.lines import refused_at
from service.hindcast.records import Records
from service.hindcast.study import Study
from service.passage.evaluation.metocean import uses_sample_tide
from service.passage.port import Port
from service.sea.series import WATER_LEVEL, Forecast, Series
from service.settings import Settings
from ship_models.findings import Notice


@dataclass(frozen=True)
class Hindcast:
    study: Study
    port: Port
    readings: dict[str, Series]
    """By gauge."""
    levels: list[LevelCases]
    calls: list[CallHistory]
    notices: list[Notice]


@dataclass
class _Clock:
    now_s: float

    def __call__(self) -> float:
        return self.now_s


def port_of(study: Study, settings: Settings) -> Port:
    ports = Ports(settings.ports_dir, settings.bundled_ports)
    with refused_at(study.place):
        return ports[study.port_id]


def replayed(study: Study, records: Records, settings: Settings, progress: Callable[[float], None]) -> Hindcast:
    clock = _Clock(min([study.start_s, *(forecast.issued_s for forecast in records.forecasts)]))
    with _scratch_desk(settings, clock) as desk:
        port = desk.ports[study.port_id]
        readings = {gauge: readings_at(gauge, records.readings, study.end_s) for gauge in port.gauge_ids}
        trials = LevelTrials(desk, port, readings, study.start_s, study.end_s)
        operator = Operator(desk, port.id, records.calls, study.start_s)
        forecasts = ArrivingForecasts(desk, port, records.forecasts)
        reports: list[Arriving] = [ArrivingReadings(desk, port, record) for record in records.readings]
        reports.append(ArrivingAis(desk, port, records.ais))
        while clock.now_s <= study.end_s:
            for each in (forecasts, *reports):
                each.catch_up()
            operator.work()
            trials.work()
            progress(max(clock.now_s - study.start_s, 0) / (study.end_s - study.start_s))
            # With no call open, nothing looks at a reading or report before the next of the other moments.
            awaited = reports if operator.has_open_calls else []
            clock.now_s = min(forecasts.next_s, operator.next_s, trials.next_s, *(each.next_s for each in awaited))
    result = Hindcast(study, port, readings, trials.results(), operator.histories, [])
    notices = [*_not_tried(result, records), *_once_each([*records.notices, *forecasts.notices])]
    return replace(result, notices=notices)


@contextmanager
def _scratch_desk(settings: Settings, clock: _Clock) -> Iterator[Desk]:
    with TemporaryDirectory(prefix="keelroom-hindcast-") as folder:
        url = f"sqlite:///{Path(folder, 'scratch.db')}"
        desk = Desk(replace(settings, database_url=url, migrate=True, feeds_file=None, demo=False), clock)
        try:
            with desk.database.reading() as connection:
                engine = connection.engine
            # Nothing here need outlast a power cut, and waiting for the disk would take longer than the replay.
            event.listen(engine, "connect", lambda opened, _: opened.execute("PRAGMA synchronous = OFF"))
            engine.dispose()
            yield desk
        finally:
            desk.database.close()


def _not_tried(result: Hindcast, records: Records) -> Iterator[Notice]:
    port = result.port
    forecast_at = {
        port.gauge(each.entry.query.get("gauge")).id for each in records.forecasts if each.entry.kind == WATER_LEVEL
    }
    for gauge, rows in result.readings.items():
        if not (rows.time_s > result.study.start_s).any():
            yield Notice(
                "gauge_not_tried", f"The tide gauge {gauge} was not assessed, because it has no readings in the period."
            )
        elif not any(len(cases.time_s) for cases in result.levels if cases.gauge == gauge):
            message = (
                f"The tide gauge {gauge} was not assessed, because no height of tide was known an hour or more before "
                "a reading. Give the gauge a tide in the port file, or add forecasts to the study."
            )
            yield Notice("gauge_not_tried", message)
        elif gauge not in forecast_at and uses_sample_tide(port.gauge(gauge), Forecast()):
            yield Notice(
                "sample_forecast",
                f"The tide gauge {gauge} was assessed against the made-up sample tide of the port file.",
            )
    if late := sum(not history.verdicts for history in result.calls):
        message = f"Calls that are due more than six hours after the end of the study were not registered: {late}."
        yield Notice("outside_the_study", message)


def _once_each(notices: list[Notice]) -> Iterator[Notice]:
    """A year of forecasts would give the same warning hundreds of times."""
    counts = Counter(notice.code for notice in notices)
    for notice in notices:
        if count := counts.pop(notice.code, 0):
            yield notice._replace(message=notice.message + f" (And {count - 1:,} more of this kind.)" * (count > 1))
