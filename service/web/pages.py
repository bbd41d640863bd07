"""Serves the pages and their files. Nothing is loaded from anywhere else."""

from pathlib import Path

import flask_swagger_ui
from flask import Blueprint, Response, render_template, request, send_from_directory

from service import __version__

blueprint = Blueprint("pages", __name__, static_folder="static", static_url_path="/static", template_folder="templates")
_POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; "
    "form-action 'self'; base-uri 'none'; frame-ancestors 'none'"
)
_SWAGGER_POLICY = _POLICY.replace(
    "style-src 'self'; img-src 'self'", "style-src 'self' 'unsafe-inline'; img-src 'self' data:"
)
_SWAGGER_FILES = Path(flask_swagger_ui.__file__).parent / "dist"


@blueprint.after_request
def _secure(response: Response) -> Response:
    response.headers["Content-Security-Policy"] = _SWAGGER_POLICY if request.endpoint == "pages.api_page" else _POLICY
    response.headers["Referrer-Policy"] = "same-origin"
    response.cache_control.no_cache = True
    return response


@blueprint.get("/")
def pilot_page() -> str:
    return render_template("pilot.html", version=__version__)


@blueprint.get("/board")
def board_page() -> str:
    return render_template("board.html", version=__version__)


@blueprint.get("/docs")
def api_page() -> str:
    return render_template("api.html")


@blueprint.get("/docs/<name>")
def swagger_file(name: str) -> Response:
    return send_from_directory(_SWAGGER_FILES, name)
