"""Applying one rule: its value, its range and its warnings."""

import math
from collections.abc import Iterator, Mapping

from ship_models.contract import Band, Rule
from ship_models.findings import Notice, invalid
from ship_models.resolver.chain import Step
from ship_models.resolver.coherence import BELIEVABLE, Proportion
from ship_models.ship import Particular
from ship_models.units import unit_hint
from ship_models.vocabulary import TERMS, in_words

NEAR_A_STEP = 0.1
TOLERATED_MISFIT = 1.05
"""One real ship in twenty lies outside its range, and most of those only just."""
IMPOSSIBLE_MISFIT = 1.75
"""A reported draught that stretches the estimated hull by more than this belongs to another ship."""

_NO_ERROR = Band(0.0, 0.0)
_LIMITS = {name: BELIEVABLE.get(name, (float(term.low), float(term.high))) for name, term in TERMS.items()}


def fire(step: Step, known: Mapping[str, Particular], notices: list[Notice]) -> Particular | None:
    """The particular that the step gives, or None where its rule has no answer for this ship."""
    rule, proportions, is_exact, uncertain_inputs = step
    values = [known[name].value for name in rule.needs]
    value = _evaluate(rule, values)
    if value is None or (value <= 0 and (is_exact or not any(proportion.least for proportion in proportions))):
        return None
    if is_exact:
        return Particular(value, value, value, "derived", rule.method)
    widening = _outside_ranges(rule, known, notices) if rule.ranges else 0.0
    if widening is None:
        return None
    low, high = _band(rule, uncertain_inputs, known, values, value, widening)
    method = rule.method
    for proportion in proportions:
        _, other_name, least_share, most_share, _, from_other = proportion
        other = known[other_name]
        if other.value < from_other:
            continue
        least, most = least_share * other.value, most_share * other.value
        if not least <= value <= most:
            held = least if value < least else most
            fits = low / TOLERATED_MISFIT <= held <= high * TOLERATED_MISFIT
            if not fits and other.source != "estimated" and rule.gives != "gm_m":
                notices.extend(_misfit(proportion, other, value, held))
            low, high = min(low, held), high + max(held - value, 0.0)
            value, method = held, f"{rule.method}, kept in proportion to {in_words(other_name)}"
        if high > most:
            high = min(high, most_share * other.high)
        if least_share >= 1 and low < other.low:  # only a proportion that no ship can break may cut the low end
            low = other.low
    least, most = _LIMITS[rule.gives]
    if not least <= low <= value <= high <= most:
        value = min(max(value, least), most)
        low, high = min(max(low, least), value), max(min(high, most), value)
    return Particular(value, low, high, "estimated", method)


def _evaluate(rule: Rule, values: list[float]) -> float | None:
    try:
        value = rule.formula(*values)
        return float(value) if value is not None and math.isfinite(value) else None
    except (ArithmeticError, ValueError):
        return None


def _outside_ranges(rule: Rule, known: Mapping[str, Particular], notices: list[Notice]) -> float | None:
    """How much wider the range gets, as a multiple of itself. None if a strict Range excludes the formula."""
    widening = 0.0
    for name, low, high, strict in rule.ranges:
        value, _, _, source, _ = known[name]
        if low <= value <= high:
            continue
        if strict:
            return None
        if source == "estimated" and low / TOLERATED_MISFIT <= value <= high * TOLERATED_MISFIT:
            continue
        widening = max(widening, 0.5 + abs(math.log(value / (low if value < low else high))))
        message = (
            f"The {in_words(name)} of {value:.6g} {TERMS[name].unit} is outside the range of the ships that the "
            f"models were made from, {low:g} to {high:g}. The estimates are less certain, so give the ship's own "
            "particulars."
        )
        notices.append(Notice("outside_model_range", message, f"ship.{name}"))
    return widening


def _band(
    rule: Rule,
    uncertain_inputs: tuple[int, ...],
    known: Mapping[str, Particular],
    values: list[float],
    value: float,
    widening: float,
) -> tuple[float, float]:
    """The root-sum-square of the rule's own error and of each input's effect, each side on its own."""
    own_below, own_above = rule.band or _NO_ERROR
    below, above = value * own_below * (1 + widening), value * own_above * (1 + widening)
    below_squared, above_squared = below * below, above * above
    formula, needs = rule.formula, rule.needs
    for index in uncertain_inputs:
        best, lowest, highest, _, _ = known[needs[index]]
        down = up = 0.0
        for values[index] in lowest, highest:
            try:
                effect = (formula(*values) or value) - value
            except (ArithmeticError, ValueError):  # this end of the input's range is outside what the formula covers
                continue
            if effect < down:
                down = effect
            elif effect > up:
                up = effect
        values[index] = best
        below_squared += down * down
        above_squared += up * up
    low, high = value - math.sqrt(below_squared), value + math.sqrt(above_squared)
    if rule.widest_band:
        low, high = max(low, value * (1 - rule.widest_band.below)), min(high, value * (1 + rule.widest_band.above))
    for border in rule.steps:
        if abs(values[0] / border - 1) <= NEAR_A_STEP:
            across = _evaluate(rule, [border + (1 if values[0] < border else -1), *values[1:]]) or value
            low, high = min(low, across * (1 - own_below / 2)), max(high, across * (1 + own_above / 2))
    return low, high


def _misfit(proportion: Proportion, other: Particular, value: float, held: float) -> Iterator[Notice]:
    name = "draught_m" if proportion.other == "mean_draught_m" else proportion.other
    message = (
        f"{other.value:.6g} {TERMS[name].unit} does not fit the ship's other particulars, which suggest a "
        f"{in_words(proportion.particular)} of {value:.4g} {TERMS[proportion.particular].unit}."
    )
    if name == "draught_m" and held > IMPOSSIBLE_MISFIT * value > 0:
        raise invalid(f"ship.{name}", message + unit_hint(other.value, TERMS[name].unit, 0, value))
    yield Notice(
        "particulars_disagree", f"The {in_words(name)} of {message} Check them with the master.", f"ship.{name}"
    )
    if name == "draught_m" and proportion.particular == "max_draught_m":
        message = (
            f"A draught of {other.value:.4g} m is deeper than the load line of a ship of this size, which is about "
            f"{value:.1f} m. Check the draught and the size with the master, or enter the summer draught."
        )
        yield Notice("implausible_draught", message, "ship.draught_m")
