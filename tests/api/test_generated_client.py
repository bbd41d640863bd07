"""A client that openapi-python-client makes from the OpenAPI document, against a real server."""

import importlib
import io
import os
import shutil
import subprocess
import sys
import zipfile
from datetime import datetime

import pytest
from defusedxml.ElementTree import fromstring

from service.api.routes import examples
from tests.support.servers import environment
from tests.support.shared import ROOT

TOOLS = os.pathsep.join([str(ROOT / ".venv-client/bin"), os.path.dirname(sys.executable), os.environ["PATH"]])


@pytest.fixture
def generated(api, tmp_path, monkeypatch):
    """Imports a module of the client."""
    if not (generator := shutil.which("openapi-python-client", path=TOOLS)):
        pytest.skip("openapi-python-client is not installed: run `make .venv-client/installed`")
    (tmp_path / "openapi.json").write_bytes(api.get("/openapi.json").data)
    command = [generator, "generate", "--path", "openapi.json", "--meta", "none", "--fail-on-warning"]
    result = subprocess.run(
        command, cwd=tmp_path, env=environment(PATH=TOOLS), capture_output=True, text=True, check=False
    )
    assert result.returncode == 0, result.stdout + result.stderr
    monkeypatch.syspath_prepend(tmp_path)
    return lambda name: importlib.import_module(f"keelroom_client.{name}")


def test_it_generates_without_warnings_and_makes_the_main_calls(generated, start_server):
    models, file = generated("models"), generated("types").File
    client = generated("client").Client(start_server().url, httpx_args={"trust_env": False})

    def call(endpoint, *path, status=200, **arguments):
        response = generated(f"api.{endpoint}").sync_detailed(*path, client=client, **arguments)
        assert response.status_code == status, response.content
        return response.parsed

    with client:
        ship = models.Ship.from_dict(examples.Q_FLEX)
        request = models.ListReserveRequest(ship, wind=models.Wind(speed_m_s=10))
        wind = call("calculations.list_reserve", body=request).components["wind"]
        assert wind.reserve_m == 0.0568  # the paper's figure
        check = call("calculations.clearance", body=models.ClearanceRequest.from_dict(examples.CLEARANCE))
        assert check.gross_ukc_m == 14.5 - 12.5
        batch = models.BatchClearanceRequest.from_dict(examples.CLEARANCES)
        assert call("calculations.clearance_batch", body=batch).gross_ukc_m == [1, 1.5, 2]
        plan = call("calculations.plan_passage", body=models.PlanRequest.from_dict(examples.PLAN | {"charts": True}))
        assert plan.passage.verdict == "go"
        assert any(window.start <= plan.passage.departure <= window.end for window in plan.windows)

        table = file(io.BytesIO((ROOT / "docs/examples/wind.csv").read_bytes()))
        upload = call("ports.put_forecast", "tidewater", models.PutForecastKind.WIND, body=table, dry_run=False)
        assert upload.stored_as == ["forecast"]
        stored = call("ports.get_forecast", "tidewater", models.GetForecastKind.WIND, from_=upload.from_)
        assert len(stored.speed_m_s) == upload.rows

        eta = datetime.fromisoformat(examples.ARRIVAL["eta"])
        request = models.ArrivalRequest(models.CallingShip.from_dict(examples.Q_FLEX), "tidewater", eta)
        registered = call("arrivals.register_arrival", body=request, idempotency_key="call-17", status=201)
        arrival = call("arrivals.get_arrival", registered.id)
        assert (arrival.eta, arrival.verdict) == (eta, "go")
        approval = models.ApprovalRequest(arrival.assessment.id, "Duty pilot")
        assert call("arrivals.approve_arrival", arrival.id, body=approval).approval.holds

        assert fromstring(call("arrivals.get_s129", arrival.id).payload.read()).tag.endswith("Dataset")
        assert fromstring(call("arrivals.get_rtz", arrival.id).payload.read()).get("version") == "1.2"
        exchange_set = zipfile.ZipFile(call("arrivals.get_s129_exchange_set", arrival.id).payload)
        assert any(name.endswith("CATALOG.XML") for name in exchange_set.namelist())

        amendment = models.Amendment.from_dict({"ship": {"draught_m": 20}})
        assert call("arrivals.amend_arrival", arrival.id, body=amendment, if_match='"1"').verdict == "no_go"
        assert call("ports.get_board", "tidewater").alerts[0].code == "approval_not_met"
        events = call("events.list_events", arrival=arrival.id).events
        assert {"arrival.approved", "arrival.verdict_changed"} <= {event.type_ for event in events}

        request = models.ListReserveRequest(ship, wind=models.Wind(speed_m_s=-1))
        assert call("calculations.list_reserve", body=request, status=422).errors[0].field == "wind.speed_m_s"
        assert call("arrivals.get_s129", "none", status=404).status == 404


def test_a_download_is_plain_bytes_only_for_a_client_that_asks(client):
    path = client.post("/v1/arrivals", json=examples.ARRIVAL).location
    for accepted, given in ("*/*", "application/gml+xml"), ("application/octet-stream", "application/octet-stream"):
        assert client.get(f"{path}/s129", headers={"Accept": accepted}).content_type == given
