"""What the checks share: one scenario, the product and the simulator on it, and what they find."""

from collections import Counter
from dataclasses import dataclass, field

from tests.simulator.simulator import Simulator
from tests.simulator.units import MINUTE, iso, seconds

TOLERANCE_M = 0.01


@dataclass(frozen=True)
class Fault:
    seed: int
    check: str
    claim: str
    cause: str
    detail: str

    def __str__(self):
        return f"Seed {self.seed}, {self.check}: {self.claim}: {self.cause}. {self.detail}"


@dataclass
class Findings:
    faults: list[Fault] = field(default_factory=list)
    """One of each kind for each port."""
    checked: Counter = field(default_factory=Counter)
    """How many answers of each kind, by check and claim."""
    ports: int = 0
    ports_with_window: int = 0
    safe_departures: Counter = field(default_factory=Counter)
    """Those that the simulator finds safe, by the product's verdict and its code."""
    spare_m: list[float] = field(default_factory=list)
    """The water that is left over at each maximum draught."""


class Trial:
    def __init__(self, scenario, product, findings):
        self.scenario, self.product, self.findings = scenario, product, findings
        self.simulator = Simulator(scenario, product)
        self.plan = product.plan(scenario.request())
        self.go_windows = [span(each) for each in self.plan["windows"] if each["verdict"] == "go"]
        self._plans, self._kinds = {}, set()

    def plan_at(self, departure_s):
        if departure_s not in self._plans:
            self._plans[departure_s] = self.product.plan(self.scenario.request(departure=iso(departure_s)))
        return self._plans[departure_s]

    def expect(self, holds, check, claim, cause, detail):
        self.findings.checked[check, claim] += 1
        if not holds and self._is_new(claim, cause):
            self.findings.faults.append(Fault(self.scenario.seed, check, claim, cause, detail))

    def expect_safe(self, voyage, claim, detail, water_only=False):
        """Whether it is safe. `water_only` is for a maximum draught, which says nothing of limits and closures."""
        self.findings.checked["safety", claim] += 1
        failures = [each for each in voyage.failures(TOLERANCE_M) if each.net_ukc_m is not None or not water_only]
        if failures:
            worst = min(failures, key=lambda each: -99 if each.net_ukc_m is None else each.net_ukc_m)
            if self._is_new(claim, worst.cause):
                lack = "" if worst.net_ukc_m is None else f", and needs {-voyage.spare_m(5.12):.2f} m more water"
                detail = f"{detail}: the ship fails {worst.detail}{lack}."
                self.findings.faults.append(Fault(self.scenario.seed, "safety", claim, worst.cause, detail))
        return not failures

    def _is_new(self, *kind):
        new = kind not in self._kinds
        self._kinds.add(kind)
        return new


def span(period):
    return seconds(period["start"]), seconds(period["end"])


def middle(start_s, end_s):
    """On a whole minute."""
    return start_s + (end_s - start_s) // (2 * MINUTE) * MINUTE


def longest(spans):
    return max(spans, key=lambda each: each[1] - each[0])


def period_at(plan, time_s):
    """A window holds both its ends."""
    return next(each for each in plan["windows"] + plan["closed"] if each["start"] <= iso(time_s) <= each["end"])
