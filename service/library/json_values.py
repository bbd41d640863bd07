"""A request made of Python and numpy values, as the document that its JSON would be."""

import math
from collections.abc import Mapping
from datetime import date
from decimal import Decimal
from numbers import Integral, Real
from typing import Any

import numpy as np

from service.schemas.base import Document
from ship_models.findings import invalid

DEEPEST_NESTING = 20


def request_document(request: object) -> Document:
    """A copy. NaN is kept, so that the schema can refuse it by the name of its field."""
    if not isinstance(request, Mapping):
        raise invalid("", f"The request must be a dict, not {type(request).__name__}.")
    document: Document = _plain(request, ())
    return document


def _plain(value: Any, path: tuple[object, ...]) -> Any:
    if value is None or type(value) in (float, int, str, bool):
        return value
    if len(path) > DEEPEST_NESTING:
        raise invalid(str(path[0]), "This is nested too deeply, or contains itself.")
    if isinstance(value, Mapping):
        return {_text(key): _plain(item, (*path, key)) for key, item in value.items()}
    if isinstance(value, list | tuple | range):
        return [_plain(item, (*path, index)) for index, item in enumerate(value)]
    if isinstance(value, np.ndarray | np.generic) and value.dtype.kind in "mM":
        # `tolist` would turn these into counts of nanoseconds, which would pass for numbers.
        return value.astype(str).tolist()
    if isinstance(value, str):
        return _text(value)
    if isinstance(value, date):
        return value.isoformat()
    if isinstance(value, Decimal):
        return math.nan if value.is_nan() else float(value)
    if isinstance(value, Real):
        return int(value) if isinstance(value, Integral) else float(value)
    if hasattr(value, "tolist"):
        return _plain(value.tolist(), path)
    message = f"This must be a number, text, a time, a list or a dict, not {type(value).__name__}."
    raise invalid(".".join(map(str, path)), message)


def _text(value: object) -> str:
    """The `str` of a text enum is its name, whereas JSON has its value."""
    return str.__str__(value) if isinstance(value, str) else str(value)
