"""The list-reserve paper's Q-Flex, and requests around the ship."""

import json
import math

from service.schemas.times import iso, unix_s
from tests.support.shared import ROOT

Q_FLEX_REQUEST = json.loads((ROOT / "docs/examples/q-flex.json").read_text())
Q_FLEX = Q_FLEX_REQUEST["ship"]
T0 = unix_s("2027-01-04T00:00:00Z")
HOUR = 3600


def without(document, *keys):
    return {key: value for key, value in document.items() if key not in keys}


def codes(reply):
    return {warning["code"] for warning in reply["warnings"]}


def series(hours, step_s=600, start_s=T0, **columns):
    """Each column is a number, or a function of the seconds since the start."""
    offsets = range(0, int(hours * HOUR) + 1, step_s)
    values = {name: [f(t) if callable(f) else f for t in offsets] for name, f in columns.items()}
    return {"time": [iso(start_s + t) for t in offsets], **values}


def sine(amplitude, period_s=44_714, mean=0.0):
    return lambda t: mean + amplitude * math.sin(2 * math.pi * t / period_s)


def straight_port(*legs, **port):
    """Legs that run due north along 14° E, a tenth of a degree each."""
    waypoints = [{"name": chr(65 + i), "lat": 54 + i / 10, "lon": 14.0} for i in range(len(legs) + 1)]
    return {"id": "test", "routes": [{"id": "in", "waypoints": waypoints, "legs": list(legs)}], **port}


def plan_request(port, hours=24, ship=Q_FLEX, level=None, **forecast):
    forecast |= {"water_level": [level]} if level else {}
    return {"ship": ship, "port": port, "from": iso(T0), "to": iso(T0 + hours * HOUR), "forecast": forecast}


def twenty_leg_request(hours=72, waves=False, ship=Q_FLEX):
    """The plan that the benchmarks time: 20 legs in a trench with 19 bends, a tide each 10 minutes, hourly weather."""
    waypoints = [{"lat": 54 + i * 0.015, "lon": 14 + 0.004 * (i % 2), "turn_radius_m": 2000} for i in range(21)]
    channel = {"width_m": 250, "side_slope": 5, "trench_height_m": 4}
    legs = [{"depth_m": 14.5 + 0.05 * (i % 5), "speed_kn": 10 - i // 7 * 2, "channel": channel} for i in range(20)]
    port = {"id": "test", "routes": [{"id": "in", "waypoints": waypoints, "legs": legs}]}
    weather = {"wind": series(hours + 6, HOUR, speed_m_s=sine(3, 250_000, 8), from_deg=sine(40, 380_000, 250))}
    if waves:
        sea = {"height_m": sine(0.4, 250_000, 1), "period_s": sine(1, 190_000, 8), "from_deg": sine(40, 380_000, 300)}
        weather["waves"] = series(hours + 6, HOUR, **sea)
    return plan_request(port, hours, ship, series(hours + 6, level_m=sine(1.5)), **weather)
