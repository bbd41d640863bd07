"""Runs one calculation in the caller's own process, as its endpoint would."""

import logging
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from copy import copy
from functools import cache, lru_cache
from pathlib import Path
from typing import Any, TypeVar, cast

import orjson

from service.desk.calculator import Calculator
from service.desk.fleet import read_register
from service.desk.ports import Ports
from service.errors import RefusedError
from service.formats.documents import json_bytes
from service.library.json_values import request_document
from service.schemas.replies.passage.plan import PlanReply
from service.settings import Settings
from ship_models.discovery import installed_models
from ship_models.findings import invalid

Reply = TypeVar("Reply")

_models = cache(installed_models)
_is_silent = ContextVar("is_silent", default=False)
logging.getLogger("keelroom").addFilter(lambda _: not _is_silent.get())


def answer(calculation: Callable[[Calculator, Any], Reply], request: object, with_ports: bool = False) -> Reply:
    """The reply goes through JSON, so that it holds only plain values and shares nothing with a cache."""
    document, settings = request_document(request), Settings.from_environment()
    try:
        with _silence():
            calculator = _calculator(settings.fleet_file, _version_of(settings.fleet_file))
            if with_ports and isinstance(document.get("port"), str):
                # The port files are read each time, because the user may edit one between two calls.
                calculator = copy(calculator)
                calculator.ports = Ports(settings.ports_dir, settings.bundled_ports)
            return cast(Reply, orjson.loads(json_bytes(calculation(calculator, document))))
    except RefusedError as error:
        raise invalid(error.field, str(error)) from None


def plan_now(calculator: Calculator, document: Any) -> PlanReply:
    """As on a server, the age of a reading at a named port counts from the clock."""
    return calculator.plan(document, lambda request: request.by_the_clock(time.time()))


@lru_cache(maxsize=1)
def _calculator(fleet_file: Path | None, _version: object) -> Calculator:
    return Calculator(_models(), read_register(fleet_file), Ports(with_bundled=False))


def _version_of(path: Path | None) -> object:
    """Changes when the file does."""
    return (path.resolve(), path.stat().st_mtime_ns, path.stat().st_size) if path and path.is_file() else None


@contextmanager
def _silence() -> Iterator[None]:
    """Only for this thread, so that a server in the same process keeps its log."""
    token = _is_silent.set(True)
    try:
        yield
    finally:
        _is_silent.reset(token)
