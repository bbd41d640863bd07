import json
import os

import pytest

from service.app import app_for
from service.feeds.lease import Lease
from service.feeds.sources import folder
from service.schemas.times import iso
from tests.support.ships import HOUR, T0, series

FEED = {"source": "folder", "kind": "wind", "path": "drop"}


@pytest.fixture
def drop(tmp_path, monkeypatch):
    monkeypatch.setattr(folder, "SETTLING_S", 0)
    (tmp_path / "drop").mkdir()

    def put(name, speed, age_s=0):
        (path := tmp_path / "drop" / name).write_text(json.dumps(series(6, speed_m_s=speed)))
        os.utime(path, (T0 - age_s, T0 - age_s))
        return path

    return put


def speeds(site):
    return set(app_for(site.desk).test_client().get("/v1/ports/ours/forecasts/wind").json["speed_m_s"])


def test_the_latest_file_counts_and_none_is_read_twice_even_by_the_next_holder(site, drop, monkeypatch):
    paths = [drop("z.json", 5, 2 * HOUR), drop("a.json", 7, HOUR), drop("b.json.part", 9), drop(".b.json", 9)]
    assert site.tried(site.source(**FEED))["newest"] == iso(T0 + 6 * HOUR)
    assert speeds(site) == {7}
    assert app_for(site.desk).test_client().get("/v1/ports/ours").json["forecasts"][0]["issued"] == iso(T0 - HOUR)
    with monkeypatch.context() as patched:
        patched.delattr(type(site.desk), "upload_forecast")
        assert site.tried(site.source(**FEED))["state"] == "ok"
    drop("z.json", 8)
    site.tried(site.source(**FEED))
    assert speeds(site) == {8}
    assert all(path.exists() for path in paths)


def test_a_bad_file_is_named_until_it_is_removed_and_holds_back_no_other(site, drop):
    bad, source = drop("bad.json", 900, HOUR), site.source(**FEED)
    drop("good.json", 7)
    for _ in range(2):
        status = site.tried(source)
        assert (status["state"], status["message"][:9], site.wait_s) == ("failing", "bad.json:", 10)
    assert speeds(site) == {7}
    bad.unlink()
    assert site.tried(source)["state"] == "ok"


def test_a_file_that_is_still_growing_waits(site, drop):
    drop("wind.json", 7, HOUR)
    source, shift = site.source(**FEED), Lease(lambda: True)
    shift.rest = lambda _: drop("wind.json", 11)
    assert source.fetch(shift) is None
    site.tried(source)
    assert speeds(site) == {11}


def test_a_missing_folder_is_a_failure(site):
    assert site.tried(site.source(**FEED))["message"] == "The folder cannot be read: No such file or directory."


def test_the_options_for_a_table_are_those_of_an_upload(site, drop, tmp_path):
    cells = ("7", "0", "7", "7,,7", "7", "7")
    rows = (f"{iso(T0 + hour * HOUR)[:13].replace('-', '')},{cell}" for hour, cell in enumerate(cells))
    (tmp_path / "drop" / "wind.txt").write_text("\n".join(rows))
    stated = {"time_column": "#1", "column": "#2", "time_format": "%Y%m%dT%H", "tz": "UTC", "unit": "m/s", "no_data": 0}
    assert site.tried(site.source(**FEED, **stated))["state"] == "ok"
    assert speeds(site) == {7}
    client, data = app_for(site.desk).test_client(), (tmp_path / "drop" / "wind.txt").read_bytes()
    reply = client.put("/v1/ports/ours/forecasts/wind", data=data, query_string=stated).json
    assert (reply["rows"], reply["warnings"][0]["code"]) == (4, "line_skipped")
