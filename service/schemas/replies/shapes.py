"""A reply's shape is a TypedDict. mypy holds its builder to it, and the OpenAPI page is made from it.

A field that is not required is left out where it has no value; none is ever null. Later releases add fields.
"""

import re
from collections.abc import Iterable
from typing import Annotated, Any, Literal, TypeAlias

import msgspec

from service.schemas.base import Document

Moment: TypeAlias = Annotated[str, msgspec.Meta(extra_json_schema={"format": "date-time"})]
Column: TypeAlias = Annotated[Any, msgspec.Meta(extra_json_schema={"type": "array", "items": {"type": "number"}})]
"""A numpy array, which the JSON writer takes as it is."""
VerdictWord: TypeAlias = Literal["go", "confirm", "unknown", "no_go"]

_COMPONENT = "#/components/schemas/{name}"


def reference_to(shape: type) -> Document:
    return {"$ref": _COMPONENT.format(name=shape.__name__)}


def json_schemas(shapes: Iterable[type]) -> dict[str, Document]:
    """These shapes and all that they hold, by class name."""
    _, schemas = msgspec.json.schema_components(list(shapes), ref_template=_COMPONENT)
    if twins := [name for name in schemas if not re.fullmatch(r"[A-Za-z0-9]+", name)]:
        raise TypeError(f"Two reply shapes share a name: {', '.join(twins)}")
    return schemas
