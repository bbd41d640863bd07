"""Access control. If there are keys, a request needs one. If there are none, it must come from this machine."""

import ipaddress
from functools import lru_cache
from urllib.parse import urlsplit
from wsgiref.types import WSGIEnvironment

from werkzeug.http import parse_cookie

from service.desk.desk import Desk
from service.errors import ForbiddenError, UnavailableError, UnidentifiedError
from service.settings import Settings
from service.store.keys import ROLES, Key, digest_of

COOKIE = "keelroom_key"
CREATE_A_KEY = "Create a key with `keelroom keys create`, or set KEELROOM_ALLOW_OPEN=true to let anyone in."
_PROXIED = frozenset(["HTTP_X_FORWARDED_FOR", "HTTP_FORWARDED", "HTTP_X_REAL_IP"])
_SAFE_METHODS = ("GET", "HEAD", "OPTIONS")


@lru_cache(maxsize=256)
def is_loopback(host: str) -> bool:
    try:
        address = ipaddress.ip_address(host)
    except ValueError:
        return host == "localhost"
    return (getattr(address, "ipv4_mapped", None) or address).is_loopback


@lru_cache(maxsize=256)
def _host_name(host_header: str) -> str:
    try:
        return urlsplit(f"//{host_header}").hostname or ""
    except ValueError:
        return ""


def admit(desk: Desk, environ: WSGIEnvironment, role: str | None, uses_store: bool = False) -> Key | None:
    """The caller's key, if one was given. `role` is None for an endpoint that needs no key."""
    keys = desk.keyring.fresh() if uses_store else desk.keyring.recent()
    scheme, _, secret = environ.get("HTTP_AUTHORIZATION", "").partition(" ")
    secret = secret.strip() if scheme.lower() == "bearer" else ""
    # Another site can make a browser send a request with its cookie, but never with a bearer key.
    if environ["REQUEST_METHOD"] not in _SAFE_METHODS and not (keys and secret):
        _refuse_cross_site(environ)
    if not keys:
        _admit_without_keys(desk.settings, environ, keys_known=keys is not None)
        return None
    secret = secret or parse_cookie(environ).get(COOKIE, "")
    key = key_in_force(keys, secret)
    if role is not None:
        require(key, role, keys_are_set=True)
    return key


def key_in_force(keys: dict[str, Key], secret: str) -> Key | None:
    key = keys.get(digest_of(secret)) if secret else None
    return key if key and key.revoked_s is None else None


def require(key: Key | None, role: str, keys_are_set: bool = False) -> None:
    if key is None and keys_are_set:
        raise UnidentifiedError("This request needs a valid access key. Send it as `Authorization: Bearer KEY`.")
    if key and ROLES.index(key.role) < ROLES.index(role):
        raise ForbiddenError(f"This request needs the role {role}, but the key {key.name} has the role {key.role}.")


def _admit_without_keys(settings: Settings, environ: WSGIEnvironment, keys_known: bool) -> None:
    host = _host_name(environ.get("HTTP_HOST", "localhost"))
    is_own_name = is_loopback(host) or host in settings.hosts
    if settings.allow_open:
        is_welcome = is_own_name or not settings.hosts
    else:
        # A proxy on this machine makes every client look like loopback. A Unix socket has no address.
        is_welcome = is_own_name and is_loopback(environ.get("REMOTE_ADDR") or "::1") and _PROXIED.isdisjoint(environ)
    if is_welcome:
        return
    if not keys_known:
        raise UnavailableError("The access keys cannot be read, because the database is not available.")
    if not is_own_name:
        raise ForbiddenError(
            f"No key is set, so Keelroom answers only to its own host names (KEELROOM_HOSTS). {CREATE_A_KEY}"
        )
    raise ForbiddenError(f"No key is set, so Keelroom answers only this machine. {CREATE_A_KEY}")


def _refuse_cross_site(environ: WSGIEnvironment) -> None:
    site, origin = environ.get("HTTP_SEC_FETCH_SITE"), environ.get("HTTP_ORIGIN")
    if site == "same-origin":
        return
    if site not in (None, "none") or (
        origin and origin.partition("://")[2].lower() != environ.get("HTTP_HOST", "").lower()
    ):
        raise ForbiddenError("A page of another site may not send this request.")
