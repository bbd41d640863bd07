import pytest
from lxml import etree
from pytest import approx

from tests.support.shared import reference
from tests.support.ships import HOUR, Q_FLEX, T0, iso, series

NAME = 'A <b>&"ship"]]>'
NS = {
    "s": "http://www.iho.int/S129/2.0",
    "gml": "http://www.opengis.net/gml/3.2",
    "S100": "http://www.iho.int/s100gml/5.0",
}


@pytest.fixture(scope="module")
def schema():
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("XML_CATALOG_FILES", str(reference("s129/schemas/catalog.xml")))
        return etree.XMLSchema(etree.parse(reference("s129/schemas/S129.xsd")))


def dataset(client, level_m):
    if level_m is not None:
        client.put("/v1/ports/swinoujscie/forecasts/water_level", json=series(24, level_m=level_m))
    ship = Q_FLEX | {"name": NAME, "imo": 9307839}
    arrival = client.post("/v1/arrivals", json={"ship": ship, "port": "swinoujscie", "eta": iso(T0 + HOUR)}).json
    reply = client.get(f"/v1/arrivals/{arrival['id']}/s129")
    assert reply.headers["Content-Disposition"] == 'attachment; filename="129000000000001.gml"'
    return etree.fromstring(reply.data), client.get(f"/v1/assessments/{arrival['assessment']['id']}").json["result"]


@pytest.mark.parametrize(("level_m", "closed", "almost"), [(1, 0, 0), (-0.2, 0, 3), (-0.45, 3, 0), (None, 5, 0)])
def test_it_validates_and_marks_the_stretches(client, schema, level_m, closed, almost):
    root, _ = dataset(client, level_m)
    schema.assertValid(root)
    assert [len(root.findall(f".//s:UnderKeelClearance{kind}NavigableArea", NS)) for kind in ("Non", "AlmostNon")] == [
        closed,
        almost,
    ]
    linked = root.xpath("//s:theComponent/@*", namespaces=NS)
    assert linked == [f"#{each}" for each in root.xpath("s:members/*[s:theCollection]/@gml:id", namespaces=NS)]


def test_its_values_are_in_the_standards_terms(client):
    root, plan = dataset(client, 0)
    first = root.find(".//s:UnderKeelClearanceControlPoint", NS)
    assert first.findtext(".//gml:pos", namespaces=NS) == "54.4408060 14.0953610"
    assert float(first.findtext("s:expectedPassingSpeed", namespaces=NS)) == approx(5.14)
    assert first.findtext("s:expectedPassingTime", namespaces=NS) == "2027-01-04T01:00:00Z"
    # The manoeuvring margin of 5 % of 12.5 m is the limit that binds.
    assert float(first.findtext("s:distanceAboveUKCLimit", namespaces=NS)) == approx(
        plan["passage"]["points"][0]["net_ukc_m"] - 0.625, abs=0.01
    )
    assert root.findtext(".//s:vesselID", namespaces=NS) == "urn:mrn:imo:imo-number:9307839"
    assert root.findtext(".//S100:datasetTitle", namespaces=NS).endswith(NAME)
