"""A reply's shape is a TypedDict. mypy checks its builder against it, and the OpenAPI page is made from it.

A field that is not required is left out where it has no value; none is ever null. Later releases add fields.

A field is described by the docstring under it, by its type if that is one of `terms`, or else by the docstring of the
shape that it holds. Its unit comes from its name.
"""

import ast
import inspect
import re
import sys
from functools import cache
from itertools import pairwise
from typing import Annotated, Any, Literal, TypeAlias, get_args, get_type_hints, is_typeddict

import msgspec

from service.schemas.base import Document

Moment: TypeAlias = Annotated[str, msgspec.Meta(extra_json_schema={"format": "date-time"})]
Column: TypeAlias = Annotated[Any, msgspec.Meta(extra_json_schema={"type": "array", "items": {"type": "number"}})]
"""A numpy array, which the JSON writer takes as it is."""
VerdictWord: TypeAlias = Literal["go", "confirm", "unknown", "no_go"]

_COMPONENT = "#/components/schemas/{name}"
_UNITS = {
    "_m_s": "m/s",
    "_kg_m3": "kg/m³",
    "_t_m": "t·m",
    "_m": "m",
    "_kn": "kn",
    "_deg": "degrees",
    "_s": "s",
    "_t": "t",
    "_n": "N",
}
"""By the end of a field's name. The first that matches counts."""


def about(description: str) -> msgspec.Meta:
    return msgspec.Meta(description=description)


def reference_to(shape: type) -> Document:
    return {"$ref": _COMPONENT.format(name=shape.__name__)}


@cache
def json_schemas(shapes: tuple[type, ...]) -> dict[str, Document]:
    """These shapes and all that they hold, by class name."""
    _, schemas = msgspec.json.schema_components(shapes, ref_template=_COMPONENT)
    if twins := [name for name in schemas if not re.fullmatch(r"[A-Za-z0-9]+", name)]:
        raise TypeError(f"Two reply shapes share a name: {', '.join(twins)}")
    for shape in set().union(*map(_shapes_in, shapes)):
        docstrings = _field_docstrings(shape.__module__, shape.__name__)
        for name, field in schemas[shape.__name__]["properties"].items():
            held = schemas.get(field.get("$ref", "").rpartition("/")[2], {})
            own = [docstrings.get(name), field.get("description")]
            unit = next((f"Unit: {unit}." for end, unit in _UNITS.items() if name.endswith(end)), None)
            if sentences := [*filter(None, own if any(own) else [" ".join(held.get("description", "").split())])]:
                field["description"] = " ".join([*sentences, unit] if unit else sentences)
    return schemas


@cache
def _shapes_in(annotation: Any) -> frozenset[type]:
    if is_typeddict(annotation):
        return frozenset([annotation]).union(*map(_shapes_in, get_type_hints(annotation).values()))
    return frozenset().union(*map(_shapes_in, get_args(annotation)))


def _field_docstrings(module: str, name: str) -> dict[str, str]:
    """With those of the shape's bases. Python keeps neither at run time, so they are read from the source."""
    found: dict[str, str] = {}
    if definition := _classes_in(module).get(name):
        for base in (vars(sys.modules[module])[ast.unparse(each)] for each in definition.bases):
            found |= _field_docstrings(base.__module__, base.__name__) if is_typeddict(base) else {}
        for field, below in pairwise(definition.body):
            if isinstance(field, ast.AnnAssign) and isinstance(below, ast.Expr):
                found[ast.unparse(field.target)] = " ".join(ast.literal_eval(below.value).split())
    return found


@cache
def _classes_in(module: str) -> dict[str, ast.ClassDef]:
    source = inspect.getsource(sys.modules[module])
    return {node.name: node for node in ast.parse(source).body if isinstance(node, ast.ClassDef)}
