"""The routes of ports, their forecasts and AIS."""

from functools import partial

from flask_smorest import Blueprint

from service.api.call import Call
from service.api.endpoint import FILE, Endpoint, parameter
from service.desk import demo
from service.schemas.base import Document
from service.schemas.ports import port_summary
from service.schemas.queries import SeriesQuerySchema, UploadQuerySchema
from service.schemas.replies import contract
from service.schemas.replies.common import closing
from service.sea.series import COLUMNS

blueprint = Blueprint("Ports", __name__, description="Ports come from files. Forecasts and AIS are fed to them.")
stored = partial(Endpoint, blueprint, uses_store=True)
fed = partial(stored, body=FILE, role="operator", limit_mib=16)

_PORT = parameter("port_id", "path", "The port's id", "tidewater")
_SERIES = (_PORT, parameter("kind", "path", "The kind of series", "wind", enum=list(COLUMNS)))
_FORECAST = "/v1/ports/<port_id>/forecasts/<kind>"
_UPLOAD_QUERY, _SERIES_QUERY = UploadQuerySchema(), SeriesQuerySchema()


@Endpoint(blueprint, "GET /v1/ports", contract.PortList)
def list_ports(call: Call) -> Document:
    """The ports"""
    return {"ports": [port_summary(port) for port in call.desk.ports], **closing([])}


@stored("GET /v1/ports/<port_id>", contract.PortDetail, parameters=(_PORT,))
def get_port(call: Call, port_id: str) -> Document:
    """A port's definition, and the age of its forecasts"""
    return call.desk.port(port_id)


@stored("GET /v1/ports/<port_id>/board", contract.Board, parameters=(_PORT,))
def get_board(call: Call, port_id: str) -> Document:
    """All that the traffic board shows"""
    if call.desk.settings.demo:
        demo.advance(call.desk)
    return call.desk.board(port_id, call.key_name)


@fed(f"PUT {_FORECAST}", contract.Upload, query=UploadQuerySchema, parameters=_SERIES, lane="batches")
def put_forecast(call: Call, port_id: str, kind: str) -> Document:
    """Upload a forecast

    The body is the file itself: a table, an agency's file, or a series as a plan takes it. It replaces only the
    times that it covers, and only of forecasts that were issued before it.
    """
    return call.desk.upload_forecast(port_id, kind, call.file(), call.query(_UPLOAD_QUERY), call.key_name)


@stored(f"GET {_FORECAST}", contract.StoredSeries, query=SeriesQuerySchema, parameters=_SERIES)
def get_forecast(call: Call, port_id: str, kind: str) -> Document:
    """A stored series, as a plan would use it"""
    return call.desk.forecasts.series(call.desk.ports[port_id], kind, call.query(_SERIES_QUERY))


@fed("POST /v1/ais", contract.AisReceipt, lane="plans")
def post_ais(call: Call) -> Document:
    """Feed AIS sentences

    The body is NMEA text. The reply has the arrivals that were heard, each with her position and alerts.
    """
    return call.desk.receive_ais(call.file(), call.key_name)
