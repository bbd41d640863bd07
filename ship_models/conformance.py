"""The checks that every plugin passes at start-up. Authors call `check_model` from their own tests."""

import itertools
import math
import re

from ship_models.contract import Band, Range, Rule, ShipModel
from ship_models.vocabulary import CONTAINMENTS, SHIP_TYPES, TERMS

# A mid-sized ship, to try a formula on where it declares no range for an input.
_SAMPLE = {
    "capacity_m3": 80_000, "deadweight_t": 45_000, "lightweight_t": 18_000, "design_displacement_t": 63_000,
    "loa_m": 230, "lpp_m": 220, "beam_m": 36, "depth_m": 21, "design_draught_m": 9.8, "max_draught_m": 10.4,
    "service_speed_kn": 17, "main_power_kw": 14_000, "electric_power_kw": 5000, "boiler_capacity_kg_h": 5500,
    "towing_point_m": 21, "draught_m": 10, "draught_fore_m": 9.8, "draught_aft_m": 10, "mean_draught_m": 9.9,
    "draught_density_kg_m3": 1025, "displacement_t": 60_000, "block_coefficient": 0.75,
    "waterplane_coefficient": 0.85, "design_block_coefficient": 0.75, "kg_m": 13, "gm_m": 3, "roll_period_s": 15,
    "windage_area_m2": 4000, "windage_drag_coefficient": 1, "windage_centre_m": 9.5, "cubic_module_m3": 166_000,
    "kb_m": 5.3, "bm_m": 10.7, "km_m": 16, "draught_mid_m": 9.9, "kg_error_m": 0.5,
}  # fmt: skip


class PluginError(Exception):
    """A ship model breaks the contract."""


def check_model(model: ShipModel) -> None:
    """Raise `PluginError` unless the model is well formed and its formulas give possible values across their ranges."""
    if not isinstance(model, ShipModel):
        raise PluginError(f"it is a {type(model).__name__}, not a ShipModel")
    if not re.fullmatch(r"[a-z][a-z0-9_-]*", model.id):
        raise PluginError(f"its id {model.id!r} must be lower-case letters, digits, '-' and '_'")
    if not (model.title and model.source and model.rules):
        raise PluginError("it needs a title, a source and at least one rule")
    for number, rule in enumerate(model.rules, 1):
        if not isinstance(rule, Rule):
            raise PluginError(f"rule {number} is a {type(rule).__name__}, not a Rule")
        if fault := _declaration_fault(rule) or _formula_fault(rule):
            raise PluginError(f"rule {number}, for {rule.gives}: {fault}")


def _declaration_fault(rule: Rule) -> str | None:
    for kind, names, known in (
        ("particular", (rule.gives, *rule.needs, *rule.if_reported, *rule.unless_reported), TERMS),
        ("ship type", rule.types, SHIP_TYPES),
        ("containment", rule.containments or (), CONTAINMENTS),
        ("input", (*rule.band_covers, *(limits[0] for limits in rule.ranges)), rule.needs),
    ):
        if unknown := [name for name in names if name not in known]:
            return f"{unknown[0]!r} is not a known {kind}"
    if rule.gives in rule.needs:
        return "it has the same particular in `needs` and in `gives`"
    if not rule.method:
        return "its `method` is empty"
    if rule.band is not None and not (
        isinstance(rule.band, Band) and 0 <= rule.band.below < 1 and rule.band.above >= 0
    ):
        return "its `band` must be a Band of shares, such as Band(0.05, 0.08)"
    if not all(isinstance(limits, Range) and 0 < limits.low < limits.high for limits in rule.ranges):
        return "a range must be a Range from a positive low to a higher high"
    return None


def _formula_fault(rule: Rule) -> str | None:
    ends = {limits.particular: (limits.low, limits.high) for limits in rule.ranges}
    for values in itertools.product(*(ends.get(name, (_SAMPLE[name],)) for name in rule.needs)):
        where = ", ".join(f"{name}={value:g}" for name, value in zip(rule.needs, values, strict=True))
        try:
            result, again = (rule.formula(*map(float, values)) for _ in range(2))
        except Exception as error:
            return f"its formula raised {error!r} for {where}"
        if result is None:
            continue
        if not isinstance(result, int | float) or not math.isfinite(result) or result <= 0:
            return f"its formula gave {result!r} for {where}, not a positive number"
        if result != again:
            return f"its formula gave two different results for {where}"
        term = TERMS[rule.gives]
        if not term.low / 10 <= result <= term.high * 10:
            return f"its formula gave {result:g} {term.unit} for {where}, which no ship has"
    return None
