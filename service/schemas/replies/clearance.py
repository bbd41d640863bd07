"""The clearance at one spot, with its working."""

import numpy as np

from service.allowances import squat
from service.schemas.base import Document
from service.schemas.replies.common import asked, closing, fixed
from service.schemas.replies.list_reserve import components
from service.schemas.ships import described, ship_document
from service.spot import clearance
from service.spot.budget import Judgement, Squatting
from service.spot.conditions import Sea
from service.spot.doubts import Verdict
from service.spot.maxima import Deepest
from ship_models.findings import Notice
from ship_models.units import KNOT_M_S


def clearance_reply(judgement: Judgement, deepest: Deepest | None, speed_kn: float | None) -> Document:
    notices = [*clearance.spot_notices(judgement), *clearance.search_notices(deepest)]
    if speed_kn is None:
        notices.append(Notice("no_max_speed", "No speed gives go in these conditions."))
    return {
        "verdict": str(Verdict(int(judgement.verdicts))),
        "reason": clearance.reason(judgement),
        **budget_working(judgement),
        **deepest_fields(deepest),
        **({} if speed_kn is None else {"max_speed_kn": speed_kn}),
        "ship": described(judgement.ship),
        "ask_for": asked(clearance.ask_for(judgement)),
        **closing(notices),
    }


def deepest_fields(deepest: Deepest | None) -> Document:
    if deepest is None:
        return {}
    fields: Document = {"max_draught_m": deepest.draught_m, "max_draught_limited_by": deepest.limited_by}
    # Posted again, what AIS said of her would either be missing or pass for her own word.
    if "ais" not in deepest.report.sources.values():
        fields["ship_at_max_draught"] = ship_document(deepest.report)
    return fields


def budget_working(judgement: Judgement) -> Document:
    """For a judgement of a single point."""
    best, worst = judgement.best, judgement.worst
    allowances: Document = {name: {"reserve_m": fixed(value)} for name, value in best.allowances._asdict().items()}
    allowances["density"] |= {
        "read_in_kg_m3": judgement.ship["draught_density_kg_m3"],
        "site_kg_m3": float(judgement.site.water_density_kg_m3),
        "equation": "T (Cb/Cw)(ρ_read/ρ_site − 1)",
    }
    allowances["list"]["components"] = components(judgement.ship, judgement.heeling, best.heels)
    allowances["squat"] |= _squat_working(judgement.rules.squat_method, best.squatting)
    allowances["waves"] |= _wave_working(judgement)
    criteria = [
        {
            "name": at_best.name,
            "required": fixed(at_best.required),
            "actual": fixed(at_best.actual),
            "holds": bool(at_best.holds),
            "holds_at_worst": bool(at_best.holds and at_worst.holds),
        }
        for at_best, at_worst in zip(best.criteria, worst.criteria, strict=True)
    ]
    return {
        "gross_ukc_m": fixed(best.gross_ukc_m),
        "net_ukc_m": fixed(best.net_ukc_m),
        "net_ukc_low_m": fixed(judgement.net_ukc_low_m),
        "allowances": allowances,
        "criteria": criteria,
    }


def _squat_working(chosen: str, squatting: Squatting) -> Document:
    methods = {}
    for name, method in squat.METHODS.items():
        faults = squat.outside_range(method, squatting.flow)
        methods[name] = {"squat_m": fixed(method.formula(squatting.flow)), "in_range": not faults, "outside": faults}
    return {
        "method": chosen,
        "froude_number": fixed(squatting.flow.froude),
        "blockage": fixed(squatting.flow.blockage),
        "critical_speed_kn": fixed(squatting.critical_speed_m_s / KNOT_M_S),
        "methods": methods,
    }


def _wave_working(judgement: Judgement) -> Document:
    sea, rules = judgement.conditions.waves, judgement.rules
    if not isinstance(sea, Sea):
        return {"method": "the port's own wave system" if sea else "none acts"}
    motion = {
        place: {"significant_m": fixed(2 * np.sqrt(variance_m2)), "mean_period_s": fixed(period_s)}
        for place, (variance_m2, period_s) in zip(("bow", "bilge"), judgement.best.motions, strict=False)
    }
    return {
        "method": "Jensen, Mansour and Olsen (2004) over a JONSWAP spectrum; deep water",
        "touch_probability": float(rules.touch_probability),
        "exposure_s": fixed(rules.exposure_s),
        **motion,
    }
