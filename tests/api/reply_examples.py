"""Calls every endpoint once, and writes the shortened replies as the examples of the API page."""

import json
import tempfile
from pathlib import Path

from service.api.routes import examples
from service.app import app_for
from service.desk.desk import Desk
from service.settings import Settings
from service.store.keys import create_key
from tests.support.nmea import position
from tests.support.ships import HOUR, series, sine, unix_s

NOW_S = unix_s("2040-01-04T08:50:00Z")
KEPT_ITEMS, KEPT_LINES = 2, 12
KEPT_PARTICULARS = ("beam_m", "draught_m", "gm_m", "block_coefficient")


def replies(desk):
    """By operation id: the reply to the documented example, or to a request like it."""
    client, key = app_for(desk).test_client(), create_key(desk.database, "vts", "operator", NOW_S)
    client.environ_base["HTTP_AUTHORIZATION"] = f"Bearer {key}"
    operations = {
        operation["operationId"]: (method, path, operation)
        for path, methods in client.get("/openapi.json").json["paths"].items()
        for method, operation in methods.items()
        if method != "parameters"
    }
    ids, found = {"port_id": "tidewater", "kind": "wind", "assessment_id": 1, "alert_id": 1}, {}

    def call(name, **options):
        method, path, operation = operations[name]
        if example := operation.get("requestBody", {}).get("content", {}).get("application/json", {}).get("example"):
            options.setdefault("json", example)
        reply = client.open(path.format(**ids), method=method.upper(), **options)
        assert reply.status_code in (200, 201), (name, reply.text)
        found[name] = reply
        return reply.json

    call("put_forecast", json=series(48, HOUR, NOW_S - 50 * 60, speed_m_s=8, from_deg=250))
    call("put_observations", json=series(1, start_s=NOW_S - HOUR, speed_m_s=sine(1, mean=7), from_deg=250))
    ship = examples.ARRIVAL["ship"] | {"mmsi": 257000001}
    ids["arrival_id"] = call("register_arrival", json=examples.ARRIVAL | {"ship": ship})["id"]
    for name in ("approve_arrival", "get_s129", "get_s129_exchange_set", "get_rtz", "amend_arrival"):
        call(name)
    call("post_ais", data="\n".join(position(ship["mmsi"], 55.006, 3.035, 16, 70)))
    ids["restriction_id"] = call("post_restriction")["id"]
    call("list_restrictions")
    call("calendar_of_tides", query_string={"format": "csv"})
    as_csv = found.pop("calendar_of_tides")
    call("sign_in", json={"key": key})
    for name in [name for name in operations if name not in found]:
        call(name)
    error = client.post("/v1/list-reserve", json={"ship": {"type": "tanker", "beam": 32}})
    return found | {"calendar_of_tides as text/csv": as_csv, "error": error}


def shortened(value, key=""):
    if isinstance(value, list):
        kept = len(value) if key in ("criteria", "corners") else 1 if key == "tiles" else KEPT_ITEMS
        return [shortened(item) for item in value[:kept]]
    if not isinstance(value, dict):
        return value
    if key == "ship" and isinstance(value.get("beam_m"), dict):
        return {name: value[name] for name in KEPT_PARTICULARS if name in value}
    return {name: shortened(item, name) for name, item in value.items()}


def example_of(reply):
    return shortened(reply.json) if reply.is_json else "\n".join([*reply.text.splitlines()[:KEPT_LINES], "..."])


def main():
    with tempfile.TemporaryDirectory() as folder:
        desk = Desk(Settings(f"sqlite:///{folder}/keelroom.db", access_log=False), lambda: NOW_S)
        found = replies(desk)
        desk.database.close()
    lines = [
        f'"{name}": {json.dumps(example_of(reply), ensure_ascii=False)}'
        for name, reply in sorted(found.items())
        if reply.mimetype != "application/zip"
    ]
    Path(examples.__file__).with_name("replies.json").write_text("{\n" + ",\n".join(lines) + "\n}\n")


if __name__ == "__main__":
    main()
