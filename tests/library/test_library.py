"""`import keelroom`, against the HTTP API and as a notebook uses it."""

import copy
import doctest
import enum
import json
import logging
import math
import subprocess
import sys
from datetime import UTC, datetime, timedelta, timezone
from decimal import Decimal
from pathlib import Path
from types import MappingProxyType

import keelroom
import numpy as np
import pytest

from service.api.routes import examples
from tests.support.servers import environment
from tests.support.shared import ROOT
from tests.support.ships import Q_FLEX, Q_FLEX_REQUEST, iso, series, twenty_leg_request

PLAN = examples.PLAN
OWN_PORT = """
id = "ours"
name = "Süd"
[[routes]]
id = "in"
waypoints = [{ lat = 54.0, lon = 14.0 }, { lat = 54.05, lon = 14.0 }]
legs = [{ depth_m = %s, speed_kn = 6 }]
"""
CALLS = [
    (keelroom.list_reserve, "/v1/list-reserve", Q_FLEX_REQUEST),
    (keelroom.list_reserve, "/v1/list-reserve", examples.ESTIMATE | {"wind": {"speed_kn": 20, "gust_kn": 35}}),
    (keelroom.list_reserve_batch, "/v1/list-reserve/batch", examples.LIST_RESERVES),
    (keelroom.clearance, "/v1/clearance", examples.CLEARANCE | {"waves": {"height_m": 1, "period_s": 9}}),
    (keelroom.clearance_batch, "/v1/clearance/batch", examples.CLEARANCES),
    (keelroom.estimate_ship, "/v1/ships/estimate", examples.ESTIMATE | {"models": ["duru"]}),
    (keelroom.plan, "/v1/passages/plan", PLAN | {"charts": True}),
    (keelroom.plan, "/v1/passages/plan", PLAN | {"port": "swinoujscie"}),
    (keelroom.plan, "/v1/passages/plan", twenty_leg_request(hours=6)),
]


@pytest.mark.parametrize(("function", "path", "request_"), CALLS, ids=[call[1] for call in CALLS])
def test_a_reply_is_that_of_the_endpoint(api, function, path, request_):
    given = copy.deepcopy(request_)
    reply = function(given)
    assert repr(reply) == repr(api.post(path, data=json.dumps(request_)).json)
    assert given == request_
    reply.clear()
    assert function(given) == api.post(path, json=request_).json


def test_old_readings_at_a_named_port_count_as_on_a_server(api):
    start_s = datetime(2020, 1, 4, tzinfo=UTC).timestamp()
    readings = series(3, start_s=start_s - 3 * 3600, level_m=lambda t: 2.4 + t / 1e5)
    request = PLAN | {"from": iso(start_s), "to": iso(start_s + 3600), "observed": {"water_level": [readings]}}
    assert keelroom.plan(request) == api.post("/v1/passages/plan", json=request).json


def test_the_package_is_that_of_this_checkout():
    assert Path(keelroom.__file__).is_relative_to(ROOT)


def test_the_examples_of_the_docstrings_and_the_guide():
    for result in doctest.testmod(keelroom), doctest.testfile(str(ROOT / "docs/guides/library.md"), False):
        assert result.attempted
        assert not result.failed


def test_a_notebooks_own_values():
    kind = enum.Enum("Kind", {"GAS": "lng_carrier"}, type=str)
    ship = Q_FLEX | {"type": kind.GAS, "beam_m": np.int64(50), "draught_m": np.float32(12.5), "kg_m": Decimal(17)}
    request = Q_FLEX_REQUEST | {"ship": MappingProxyType(ship), "tugs": tuple(Q_FLEX_REQUEST["tugs"])}
    assert keelroom.list_reserve(request | {"current": {"speed_kn": np.array(1.0), "sudden": np.False_}})[
        "total_m"
    ] == pytest.approx(0.2166)

    start = datetime(2040, 1, 4, 1, tzinfo=timezone(timedelta(hours=1)))
    times = [start + timedelta(hours=hours) for hours in range(30)]
    wind = {"time": times, "speed_kn": np.arange(30.0), "from_deg": np.ma.masked_less(np.arange(30), 5)}
    as_json = {"time": [each.isoformat() for each in times], "speed_kn": [*range(30)]}
    as_json["from_deg"] = [*[None] * 5, *range(5, 30)]
    assert keelroom.plan(PLAN | {"from": start, "forecast": {"wind": wind}}) == keelroom.plan(
        PLAN | {"forecast": {"wind": as_json}}
    )


def containing_itself():
    request = dict(PLAN)
    request["forecast"] = request
    return request


@pytest.mark.parametrize(
    ("request_", "field"),
    [
        (None, ""),
        (json.dumps(PLAN), ""),
        (PLAN | {7: 1}, "7"),
        (PLAN | {"port": "nowhere"}, "port"),
        (PLAN | {"route": "nowhere"}, "route"),
        (PLAN | {"stay_s": np.nan}, "stay_s"),
        (PLAN | {"stay_s": np.timedelta64(5, "ns")}, "stay_s"),
        (PLAN | {"stay_s": timedelta(hours=1)}, "stay_s"),
        (PLAN | {"stay_s": np.ones(2)}, "stay_s"),
        (PLAN | {"from": datetime(2040, 1, 4)}, "from"),  # noqa: DTZ001
        (PLAN | {"from": np.datetime64("2040-01-04T00:00", "ns")}, "from"),
        (PLAN | {"ship": Q_FLEX | {"gm_m": math.inf}}, "ship.gm_m"),
        (PLAN | {"ship": Q_FLEX | {"gm_m": Decimal("sNaN")}}, "ship.gm_m"),
        (PLAN | {"ship": Q_FLEX | {"name": b"Al Khor"}}, "ship.name"),
        (PLAN | {"legs": [{"speed_kn": 1j}]}, "legs.0.speed_kn"),
        (containing_itself(), "forecast"),
    ],
)
def test_bad_input_names_its_field(request_, field):
    with pytest.raises(keelroom.InvalidInputError) as refusal:
        keelroom.plan(request_)
    assert [problem.field for problem in refusal.value.problems] == [field]


def test_an_edited_port_file_counts_at_once_and_nothing_is_logged(tmp_path, monkeypatch, caplog):
    caplog.set_level(logging.DEBUG)
    monkeypatch.setenv("KEELROOM_PORTS_DIR", str(tmp_path))
    request = PLAN | {"port": "ours", "stated": {"water_level": {"level_m": 0}}}
    for depth_m, verdict in (20, "go"), (12, "no_go"):
        (tmp_path / "ours.toml").write_text(OWN_PORT % depth_m, "latin-1")  # a server warns of this encoding
        assert keelroom.plan(request)["passage"]["verdict"] == verdict
    assert not caplog.records


def test_an_edited_fleet_register_counts_at_once(tmp_path, monkeypatch):
    monkeypatch.setenv("KEELROOM_FLEET_FILE", str(fleet := tmp_path / "fleet.csv"))
    for beam_m in 32, 32.25:
        fleet.write_text(f"imo,type,beam_m\n9000001,tanker,{beam_m}\n")
        assert keelroom.estimate_ship({"ship": {"imo": 9000001}})["ship"]["beam_m"]["value"] == beam_m


def test_it_loads_no_server_prints_nothing_and_writes_no_file(tmp_path):
    script = f"import keelroom, sys; keelroom.plan({PLAN}); assert not {{'flask', 'sqlalchemy'}} & sys.modules.keys()"
    result = subprocess.run(
        [sys.executable, "-c", script], cwd=tmp_path, env=environment(), capture_output=True, text=True, check=False
    )
    assert (result.returncode, result.stdout, result.stderr, [*tmp_path.iterdir()]) == (0, "", "", [])
