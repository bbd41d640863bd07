"""The routes of tides."""

from functools import partial

from flask_smorest import Blueprint

from service.api.call import Call
from service.api.endpoint import Endpoint
from service.desk import tides
from service.schemas.replies.tides import TideForecastReply
from service.schemas.tides import TideForecastRequestSchema

blueprint = Blueprint("Tides", __name__, description="They read nothing stored, and no clock.")
endpoint = partial(Endpoint, blueprint, lane="plans", limit_mib=16)

FORECAST = {
    "tide": {"format": 1, "mean_m": 1.6, "constants": [{"name": "M2", "amplitude_m": 1.3, "phase_deg": 110}]},
    "observed": {"time": ["2040-01-03T23:00:00Z", "2040-01-04T00:00:00Z"], "level_m": [0.4, 0.3]},
    "from": "2040-01-04T00:00:00Z",
    "to": "2040-01-04T06:00:00Z",
    "step_s": 3600,
}


@endpoint("POST /v1/tides/forecast", TideForecastReply, TideForecastRequestSchema, FORECAST)
def forecast_tide(call: Call) -> TideForecastReply:
    """A tide, corrected by a gauge, and the level that the sea will seldom fall below"""
    return tides.forecast(call.json())
