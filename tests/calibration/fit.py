"""Least squares on log(real / published), one correction at a time."""

import numpy as np

from ship_models.plugins import duru
from ship_models.plugins.calibrated import deadweight_carriers, gas_carriers
from ship_models.plugins.calibrated.corrections import Correction
from ship_models.vocabulary import GAS_CARRIERS

NAMES = ("loa_m", "beam_m", "depth_m", "max_draught_m")
FAMILIES = (*GAS_CARRIERS, deadweight_carriers.FAMILY)
SLOPED = {("lng_carrier", "loa_m"), ("lng_carrier", "max_draught_m")}
LEAST_SPREAD = 0.05
"""A dozen ships can agree by chance: no range is narrower than this."""
WIDER_AS_MOSS = {("lng_carrier", "beam_m")}


def family(ship):
    return ship.type if ship.type in GAS_CARRIERS else deadweight_carriers.FAMILY


def fit(ships):
    widening = _fit_one(ships, "lng_carrier", "beam_m").moss
    return {(kind, name): _fit_one(ships, kind, name, widening) for kind in FAMILIES for name in NAMES}


def _observation(ship, name, widening):
    """(real, published, size), or a KeyError where a figure is unknown."""
    figures = ship.figures
    if ship.type not in GAS_CARRIERS:
        return figures[name], deadweight_carriers.published(ship.type, name, figures["deadweight_t"]), 1
    if name in ("loa_m", "beam_m"):
        published = gas_carriers.published_beam(figures["capacity_m3"]) * (duru.LOA_PER_BEAM if name == "loa_m" else 1)
        return figures[name], published, gas_carriers.smallness(figures["capacity_m3"])
    hull = figures["loa_m"], figures["beam_m"]
    if name == "depth_m":
        return figures[name], duru.depth(*hull), 1
    real = figures.get(name) or duru.max_draught(figures["design_draught_m"])
    return real, *gas_carriers.draught_for_displacement(*hull, widening if ship.containment == "moss" else 1.0)


def _is_small(ship, name):
    if ship.type not in GAS_CARRIERS:
        return False
    if name in ("loa_m", "beam_m"):
        return ship.figures["capacity_m3"] < gas_carriers.SMALL_CAPACITY_M3
    return ship.figures["beam_m"] < gas_carriers.SMALL_BEAM_M


def _fit_one(ships, kind, name, widening=1.0):
    rows = []
    for ship in (ship for ship in ships if family(ship) == kind):
        try:
            real, published, size = _observation(ship, name, widening)
        except KeyError:
            continue
        rows.append((np.log(real / published), _is_small(ship, name), 1, np.log(size), ship.containment == "moss"))
    table = np.array(rows)
    misfit, small, features = table[:, 0], table[:, 1] > 0, table[:, 2:]
    used = np.array([kind in GAS_CARRIERS, (kind, name) in SLOPED, (kind, name) in WIDER_AS_MOSS])
    terms = np.zeros(3)
    terms[used] = np.linalg.lstsq(features[:, used], misfit)[0]
    residuals, fitted_share = misfit - features @ terms, used.sum() / len(table)
    # Two or three small ships say little by themselves, so their range is never narrower than that of all ships.
    spread, small_spread, overall = (_spread(residuals[rows], fitted_share) for rows in (~small, small, small | True))
    small_spread = max(small_spread, overall) if small.any() else 0
    return Correction(
        *(round(float(x), 3) for x in (np.exp(terms[0]), spread, terms[1], np.exp(terms[2]), small_spread))
    )


def _spread(residuals, fitted_share):
    """The 95 % prediction interval."""
    if not len(residuals):
        return 0
    freedom = len(residuals) * (1 - fitted_share)
    held = max(freedom, 4)  # the approximation of the t table below is within 1 % from there on
    student_95 = 1.96 + 2.4 / held + 3 / held**2
    deviation = np.sqrt(np.square(residuals).sum() / freedom)
    return max(np.expm1(student_95 * deviation * np.sqrt(1 + fitted_share)), LEAST_SPREAD)
