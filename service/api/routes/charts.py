"""The routes of charts."""

from functools import partial

from flask import Response
from flask_smorest import Blueprint

from service.api.access import admit
from service.api.call import ApiRequest, json_response
from service.api.endpoint import ARRIVAL_ID, PORT_ID, Endpoint
from service.api.routes import examples
from service.schemas.passage.plans import PlanRequestSchema
from service.schemas.port.surveys import ChartQuerySchema
from service.schemas.replies.passage.charts import ChartReply, chart_reply
from service.schemas.replies.passage.ship_chart import ShipChartReply, ship_chart_reply

blueprint = Blueprint("Charts", __name__, description="A route's depths, and the water that is closed to one ship.")
endpoint = partial(Endpoint, blueprint, lane="plans")

_QUERY = ChartQuerySchema()


@endpoint(
    "GET /v1/ports/<port_id>/chart",
    ChartReply,
    query=ChartQuerySchema,
    parameters=(PORT_ID,),
    other_replies=((304, "As your ETag has it"),),
    uses_store=True,
)
def get_chart(call: ApiRequest, port_id: str) -> Response:
    """A route's depths, as tiles for a canvas"""
    port = call.desk.ports[port_id]
    response = json_response(chart_reply(port, port.route(call.query(_QUERY).get("route")), call.desk.clock()))
    response.add_etag()
    response.make_conditional(call.request)
    return response


@endpoint("POST /v1/passages/chart", ShipChartReply, PlanRequestSchema, examples.PLAN, limit_mib=16)
def chart_passage(call: ApiRequest) -> ShipChartReply:
    """The water that is closed to a ship on a planned passage"""
    admit_again = partial(admit, call.desk, call.request.environ, "read", uses_store=True)
    return ship_chart_reply(call.desk.planned(call.json(), before_reading=admit_again))


@endpoint("GET /v1/arrivals/<arrival_id>/chart", ShipChartReply, parameters=(ARRIVAL_ID,), uses_store=True)
def chart_arrival(call: ApiRequest, arrival_id: str) -> ShipChartReply:
    """The water that is closed to an arrival, by her plan in force"""
    return ship_chart_reply(call.desk.arrivals.plan_in_force(arrival_id, call.key_name))
