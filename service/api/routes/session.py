"""Signing in to the pages. The key goes in a cookie that scripts cannot read and other sites cannot send."""

from functools import partial

from flask import Response
from flask_smorest import Blueprint

from service import __version__
from service.api.access import COOKIE, key_in_force
from service.api.call import ApiRequest, json_response
from service.api.endpoint import Endpoint
from service.errors import UnidentifiedError
from service.schemas.replies.operations import SessionReply
from service.schemas.stored.keys import SignInSchema
from service.store.keys import Key

blueprint = Blueprint("Session", __name__, description="For the pages. Programs send their key with each request.")
endpoint = partial(Endpoint, blueprint, reply=SessionReply, role=None)
_SIGN_IN = SignInSchema()
_SIGNED_IN_S = 30 * 86_400


def _session(call: ApiRequest, key: Key | None) -> SessionReply:
    reply: SessionReply = {
        "keys_required": bool(call.desk.keyring.recent()),
        "demo": call.desk.settings.demo,
        "version": __version__,
    }
    if key:
        reply["name"], reply["role"] = key.name, key.role
        if key.port:
            reply["port"] = key.port
    return reply


@endpoint("GET /v1/session")
def get_session(call: ApiRequest) -> SessionReply:
    """Get the session

    The reply says who is signed in, and whether a key is required.
    """
    return _session(call, call.key)


@endpoint("POST /v1/session", body=SignInSchema, uses_store=True)
def sign_in(call: ApiRequest) -> Response:
    """Sign in

    The reply sets a cookie with the key, which lasts for 30 days.
    """
    secret = _SIGN_IN.read(call.json())["key"].strip()
    key = key_in_force(call.desk.keyring.recent() or {}, secret)
    if key is None:
        raise UnidentifiedError("This key is not known, or has been revoked.", "key")
    response = json_response(_session(call, key))
    over_tls = call.request.is_secure or (call.request.origin or "").startswith("https:")
    response.set_cookie(COOKIE, secret, max_age=_SIGNED_IN_S, httponly=True, samesite="Strict", secure=over_tls)
    return response


@endpoint("DELETE /v1/session")
def sign_out(call: ApiRequest) -> Response:
    """Sign out

    The reply removes the cookie.
    """
    response = json_response(_session(call, None))
    response.delete_cookie(COOKIE)
    return response
