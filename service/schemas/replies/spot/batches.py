"""Batches: a list in place of each number, without the working and the searches."""

from typing import TypedDict

import numpy as np

from service.allowances.elementary import Array, Real
from service.schemas.replies.common import VERDICT_WORDS, Closing, DoubtReply, closing, doubts_of
from service.schemas.replies.shapes import Column, VerdictWord
from service.schemas.replies.spot.ship_models import Particulars, described
from service.spot.budget import UkcAssessment
from service.spot.clearance import spot_notices
from service.spot.list_reserve import ListCheck

_VERDICT_NAMES = np.array(VERDICT_WORDS, dtype=object)


class ReservesReply(TypedDict):
    reserve_m: Column


class ListReserveBatchReply(Closing):
    total_m: Column
    total_high_m: Column
    components: dict[str, ReservesReply]
    ship: Particulars


class ClearanceBatchReply(Closing):
    """`doubts` are those of any of the cases."""

    verdict: list[VerdictWord]
    doubts: list[DoubtReply]
    gross_ukc_m: Column
    net_ukc_m: Column
    net_ukc_low_m: Column
    allowances: dict[str, ReservesReply]
    ship: Particulars


def column(values: Real, size: int) -> Array:
    """Rounded as `fixed` rounds a single number."""
    rounded: Array = np.floor(np.broadcast_to(values, size) * 1e4 + 0.5) / 1e4
    if not np.isfinite(rounded).all():
        raise ValueError("a result is not finite")
    return rounded


def list_reserve_batch_reply(check: ListCheck, size: int) -> ListReserveBatchReply:
    parts = check.best.components.items()
    return {
        "total_m": column(check.best.total_m, size),
        "total_high_m": column(check.total_high_m, size),
        "components": {name: {"reserve_m": column(part.reserve_m, size)} for name, part in parts},
        "ship": described(check.ship),
        **closing(check.notices),
    }


def clearance_batch_reply(assessment: UkcAssessment, size: int) -> ClearanceBatchReply:
    best = assessment.best
    return {
        "verdict": _VERDICT_NAMES[np.broadcast_to(assessment.verdicts, size)].tolist(),
        "doubts": doubts_of(assessment.doubts),
        "gross_ukc_m": column(best.gross_ukc_m, size),
        "net_ukc_m": column(best.net_ukc_m, size),
        "net_ukc_low_m": column(assessment.net_ukc_low_m, size),
        "allowances": {name: {"reserve_m": column(value, size)} for name, value in best.allowances._asdict().items()},
        "ship": described(assessment.ship),
        **closing(spot_notices(assessment)),
    }
