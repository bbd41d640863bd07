"""The endpoints of charts."""

from functools import partial

from flask import Response
from flask_smorest import Blueprint

from service.api.access import admit
from service.api.call import ApiRequest, json_response
from service.api.endpoint import ARRIVAL_ID, NOT_MODIFIED, PORT_ID, Endpoint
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
    other_replies=(NOT_MODIFIED,),
    uses_store=True,
)
def get_chart(call: ApiRequest, port_id: str) -> Response:
    """Get a route's depths

    The depths are in tiles, for a page to draw. The reply has an ETag, for use with If-None-Match.
    """
    port = call.desk.ports[port_id]
    response = json_response(chart_reply(port, port.route(call.query(_QUERY).get("route")), call.desk.clock()))
    response.add_etag()
    response.make_conditional(call.request)
    return response


@endpoint("POST /v1/passages/chart", ShipChartReply, PlanRequestSchema, examples.PLAN, limit_mib=16)
def chart_passage(call: ApiRequest) -> ShipChartReply:
    """Chart a planned passage

    This takes the request for a plan. The reply says which water is closed to the ship, and when.
    """
    admit_again = partial(admit, call.desk, call.request.environ, "read", uses_store=True)
    return ship_chart_reply(call.desk.planned(call.json(), before_reading=admit_again))


@endpoint("GET /v1/arrivals/<arrival_id>/chart", ShipChartReply, parameters=(ARRIVAL_ID,), uses_store=True)
def chart_arrival(call: ApiRequest, arrival_id: str) -> ShipChartReply:
    """Chart an arrival's passage

    The reply says which water is closed to the ship, and when, by the plan in force.
    """
    return ship_chart_reply(call.desk.arrivals.plan_in_force(arrival_id, call.key_name))
