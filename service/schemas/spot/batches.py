"""Batches: the same requests, with a list allowed for any number outside the ship."""

from collections.abc import Iterator
from functools import cache
from typing import Any

from marshmallow import fields

from service.schemas.base import Document, Strict
from service.schemas.fields import Number, NumberOrList, Part, Several
from service.schemas.spot.checks import ClearanceRequestSchema, ListReserveRequestSchema
from ship_models.findings import invalid

_ONE_FOR_ALL = ("ship", "roll_damping", "wave_peak_factor", "wave_spreading_deg", "swell_spreading_deg")
"""A batch is for one ship. These rules change its whole response to waves, so they have one value too."""


@cache
def _for_batches(schema: type[Strict]) -> type[Strict]:
    changed = {name: _listed(field) for name, field in schema().fields.items() if name not in _ONE_FOR_ALL}
    meta = type("Meta", (), {})
    return type(f"Batch{schema.__name__}", (schema,), {**changed, "Meta": meta, "__doc__": schema.__doc__})


def _listed(field: fields.Field[Any]) -> fields.Field[Any]:
    if isinstance(field, Number):
        return NumberOrList(
            field.low,
            field.high,
            field.unit,
            field.about,
            field.factor,
            field.fills,
            field.default,
            required=field.required,
        )
    if isinstance(field, Part) and isinstance(field.schema, Strict):
        return Part(_for_batches(type(field.schema)), field.about, required=field.required)
    if isinstance(field, Several):
        return Several(_listed(field.inner), field.fewest, field.most, field.about)
    return field


BatchListReserveRequestSchema = _for_batches(ListReserveRequestSchema)
BatchClearanceRequestSchema = _for_batches(ClearanceRequestSchema)


def batch_size(document: Document) -> int:
    """The one length of all the lists in a batch that its schema has accepted."""
    size, first = 1, ""
    for path, length in _lengths({key: value for key, value in document.items() if key != "ship"}, ""):
        if not length:
            raise invalid(path, "This list is empty. Give at least one value.")
        if first and length != size:
            raise invalid(path, f"All lists must have one length: this has {length} items, and {first} has {size}.")
        size, first = length, first or path
    return size


def _lengths(document: Document, prefix: str) -> Iterator[tuple[str, int]]:
    for key, value in document.items():
        if key == "tugs":
            for index, tug in enumerate(value):
                yield from _lengths(tug, f"tugs.{index}.")
        elif isinstance(value, dict):
            yield from _lengths(value, f"{prefix}{key}.")
        elif isinstance(value, list):
            yield prefix + key, len(value)
