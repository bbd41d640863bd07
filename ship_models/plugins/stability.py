"""KB, BM, KG, GM and the roll period, which none of the papers gives."""

import math
import operator
from functools import partial

from ship_models.contract import Band, Rule, ShipModel
from ship_models.plugins.weights import kg_rules
from ship_models.ship import GzCurve

KM_ERROR = 0.05
ROLL_COEFFICIENTS = (0.3, 0.38, 0.45)
"""Assumption: the least, the usual and the largest c in T = 2 c B / √GM. MARIN's KVLCC2 model has 0.375."""


def kb_morrish(draught_m: float, block: float, waterplane: float) -> float:
    """Morrish's formula (second-hand), in metres."""
    return draught_m * (5 / 6 - block / (3 * waterplane))


def bm_munro_smith(beam_m: float, draught_m: float, block: float, waterplane: float) -> float:
    """Munro-Smith's formula (second-hand), in metres."""
    inertia_coefficient = 6 * waterplane**3 / ((1 + waterplane) * (1 + 2 * waterplane))
    return inertia_coefficient * beam_m**2 / (12 * block * draught_m)


def metacentre_height(beam_m: float, draught_m: float, block: float, waterplane: float) -> float:
    return kb_morrish(draught_m, block, waterplane) + bm_munro_smith(beam_m, draught_m, block, waterplane)


def roll_period_imo(gm_m: float, beam_m: float, draught_m: float, lpp_m: float) -> float:
    """The IMO weather criterion's formula (second-hand), in seconds."""
    coefficient = 0.373 + 0.023 * beam_m / draught_m - 0.043 * lpp_m / 100
    return 2 * coefficient * beam_m / math.sqrt(gm_m)


def gm_from_roll_period(period_s: float, beam_m: float, coefficient: float) -> float:
    """T = 2 c B / √GM solved for GM, in metres."""
    return (2 * coefficient * beam_m / period_s) ** 2


def gm_from_curve(curve: GzCurve) -> float:
    heel_deg, gz_m = curve[1]
    return gz_m / math.sin(math.radians(heel_deg))


_about = Band.either_way
_FORM = ("block_coefficient", "waterplane_coefficient")
# Cb and Cw err together and mostly cancel in these formulas, so each range includes them instead of adding them up.
_from_form = partial(Rule, band_covers=_FORM)


MODEL = ShipModel(
    id="stability",
    title="Initial stability and roll period",
    source="Morrish; Munro-Smith; the IMO weather criterion (all second-hand); KG is this project's assumption",
    priority=60,
    rules=(
        Rule("km_m", ("kg_m", "gm_m"), operator.add, "KG + GM", None),
        _from_form("kb_m", ("mean_draught_m", *_FORM), kb_morrish, "Morrish", _about(0.04)),
        _from_form("bm_m", ("beam_m", "mean_draught_m", *_FORM), bm_munro_smith, "Munro-Smith", _about(0.07)),
        _from_form("km_m", ("beam_m", "mean_draught_m", *_FORM), metacentre_height, "KB + BM", _about(KM_ERROR)),
        Rule("kg_m", ("km_m", "gm_m"), operator.sub, "KM − GM", None),
        *kg_rules(),
        Rule("gm_m", ("km_m", "kg_m"), operator.sub, "KB + BM − KG", None),
        Rule(
            "roll_period_s",
            ("gm_m", "beam_m", "mean_draught_m", "lpp_m"),
            roll_period_imo,
            "IMO weather criterion",
            _about(0.1),
        ),
    ),
)
