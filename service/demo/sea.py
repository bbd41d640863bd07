"""Tidewater's tide and gauge, and the weather at both ports."""

from functools import cache

import numpy as np

from service.allowances.elementary import Array
from service.schemas.base import Document
from service.schemas.port.tides import CHART_DATUM, tide_document
from service.schemas.times import isos, unix_s
from service.sea.series import Series
from service.sea.tide.fitting import fit_tide
from service.sea.tide.harmonic import Constant, Tide
from ship_models.units import HOUR_S

TIDAL_PORT = "tidewater"
SURGE_M, SURGE_RISES_S = -0.45, 3 * HOUR_S
"""An offshore wind has drawn the sea down by this much, in the hours before the demonstration starts."""
_TRUE_TIDE = Tide(
    mean_m=2.2,
    constants=(Constant("M2", 1.6, 40), Constant("S2", 0.25, 85), Constant("K1", 0.08, 200), Constant("M4", 0.06, 150)),
)


def adjusted(port: Document) -> Document:
    """Tidewater with a tide that is fitted to its gauge, a berth, and a range of speeds over the bar."""
    if port["id"] != TIDAL_PORT:
        return port
    (gauge,), (route,) = port["gauges"], port["routes"]
    gauge = {key: value for key, value in gauge.items() if key != "sample_tide"} | {"tide": _fitted_tide()}
    sea, bar, *inner = route["legs"]
    route = route | {"legs": [sea, bar | {"min_speed_kn": 6, "max_speed_kn": 11}, *inner], "berth": {"depth_m": 15.0}}
    note = "A fictional port. Its seabed, its tide and its gauge are made up."
    return port | {"note": note, "gauges": [gauge], "routes": [route]}


def readings(time_s: Array, started_s: float) -> Document:
    drawn_down = np.clip((time_s - started_s) / SURGE_RISES_S + 1, 0, 1)
    surge_m = (
        SURGE_M * (1 - np.cos(np.pi * drawn_down)) / 2
        + _swinging(time_s, 0, 0.03, 17)
        + _swinging(time_s, 0, 0.01, 0.7)
    )
    return _document(time_s, level_m=_TRUE_TIDE.level_m(time_s) + surge_m)


def forecasts(port_id: str, now_s: float) -> dict[str, Document]:
    time_s = (now_s // HOUR_S + np.arange(-6, 8 * 24)) * HOUR_S
    wind = _document(time_s, speed_m_s=_swinging(time_s, 7, 2, 31), from_deg=_swinging(time_s, 100, 30, 47))
    waves = _document(
        time_s,
        height_m=_swinging(time_s, 0.4, 0.1, 31),
        period_s=_swinging(time_s, 5, 0.5, 37),
        from_deg=_swinging(time_s, 290, 20, 47),
    )
    level = {} if port_id == TIDAL_PORT else {"water_level": _document(time_s, level_m=_swinging(time_s, 0.1, 0.2, 53))}
    return {"wind": wind, "waves": waves, **level}


@cache
def _fitted_tide() -> Document:
    """From a year of readings in which the weather wanders. The seed is fixed, so every worker gets the same."""
    time_s = unix_s("2025-01-01T00:00:00Z") + HOUR_S * np.arange(370 * 24.0)
    memory = np.exp(-np.arange(120) / 24)
    shocks = np.random.default_rng(1).normal(0, 0.12 / np.linalg.norm(memory), len(time_s) + len(memory) - 1)
    record = Series(time_s, {"level_m": _TRUE_TIDE.level_m(time_s) + np.convolve(shocks, memory, "valid")})
    return tide_document(fit_tide(record)[0]) | {"source": "A made-up record", "datum": CHART_DATUM}


def _swinging(time_s: Array, mean: float, amplitude: float, period_h: float) -> Array:
    return mean + amplitude * np.sin(2 * np.pi * time_s / HOUR_S / period_h)


def _document(time_s: Array, **columns: Array) -> Document:
    return {"time": isos(time_s), **{name: values.round(3).tolist() for name, values in columns.items()}}
