"""What a restriction would do, before it is posted."""

import time
from dataclasses import replace
from typing import cast

from service.desk.desk import Desk
from service.errors import ConflictError
from service.passage.call import Restriction
from service.passage.fairway import fairway_of
from service.passage.plan import Plan
from service.passage.port import Route
from service.schemas.replies.common import VERDICT_WORDS, fixed
from service.schemas.replies.traffic.restrictions import (
    PreviewedArrivalReply,
    RestrictionEffectReply,
    RestrictionReceiptReply,
    terms_reply,
)
from service.schemas.stored.restrictions import read_restriction
from service.schemas.times import iso

LONGEST_PREVIEW_S = 15.0
"""An urgent closure must not wait for a long list of arrivals."""


def preview_restriction(desk: Desk, port_id: str, body: object, key_name: str | None) -> RestrictionReceiptReply:
    """The earliest arrivals are assessed first."""
    port, deadline_s = desk.port_in_force(port_id), time.monotonic() + LONGEST_PREVIEW_S
    restriction = read_restriction(body, port, desk.clock())
    effect: RestrictionEffectReply = {
        "port_depth_m": fixed(_least_leg_depth_m(port.route(restriction.route_id), restriction)),
        "stops": [],
        "unchanged": [],
        "not_assessed": [],
    }
    for arrival in desk.arrivals.open_ones(port_id):
        entry: PreviewedArrivalReply = {"id": arrival.id, "ship": arrival.document["ship"], "eta": iso(arrival.eta_s)}
        try:
            if time.monotonic() > deadline_s:
                raise ConflictError("There was no time to assess this arrival.")
            before = desk.arrivals.plan_in_force(arrival.id, key_name)
        except ConflictError as no_plan:
            effect["not_assessed"].append({**entry, "reason": str(no_plan)})
            continue
        restricted = replace(before.request, restrictions=(*before.request.restrictions, restriction))
        after = Plan(desk.calculator.resolver, restricted)
        entry["verdict_before"], entry["verdict"] = VERDICT_WORDS[before.verdict], VERDICT_WORDS[after.verdict]
        entry["reason"] = after.reason
        (effect["stops"] if after.verdict > before.verdict else effect["unchanged"]).append(entry)
    return cast(RestrictionReceiptReply, {**terms_reply(restriction, port.id), "dry_run": True, "effect": effect})


def _least_leg_depth_m(route: Route, restriction: Restriction) -> float:
    marks_m = fairway_of(route).waypoint_m
    legs = zip(route.legs, marks_m, marks_m[1:], strict=False)
    # A page gives a waypoint's distance rounded, which must not bring in the leg beyond it.
    spare_m = min(0.5, (restriction.to_m - restriction.from_m) / 4)
    from_m, to_m = restriction.from_m + spare_m, restriction.to_m - spare_m
    return min(leg.depth_m for leg, start_m, end_m in legs if start_m < to_m and end_m > from_m)
