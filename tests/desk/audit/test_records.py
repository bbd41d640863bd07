"""What is recorded, how small it stays, and that it replays."""

import json

import pytest
from hypothesis import given
from hypothesis import strategies as st
from sqlalchemy import exc, func, select, text

from service.allowances import heel
from service.passage import plan
from service.spot import conditions
from service.store.audit.inputs import joined, split
from service.store.keys import create_key
from service.store.tables.arrivals import inputs
from tests.support.harbour import MMSI
from tests.support.nmea import particulars
from tests.support.ships import HOUR, T0, iso, series


def test_small_steps_are_shown_at_once_and_recorded_when_they_add_up(harbour):
    path = harbour.register()
    first_m = harbour.get(path)["assessment"]["least_net_ukc_m"]
    recorded = []
    for level_m in (0.96, 0.92, 0.88):
        harbour.level(level_m)
        assessment = harbour.get(path)["assessment"]
        assert assessment["least_net_ukc_m"] == pytest.approx(first_m + level_m - 1, abs=0.01)
        recorded.append(assessment["id"])
    assert recorded == [1, 1, 2]


def test_the_history_says_what_changed_and_why(harbour):
    path = harbour.register()
    harbour.amend(path, ship={"draught_m": 13}, eta=iso(T0 + 2 * HOUR))
    harbour.level(2.2)
    _, amended, forecast = harbour.history(path)
    assert (amended["because"], forecast["because"]) == (["the arrival"], ["forecasts or measurements"])
    assert amended["changes"][:3] == [
        {"field": "ship.draught_m", "before": 12, "after": 13},
        {"field": "eta", "before": iso(T0 + HOUR), "after": iso(T0 + 2 * HOUR)},
        {"field": "verdict", "before": "go", "after": "no_go"},
    ]


def test_an_s129_file_has_its_inputs_on_record(harbour):
    path = harbour.register()
    for level_m in (None, 0.98, None):
        if level_m:
            harbour.level(level_m)
        assert harbour.client.get(f"{path}/s129").status_code == 200
    assert [each["cause"] for each in harbour.history(path)] == ["registered", "S-129 issued"]


def test_every_kind_of_assessment_replays_from_its_own_record(any_harbour, keelroom, monkeypatch):
    harbour = any_harbour
    harbour.client.environ_base["HTTP_AUTHORIZATION"] = (
        f"Bearer {create_key(harbour.desk.database, 'vts', 'operator', T0)}"
    )
    harbour.client.put("/v1/ports/bar/forecasts/wind", json=series(30, speed_kn=15, from_deg=77.7))
    path = harbour.register(legs=[{"speed_kn": 7.3}, {}], constant_list={"list_deg": 0.2})
    measured = series(1, 360, T0 - HOUR, level_m=lambda t: 0.7 + t / 1e5)
    assert harbour.client.put("/v1/ports/bar/observations/water_level", json=measured).status_code == 200
    harbour.hear(*particulars(MMSI, draught=12.1))
    for report in ({}, {"aside_m": 600}, {"kn": 3.3}):
        harbour.sail(2000, **report)
    harbour.clock.now_s += 200
    harbour.amend(path, ship={"gm_m": -0.2})
    history = harbour.history(path)
    assert len(history) >= 7

    def replayed(number):
        return keelroom("replay", number, KEELROOM_DATABASE_URL=harbour.database_url)

    for each in history:
        assert "the same result" in replayed(each["id"]).stdout
    record = harbour.get("/v1/assessments/1")
    request = record["inputs"]["request"]
    assert (record["key"], request["port"]["id"], request["forecast"]["water_level"][0]["level_m"][0]) == (
        "vts",
        "bar",
        1,
    )
    monkeypatch.setattr(plan, "ALL_HOLDS", "All is well")
    monkeypatch.setattr(conditions, "_IN_WORDS", {"waves": "the sea"})
    assert replayed(1).exit_code == 0
    monkeypatch.setattr(heel, "AIR_DENSITY_KG_M3", 1.4)
    assert (replayed(1).exit_code, "passage.least_net_ukc_m" in replayed(1).stdout) == (1, True)


def test_an_input_that_arrivals_share_is_stored_once(harbour):
    def stored():
        with harbour.desk.database.reading() as connection:
            return connection.execute(select(func.count()).select_from(inputs)).scalar()

    harbour.register()
    after_one = stored()
    harbour.register(ship={"name": "Sister"})
    assert 0 < after_one <= stored() <= after_one + 1


SERIES = st.builds(lambda hours: series(hours, 1800, level_m=lambda t: t / 7) | {"gauge": "pier"}, st.integers(0, 60))
DOCUMENTS = st.recursive(
    SERIES | st.integers(0, 9) | st.just("x" * 2000) | st.just({"time": []}),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.sampled_from("abc"), inner),
    max_leaves=6,
)


@given(DOCUMENTS)
def test_what_is_split_joins_again(document):
    parts = {}
    assert joined(split(document, parts), lambda digest: json.loads(parts[digest])) == document


def test_the_audit_trail_is_append_only(any_harbour):
    path = any_harbour.register()
    any_harbour.client.post(f"{path}/approval", json={"assessment_id": 1, "name": "Duty pilot"})
    for table, column in (("assessments", "basis"), ("inputs", "digest"), ("approvals", "name")):
        for statement in (f"UPDATE {table} SET {column} = ''", f"DELETE FROM {table}"):
            with pytest.raises(exc.DBAPIError, match="append-only"), any_harbour.desk.database.writing() as connection:
                connection.execute(text(statement))
