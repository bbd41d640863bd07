"""The endpoints of ports, their forecasts and AIS."""

from functools import partial

from flask_smorest import Blueprint

from service.api.call import ApiRequest
from service.api.endpoint import FILE, PORT_ID, Endpoint, parameter
from service.api.option_names import with_query_names
from service.desk.feed_status import feed_status
from service.schemas.replies.common import closing
from service.schemas.replies.port.ports import PortDetailReply, PortListReply, port_summary
from service.schemas.replies.port.series import LevelsReply, StoredSeriesReply, UploadReply
from service.schemas.replies.traffic.arrivals import AisReceiptReply
from service.schemas.replies.traffic.board import BoardReply
from service.schemas.stored.queries import LevelsQuerySchema, SeriesQuerySchema
from service.schemas.stored.uploads import UploadQuerySchema
from service.sea.series import COLUMNS

blueprint = Blueprint("Ports", __name__, description="The ports, and their forecasts, readings and AIS reports.")
stored = partial(Endpoint, blueprint, uses_store=True)
fed = partial(stored, body=FILE, role="operator", limit_mib=16)

_SERIES = (PORT_ID, parameter("kind", "path", "The kind of series.", "wind", enum=list(COLUMNS)))
_FORECAST = "/v1/ports/<port_id>/forecasts/<kind>"
_OBSERVATIONS = "/v1/ports/<port_id>/observations/<kind>"
_UPLOAD_QUERY, _SERIES_QUERY, _LEVELS_QUERY = UploadQuerySchema(), SeriesQuerySchema(), LevelsQuerySchema()


@Endpoint(blueprint, "GET /v1/ports", PortListReply)
def list_ports(call: ApiRequest) -> PortListReply:
    """List the ports

    Ports are defined in port files, and cannot be changed through the API.
    """
    ports = [port_summary(port) for port in call.desk.ports if call.only_port in (None, port.id)]
    return {"ports": ports, **closing([])}


@stored("GET /v1/ports/<port_id>", PortDetailReply, parameters=(PORT_ID,))
def get_port(call: ApiRequest, port_id: str) -> PortDetailReply:
    """Get a port

    The reply has the port's definition, the age of its forecasts and readings, and the state of its feeds.
    """
    desk, port = call.desk, call.desk.ports[port_id]
    return {
        **port_summary(port),
        "definition": desk.ports.as_written(port_id),
        "forecasts": desk.forecasts.status(port),
        "observations": desk.forecasts.status(port, measured=True),
        "feeds": feed_status(desk.database, port_id, desk.clock()),
        **closing([]),
    }


@stored("GET /v1/ports/<port_id>/board", BoardReply, parameters=(PORT_ID,))
def get_board(call: ApiRequest, port_id: str) -> BoardReply:
    """Get the traffic board

    The reply has the port's open arrivals, its alerts, its restrictions and the state of its data.
    """
    return call.desk.board(port_id, call.key_name)


@fed(f"PUT {_FORECAST}", UploadReply, query=UploadQuerySchema, parameters=_SERIES, lane="uploads")
def put_forecast(call: ApiRequest, port_id: str, kind: str) -> UploadReply:
    """Upload a forecast

    The body is the file itself: a table, an agency's file, or a series in the JSON form that a plan takes. It replaces
    only the times that it covers, and only in forecasts that were issued before it. A column of observed values, or a
    file that lies wholly in the past, is stored as readings. A refused upload changes nothing.
    """
    data, query = call.file(), call.query(_UPLOAD_QUERY)
    return with_query_names(lambda: call.desk.upload_forecast(port_id, kind, data, query, call.key_name))


@stored(f"GET {_FORECAST}", StoredSeriesReply, query=SeriesQuerySchema, parameters=_SERIES)
def get_forecast(call: ApiRequest, port_id: str, kind: str) -> StoredSeriesReply:
    """Get the forecast in force

    This is the forecast before any reading corrects it. Without `from` and `to`, the period is the next 31 days.
    """
    return call.desk.forecasts.series(
        call.desk.port_in_force(port_id), kind.replace("-", "_"), call.query(_SERIES_QUERY)
    )


@fed(f"PUT {_OBSERVATIONS}", UploadReply, query=UploadQuerySchema, parameters=_SERIES, lane="uploads")
def put_observations(call: ApiRequest, port_id: str, kind: str) -> UploadReply:
    """Upload readings

    This takes the same files as a forecast. A row replaces the stored reading of the same time. A forecast never
    replaces a reading.
    """
    query, data = call.query(_UPLOAD_QUERY), call.file()
    return with_query_names(lambda: call.desk.upload_forecast(port_id, kind, data, query, call.key_name, measured=True))


@stored(f"GET {_OBSERVATIONS}", StoredSeriesReply, query=SeriesQuerySchema, parameters=_SERIES)
def get_observations(call: ApiRequest, port_id: str, kind: str) -> StoredSeriesReply:
    """Get the stored readings

    Without `from` and `to`, the period is the last seven days.
    """
    port = call.desk.port_in_force(port_id)
    return call.desk.forecasts.series(port, kind.replace("-", "_"), call.query(_SERIES_QUERY), measured=True)


@stored("GET /v1/ports/<port_id>/levels", LevelsReply, query=LevelsQuerySchema, parameters=(PORT_ID,))
def get_levels(call: ApiRequest, port_id: str) -> LevelsReply:
    """Get the height of tide at a gauge

    This is the height of tide that a plan would use, with the tide, the forecast and the readings that it comes from.
    Without `from` and `to`, the period is from 12 hours ago to 48 hours ahead.
    """
    return call.desk.forecasts.levels(call.desk.port_in_force(port_id), call.query(_LEVELS_QUERY))


@fed("POST /v1/ais", AisReceiptReply, lane="ais")
def post_ais(call: ApiRequest) -> AisReceiptReply:
    """Send AIS sentences

    The body is NMEA text. Keep all the fragments of a message in one request. The reply has the arrivals that were
    heard, each with its position and its alerts.
    """
    return call.desk.receive_ais(call.file(), call.key_name, call.only_port)
