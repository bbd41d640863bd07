"""Each ship estimated by the whole resolver, with coefficients and ranges fitted to the other ships only."""

from typing import NamedTuple

from ship_models.discovery import BUILT_IN
from ship_models.plugins.calibrated import calibrated_model
from ship_models.resolver import Resolver
from ship_models.ship import DeclaredParticulars, Particular
from ship_models.vocabulary import GAS_CARRIERS
from tests.calibration.fit import family, fit

COMPARED = ("loa_m", "beam_m", "max_draught_m", "design_draught_m", "depth_m")


class Trial(NamedTuple):
    family: str
    start: str
    name: str
    real: float
    estimate: Particular

    @property
    def error(self):
        return abs(self.estimate.value / self.real - 1)

    @property
    def held(self):
        return self.estimate.low <= self.real <= self.estimate.high

    @property
    def half_width(self):
        return (self.estimate.high - self.estimate.low) / 2 / self.estimate.value


def trials_of(ship, resolver):
    size = "capacity_m3" if ship.type in GAS_CARRIERS else "deadweight_t"
    for start, given in (("size", (size,)), ("length and beam", ("loa_m", "beam_m"))):
        if all(name in ship.figures for name in given):
            declared = DeclaredParticulars(ship.type, {name: ship.figures[name] for name in given}, ship.containment)
            estimates = resolver.describe(declared).particulars
            for name in COMPARED:
                if name in ship.figures and name in estimates and name not in given:
                    yield Trial(family(ship), start, name, ship.figures[name], estimates[name])


def leave_one_out(ships):
    others = [model for model in BUILT_IN if model.id != "calibrated"]
    return [
        trial
        for ship in ships
        for trial in trials_of(ship, Resolver([calibrated_model(fit([s for s in ships if s is not ship])), *others]))
    ]
