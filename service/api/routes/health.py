"""The endpoints for those who run the service."""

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
    """Check that the process is running

    Use this as a liveness probe. It does not use the database.
    """
    return {"status": "ok", "version": __version__}


@Endpoint(blueprint, "GET /readyz", HealthReply, role=None, is_probe=True)
def readyz(call: ApiRequest) -> HealthReply:
    """Check that the service is ready

    Use this as a readiness probe. The reply is 503 if the database cannot be read or written.
    """
    call.desk.keyring.fresh()
    if call.desk.database.writes_fail:
        raise UnavailableError(WRITES_FAIL)
    return {"status": "ready", "version": __version__}


@Endpoint(blueprint, "GET /metrics", "text/plain")
def get_metrics(call: ApiRequest) -> Response:
    """Get the Prometheus metrics

    They cover all ports, so a key for one port gets 403.
    """
    require_all_ports(call.key)
    return Response(metrics.exposition(call.desk), content_type="text/plain; version=0.0.4; charset=utf-8")
