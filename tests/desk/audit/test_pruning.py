import gzip
import json
from collections import Counter
from pathlib import Path

import pytest
from sqlalchemy import func, select

from service.store.tables.arrivals import inputs
from tests.support.ships import HOUR, T0, iso

DAY = 24 * HOUR
SAMPLE = Path(__file__).with_name("archive-1.jsonl.gz")


@pytest.fixture
def aged(any_harbour, keelroom, monkeypatch):
    """Forty days on at a port that keeps thirty. One old arrival is closed, one still open, and one is recent."""
    harbour = any_harbour
    harbour.client.post(
        "/v1/ports/bar/restrictions", json={"closed": True, "from": iso(T0 + DAY), "to": iso(T0 + 2 * DAY)}
    )
    still_open = harbour.register(hours=2, ship={"mmsi": 2})
    harbour.level(1.02)
    closed = harbour.register()
    harbour.sail(2000, kn=15)
    harbour.amend(closed, status="closed")
    harbour.clock.now_s += 40 * DAY
    harbour.level(1)
    recent = harbour.register(hours=40 * 24, ship={"mmsi": 3})
    harbour.amend(recent, status="cancelled")
    monkeypatch.setattr("service.desk.desk.Desk.__init__.__defaults__", (harbour.clock,))
    settings = {"KEELROOM_DATABASE_URL": harbour.database_url, "KEELROOM_PORTS_DIR": str(harbour.ports_dir)}
    return harbour, (closed, still_open, recent), lambda *words: keelroom(*words, **settings)


def count_inputs(harbour):
    with harbour.desk.database.reading() as connection:
        return connection.execute(select(func.count()).select_from(inputs)).scalar()


def test_what_is_old_is_archived_and_everything_still_replays(aged, tmp_path):
    harbour, paths, command = aged
    numbers = [[each["id"] for each in harbour.history(path)] for path in paths]
    (tmp_path / "file").touch()
    assert "1 arrivals" in command("prune").stdout
    assert command("prune", "--archive", tmp_path / "file/under").exit_code == 2
    assert [harbour.client.get(path).status_code for path in paths] == [200, 200, 200]
    inputs_before = count_inputs(harbour)

    said = command("prune", "--archive", tmp_path / "old").stdout
    (archive,) = (tmp_path / "old").iterdir()
    assert "tidewater: the port file sets no retention_days" in said
    assert [harbour.client.get(path).status_code for path in paths] == [404, 200, 200]
    assert count_inputs(harbour) < inputs_before
    assert {event["timestamp"] for event in harbour.events()} == {iso(harbour.clock())}
    tables = Counter(json.loads(line).get("table") for line in gzip.decompress(archive.read_bytes()).splitlines())
    assert [tables[name] for name in ("arrivals", "alerts", "restrictions", "forecast_issues")] == [1, 1, 1, 2]
    for number in numbers[0]:
        assert "the same result" in command("replay", number, "--archive", archive).stdout
    for number in numbers[1] + numbers[2]:
        assert "the same result" in command("replay", number).stdout
    assert "nothing to remove" in command("prune", "--archive", tmp_path / "old").stdout


def test_an_archive_of_the_first_format_is_read_and_one_that_is_cut_short_is_refused(keelroom, tmp_path):
    assert "Assessment 2, made at 2027-01-04T00:00:00Z: GO." in keelroom("replay", 2, "--archive", SAMPLE).stdout
    (tmp_path / "cut.gz").write_bytes(SAMPLE.read_bytes()[:300])
    assert "not a whole archive" in keelroom("replay", 2, "--archive", tmp_path / "cut.gz").stderr
