import io

import pytest

from tests.support.ships import HOUR, Q_FLEX, T0, iso, plan_request, series

LEVELS = "/v1/ports/swinoujscie/forecasts/water_level"


def levels_by_hour(client):
    stored = client.get(LEVELS, query_string={"from": iso(T0)}).json
    return {time[11:19]: level_m for time, level_m in zip(stored["time"], stored["level_m"], strict=True)}


def test_a_file_is_read_as_the_gauges_entry_says(client):
    receipt = client.put(LEVELS, data="time,level\n2027-01-04 00:00,514\n2027-01-04 03:00,498").json
    assert (receipt["gauge"], receipt["rows"], receipt["issued"]) == ("harbour", 2, iso(T0))
    assert levels_by_hour(client) == {"00:00:00": 0.14, "03:00:00": -0.02}


def test_a_form_with_one_file_is_read_too(client):
    reply = client.put(
        LEVELS,
        query_string={"unit": "m", "datum_offset_m": "0"},
        data={"file": (io.BytesIO(b"time,level\n2027-01-04 00:00,1"), "a.csv")},
    )
    assert (reply.status_code, levels_by_hour(client)) == (200, {"00:00:00": 1})


@pytest.mark.parametrize("newer_first", [False, True])
def test_a_newer_issue_replaces_only_the_times_that_it_covers(client, newer_first):
    uploads = [(series(6, 2 * HOUR, level_m=0.1), T0 - 2 * HOUR), (series(2, HOUR, T0 + HOUR, level_m=0.3), T0 - HOUR)]
    for document, issued_s in reversed(uploads) if newer_first else uploads:
        client.put(LEVELS, json=document, query_string={"issued": iso(issued_s)})
    older = dict.fromkeys(["00:00:00", "00:59:59", "03:00:01", "04:00:00", "06:00:00"], 0.1)
    assert levels_by_hour(client) == older | dict.fromkeys(["01:00:00", "02:00:00", "03:00:00"], 0.3)


def test_a_gap_in_the_newer_issue_leaves_the_older_in_force(client):
    client.put(LEVELS, json=series(10, HOUR, level_m=0.1))
    client.put(LEVELS, json=series(10, 10 * HOUR, level_m=0.3))
    assert levels_by_hour(client)["05:00:00"] == 0.1


@pytest.mark.parametrize("hours", [(0, 18), (7, 8)])
def test_a_newer_issue_that_is_too_coarse_to_read_does_not_leave_the_older_in_force(client, hours):
    client.put(LEVELS, json=series(24, HOUR, level_m=0.1))
    receipt = client.put(LEVELS, json=series(18, 6 * HOUR, level_m=-0.9)).json
    period = {"from": iso(T0 + hours[0] * HOUR), "to": iso(T0 + hours[1] * HOUR)}
    assert [warning["code"] for warning in receipt["warnings"]] == ["forecast_has_gaps"]
    assert set(client.get(LEVELS, query_string=period).json["level_m"]) == {-0.9}
    arrival = client.post("/v1/arrivals", json={"ship": Q_FLEX, "port": "swinoujscie", "eta": iso(T0 + 7 * HOUR)})
    assert arrival.json["verdict"] == "unknown"


@pytest.mark.parametrize(
    ("options", "status"),
    [
        ({"data": "time,level\n2027-01-04 00:00,520\n2027-01-04 01:00,oops"}, 400),
        ({"json": series(1, level_m=1), "query_string": {"issued": iso(T0 + HOUR)}}, 422),
        ({"json": series(1, level_m=1), "query_string": {"gauge": "other"}}, 422),
        ({"json": series(1, level_m=1), "query_string": {"offset": "1"}}, 422),
        ({"data": " " * (16 * 2**20 + 1)}, 413),
    ],
)
def test_a_refused_upload_changes_nothing(client, options, status):
    client.put(LEVELS, json=series(1, HOUR, level_m=0.1))
    assert client.put(LEVELS, **options).status_code == status
    assert set(levels_by_hour(client).values()) == {0.1}


def test_a_plan_takes_what_it_leaves_out_from_the_store(client):
    client.put(LEVELS, json=series(24, level_m=-1))
    request = plan_request("swinoujscie", 6, Q_FLEX)
    assert client.post("/v1/passages/plan", json=request).json["passage"]["verdict"] == "no_go"
    request = plan_request("swinoujscie", 6, level=series(24, level_m=0))
    calm = {"stated": {"wind": {"speed_m_s": 0}}}
    assert client.post("/v1/passages/plan", json=request | calm).json["passage"]["verdict"] == "go"
    client.put("/v1/ports/swinoujscie/forecasts/wind", json=series(6, start_s=T0 - 900 * HOUR, speed_m_s=3, from_deg=0))
    assert client.post("/v1/passages/plan", json=request).json["closed"][0]["code"] == "no_wind"


def test_a_forecast_is_stale_once_it_is_old_or_has_run_out(client, clock):
    client.put(LEVELS, json=series(48, level_m=0))
    client.put("/v1/ports/swinoujscie/forecasts/wind", json=series(2, speed_m_s=3))
    for hours, stale in ((1, [False, False]), (3, [False, True]), (25, [True, True])):
        clock.now_s = T0 + hours * HOUR
        assert [each["stale"] for each in client.get("/v1/ports/swinoujscie").json["forecasts"]] == stale


def test_advice_about_an_upload_names_query_parameters_and_leaves_the_users_text(client):
    url, table = "/v1/ports/swinoujscie/forecasts/wind", "time,wind speed (m/s)\n2027-01-04 06:00,9\n"
    assert "with the query parameter `tz`" in client.put(url, data=table).json["detail"]
    assert client.put(f"{url}?tz=UTC", data=table).status_code == 200
    assert '"--unit"' in client.put(f"{url}?tz=UTC&column=--unit", data=table).json["detail"]
