"""The endpoints of tides."""

from functools import partial

from flask import Response
from flask_smorest import Blueprint

from service.api.access import admit
from service.api.call import ApiRequest
from service.api.endpoint import Endpoint
from service.api.routes.examples import PLAN
from service.desk import tides
from service.formats.tides.calendar_csv import calendar_csv
from service.schemas.passage.calendar import CalendarQuerySchema, CalendarRequestSchema
from service.schemas.port.tides import TideForecastRequestSchema
from service.schemas.replies.passage.calendar import CalendarReply
from service.schemas.replies.port.tides import TideForecastReply

blueprint = Blueprint(
    "Tides", __name__, description="Tide predictions, and calendars of tidal windows. Nothing is stored."
)
endpoint = partial(Endpoint, blueprint, lane="plans", limit_mib=16)
_QUERY = CalendarQuerySchema()

FORECAST = {
    "tide": {"format": 1, "mean_m": 1.6, "constants": [{"name": "M2", "amplitude_m": 1.3, "phase_deg": 110}]},
    "observed": {"time": ["2040-01-03T23:00:00Z", "2040-01-04T00:00:00Z"], "level_m": [0.4, 0.3]},
    "from": "2040-01-04T00:00:00Z",
    "to": "2040-01-04T06:00:00Z",
    "step_s": 3600,
}


@endpoint("POST /v1/tides/forecast", TideForecastReply, TideForecastRequestSchema, FORECAST)
def forecast_tide(call: ApiRequest) -> TideForecastReply:
    """Predict the height of tide

    The tide is predicted from harmonic constants, and corrected by the gauge's readings. The reply has the best
    estimate and its lower bound.
    """
    return tides.forecast(call.json())


@endpoint(
    "POST /v1/passages/calendar",
    CalendarReply,
    CalendarRequestSchema,
    PLAN,
    query=CalendarQuerySchema,
    other_types=("text/csv",),
    lane="calendars",
)
def calendar_of_tides(call: ApiRequest) -> CalendarReply | Response:
    """Make a calendar of tides

    The reply has the maximum draught and the tidal windows of each tide, for up to 400 days, as JSON or CSV. It uses
    the predicted tide and steady weather, and no forecast or reading.
    """
    accepted = call.request.accept_mimetypes.best_match(("application/json", "text/csv"))
    form = call.query(_QUERY).get("format", "csv" if accepted == "text/csv" else "json")
    # Before a calendar reads stored data, its key is checked against the database.
    stored = partial(call.desk.with_stored, lambda: admit(call.desk, call.request.environ, "read", uses_store=True))
    reply = tides.calendar(call.desk.calculator, call.json(), stored)
    return Response(calendar_csv(reply), mimetype="text/csv") if form == "csv" else reply
