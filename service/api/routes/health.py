"""The routes for those who run the service."""

from flask import Response
from flask_smorest import Blueprint

from service import __version__
from service.api import metrics
from service.api.call import ApiRequest
from service.api.endpoint import Endpoint
from service.api.scope import require_all_ports
from service.errors import UnavailableError
from service.schemas.replies.operations import HealthReply
from service.store.database import WRITES_FAIL

blueprint = Blueprint("Operations", __name__, description="The probes need no key, and answer to any host name.")


@Endpoint(blueprint, "GET /healthz", HealthReply, role=None, is_probe=True)
def healthz(call: ApiRequest) -> HealthReply:
    """Whether the process answers"""
    return {"status": "ok", "version": __version__}


@Endpoint(blueprint, "GET /readyz", HealthReply, role=None, is_probe=True)
def readyz(call: ApiRequest) -> HealthReply:
    """Whether the database answers too, and takes writes"""
    call.desk.keyring.fresh()
    if call.desk.database.writes_fail:
        raise UnavailableError(WRITES_FAIL)
    return {"status": "ready", "version": __version__}


@Endpoint(blueprint, "GET /metrics", "text/plain")
def get_metrics(call: ApiRequest) -> Response:
    """Prometheus metrics, of all ports"""
    require_all_ports(call.key)
    return Response(metrics.exposition(call.desk), content_type="text/plain; version=0.0.4; charset=utf-8")
