"""JSON and TOML documents."""

import json
import re
import tomllib
from typing import Any

import orjson

from service.errors import TooLargeError, UnreadableError
from service.formats.text import decoded

MOST_VALUES = 2_500_000
"""Parsed, each value takes tens of bytes, however few it takes as text."""


def parse_json(data: bytes) -> Any:
    if len(data) > MOST_VALUES and data.count(b",") > MOST_VALUES:
        raise TooLargeError(f"The document has more than {MOST_VALUES:,} values.")
    try:
        return orjson.loads(data)
    except orjson.JSONDecodeError:
        pass
    # The slower reader takes NaN and infinity, so that the schema can refuse them by the name of their field.
    try:
        document = json.loads(decoded(data))
        json.dumps(document, ensure_ascii=False).encode()  # half a surrogate pair could not be quoted in a reply
    except RecursionError:
        raise UnreadableError("The JSON is nested too deeply.") from None
    except ValueError as error:
        raise UnreadableError(f"This is not JSON: {error}.") from None
    return document


def parse_toml(data: bytes) -> dict[str, Any]:
    try:
        return tomllib.loads(decoded(data))
    except RecursionError:
        raise UnreadableError("The TOML is nested too deeply.") from None
    except ValueError as error:
        raise UnreadableError(f"This is not TOML: {error}.") from None


def looks_like_json(data: bytes, or_a_list: bool = False) -> bool:
    """Other formats begin with a bracket too, such as `[Station]` and `[2027-01-04 06:00]`."""
    start = data[:4096].translate(None, b"\x00\xef\xbb\xbf\xff\xfe \t\r\n")
    return start.startswith(b"{") or (or_a_list and bool(re.match(rb'\[([\[\]{"]|-?[\d.]+[,\]]|null|$)', start)))


def parse_document(data: bytes) -> Any:
    return parse_json(data) if looks_like_json(data) else parse_toml(data)


def json_bytes(document: Any, indented: bool = False) -> bytes:
    return orjson.dumps(document, option=orjson.OPT_SERIALIZE_NUMPY | (orjson.OPT_INDENT_2 if indented else 0))
