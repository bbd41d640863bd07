"""What an S-129 dataset says of itself."""

import base64
import hashlib
from enum import IntEnum
from typing import NamedTuple

from service.passage.plan import Plan

PRODUCT, VERSION = "S-129", "2.0.0"


class Edition(NamedTuple):
    arrival_id: str
    number: int
    """The id of the arrival's assessment, which grows with each edition."""
    time_s: float
    producer_code: str = "0000"
    mmsi: int | None = None

    @property
    def name(self) -> str:
        """The same for all of an arrival's editions, so that each replaces the last."""
        own = base64.b32encode(hashlib.sha256(self.arrival_id.encode()).digest()[:5]).decode()
        return f"129{self.producer_code}{own}"

    @property
    def file_name(self) -> str:
        return f"{self.name}.GML"

    @property
    def archive_name(self) -> str:
        return f"{self.name}-unsigned.zip"


class Purpose(IntEnum):
    PRE_PLAN = 1
    ACTUAL_PLAN = 2
    ACTUAL_UPDATE = 3

    @classmethod
    def of(cls, plan: Plan) -> "Purpose":
        if plan.request.under_way or plan.request.start_distance_m:
            return cls.ACTUAL_UPDATE
        has_declared = any(doubt.code == "deeper_than_declared" for doubt in plan.request.doubts)
        return cls.ACTUAL_PLAN if has_declared or plan.evaluator.ship.declared.draught_is_given else cls.PRE_PLAN

    def __str__(self) -> str:
        return self.name.replace("_", " ").title()


def title(plan: Plan) -> str:
    port, ship = plan.request.port, plan.request.declared.name or "an unnamed ship"
    return ("Illustration: under" if port.illustration else "Under") + f"-keel clearance plan for {ship}"


def abstract(plan: Plan) -> str:
    """S-129 has no attribute for a verdict or a doubt. Programs may read them here, so they keep the API's values."""
    port, way = plan.request.port, "Inward" if plan.request.call.direction == "in" else "Outward"
    parts = [f"{way} at {port.name}. Verdict: {plan.verdict!s}. {plan.reason.rstrip('.')}."]
    parts += [f"Open question ({doubt.code}): {doubt.message}" for doubt in plan.doubts]
    if Purpose.of(plan) == Purpose.PRE_PLAN:
        parts.append("The tidal windows are only indicative, because the ship has not confirmed its draught.")
    if port.illustration:
        parts += [f"{port.name} is an illustration, not the harbour master's rules.", port.note or ""]
    if port.survey and port.survey.grid:
        parts.append(f"Depths from survey {port.survey.grid.digest}.")
    elif port.survey:
        parts.append("The seabed is made up.")
    return " ".join(filter(None, [*parts, "Decision support from Keelroom. Not type-approved."]))
