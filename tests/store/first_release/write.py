"""Wrote this folder's databases. To run it, copy it and tests/support/releases.py into a checkout of 9eaa927."""

from pathlib import Path

from service.app import app_for
from service.desk.desk import Desk
from service.settings import Settings
from service.store.keys import create_key, revoke_key
from tests.support.nmea import particulars, position
from tests.support.releases import freeze
from tests.support.ships import HOUR, Q_FLEX, T0, iso, series, sine

HERE = Path(__file__).parent


def fill(url):
    """What a port would have after a morning's work, and what the API said of it."""
    now = [T0]
    desk = Desk(Settings(url, HERE / "ports", access_log=False), lambda: now[0])
    client = app_for(desk).test_client()
    keys = {role: create_key(desk.database, f"{role}-1", role, T0) for role in ("operator", "read", "pilot")}
    revoke_key(desk.database, "pilot-1", T0)
    client.environ_base["HTTP_AUTHORIZATION"] = f"Bearer {keys['operator']}"

    def register(name, port, hours, **ship):
        body = {"ship": Q_FLEX | {"name": name, **ship}, "port": port, "eta": iso(T0 + hours * HOUR)}
        return client.post("/v1/arrivals", json=body, headers={"Idempotency-Key": name}).location

    client.put("/v1/ports/swinoujscie/forecasts/water_level", json=series(24, 1800, level_m=0.1))
    client.put("/v1/ports/tidewater/forecasts/water_level", json=series(24, 1800, level_m=sine(1.8, mean=2.2)))
    client.put("/v1/ports/tidewater/forecasts/wind", json=series(24, HOUR, speed_m_s=6, from_deg=250))
    paths = {
        "Amended": register("Amended", "swinoujscie", 2),
        "Under way": register("Under way", "swinoujscie", 0, imo=9_000_001, draught_m=12.0),
        "Tidal": register("Tidal", "tidewater", 9),
        "Closed": register("Closed", "tidewater", 2),
        "No levels": register("No levels", "roads", 3),
    }
    now[0] += 600
    client.patch(paths["Amended"], json={"version": 1, "ship": {"draught_m": 12.3}, "note": "Lightened"})
    client.patch(paths["Closed"], json={"version": 1, "status": "closed"})
    heard = [*particulars(538_000_001, imo=9_000_001, draught=12.2), *position(538_000_001, 54.36182, 14.09117, 9, 182)]
    client.post("/v1/ais", data="\n".join(heard))

    arrivals = {name: client.get(path).json for name, path in paths.items()}
    ids = [each["id"] for path in paths.values() for each in client.get(f"{path}/assessments").json["assessments"]]
    said = {
        "keys": keys,
        "arrivals": arrivals,
        "assessments": [client.get(f"/v1/assessments/{number}").json for number in sorted(ids)],
        "series": {
            path: client.get(path).json
            for path in (f"/v1/ports/tidewater/forecasts/{kind}" for kind in ("water_level", "wind"))
        },
    }
    desk.database.close()
    return said


if __name__ == "__main__":
    freeze(HERE, fill)
