"""An alert says what is wrong, where, by how much and what to do, in that order."""

import math
import re

from service.spot.doubts import reason_of
from ship_models.findings import Notice
from tests.support.harbour import SHIP


def alerts_of(receipt):
    return {alert["code"]: alert["message"] for alert in receipt["arrivals"][0]["alerts"]}


def test_a_grounding_risk_where_the_ship_is(harbour):
    harbour.register(0)
    harbour.level(-0.5)
    receipt = harbour.sail(2000)
    net_m = math.floor(100 * receipt["arrivals"][0]["position"]["net_ukc_m"]) / 100
    assert alerts_of(receipt)["unsafe_here"] == (
        f"Grounding risk between Sea and Buoy: net UKC is {net_m:.2f} m, and 0.50 m is required. Call the pilot."
    )


def test_it_names_the_criterion_that_fails(harbour):
    """12.8 + 0.3 − 12 m against a tenth of the draught. At 2 kn there is next to no squat, so net UKC is enough."""
    harbour.register(0)
    harbour.level(0.3)
    assert alerts_of(harbour.sail(200, kn=2))["unsafe_here"] == (
        "Grounding risk at Sea: gross UKC is 1.10 m, and 1.20 m is required. Call the pilot."
    )


def test_a_closure_is_not_called_a_grounding_risk(harbour):
    harbour.register(0)
    harbour.client.post(
        "/v1/ports/bar/restrictions", json={"route": "in", "start_m": 8000, "end_m": 9000, "closed": True}
    )
    message = alerts_of(harbour.sail(2000))["unsafe_ahead"]
    assert "The port has closed the channel between Buoy and Berth. Call the pilot." in message
    assert "Grounding" not in message


def test_an_alert_names_the_first_place_of_danger_as_well_as_the_worst(harbour):
    harbour.register(0)
    for start_m, depth_m in ((4000, 11.5), (9000, 9)):
        terms = {"route": "in", "start_m": start_m, "end_m": start_m + 500, "depth_m": depth_m}
        assert harbour.client.post("/v1/ports/bar/restrictions", json=terms).status_code == 201
    message = alerts_of(harbour.sail(500))["unsafe_ahead"]
    assert re.search(r"risk between Buoy and Berth: .* The risk begins between Sea and Buoy\. Call the pilot", message)


def test_an_approval_that_no_longer_holds(harbour):
    path = harbour.register(12)
    approval = {"assessment_id": harbour.get(path)["assessment"]["id"], "name": "Duty pilot"}
    assert harbour.client.post(f"{path}/approval", json=approval).status_code == 200
    harbour.level(-0.5)
    [alert] = harbour.get(path)["alerts"]
    assert alert["message"].startswith("The approved plan no longer holds: GO has become NO GO")


def test_a_shortfall_in_the_worst_case_names_the_estimate(calculator):
    ship = {key: value for key, value in SHIP.items() if key != "gm_m"} | {"containment": "membrane"}
    request = {"ship": ship, "speed_kn": 6, "wind": {"speed_m_s": 15}, "rules": {"min_gross_ratio": 0}}
    deep = calculator.clearance(request | {"site": {"depth_m": 14, "water_level_m": 0}})
    required_m = deep["net_ukc_low_m"] + 0.175
    request["rules"]["min_net_ukc_m"] = required_m
    reply = calculator.clearance(request | {"site": {"depth_m": 14, "water_level_m": 0}})
    assert reply["reason"] == (
        "UKC is enough with the estimated GM, but 0.18 m short in the worst case. Ask the master for GM"
    )


def test_a_limit_gives_the_worst_value_that_the_passage_meets(replicas):
    harbour = replicas(edit=lambda text: text.replace("max_loa_m = 320", "max_loa_m = 290"))
    harbour.level(1)
    assert re.fullmatch(r".* limit of 290 m: it is 300 m", harbour.get(harbour.register())["reason"])


def test_a_full_stop_in_a_place_name_does_not_cut_the_reason_short():
    doubt = Notice("stopped", "The ship has stopped between St. Mary and No. 4. Call the pilot.")
    assert reason_of(doubt) == "The ship has stopped between St. Mary and No. 4"
