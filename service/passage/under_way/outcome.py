"""What is kept of a plan between one look at an arrival and the next."""

import math
from dataclasses import dataclass
from typing import NamedTuple

from service.spot.doubts import Doubt, Verdict
from ship_models.ship import Particular


class Spell(NamedTuple):
    """Departures that share a verdict."""

    start_s: float
    end_s: float
    verdict: Verdict


class KeptDoubt(NamedTuple):
    code: str
    message: str
    start_s: float | None = None
    end_s: float | None = None

    @classmethod
    def of(cls, doubt: Doubt) -> "KeptDoubt":
        start_s, end_s = (float(t) if math.isfinite(t) else None for t in (doubt.start_s, doubt.end_s))
        return cls(doubt.code, doubt.message, start_s, end_s)

    @property
    def doubt(self) -> Doubt:
        start_s, end_s = self.start_s or -math.inf, self.end_s or math.inf
        return Doubt(self.code, self.message, start_s=start_s, end_s=end_s)


@dataclass(frozen=True)
class Clearance:
    """Where she is, at her speed through the water."""

    verdict: Verdict
    budget_verdict: Verdict
    speed_kn: float | None = None
    net_ukc_m: float | None = None
    max_speed_kn: float | None = None


@dataclass(frozen=True)
class Abort:
    name: str
    distance_m: float
    time_s: float | None = None
    """None once she is past it."""
    latest_s: float | None = None


@dataclass(frozen=True)
class Outcome:
    verdict: Verdict
    reason: str
    departure_s: float
    doubts: tuple[KeptDoubt, ...] = ()
    spells: tuple[Spell, ...] = ()
    """Empty if there is no plan."""
    draught: Particular | None = None
    least_net_ukc_m: float | None = None
    max_draught_m: float | None = None
    ask_for: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    here: Clearance | None = None
    abort: Abort | None = None

    @property
    def doubt_codes(self) -> list[str]:
        return sorted({doubt.code for doubt in self.doubts})

    @property
    def window(self) -> tuple[float, float] | None:
        """The run of open departures that holds hers, or else the first after it."""
        runs: list[tuple[float, float]] = []
        for spell in self.spells:
            if spell.verdict <= Verdict.CONFIRM:
                runs.append((runs.pop()[0] if runs and runs[-1][1] == spell.start_s else spell.start_s, spell.end_s))
        return next((run for run in runs if run[1] > self.departure_s), None)
