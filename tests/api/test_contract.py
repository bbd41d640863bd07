"""The service against its own OpenAPI document."""

import subprocess
import sys

import pytest
import schemathesis
from openapi_spec_validator import validate

from tests.support.nmea import particulars, position
from tests.support.servers import environment
from tests.support.ships import HOUR, Q_FLEX, T0, iso, series


@pytest.fixture(scope="module")
def document(api):
    return api.get("/openapi.json").json


def test_it_is_valid_openapi_3_1(document):
    validate(document)
    assert document["openapi"] == "3.1.0"
    assert document["components"]["schemas"]["Ship"]["additionalProperties"] is False


def test_every_example_is_answered_as_the_document_says(document, client):
    schema, answered = schemathesis.openapi.from_dict(document), 0

    def held(method, template, path, **options):
        reply = client.open(path, method=method, **options)
        assert reply.status_code in (200, 201), reply.text
        schema[template][method].validate_response(reply)
        return reply

    for template, operations in document["paths"].items():
        content = operations.get("post", {}).get("requestBody", {}).get("content", {})
        if (example := content.get("application/json", {}).get("example")) and "_id}" not in template.replace(
            "{port_id}", ""
        ):
            answered += bool(held("POST", template, template.format(port_id="tidewater"), json=example))
    assert answered >= 10

    # The stored things, with a ship under way, which generated requests would hardly come upon.
    wind = "/v1/ports/{port_id}/forecasts/{kind}", "/v1/ports/tidewater/forecasts/wind"
    held("PUT", *wind, json=series(9, speed_kn=9))
    arrival = {"ship": Q_FLEX | {"mmsi": 9}, "port": "tidewater", "eta": iso(T0 + HOUR)}
    path = held("POST", "/v1/arrivals", "/v1/arrivals", json=arrival).location
    held(
        "POST", "/v1/ais", "/v1/ais", data="\n".join([*position(9, 55.006, 3.035, 20, 70), *particulars(9, draught=13)])
    )
    held("PATCH", "/v1/arrivals/{arrival_id}", path, json={"version": 1, "note": "late"})
    held("GET", *wind)
    gauge = "/v1/ports/{port_id}/observations/{kind}", "/v1/ports/tidewater/observations/water_level"
    held("PUT", *gauge, json=series(1, start_s=T0 - HOUR, level_m=lambda t: 2 + t / 1e4))
    held("GET", *gauge)
    for template in ("/v1/events", *(f"/v1/ports/{{port_id}}{part}" for part in ("", "/levels", "/restrictions"))):
        held("GET", template, template.format(port_id="tidewater"))
    held("GET", "/v1/arrivals/{arrival_id}/assessments", f"{path}/assessments")
    held("GET", "/v1/assessments/{assessment_id}", "/v1/assessments/2")
    held("GET", "/v1/ports/{port_id}/board", "/v1/ports/tidewater/board")


def test_schemathesis_finds_no_server_error_and_no_reply_off_its_schema(start_server, tmp_path):
    server = start_server()
    checks = "not_a_server_error,status_code_conformance,content_type_conformance,response_schema_conformance"
    options = [
        "--seed",
        "7",
        "--max-examples",
        "12",
        # Escaped, a few long options in other scripts pass gunicorn's limit on a request line, and it answers itself.
        "--generation-codec",
        "ascii",
        "--checks",
        checks,
        "--phases",
        "examples,fuzzing",
        "--suppress-health-check",
        "all",
    ]
    command = [sys.executable, "-m", "schemathesis.cli", "run", f"{server.url}/openapi.json", *options]
    result = subprocess.run(
        command, cwd=tmp_path, env=environment(), capture_output=True, text=True, timeout=900, check=False
    )
    assert result.returncode == 0, result.stdout[-6000:] + result.stderr
    assert "Traceback" not in server.log.read_text()
