"""Each agency, against a server that answers as its documents say. The expected levels are worked out by hand."""

import json
import re
import time
from dataclasses import replace
from datetime import UTC, datetime, timedelta, timezone
from email.utils import formatdate

import pytest
from pytest import approx

from service.app import app_for
from service.schemas.times import iso
from tests.support.outside import Says
from tests.support.ships import HOUR, Q_FLEX, T0, series

NOAA = {"source": "noaa-coops", "kind": "water_level", "station": "8443970"}
PAST = [T0 - 1200, T0 - 600, T0]
AHEAD = [T0, T0 + HOUR, T0 + 2 * HOUR]


def at(time_s, hours=0):
    return datetime.fromtimestamp(time_s, timezone(timedelta(hours=hours)) if hours else UTC)


def noaa(levels, times_s=PAST):
    rows = [
        {"t": f"{at(time_s):%Y-%m-%d %H:%M}", "v": f"{level:.3f}", "s": "0.003", "f": "0,0,0,0", "q": "p"}
        for time_s, level in zip(times_s, levels, strict=True)
    ]
    return Says({"metadata": {"id": "8443970", "name": "Boston"}, "data": rows})


def rijkswaterstaat(process, times_s, *rows):
    readings = [
        {
            "Tijdstip": at(time_s, 1).isoformat(timespec="milliseconds"),
            "Meetwaarde": {"Waarde_Numeriek": level_cm},
            "WaarnemingMetadata": {"Kwaliteitswaardecode": quality},
        }
        for time_s, (level_cm, quality) in zip(times_s, rows, strict=True)
    ]
    about = {"Eenheid": {"Code": "cm"}, "Grootheid": {"Code": "WATHTE"}, "Hoedanigheid": {"Code": "NAP"}}
    return Says(
        {
            "Succesvol": True,
            "WaarnemingenLijst": [{"AquoMetadata": about | {"ProcesType": process}, "MetingenLijst": readings}],
        }
    )


def open_meteo(**columns):
    units = {"time": "unixtime"} | {name: unit for name, (unit, _) in columns.items()}
    hourly = {"time": [int(time_s) for time_s in AHEAD]} | {name: [value] * 3 for name, (_, value) in columns.items()}
    return Says({"utc_offset_seconds": 0, "timezone": "GMT", "hourly_units": units, "hourly": hourly})


def stored(site, place, kind="water_level", **query):
    query |= {"from": iso(T0 - HOUR), "to": iso(T0 + 3 * HOUR)}
    reply = app_for(site.desk).test_client().get(f"/v1/ports/ours/{place}/{kind}", query_string=query)
    assert reply.status_code == 200, reply.json
    return reply.json


def test_noaas_readings_overlap_and_a_revised_one_replaces_the_first(site, outside):
    agency = outside(noaa([1.0, 1.05, 1.1]))
    source = site.source(**NOAA, base_url=agency.url)
    assert site.tried(source) | {"id": ""} == {
        "id": "",
        "source": "noaa-coops",
        "kind": "water_level",
        "state": "ok",
        "failures": 0,
        "last_success": iso(T0),
        "newest": iso(T0),
    }
    agency.answer = noaa([1.0, 1.05, 1.08])
    site.tried(source)
    assert stored(site, "observations")["level_m"] == approx([1.25, 1.3, 1.33])
    first, second = agency.seen
    assert (first.path, first.query["range"]) == ("/api/prod/datagetter", "192")
    assert second.query == {
        "station": "8443970",
        "product": "water_level",
        "datum": "MLLW",
        "units": "metric",
        "time_zone": "gmt",
        "format": "json",
        "application": "keelroom",
        "range": "6",
    }


def test_noaas_predictions_are_asked_for_ahead_and_are_a_forecast(site, outside):
    agency = outside(Says({"predictions": [{"t": f"{at(time_s):%Y-%m-%d %H:%M}", "v": "2.000"} for time_s in AHEAD]}))
    assert site.tried(site.source(**NOAA, product="predictions", base_url=agency.url))["state"] == "ok"
    assert (agency.seen[0].query["begin_date"], agency.seen[0].query["range"]) == ("20270103 18:00", "246")
    assert stored(site, "forecasts")["level_m"] == approx([2.25] * 3)


@pytest.mark.parametrize(
    ("kind", "row", "column", "expected"),
    [
        ("wind", {"s": "7.20", "d": "250.00", "dr": "WSW", "g": "9.10", "f": "0,0"}, "speed_m_s", 7.2),
        ("current", {"s": "51.4", "d": "250", "b": "4"}, "speed_m_s", 0.514),
        ("visibility", {"v": "1.85", "f": "0,0,0"}, "visibility_m", 1850),
    ],
)
def test_noaas_metric_units(site, outside, kind, row, column, expected):
    agency = outside(Says({"data": [{"t": f"{at(time_s):%Y-%m-%d %H:%M}"} | row for time_s in PAST]}))
    assert "message" not in site.tried(site.source(**NOAA | {"kind": kind}, base_url=agency.url))
    assert stored(site, "observations", kind)[column] == approx([expected] * 3)


def test_ndbc_comes_newest_first_and_in_feet(site, outside):
    head = "#YY  MM DD hh mm WDIR WSPD GST  WVHT   DPD   APD MWD   PRES  ATMP  WTMP  DEWP  VIS PTDY  TIDE\n"
    head += "#yr  mo dy hr mn degT m/s  m/s     m   sec   sec degT   hPa  degC  degC  degC  nmi  hPa    ft\n"
    rows = [
        f"{at(t):%Y %m %d %H %M} 280 3.0 4.0 MM MM MM MM 1015.2 MM 13.9 MM MM MM {ft}\n"
        for t, ft in zip(PAST, ("5.00", "5.10", "5.20"), strict=True)
    ]
    agency = outside(Says((head + "".join(reversed(rows))).encode()))
    assert (
        site.tried(site.source(source="ndbc", kind="water_level", station="bhbm3", base_url=agency.url))["state"]
        == "ok"
    )
    assert agency.seen[0].path == "/data/realtime2/BHBM3.txt"
    assert stored(site, "observations")["level_m"] == approx([1.774, 1.80448, 1.83496], abs=1e-3)


@pytest.mark.parametrize(
    ("feed", "path", "columns", "expected"),
    [
        (
            {"kind": "wind"},
            "/v1/forecast",
            {"wind_speed_10m": ("km/h", 36), "wind_direction_10m": ("°", 90)},
            {"speed_m_s": 10},
        ),
        ({"kind": "visibility"}, "/v1/forecast", {"visibility": ("m", 2400)}, {"visibility_m": 2400}),
        (
            {"kind": "waves"},
            "/v1/marine",
            {"wave_height": ("m", 1.5), "wave_period": ("s", 6), "wave_direction": ("°", 90)},
            {"height_m": 1.5},
        ),
        (
            {"kind": "current"},
            "/v1/marine",
            {"ocean_current_velocity": ("km/h", 1.8), "ocean_current_direction": ("°", 90)},
            {"speed_m_s": 0.5},
        ),
        (
            {"kind": "water_level", "gauge": "model"},
            "/v1/marine",
            {"sea_level_height_msl": ("m", -0.5)},
            {"level_m": 1.5},
        ),
    ],
)
def test_open_meteo(site, outside, feed, path, columns, expected):
    agency = outside(open_meteo(**columns))
    assert "message" not in site.tried(site.source(source="open-meteo", base_url=agency.url, **feed))
    (seen,) = agency.seen
    assert (seen.path, seen.query["latitude"], seen.query["timeformat"]) == (path, "54.0", "unixtime")
    assert columns.keys() <= set(seen.query["hourly"].split(","))
    ((column, value),) = expected.items()
    assert stored(site, "forecasts", **feed)[column] == approx([value] * 3)


@pytest.mark.parametrize(
    ("process", "times_s", "place"), [("meting", PAST, "observations"), ("verwachting", AHEAD, "forecasts")]
)
def test_rijkswaterstaat_is_in_centimetres_above_nap_with_gaps(site, outside, process, times_s, place):
    agency = outside(rijkswaterstaat(process, times_s, (-20.0, "00"), (999999999.0, "99"), (-12.0, "00")))
    feed = {"source": "rijkswaterstaat", "kind": "water_level", "gauge": "hook", "station": "hoekvanholland"}
    assert site.tried(site.source(**feed, product=process, base_url=agency.url))["state"] == "ok"
    (seen,) = agency.seen
    asked = json.loads(seen.body)
    assert (seen.method, seen.path) == ("POST", "/ONLINEWAARNEMINGENSERVICES/OphalenWaarnemingen")
    assert asked["Locatie"] == {"Code": "hoekvanholland"}
    assert asked["AquoPlusWaarnemingMetadata"]["AquoMetadata"]["ProcesType"] == process
    first, last = (datetime.fromisoformat(asked["Periode"][key]) for key in ("Begindatumtijd", "Einddatumtijd"))
    assert first < at(times_s[0]) < at(times_s[-1]) < last
    assert stored(site, place, gauge="hook")["level_m"] == approx([0.70, 0.78])


def pegelonline(unit, *values):
    rows = [
        {"timestamp": at(time_s, 1).isoformat(), "value": value} for time_s, value in zip(PAST, values, strict=True)
    ]

    def answer(seen):
        if seen.path == "/webservices/rest-api/v2/stations/a6ee-81/W.json":
            return Says({"shortname": "W", "unit": unit, "equidistance": 10})
        return Says(status=304) if "if-none-match" in seen.headers else Says(rows, headers={"ETag": '"7"'})

    return answer


PEGELONLINE = {"source": "pegelonline", "kind": "water_level", "gauge": "river", "station": "a6ee-81"}


@pytest.mark.parametrize(("unit", "per_m"), [("cm", 100), ("m+PNP", 1), ("m+NN", 1)])
def test_pegelonline_is_asked_for_its_unit_and_whether_it_has_changed(site, outside, clock, unit, per_m):
    agency = outside(pegelonline(unit, 5.12 * per_m, 5.13 * per_m, 5.14 * per_m))
    source = site.source(**PEGELONLINE, base_url=agency.url)
    assert [site.tried(source)["state"] for _ in range(2)] == ["ok", "ok"]
    assert agency.seen[-1][1:3] == ("/webservices/rest-api/v2/stations/a6ee-81/W/measurements.json", {"start": "P1D"})
    assert agency.seen[-1].headers["if-none-match"] == '"7"'
    assert stored(site, "observations", gauge="river")["level_m"] == approx([1.12, 1.13, 1.14])
    clock.now_s += 2 * HOUR
    assert site.tried(source)["state"] == "stale"


@pytest.mark.parametrize(
    ("gauge", "unit", "words"),
    [
        ("river", None, "not a known unit"),
        ("river", "m³/s", "not a known unit"),
        ("canal", "cm", "above PNP, but the offset is for heights above NN"),
        ("weir", "m+NN", "above NN, but the offset is for heights above PNP"),
        ("canal", "m+NN", None),
        ("weir", "m+PNP", None),
    ],
)
def test_pegelonline_must_have_a_known_unit_and_the_gauges_datum(site, outside, gauge, unit, words):
    agency = outside(pegelonline(unit, 5.12, 5.13, 5.14))
    status = site.tried(site.source(**PEGELONLINE | {"gauge": gauge}, base_url=agency.url))
    assert words in status["message"] if words else status["state"] == "ok"
    assert stored(site, "observations", gauge=gauge)["level_m"] == approx([] if words else [1.12, 1.13, 1.14])


def test_a_feeds_own_offset_is_for_the_readings_as_pegelonline_gives_them(site, outside):
    agency = outside(pegelonline("cm", 512, 513, 514))
    site.tried(site.source(**PEGELONLINE | {"gauge": "canal"}, datum_offset_m=-5, base_url=agency.url))
    assert stored(site, "observations", gauge="canal")["level_m"] == approx([0.12, 0.13, 0.14])


def test_open_meteos_second_swell_is_asked_for_and_kept(site, outside):
    trains = {"wind_wave": (0.4, 3), "swell_wave": (0.9, 6), "secondary_swell_wave": (0.46, 14)}
    columns = {f"{name}_height": ("m", height_m) for name, (height_m, _) in trains.items()}
    columns |= {f"{name}_period": ("s", period_s) for name, (_, period_s) in trains.items()}
    agency = outside(open_meteo(**columns))
    site.tried(site.source(source="open-meteo", kind="waves", base_url=agency.url))
    asked = set(agency.seen[0].query["hourly"].split(","))
    assert columns.keys() <= asked
    assert "secondary_swell_wave_peak_period" not in asked  # Open-Meteo's MarineVariable has none
    waves = stored(site, "forecasts", "waves")
    assert (waves["swell_height_m"][0], waves["swell_period_s"][0]) == approx((0.46, 14 * 1.2))


def test_a_failing_feed_changes_nothing_backs_off_and_recovers(site, outside):
    agency = outside(noaa([1.0, 1.05, 1.1]))
    source = site.source(**NOAA, base_url=agency.url)
    site.tried(source)
    before, waits_s = stored(site, "observations"), []
    for agency.answer, words in [
        (Says({"error": {"message": "No data was found."}}), "No data was found"),
        (Says({"Succesvol": False, "Foutmelding": "Onbekende locatie"}, 400), "HTTP 400.*Onbekende locatie"),
        (Says(status=204), "empty"),
        (Says({"data": []}), ""),
        (Says(b"<html><body>Down for maintenance</body></html>"), ""),
        (noaa([100, 105, 110]), "outside"),
        (Says(status=429, headers={"Retry-After": "1200"}), "HTTP 429"),
    ]:
        status = site.tried(source)
        assert (status["state"], status["newest"]) == ("failing", iso(T0))
        assert re.search(words, status["message"])
        assert "Keelroom failed" not in status["message"]
        waits_s.append(site.wait_s)
    assert waits_s == [60, 120, 240, 480, 900, 900, 1200]
    assert stored(site, "observations") == before
    client = app_for(site.desk).test_client()
    assert client.get("/v1/ports/ours/board").json["feeds"] == [status]
    assert re.search(r"keelroom_feed_up\{.*\} 0", client.get("/metrics").text)
    agency.answer = noaa([1.0, 1.05, 1.1])
    assert (site.tried(source)["state"], site.wait_s) == ("ok", approx(360, abs=30))


def test_an_outage_is_filled_unless_the_long_period_is_refused(site, outside, clock):
    agency = outside(noaa([1.0, 1.05, 1.1]))
    source = site.source(**NOAA, base_url=agency.url)
    site.tried(source)
    clock.now_s += 30 * HOUR
    agency.answer = lambda seen: noaa(
        [1 if seen.query["range"] == "6" else 900] * 3, [clock.now_s - n for n in (720, 360, 0)]
    )
    assert [site.tried(source)["state"] for _ in range(2)] == ["failing", "ok"]
    assert [seen.query["range"] for seen in agency.seen[1:]] == ["36", "6"]


@pytest.mark.parametrize("fault", ["error", "timeout"])
def test_a_request_that_fails_for_its_length_is_given_up(site, outside, fault):
    def answer(seen):
        if seen.query["range"] == "6":
            return noaa([1, 1, 1])
        time.sleep(fault == "timeout")
        return Says(status=504)

    agency = outside(answer)
    source = site.source(**NOAA, base_url=agency.url)
    source.feed = replace(source.feed, timeout_s=0.7)
    assert [site.tried(source)["state"] for _ in range(4)] == ["failing", "ok", "ok", "ok"]
    assert [seen.query["range"] for seen in agency.seen] == ["192", "6", "192", "6", "6"]


def test_the_gap_is_filled_though_the_agency_came_back_for_a_short_request(site, outside):
    agency = outside(Says(status=503))
    source = site.source(**NOAA, base_url=agency.url)
    site.tried(source)
    agency.answer = noaa([1, 1, 1])
    assert [site.tried(source)["state"] for _ in range(3)] == ["ok"] * 3
    assert [seen.query["range"] for seen in agency.seen] == ["192", "6", "192", "6"]


def test_an_old_file_at_a_url_does_not_pass_for_fresh(site, outside, monkeypatch):
    monkeypatch.setenv("MET_KEY", "s3cret")
    server = outside(Says(series(6, speed_kn=10), headers={"Last-Modified": formatdate(T0 - 72 * HOUR, usegmt=True)}))
    site.tried(site.source(source="url", kind="wind", url=server.url, key_env="MET_KEY"))
    assert server.seen[0].headers["authorization"] == "Bearer s3cret"
    (held,) = app_for(site.desk).test_client().get("/v1/ports/ours").json["forecasts"]
    assert (held["issued"], held["stale"]) == (iso(T0 - 72 * HOUR), True)


@pytest.mark.parametrize("known_by", ["its key", "its date", "the last try"])
def test_a_forecast_that_has_run_out_does_not_become_measurements(site, outside, clock, known_by):
    dated = {"Last-Modified": formatdate(T0, usegmt=True)} if known_by == "its date" else {}
    server = outside(Says(series(2, level_m=1), headers=dated))
    said = {"measured": False} if known_by == "its key" else {}
    source = site.source(source="url", kind="water_level", url=server.url, **said)
    if known_by == "the last try":
        site.tried(source)
    clock.now_s += 2.5 * HOUR
    assert [site.tried(source)["state"] for _ in range(2)] == ["stale", "stale"]
    assert stored(site, "observations")["level_m"] == []


def test_a_gauge_that_falls_silent_becomes_a_doubt_which_a_reading_ends(site, outside, clock):
    client, agency = app_for(site.desk).test_client(), outside(noaa([1.25] * 3))
    client.put("/v1/ports/ours/forecasts/water_level", json=series(24, start_s=T0 - HOUR, level_m=1.5))
    path = client.post("/v1/arrivals", json={"ship": Q_FLEX, "port": "ours", "eta": iso(T0 + 3 * HOUR)}).location
    source = site.source(**NOAA, base_url=agency.url, stale_after_s=600)
    site.tried(source)
    verdicts = [client.get(path).json["verdict"]]
    clock.now_s += 720
    verdicts.append(client.get(path).json["verdict"])
    agency.answer = noaa([1.25] * 3, [time_s + 720 for time_s in PAST])
    site.tried(source)
    assert [*verdicts, client.get(path).json["verdict"]] == ["go", "confirm", "go"]


@pytest.mark.parametrize("status", [200, 400])
def test_a_key_that_the_agency_quotes_stays_out_of_logs_and_replies(site, outside, monkeypatch, caplog, status):
    monkeypatch.setenv("METEO_KEY", "paid-key-123")
    caplog.set_level("DEBUG")
    agency = outside(lambda seen: Says({"error": True, "reason": f"Bad key {seen.query['apikey']}"}, status))
    feed = site.tried(site.source(source="open-meteo", kind="wind", key_env="METEO_KEY", base_url=agency.url))
    assert "Bad key …" in feed["message"]
    assert "paid-key" not in caplog.text + json.dumps(feed)


def test_check_tries_each_feed_once_and_stores_nothing(site, outside, keelroom):
    good, bad = outside(noaa([1, 1, 1], [time_s - 400 * 86_400 for time_s in PAST])), outside(Says(status=503))
    feeds = [
        NOAA | {"id": name, "port": "ours", "base_url": server.url} for name, server in (("good", good), ("bad", bad))
    ]
    site.write(*feeds)
    result = keelroom("feeds", "check", **site.variables)
    assert (result.exit_code, len(good.seen), len(bad.seen)) == (1, 1, 1)
    assert "good: stale. Its data ends at 2025-11-30" in result.stdout
    assert "bad: failing. HTTP 503." in result.stdout
    assert not site.desk.database.exists
