"""Each check can fail: it is given a product whose replies have been tampered with."""

import json
import re

import pytest

from tests.simulator.checks import agreement, monotony, safety
from tests.simulator.checks.trial import Findings, Trial
from tests.simulator.plain_port import plain_port
from tests.simulator.product import Product, running
from tests.simulator.units import HOUR, MINUTE, iso, seconds


def shift(document, key, by_s):
    if key in document:
        document[key] = iso(seconds(document[key]) + by_s)


def late_windows(plan, request):
    for window in plan["windows"]:
        shift(window, "end", 5 * MINUTE)


def deeper_maximum(plan, request):
    plan["passage"].get("ship_at_max_draught", {"draught_m": 0})["draught_m"] += 0.04


def late_abort(plan, request):
    shift(plan["passage"].get("abort_point", {}), "latest", HOUR)


def late_next_departure(plan, request):
    shift(plan["passage"].get("next_departure", {}), "end", 5 * MINUTE)


def better_for_a_tender_ship(plan, request):
    if request["ship"]["gm_m"] < 4:
        late_windows(plan, request)


def no_go_under_way(arrival, request):
    if arrival.get("state") == "under_way":
        arrival["verdict"] = "no_go"


def open_chart(chart, request):
    if "passing" in chart:
        chart["passing"]["no_go_below_m"] = [0] * len(chart["passing"]["no_go_below_m"])


def claims_that_fail(check, monkeypatch, path, tamper):
    """In a port with a tidal bar before the abort point."""
    send = Product.send

    def tampered(product, method, its_path, **content):
        reply = send(product, method, its_path, **content)
        if re.fullmatch(path, its_path):
            if reply.is_json:
                tamper(document := json.loads(reply.data), content.get("json"))
                reply.data = json.dumps(document)
            else:
                reply.data = tamper(reply.data)
        return reply

    monkeypatch.setattr(Product, "send", tampered)
    scenario, findings = plain_port(({"depth_m": 13}, {}), berth={"depth_m": 16}, tide_m=1.5), Findings()
    with running(scenario) as product:
        check.check(Trial(scenario, product, findings))
    return {fault.claim for fault in findings.faults}


@pytest.mark.parametrize(
    ("check", "path", "tamper", "claim"),
    [
        (safety, ".*/plan", late_windows, "go window"),
        (safety, ".*/plan", deeper_maximum, "maximum draught"),
        (safety, ".*/plan", late_abort, "abort time"),
        (safety, ".*/plan", late_abort, "way back"),
        (safety, ".*/plan", late_next_departure, "next departure"),
        (monotony, ".*/plan", better_for_a_tender_ship, "lower GM"),
        (agreement, "/v1/arrivals/[^/]+", no_go_under_way, "AIS fix"),
        (agreement, ".*/chart", open_chart, "chart mark"),
        (agreement, ".*/s129", lambda gml: gml.replace(b"NonNavigableArea", b"OtherArea"), "S-129 mark"),
    ],
)
def test_a_wrong_reply_is_a_fault(check, path, tamper, claim, monkeypatch):
    assert claim in claims_that_fail(check, monkeypatch, path, tamper)


@pytest.mark.parametrize("check", [monotony, agreement])
def test_a_right_reply_is_none(check, monkeypatch):
    assert not claims_that_fail(check, monkeypatch, "", None)
