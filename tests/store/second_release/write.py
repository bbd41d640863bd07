"""Wrote this folder's databases and files, except feeds.toml and ports/estuary.toml, which are typed.

To run it, copy this folder and tests/support/releases.py into a checkout of fd3dfbd.
"""

import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from click.testing import CliRunner

from service.app import app_for
from service.cli import main
from service.desk.desk import Desk
from service.settings import Settings
from service.store.keys import create_key
from tests.support.harbour import LENGTH_M, SHIP, fix
from tests.support.nmea import particulars
from tests.support.releases import freeze
from tests.support.shared import ROOT
from tests.support.ships import HOUR, T0, iso, series

HERE, EXAMPLES = Path(__file__).parent, ROOT / "docs/examples"
PORTS, ESTUARY = HERE / "ports", "/v1/ports/estuary"
DROPPED_ROUTE = """
[[routes]]
id = "west"
waypoints = [{ name = "West", lat = 54.02, lon = 13.94 }, { name = "Buoy", lat = 54.05, lon = 14.0 }]
legs = [{ depth_m = 16, speed_kn = 8 }]
"""


def keelroom(*words, **env):
    done = CliRunner().invoke(main, [str(word) for word in words], env=env, catch_exceptions=False)
    assert done.exit_code == 0, done.output
    return done.stdout


def ok(reply):
    assert reply.status_code < 300, reply.json
    return reply


def start(url, ports_dir, now):
    desk = Desk(Settings(url, ports_dir, access_log=False), lambda: now[0])
    return desk, app_for(desk).test_client()


def write_files(scratch):
    """The tide file, the surveyed port with its grid, the response table and the archive."""
    keelroom("tide", "fit", EXAMPLES / "tides/record.csv", "--datum-offset-m", 0, "--output", PORTS / "tide.json")
    (scratch / "june.xyz").write_bytes(subprocess.check_output([sys.executable, EXAMPLES / "survey/make_soundings.py"]))
    options = "--crs EPSG:32633 --positive down --unit m --datum LAT --uncertainty-m 0.25 --surveyed 2026-06-01 "
    options += "--id surveyed --chart-datum LAT --speed-kn 6 --cross-track-m 30 --keep-m 300"
    route = EXAMPLES / "survey/entrance.gpx"
    keelroom("survey", "build", scratch / "june.xyz", *options.split(), "--route", route, "--output", PORTS)
    with (PORTS / "surveyed.toml").open("a") as file:
        file.write('\n[[gauges]]\nid = "pier"\ndatum_offset_m = 0\n')
    shutil.copy(EXAMPLES / "responses.csv", HERE)

    url, long_ago_s = f"sqlite:///{scratch}/old.db", T0 - 400 * 24 * HOUR
    desk, client = start(url, PORTS, [long_ago_s])
    ok(client.post(f"{ESTUARY}/restrictions", json={"route": "in", "depth_m": 11, "to": iso(long_ago_s + 9 * HOUR)}))
    call = {"ship": SHIP, "port": "estuary", "route": "in", "eta": iso(long_ago_s + HOUR)}
    path = ok(client.post("/v1/arrivals", json=call)).location
    ok(client.patch(path, json={"version": 1, "status": "cancelled"}))
    ok(client.post("/v1/arrivals", json=call))  # The newest assessment is never pruned.
    desk.database.close()
    keelroom("prune", "--archive", scratch / "archives", KEELROOM_DATABASE_URL=url, KEELROOM_PORTS_DIR=str(PORTS))
    shutil.copy(next((scratch / "archives").iterdir()), HERE / "archive.jsonl.gz")

    tide = keelroom(
        "tide", "predict", PORTS / "tide.json", "--from", iso(T0), "--to", iso(T0 + 24 * HOUR), "--extremes"
    )
    (HERE / "high_and_low_waters.csv").write_text(tide)


def fill(url):
    """What a port would have after a morning's work, and what the API said of it."""
    now, paths = [T0], {}

    def restrict(note, route, **body):
        return ok(client.post(f"{ESTUARY}/restrictions", json={"note": note, "route": route, **body})).json["id"]

    def register(name, hours, ship=(), **call):
        body = {
            "ship": SHIP | {"name": name, **dict(ship)},
            "port": "estuary",
            "route": "in",
            "eta": iso(T0 + hours * HOUR),
        }
        body = {key: value for key, value in (body | call).items() if value is not None}
        paths[name] = ok(client.post("/v1/arrivals", json=body, headers={"Idempotency-Key": name})).location

    def approve(name):
        seen = client.get(paths[name]).json["assessment"]["id"]
        ok(client.post(f"{paths[name]}/approval", json={"assessment_id": seen, "name": "Duty pilot"}))

    def hear(after_s, *sentences):
        now[0] += after_s
        ok(client.post("/v1/ais", data="\n".join(sentences)))

    # The first start has a route that the second lacks.
    with tempfile.TemporaryDirectory() as folder:
        earlier = shutil.copytree(PORTS, Path(folder) / "ports")
        (earlier / "estuary.toml").write_text((PORTS / "estuary.toml").read_text() + DROPPED_ROUTE)
        desk, client = start(url, earlier, now)
        restrict("Dropped route", "west", closed=True, start_m=500, end_m=1500)
        desk.database.close()
    now[0] += 60
    desk, client = start(url, PORTS, now)
    keys = {"operator": create_key(desk.database, "operator-1", "operator", T0)}
    client.environ_base["HTTP_AUTHORIZATION"] = f"Bearer {keys['operator']}"

    uploads = {
        f"{ESTUARY}/forecasts/wind": series(30, HOUR, speed_m_s=6, from_deg=250),
        f"{ESTUARY}/forecasts/waves": series(30, HOUR, height_m=0.4, period_s=6, from_deg=180),
        f"{ESTUARY}/observations/wind": series(2, 600, T0 - 2 * HOUR, speed_m_s=lambda t: 5 + t / 7200, from_deg=240),
        "/v1/ports/surveyed/forecasts/water_level": series(30, HOUR, T0 - 2 * HOUR, level_m=lambda t: 1.5 + t / 1e6),
        "/v1/ports/surveyed/observations/water_level": series(2, 600, T0 - 2 * HOUR, level_m=lambda t: 1.4 + t / 1e5),
        "/v1/ports/swinoujscie/forecasts/water_level": series(24, 1800, level_m=0.1),
    }
    for path, rows in uploads.items():
        ok(client.put(path, json=rows))
    now[0] += 60
    # Far above the forecast before it, so it is stored with a doubt.
    ok(client.put("/v1/ports/swinoujscie/forecasts/water_level", json=series(12, 1800, level_m=1.8)))

    register("Alongside", 0, {"mmsi": 538_000_001, "draught_m": 9.4}, stay_s=20 * HOUR, draught_after_m=12.2)
    register("Under way", 1, {"mmsi": 538_000_002})
    register("Approval lapsed", 6)
    register("Outward", 8, direction="Out", route="east")
    register("Approved", 3, port="surveyed", route=None)
    register("Doubted level", 2.5, port="swinoujscie", route=None)
    register(
        "Own responses",
        9,
        {"draught_m": 13, "gm_m": 5, "responses": (HERE / "responses.csv").read_text()},
        route="east",
    )
    approve("Approval lapsed")
    approve("Approved")
    hear(10, *fix(200))
    hear(1400, *fix(6000))
    hear(1300, *fix(LENGTH_M - 20, kn=0, status=5))

    ok(client.delete(f"{ESTUARY}/restrictions/{restrict('Withdrawn', 'in', closed=True, start_m=3000, end_m=4000)}"))
    restrict("Closure", "in", closed=True, start_m=500, end_m=1500)
    restrict("Reduced depth", "in", depth_m=15, start_m=7000, end_m=8000, to=iso(T0 + 48 * HOUR))
    restrict("Second route", "east", depth_m=15.5, start_waypoint="East", end_m=2000)
    for alert in client.get(f"{ESTUARY}/board").json["alerts"]:
        ok(client.post(f"/v1/alerts/{alert['id']}/acknowledgement", json={}))
    deeper = particulars(538_000_002, draught=12.3, to_bow=240, to_stern=60)
    hear(10, *deeper, *fix(2500, mmsi=538_000_002), *fix(LENGTH_M - 20, kn=0, status=5))

    arrivals = {name: client.get(path).json for name, path in paths.items()}
    ids = [each["id"] for path in paths.values() for each in client.get(f"{path}/assessments").json["assessments"]]
    said = {
        "now_s": now[0],
        "keys": keys,
        "arrivals": arrivals,
        "assessments": [client.get(f"/v1/assessments/{number}").json for number in sorted(ids)],
        "series": {path: ok(client.get(path)).json for path in uploads},
        "restrictions": {
            each["note"]: each for each in client.get(f"{ESTUARY}/restrictions?status=all").json["restrictions"]
        },
        "unacknowledged": client.get(f"{ESTUARY}/board").json["alerts"],
        "events": client.get("/v1/events?limit=500").json["events"],
    }
    desk.database.close()
    return said


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch_folder:
        write_files(Path(scratch_folder))
    freeze(HERE, fill)
