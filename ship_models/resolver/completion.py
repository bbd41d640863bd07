"""Running the chain of rules for one report."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache, partial

from ship_models.answers import askable, with_answer
from ship_models.contract import Rule, ShipModel
from ship_models.findings import InvalidInputError, Notice, Problem, TooLittleKnownError
from ship_models.plausibility import refuse_impossible, review
from ship_models.plugins.stability import gm_from_curve
from ship_models.resolver import gm_range
from ship_models.resolver.chain import Step, applies, chain, leading_to, ranked_rules
from ship_models.resolver.containment import assumed_notice, covering, is_built, likeliest_containment
from ship_models.resolver.estimate import fire
from ship_models.ship import LEAST_GZ_M, STAND_IN_GM_M, DeclaredParticulars, Particular, Ship
from ship_models.units import SEA_WATER_KG_M3
from ship_models.vocabulary import CONTAINMENTS, DEADWEIGHT_CARRIERS, GAS_CARRIERS, SIZES, TERMS

_CAPACITY = frozenset(["capacity_m3"])
_ORIGINS = {"given": "reported", "register": "the port's fleet register", "ais": "AIS static data"}
_SEA_WATER = Particular(SEA_WATER_KG_M3, SEA_WATER_KG_M3, SEA_WATER_KG_M3, "derived", "sea water, by convention")


class Resolver:
    """Chains the rules of some models. Without `coherent`, each formula's answer stands as published."""

    def __init__(self, models: Sequence[ShipModel], *, coherent: bool = True) -> None:
        self.models = tuple(models)
        self._rules = ranked_rules(models)
        self._coherent = coherent
        self._steps = lru_cache(maxsize=2048)(self._plan_steps)
        # A port asks about the same few ships all day, in changing weather.
        self._completed = lru_cache(maxsize=256)(self._complete)
        self._answered = lru_cache(maxsize=64)(self._answer)

    def complete(
        self, declared: DeclaredParticulars, required: frozenset[str], optional: frozenset[str] = frozenset()
    ) -> Ship:
        """Work out `required`, or refuse and name what is missing; and as much of `optional` as can be."""
        return self._completed(declared, required, optional)

    def answered(self, declared: DeclaredParticulars, required: frozenset[str]) -> tuple[tuple[str, Ship], ...]:
        """Each field that a master could still give, and the ship with the best estimate as the answer."""
        return self._answered(declared, required)

    def _answer(self, declared: DeclaredParticulars, required: frozenset[str]) -> tuple[tuple[str, Ship], ...]:
        ship = self.complete(declared, required)
        fields = askable(ship)
        if unknown := frozenset(fields) - {"containment", *ship.particulars}:
            ship = self.complete(declared, required, unknown)
        answered = []
        for field in fields:
            if answer := with_answer(ship, field):
                with suppress(InvalidInputError):  # this answer would be refused, so it promises nothing
                    answered.append((field, self._complete(answer, required, frozenset())))
        return tuple(answered)

    def _complete(self, declared: DeclaredParticulars, required: frozenset[str], optional: frozenset[str]) -> Ship:
        refuse_impossible(declared)
        if declared.gz_curve and (declared.is_unstable or declared.gz_curve[1][1] < LEAST_GZ_M):
            declared = _lolling(declared)
        notices: list[Notice] = []
        wanted = required | optional
        if "gm_m" in wanted and gm_range.gives_only_kg(declared):
            wanted |= {"max_draught_m"}  # it tells whether the tanks may be slack
        ships = self._for_each_containment(declared, wanted, notices)
        if self._coherent:
            ships = {kind: gm_range.with_free_surface(declared, kind, each) for kind, each in ships.items()}
        known = gm_range.with_kg_error(declared, covering(list(ships.values())))
        if self._coherent:
            known = gm_range.within_roll_period(declared, known)
        if not required <= known.keys():
            raise _missing(declared, sorted(required - known.keys()))
        notices.extend(review(declared, known))
        return Ship(declared, known, tuple(dict.fromkeys(notices)), tuple(ships))

    def describe(self, declared: DeclaredParticulars) -> Ship:
        """Everything that the models can say of a ship. A type that they size must come with a size."""
        sized = self._coherent and declared.type in (*GAS_CARRIERS, *DEADWEIGHT_CARRIERS)
        ship = self.complete(declared, frozenset(["beam_m"] if sized else []), frozenset(TERMS))
        if self._coherent:
            return ship
        return replace(ship, particulars={name: p for name, p in ship.particulars.items() if p is not _SEA_WATER})

    def _plan_steps(
        self,
        ship_type: str,
        containment: str | None,
        reported: frozenset[str],
        wanted: frozenset[str],
        declined: frozenset[Rule],
    ) -> tuple[Step, ...]:
        rules = [r for r in self._rules if r not in declined and applies(r, ship_type, containment, reported)]
        return leading_to(chain(rules, {*reported, "draught_density_kg_m3"}, ship_type, self._coherent), wanted)

    def _resolve(
        self,
        ship_type: str,
        containment: str | None,
        reported: dict[str, Particular],
        wanted: frozenset[str],
        notices: list[Notice],
    ) -> dict[str, Particular]:
        declined: frozenset[Rule] = frozenset()
        while True:
            known = {"draught_density_kg_m3": _SEA_WATER, **reported}
            found: list[Notice] = []
            for step in self._steps(ship_type, containment, frozenset(reported), wanted, declined):
                particular = fire(step, known, found)
                if particular is None:
                    declined |= {step.rule}
                    break
                known[step.rule.gives] = particular
            else:
                notices.extend(found)
                return known

    def _for_each_containment(
        self, declared: DeclaredParticulars, wanted: frozenset[str], notices: list[Notice]
    ) -> dict[str | None, dict[str, Particular]]:
        """The ship with each tank type that it may have, the likeliest first."""
        reported = _reported(declared)
        if declared.type != "lng_carrier" or declared.containment:
            return {declared.containment: self._resolve(declared.type, declared.containment, reported, wanted, notices)}
        capacity = partial(self._capacity, reported)
        likeliest = likeliest_containment(capacity("membrane"))
        known = self._resolve(declared.type, likeliest, reported, wanted, notices)
        ships: dict[str | None, dict[str, Particular]] = {likeliest: known}
        if any(particular.source == "estimated" for particular in known.values()):
            for other in CONTAINMENTS:
                if other != likeliest and is_built(other, capacity(other)):
                    with suppress(InvalidInputError):  # the reported figures rule this tank type out
                        ships[other] = self._resolve(declared.type, other, reported, wanted, [])
            notices.append(assumed_notice(tuple(ships)))
        return ships

    def _capacity(self, reported: dict[str, Particular], containment: str) -> Particular | None:
        given = reported.get("capacity_m3")
        return given or self._resolve("lng_carrier", containment, reported, _CAPACITY, []).get("capacity_m3")


def _lolling(declared: DeclaredParticulars) -> DeclaredParticulars:
    """An unstable ship's curve gives no heel to read off. Only its first slope is kept, if its GM is no worse."""
    gm_m = min(gm_from_curve(declared.gz_curve), declared.values.get("gm_m", 0.0))
    return replace(declared, values={**declared.values, "gm_m": gm_m}, gz_curve=())


def _reported(declared: DeclaredParticulars) -> dict[str, Particular]:
    known = {}
    for name, value in declared.values.items():
        source = declared.sources.get(name, "given")
        known[name] = Particular(value, value, value, source, _ORIGINS[source])
    if "draught_mid_m" in known and (deepest_m := declared.draught_m or 0.0) > declared.values.get("draught_m", 0.0):
        known["draught_m"] = Particular(deepest_m, deepest_m, deepest_m, "derived", "the deepest of the draughts")
    if declared.windage:
        area_m2 = sum(area for area, _ in declared.windage)
        drag = sum(area * drag for area, drag in declared.windage) / area_m2
        known["windage_area_m2"] = Particular(area_m2, area_m2, area_m2, "derived", "sum of the windage areas")
        known["windage_drag_coefficient"] = Particular(drag, drag, drag, "derived", "mean of the windage areas' drag")
    if declared.gz_curve and "gm_m" not in known:
        gm_m = gm_from_curve(declared.gz_curve)
        known["gm_m"] = Particular(gm_m, gm_m, gm_m, "derived", "first slope of the GZ curve")
    if declared.is_unstable:
        method = f"a substitute for the GM of {declared.values['gm_m']:.3g} m"
        known["gm_m"] = Particular(STAND_IN_GM_M, STAND_IN_GM_M, STAND_IN_GM_M, "derived", method)
    return known


def _missing(declared: DeclaredParticulars, names: list[str]) -> TooLittleKnownError:
    if declared.type not in (*GAS_CARRIERS, *DEADWEIGHT_CARRIERS):
        advice = f"no model can estimate it for a ship of type {declared.type} without its length and beam"
    elif declared.values.keys().isdisjoint(SIZES):
        advice = f"it cannot be estimated without the ship's size: give one of {', '.join(SIZES)}"
    else:
        advice = f"no model covers a {declared.type} of the size that was given: check the size and its unit"
    return TooLittleKnownError(
        *(Problem(f"ship.{name}", f"This particular is needed, and {advice}.") for name in names)
    )
