"""Every failure as an RFC 9457 problem."""

import logging
from collections.abc import Iterable
from http import HTTPStatus

from flask import Flask, Response, request
from werkzeug.exceptions import HTTPException

from service.api.call import json_response
from service.errors import RefusedError
from service.schemas.replies.operations import ProblemReply
from ship_models.findings import InvalidInputError, Problem

PROBLEM_JSON = "application/problem+json"
_HEADERS = {401: {"WWW-Authenticate": "Bearer"}, 503: {"Retry-After": "2"}}


def problem(status: int, problems: Iterable[Problem]) -> Response:
    problems = list(problems)
    document: ProblemReply = {
        "type": "about:blank",
        "title": HTTPStatus(status).phrase,
        "status": status,
        "detail": " ".join(map(str, problems)),
        "errors": [{"field": each.field, "message": each.message} for each in problems],
    }
    response = json_response(document, status, PROBLEM_JSON)
    response.headers.update(_HEADERS.get(status, {}))
    return response


def register_problems(app: Flask) -> None:
    @app.errorhandler(InvalidInputError)
    def invalid_input(error: InvalidInputError) -> Response:
        return problem(422, error.problems)

    @app.errorhandler(RefusedError)
    def refused(error: RefusedError) -> Response:
        return problem(error.status, [Problem(error.field, str(error))])

    # This replaces flask-smorest's handler, which drops the Allow header of a 405.
    @app.errorhandler(HTTPException)
    def http_error(error: HTTPException) -> Response:
        response = problem(error.code or 500, [Problem("", error.description or error.name)])
        response.headers.extend((name, value) for name, value in error.get_headers() if name != "Content-Type")
        return response

    @app.errorhandler(Exception)
    def fault(error: Exception) -> Response:
        request_id = request.environ.get("keelroom.request_id")
        logging.getLogger("keelroom").error("A request failed", exc_info=error, extra={"request_id": request_id})
        return problem(
            500, [Problem("", f"Keelroom had an internal error. Its log has the cause, under request {request_id}.")]
        )
