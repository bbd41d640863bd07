"""What the API page says: its descriptions, its lists of codes and its examples."""

import re

import pytest
from jsonschema import Draft202012Validator

from service.passage.under_way.alarms import GROUNDING_RISKS
from service.spot.doubts import AT_BEST, CAUSES


@pytest.fixture(scope="module")
def document(api):
    return api.get("/openapi.json").json


def operations(document):
    return [each for path in document["paths"].values() for method, each in path.items() if method != "parameters"]


def described(document):
    """Each field and parameter: where it is, and its description."""
    for name, schema in document["components"]["schemas"].items():
        for key, field in schema["properties"].items():
            yield f"{name}.{key}", field.get("description", "")
    for holder in (*document["paths"].values(), *operations(document)):
        for parameter in holder.get("parameters", ()):
            yield parameter["name"], parameter.get("description", "")


def test_every_field_and_parameter_is_described(document):
    assert [name for name, text in described(document) if not text.partition("Unit: ")[0]] == []


def test_every_quantity_has_its_unit(document):
    quantity = re.compile(r"(_m|_m2|_m3|_s|_kn|_deg|_t|_kw|\.lat|\.lon)$")
    assert [name for name, text in described(document) if quantity.search(name) and "Unit: " not in text] == []


def test_every_endpoint_has_a_summary_and_a_description(document):
    for operation in operations(document):
        assert operation["summary"]
        assert operation["description"].partition("The key needs")[0].strip(), operation["operationId"]


def test_the_codes_are_listed(document):
    def codes(shape):
        return set(
            re.findall(r"`(\w+)`", document["components"]["schemas"][shape]["properties"]["code"]["description"])
        )

    assert codes("DoubtReply") == AT_BEST.keys()
    assert codes("PeriodReply") > {*CAUSES, "net", "closed", "max_wind_m_s", "daylight_only", "critical_speed"}
    assert codes("AlertReply") > {*GROUNDING_RISKS, "position_old", "ais_ignored", "approval_not_met"}
    assert "position_lost" not in codes("AlertReply")  # that is the doubt behind position_old


def test_every_reply_has_an_example_that_fits_its_schema(document):
    """If this fails, run `make api-examples`."""
    for operation in operations(document):
        for response in operation["responses"].values():
            for content in response.get("content", {}).values():
                if content["schema"].get("format") != "binary":
                    assert "example" in content, operation["operationId"]
                    schema = content["schema"] | {"components": document["components"]}
                    Draft202012Validator(schema).validate(content["example"])


@pytest.mark.parametrize(
    ("path", "figures"),
    [("/v1/list-reserve", ("total_m", "total_high_m")), ("/v1/clearance", ("verdict", "net_ukc_m", "max_draught_m"))],
)
def test_an_example_reply_answers_its_example_request(document, api, path, figures):
    operation = document["paths"][path]["post"]
    reply = api.post(path, json=operation["requestBody"]["content"]["application/json"]["example"]).json
    example = operation["responses"]["200"]["content"]["application/json"]["example"]
    assert [example[key] for key in figures] == [reply[key] for key in figures]
