"""Batches: a list in place of each number, without the working and the searches."""

from typing import Annotated, TypedDict

import numpy as np

from service.allowances.elementary import Array, Real
from service.schemas.replies.common import VERDICT_WORDS, Closing, DoubtReply, closing, doubts_of
from service.schemas.replies.shapes import Column, VerdictWord
from service.schemas.replies.spot.ship_models import Particulars, described
from service.schemas.replies.terms import GROSS_UKC, LIST_RESERVE, NET_UKC, WORST_LIST_RESERVE, WORST_NET_UKC
from service.spot.budget import UkcAssessment
from service.spot.clearance import spot_notices
from service.spot.list_reserve import ListCheck

_VERDICT_NAMES = np.array(VERDICT_WORDS, dtype=object)


class ReservesReply(TypedDict):
    reserve_m: Column
    """The allowance in each case, on best estimates."""


class ListReserveBatchReply(Closing):
    """The list reserve Δ7. Each list has one value for each case."""

    total_m: Annotated[Column, LIST_RESERVE]
    total_high_m: Annotated[Column, WORST_LIST_RESERVE]
    components: dict[str, ReservesReply]
    """The five parts of Δ7, under the same names as for a single case."""
    ship: Particulars


class ClearanceBatchReply(Closing):
    """The UKC and the verdict. Each list has one value for each case."""

    verdict: list[VerdictWord]
    """The verdict of each case."""
    doubts: list[DoubtReply]
    """The open questions of any of the cases."""
    gross_ukc_m: Annotated[Column, GROSS_UKC]
    net_ukc_m: Annotated[Column, NET_UKC]
    net_ukc_low_m: Annotated[Column, WORST_NET_UKC]
    allowances: dict[str, ReservesReply]
    """The allowances, under the same names as for a single case."""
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
