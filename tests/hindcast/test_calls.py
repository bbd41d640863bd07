"""Verdicts and alerts. The ship is go on a level of +1 m, and no_go on −0.5 m."""

import numpy as np
import pytest

from tests.support.harbour import IMO, LENGTH_M, MMSI, SHIP, fix
from tests.support.nmea import particulars
from tests.support.ships import HOUR, T0, iso

HOURS = T0 + HOUR * np.arange(-2, 100)


@pytest.fixture
def study(study):
    study.forecast(T0 - HOUR, HOURS, 1.2)
    return study


def call(hours, **ship):
    return {"ship": SHIP | ship, "eta": iso(T0 + hours * HOUR)}


def changes(*pairs, key="verdict"):
    return [{"time": iso(T0 + after_s), key: what} for after_s, what in pairs]


def test_a_call_is_registered_six_hours_before_its_eta_or_at_the_start(study, reply):
    study.calls(call(9), call(2, draught_m=14) | {"port": "ours"}, call(30))
    found = reply(study, T0, T0 + 3.5 * HOUR)
    assert [each["verdicts"][:1] for each in found["calls"]] == [changes((3 * HOUR, "go")), changes((0, "no_go")), []]
    assert "outside_the_study" in [each["code"] for each in found["warnings"]]


def test_a_forecast_counts_from_its_issue_and_a_reading_from_its_time(study, reply):
    study.calls(call(5))
    study.forecast(T0 + 1000, HOURS, -0.5)
    study.forecast(T0 + 2000, HOURS, 0.9)
    study.forecast(T0 + 4000, HOURS, 1.2)
    study.observe([T0 + 5000], -0.8)
    verdicts = reply(study, T0, T0 + 2 * HOUR)["calls"][0]["verdicts"]
    assert verdicts[:2] == changes((0, "go"), (1000, "no_go"))
    assert [each["verdict"] for each in verdicts[-2:]] == ["go", "no_go"]
    assert verdicts[-1]["time"] == iso(T0 + 5000)


def test_the_wind_is_replayed_too(study, reply):
    port_file = study.ports_dir / "ours.toml"
    port_file.write_text("limits = { max_wind_m_s = 15 }\n" + port_file.read_text())
    heading = "time,wind speed (kn),from (deg),gust (kn)\n"
    foreseen = "".join(f"{iso(time_s)},10,0,12\n" for time_s in HOURS)
    study.add("forecasts", "wind.csv", heading + foreseen, f'kind = "wind"\nissued = {iso(T0)}')
    read = f"{iso(T0 + 600)},10,0,12\n{iso(T0 + 1200)},45,,\n"
    study.add("observations", "mast.csv", heading + read, 'kind = "wind"')
    study.calls(call(1))
    assert reply(study, T0, T0 + 1800)["calls"][0]["verdicts"] == changes((0, "go"), (1200, "no_go"))


def test_a_ship_that_goes_quiet_is_lost_by_the_clock_alone(study, reply):
    """A position is old after 180 s."""
    study.calls(call(0, mmsi=MMSI))
    study.ais(line for after_s in (60, 120, 900) for line in fix(4.1 * after_s, time_s=T0 + after_s))
    found = reply(study, T0, T0 + 1000)["calls"][0]
    assert found["verdicts"] == changes((0, "go"), (301, "unknown"), (900, "go"))
    assert found["alerts"] == changes((301, "position_old"), key="code")


def test_a_ship_is_found_by_its_imo_number_from_when_it_gives_that(study, reply):
    hull = {"to_bow": 250, "to_stern": 50, "to_port": 24, "to_starboard": 24}
    named = [f"{iso(T0 + 100)} {line}" for line in particulars(MMSI, imo=IMO, **hull)]
    study.calls(call(0, imo=IMO))
    study.ais([*named, "!AIVDM,garbled", *fix(250, time_s=T0 + 60), *fix(3000, 900, mmsi=MMSI + 1, time_s=T0 + 70)])
    found = reply(study, T0, T0 + 300)
    assert found["calls"][0]["alerts"] == changes((241, "position_old"), key="code")
    assert "The first is line 3" in found["warnings"][-1]["message"]


def passage(start_s):
    return [line for n in range(10) for line in fix(LENGTH_M * n / 9, kn=8 * (n < 9), time_s=start_s + 170 * n)]


def test_a_call_is_closed_an_hour_after_its_passage_is_over(study, reply):
    study.calls(call(0, mmsi=MMSI))
    study.ais(passage(T0 + 1))
    study.forecast(T0 + 2 * HOUR, HOURS, -6)
    assert reply(study, T0, T0 + 3 * HOUR)["calls"][0]["verdicts"][-1]["time"] < iso(T0 + HOUR)


def test_a_ferry_s_second_passage_belongs_to_its_second_call(study, reply):
    study.calls(call(0, mmsi=MMSI), call(6.5, mmsi=MMSI))
    study.ais([*passage(T0 + 1), *fix(100, time_s=T0 + HOUR)])
    first, second = reply(study, T0, T0 + 1.2 * HOUR)["calls"]
    assert "position_old" not in [each["code"] for each in first["alerts"]]
    assert "position_old" in [each["code"] for each in second["alerts"]]


def test_a_call_that_is_never_seen_is_closed_a_day_after_its_eta(study, reply):
    study.calls(call(-23.9))
    study.forecast(T0 + HOUR, HOURS, -0.5)
    found = reply(study, T0, T0 + 2 * HOUR)["calls"][0]
    assert found == {"verdicts": changes((0, "confirm")), "alerts": changes((0, "eta_long_past"), key="code")}
