"""The WSGI application: `gunicorn 'service.app:create_app()'`."""

import atexit
import inspect
import logging
import os
from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

from flask import Flask, request
from gunicorn.app.base import BaseApplication
from gunicorn.workers.base import Worker

from service.api.access import CREATE_A_KEY, admit, is_loopback
from service.api.envelope import RequestMiddleware, Runtime
from service.api.lanes import new_lanes
from service.api.openapi import register_routes
from service.api.problems import register_problems
from service.demo.desk import desk_for
from service.desk.desk import Desk
from service.errors import UnavailableError
from service.feeds.file import read_feeds_file
from service.feeds.runner import Runner
from service.logs import log_as_json
from service.schemas.port.feeds import FeedsFile
from service.settings import Settings
from service.web import pages
from ship_models.findings import invalid


class Installation(NamedTuple):
    """All that is read from the operator's files."""

    desk: Desk
    feeds: FeedsFile

    @classmethod
    def read(cls) -> "Installation":
        desk = desk_for(Settings.from_environment())
        return cls(desk, read_feeds_file(desk.settings.feeds_file, desk.ports))


def create_app() -> Flask:
    """The application, set up from the KEELROOM_* variables."""
    log_as_json()
    server = _caller(BaseApplication)
    # With the shipped settings, gunicorn's master has read the files: see serving.py.
    desk, feeds = getattr(server, "installation", None) or Installation.read()
    runner = Runner(desk, feeds)
    refuse_unguarded(desk, [each[0] for each in server.cfg.address if isinstance(each, tuple)] if server else [])
    desk.database.close()  # with --preload, a connection must not pass to the forked workers
    app = app_for(desk)
    if server and not _caller(Worker):  # nor would a thread
        os.register_at_fork(after_in_child=runner.start)
    elif server or desk.settings.feeds_file:
        runner.start()
    atexit.register(runner.stop)
    return app


def app_for(desk: Desk) -> Flask:
    app = Flask(__name__, static_folder=None)
    app.url_map.merge_slashes = False
    register_routes(app)
    app.register_blueprint(pages.blueprint)
    register_problems(app)
    for name, view in app.view_functions.items():
        if name.startswith(("pages.", "api-docs.")):
            app.view_functions[name] = _public(desk, view)
    app.wsgi_app = RequestMiddleware(app.wsgi_app, Runtime(desk, new_lanes()))  # type: ignore[method-assign]
    return app


def _public(desk: Desk, view: Callable[..., Any]) -> Callable[..., Any]:
    """The pages and the OpenAPI document need no key. Without keys they too are for this machine only."""

    def guarded(**path: str) -> Any:
        request.environ.update({"keelroom.route": str(request.url_rule), "keelroom.page": True})
        admit(desk, request.environ, role=None)
        return view(**path)

    return guarded


def refuse_unguarded(desk: Desk, hosts: Iterable[str]) -> None:
    """Do not start on an address that others can reach, unless there is a key or the operator allows it."""
    try:
        keys = desk.keyring.fresh()
    except UnavailableError as error:
        keys = None
        logging.getLogger("keelroom").warning("Starting without %s: %s", desk.database, error)
    exposed = [host for host in hosts if not is_loopback(host)]
    # While the keys cannot be read, `admit` turns everyone else away.
    if exposed and keys == {} and not desk.settings.allow_open:
        raise invalid(
            "", f"No access key is set, so Keelroom will not listen on {exposed[0] or 'all addresses'}. {CREATE_A_KEY}"
        )


def _caller(kind: type) -> Any:
    """gunicorn tells an application nothing of its addresses or its workers, but it is the caller."""
    frame = inspect.currentframe()
    while frame:
        if isinstance(caller := frame.f_locals.get("self"), kind):
            return caller
        frame = frame.f_back
    return None
