"""How fast and how deep a ship may go."""

import math
from collections.abc import Callable
from functools import cache
from typing import Literal, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from service.allowances.elementary import Array, Flag, Real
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

_MARGIN_PER_CM = 0.0108
"""A first guess at what a centimetre of draught costs, with its squat."""
_SHARED_CM = 25

DEEPEST_PER_DEPTH = 0.85
DEEPEST_PER_BEAM = 0.5
LIGHTEST_PER_BEAM = 0.1
"""Assumptions: what a hull allows, where its load line was not given and is at most an estimate."""


def highest_speeds_kn(is_go: SpeedTest, own_m_s: Array, is_go_without_waves: SpeedTest | None = None) -> Array:
    """For each place, where the ship's own speed is `own_m_s`, the highest that gives go, to 0.01 kn; NaN if none does.

    The tests take speeds in m/s, with a row per trial and a column per place. Waves can make a slower speed the worse
    one, so every pass tries its whole span instead of bisecting. They are also dear to compute, so a speed that fails
    without them is not tried with them.
    """
    hundredths = np.zeros(len(own_m_s))
    found = np.zeros(len(own_m_s), dtype=bool)
    for step, steps in _SPEED_PASSES:
        trials = np.minimum(hundredths + step * np.arange(steps)[:, None], 100 * FASTEST_KN)
        if not found.any():  # the speeds that pass may be a narrow band around its own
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


DraughtTest: TypeAlias = Callable[[Ship, NDArray[np.intp]], tuple[Flag, Real]]
"""For a ship and the numbers of some cases: whether each gives go, and about how much deeper the ship could be."""


class DraughtSearch:
    """The deepest draught whose budget gives go, to the centimetre. Each trial is the ship as it would be posted."""

    def __init__(self, resolver: Resolver, declared: DeclaredParticulars, needs: frozenset[str]) -> None:
        self._ship = ship = resolver.complete(declared, needs | LOADING_NEEDS, frozenset(["depth_m", "max_draught_m"]))
        self._too_light_cm = math.floor(100 * min(LIGHTEST_PER_BEAM * ship["beam_m"], ship["draught_m"])) - 1
        self._deepest_cm, self._limited_by = _deepest_allowed_cm(ship)
        self._loaded = cache(lambda draught_cm: _loaded_ship(resolver, ship, draught_cm / 100, needs))

    def deepest(self, test: DraughtTest, margins_m: Array) -> list[MaxDraught | None]:
        """For each case, from its margin at the ship's own draught.

        Secant steps usually end a case in three trials, and bisection takes over where they do not. The deepest draught
        that any case waits for is tried next, for all that wait for it, so many cases share their trials.
        """
        count = len(margins_m)
        passed_cm, failed_cm = np.full(count, self._too_light_cm), np.full(count, self._deepest_cm + 1)
        last_cm, last_m = np.full(count, 100 * self._ship["draught_m"]), margins_m.astype(float)
        slope, attempts = np.full(count, _MARGIN_PER_CM), np.zeros(count)
        step_cm = _SHARED_CM if count > 1 else 1
        guess_cm = np.ceil((last_cm + last_m / slope) / step_cm) * step_cm
        # The worst case is least at the ship's own draught, which may pass where those around it do not.
        untried_cm = np.where(
            last_m >= 0, np.minimum(np.floor(last_cm + 1e-6), self._deepest_cm) - 1, passed_cm
        ).astype(int)
        passed_cm = np.maximum(untried_cm, passed_cm)
        while (unsettled := failed_cm - passed_cm > 1).any():
            halfway = (attempts >= 5) | ~np.isfinite(guess_cm)
            next_cm = np.clip(np.where(halfway, (passed_cm + failed_cm) // 2, guess_cm), passed_cm + 1, failed_cm - 1)
            draught_cm = int(next_cm[unsettled].max())
            these = np.flatnonzero(unsettled & (next_cm == draught_cm))
            ship = self._loaded(draught_cm)
            go, margin_m = (
                np.broadcast_to(each, these.shape) for each in (test(ship, these) if ship else (False, np.nan))
            )
            passed_cm[these[go]], failed_cm[these[~go]] = draught_cm, draught_cm
            misled = (passed_cm == untried_cm) & (failed_cm == untried_cm + 1)
            passed_cm[misled] = untried_cm[misled] = self._too_light_cm
            with np.errstate(divide="ignore", invalid="ignore"):
                secant = (last_m[these] - margin_m) / (draught_cm - last_cm[these])
            slope[these] = np.where(np.isfinite(secant) & (secant > 0.002), secant, slope[these])
            guess_cm[these], last_cm[these], last_m[these] = (
                np.ceil(draught_cm + margin_m / slope[these]),
                draught_cm,
                margin_m,
            )
            attempts[these] += 1
        return [self._found(draught_cm) for draught_cm in passed_cm.tolist()]

    def _found(self, draught_cm: int) -> MaxDraught | None:
        if draught_cm == self._too_light_cm or (ship := self._loaded(draught_cm)) is None:
            return None
        limited_by = self._limited_by if draught_cm == self._deepest_cm else "clearance"
        return MaxDraught(draught_cm / 100, ship.declared, limited_by, self._ship.particulars.get("max_draught_m"))


def deepest_draught(
    resolver: Resolver,
    declared: DeclaredParticulars,
    needs: frozenset[str],
    test: Callable[[Ship], tuple[bool, float]],
    margin_m: float,
) -> MaxDraught | None:
    """For one case."""
    return DraughtSearch(resolver, declared, needs).deepest(lambda ship, _: test(ship), np.array([margin_m]))[0]


def _deepest_allowed_cm(ship: Ship) -> tuple[int, DraughtLimit]:
    if load_line_m := ship.declared.values.get("max_draught_m"):
        return math.floor(100 * load_line_m + 1e-6), "load_line"
    shares = {"beam_m": DEEPEST_PER_BEAM, "depth_m": DEEPEST_PER_DEPTH}
    hull_m = min(share * ship[name] for name, share in shares.items() if name in ship.particulars)
    if load_line := ship.particulars.get("max_draught_m"):
        hull_m = min(hull_m, load_line.high)
    return math.floor(100 * max(hull_m, ship.declared.draught_m or 0) + 1e-6), "hull"


def _loaded_ship(resolver: Resolver, ship: Ship, draught_m: float, needs: frozenset[str]) -> Ship | None:
    """None if this draught makes a ship that cannot be, or one in a doubt that it is not in already."""
    declared = loaded_to(ship, draught_m)
    if declared is None:
        return None
    try:
        loaded = resolver.complete(declared, needs)
    except TooLittleKnownError:
        raise
    except InvalidInputError:  # its figures contradict each other at this draught
        return None
    return None if _doubted(loaded) - _doubted(ship) else loaded


def _doubted(ship: Ship) -> set[str]:
    return {doubt.code for doubt in doubts_among(ship.notices)}
