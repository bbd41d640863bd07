"""The strict schema that every request is read with."""

import difflib
from collections.abc import Iterator, Mapping
from typing import Any, ClassVar, TypeAlias

from marshmallow import Schema, ValidationError

from ship_models.findings import InvalidInputError, Problem

Document: TypeAlias = dict[str, Any]
"""A JSON object, on its way in or out."""

MOST_PROBLEMS = 20


class Strict(Schema):
    """Refuses unknown keys, and builds a typed value from the rest.

    `load` visits only the keys that are present. Marshmallow's own visits every declared field, which for a ship
    takes longer than the whole calculation. Its hooks therefore do not run here: override `build` instead.
    """

    needs: ClassVar[tuple[str, ...]] = ()
    """Required values that may come under either of two keys, such as a speed."""

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        self._by_key = {
            f.data_key or name: (getattr(f, "fills", "") or name, f) for name, f in self.load_fields.items()
        }
        self._required = {name: key for key, (name, field) in self._by_key.items() if field.required}
        self._required |= {name: self._keys_of(name)[0] for name in self.needs}

    def build(self, values: Document) -> Any:
        return values

    def load(self, data: Any, **_: Any) -> Any:
        if not isinstance(data, dict):
            raise ValidationError("This must be an object.")
        values: Document = {}
        errors: Document = {}
        for key, raw in data.items():
            if key not in self._by_key:
                errors[key[:80]] = [self._unknown(key)]
                if len(errors) >= MOST_PROBLEMS:
                    break
                continue
            name, field = self._by_key[key]
            try:
                if raw is None:
                    raise ValidationError("This must not be null. Leave the field out if its value is not known.")
                if name in values:
                    raise ValidationError(f"Give {' or '.join(self._keys_of(name))}, not both.")
                values[name] = field.deserialize(raw)
            except ValidationError as error:
                errors[key] = error.messages
        for name, key in self._required.items():
            if name not in values and data.keys().isdisjoint(self._keys_of(name)):
                errors[key] = ["This is required."]
        if errors:
            raise ValidationError(errors)
        return self.build(values)

    def read(self, document: Any) -> Any:
        """`load`, with its errors as an `InvalidInputError`."""
        try:
            return self.load(document)
        except ValidationError as error:
            raise InvalidInputError(*list(_problems(error.messages, ""))[:MOST_PROBLEMS]) from None

    def _keys_of(self, name: str) -> list[str]:
        return [key for key, (target, _) in self._by_key.items() if target == name]

    def _unknown(self, key: str) -> str:
        lowered = key[:80].lower().replace("draft", "draught")
        nearest = [known for known in self._by_key if known.startswith(f"{lowered}_")]
        nearest = nearest or difflib.get_close_matches(lowered, self._by_key, n=1, cutoff=0.5)
        return (
            f"Unknown field. Did you mean {nearest[0]}?"
            if nearest
            else f"Unknown field. Use: {', '.join(self._by_key)}."
        )


def refusal(key: str, message: str) -> ValidationError:
    return ValidationError({key: [message]})


def _problems(messages: Any, path: str) -> Iterator[Problem]:
    if isinstance(messages, Mapping):
        for key, inner in messages.items():
            yield from _problems(inner, f"{path}.{key}" if path else str(key))
    else:
        yield from (Problem(path, message) for message in messages)
