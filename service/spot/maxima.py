"""How fast and how deep she may go."""

import math
from collections.abc import Callable
from typing import Literal, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from service.allowances.elementary import Array
from service.allowances.waves import FASTEST_KN
from service.spot.doubts import doubts_among
from ship_models.findings import InvalidInputError, TooLittleKnownError
from ship_models.loading import LOADING_NEEDS, loaded_to
from ship_models.resolver import Resolver
from ship_models.ship import DeclaredParticulars, Particular, Ship
from ship_models.units import KNOT_M_S

SpeedTest: TypeAlias = Callable[[Array], NDArray[np.bool_]]
DraughtLimit: TypeAlias = Literal["clearance", "load_line", "hull"]

_SPEED_PASSES = ((200, 21), (20, 10), (1, 20))
"""Each pass's step in hundredths of a knot, and its number of steps. A pass spans one step of the one before."""

DEEPEST_PER_DEPTH = 0.85
DEEPEST_PER_BEAM = 0.5
LIGHTEST_PER_BEAM = 0.1
"""Assumptions: what a hull allows, where her load line was not given and is at most an estimate."""


def highest_speeds_kn(is_go: SpeedTest, own_m_s: Array, is_go_without_waves: SpeedTest | None = None) -> Array:
    """For each place, where her own speed is `own_m_s`, the highest that gives go, to 0.01 kn; NaN if none does.

    The tests take speeds in m/s, with a row per trial and a column per place. Waves can make a slower speed the worse
    one, so every pass tries its whole span instead of bisecting. They are also dear to compute, so a speed that fails
    without them is not tried with them.
    """
    hundredths = np.zeros(len(own_m_s))
    found = np.zeros(len(own_m_s), dtype=bool)
    for step, steps in _SPEED_PASSES:
        trials = np.minimum(hundredths + step * np.arange(steps)[:, None], 100 * FASTEST_KN)
        if not found.any():  # the speeds that pass may be a narrow band around her own
            trials = np.vstack([trials, np.floor(own_m_s / KNOT_M_S * 100 + 1e-6)])
        if is_go_without_waves:
            trials = np.where(is_go_without_waves(trials / 100 * KNOT_M_S), trials, hundredths)
        go = is_go(trials / 100 * KNOT_M_S)
        found |= go.any(axis=0)
        hundredths = np.where(go, trials, hundredths).max(axis=0)
        if not found.any():
            break
    return np.where(found, hundredths / 100, np.nan)


class MaxDraught(NamedTuple):
    draught_m: float
    declared: DeclaredParticulars
    limited_by: DraughtLimit
    load_line: Particular | None


class DraughtTrial(NamedTuple):
    """`margin_m` only steers the search, and falls by about a metre for each metre of draught."""

    go: bool
    margin_m: float


_CANNOT_BE = DraughtTrial(False, math.nan)


class DraughtRange(NamedTuple):
    """The draughts to search, and the ship to load to them."""

    ship: Ship
    too_light_cm: int
    deepest_cm: int
    limited_by: DraughtLimit


def draught_range(resolver: Resolver, declared: DeclaredParticulars, needs: frozenset[str]) -> DraughtRange:
    ship = resolver.complete(declared, needs | LOADING_NEEDS, frozenset(["depth_m", "max_draught_m"]))
    too_light_cm = math.floor(100 * min(LIGHTEST_PER_BEAM * ship["beam_m"], ship["draught_m"])) - 1
    return DraughtRange(ship, too_light_cm, *_deepest_allowed_cm(ship))


def deepest_draught(
    resolver: Resolver,
    declared: DeclaredParticulars,
    needs: frozenset[str],
    judge: Callable[[Ship], DraughtTrial],
    present: DraughtTrial,
) -> MaxDraught | None:
    """The deepest draught whose budget gives go, to the centimetre. Each trial is the ship as she would be posted."""
    ship, passed_cm, deepest_cm, limited_by = draught_range(resolver, declared, needs)
    failed_cm, best = deepest_cm + 1, None
    last_cm, last_margin_m, slope = 100 * ship["draught_m"], present.margin_m, -0.0108
    for attempt in range(60):
        if failed_cm - passed_cm <= 1:
            break
        # Secant steps usually end the search in three trials; bisection takes over where they do not.
        guess_cm = last_cm - last_margin_m / slope if attempt < 5 else math.nan
        trial_cm = math.floor(guess_cm if math.isfinite(guess_cm) else (passed_cm + failed_cm) / 2)
        trial_cm = min(max(trial_cm, passed_cm + 1), failed_cm - 1)
        loaded = loaded_ship(resolver, ship, trial_cm / 100, needs)
        trial = judge(loaded) if loaded else _CANNOT_BE
        if loaded and trial.go:
            passed_cm, best = trial_cm, loaded.declared
        else:
            failed_cm = trial_cm
        secant = (trial.margin_m - last_margin_m) / (trial_cm - last_cm) if trial_cm != last_cm else slope
        last_cm, last_margin_m, slope = trial_cm, trial.margin_m, secant if secant < -0.002 else slope
    limited_by = limited_by if passed_cm == deepest_cm else "clearance"
    return MaxDraught(passed_cm / 100, best, limited_by, ship.particulars.get("max_draught_m")) if best else None


def _deepest_allowed_cm(ship: Ship) -> tuple[int, DraughtLimit]:
    if load_line_m := ship.declared.values.get("max_draught_m"):
        return math.floor(100 * load_line_m + 1e-6), "load_line"
    shares = {"beam_m": DEEPEST_PER_BEAM, "depth_m": DEEPEST_PER_DEPTH}
    hull_m = min(share * ship[name] for name, share in shares.items() if name in ship.particulars)
    if load_line := ship.particulars.get("max_draught_m"):
        hull_m = min(hull_m, load_line.high)
    return math.floor(100 * max(hull_m, ship.declared.draught_m or 0) + 1e-6), "hull"


def loaded_ship(resolver: Resolver, ship: Ship, draught_m: float, needs: frozenset[str]) -> Ship | None:
    """Her at this draught; None if that makes a ship that cannot be, or one in a doubt that she is not in already."""
    declared = loaded_to(ship, draught_m)
    if declared is None:
        return None
    try:
        loaded = resolver.complete(declared, needs)
    except TooLittleKnownError:
        raise
    except InvalidInputError:  # her figures contradict each other at this draught
        return None
    return None if _doubted(loaded) - _doubted(ship) else loaded


def _doubted(ship: Ship) -> set[str]:
    return {doubt.code for doubt in doubts_among(ship.notices)}
