"""Strict fields: no text for a number, no number for a flag, and no time without its offset.

Each takes `about`, the full sentences that describe it on the API page.
"""

import difflib
import math
import re
from collections.abc import Iterable
from functools import cache
from typing import Any
from zoneinfo import available_timezones

import numpy as np
from marshmallow import Schema, ValidationError, fields

from service.schemas.times import unix_s, unix_times_s
from ship_models.units import KNOT_M_S, unit_hint

LONGEST_LIST = 100_000
UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff\ufffe\uffff]")
_NUMBER_TYPES = {int, float}


def _described(about: str, **keywords: Any) -> dict[str, Any]:
    return keywords | ({"description": about} if about else {})


class Number(fields.Float):
    """A number between limits. `factor` takes it to the unit of the value that it `fills`, if not its own.

    `default` is only described. JSON Schema's own keyword would make a generated client send it as the user's value.
    """

    def __init__(
        self,
        low: float,
        high: float,
        unit: str = "",
        about: str = "",
        factor: float = 1,
        fills: str = "",
        default: object = None,
        **options: Any,
    ) -> None:
        self.fills, self.default = fills, default
        self.low, self.high, self.unit, self.about, self.factor = low, high, unit, about, factor
        super().__init__(metadata=self.describe(), **options)

    def describe(self) -> dict[str, Any]:
        return _described(self._description(), **self._limits())

    def _description(self) -> str:
        default = "" if self.default is None else f"Default: {self.default:g}."
        return " ".join(filter(None, (self.about, self.unit and f"Unit: {self.unit}.", default)))

    def _limits(self) -> dict[str, Any]:
        return {"minimum": self.low, "maximum": self.high}

    def deserialize(self, value: Any, *_: Any, **__: Any) -> Any:
        if type(value) in _NUMBER_TYPES and self.low <= value <= self.high:
            return float(value) * self.factor
        raise ValidationError(self.fault(value))

    def fault(self, value: Any) -> str:
        if type(value) not in _NUMBER_TYPES:
            kinds = {bool: "true or false", str: "text", list: "a list", type(None): "null"}
            return f"This must be a number, not {kinds.get(type(value), 'an object')}."
        if not abs(value) < 1e300:
            return "This must be a finite number."
        limits = f"{self.low:g} and {self.high:g} {self.unit}".strip()
        return f"{value:g} is not between {limits}.{unit_hint(value, self.unit, self.low, self.high)}"


class Numbers(Number):
    """A list of such numbers, checked at once."""

    def describe(self) -> dict[str, Any]:
        items = {"type": "number", **self._limits()}
        return _described(self._description(), type="array", maxItems=LONGEST_LIST, items=items)

    def deserialize(self, value: Any, *_: Any, **__: Any) -> Any:
        _check_list(value, 0, LONGEST_LIST)
        if not value or (set(map(type, value)) <= _NUMBER_TYPES and self.low <= min(value) and max(value) <= self.high):
            numbers = np.array(value, dtype=float)
            if not np.isnan(numbers).any():
                return numbers * self.factor
        bad = next(i for i, x in enumerate(value) if type(x) not in _NUMBER_TYPES or not self.low <= x <= self.high)
        raise ValidationError(f"Item {bad}: {self.fault(value[bad])}")


class NumbersWithGaps(Numbers):
    """Null stands for a value that is not known."""

    def _description(self) -> str:
        return f"{super()._description()} Null is a value that is not known."

    def describe(self) -> dict[str, Any]:
        described = super().describe()
        return described | {"items": described["items"] | {"type": ["number", "null"]}}

    def deserialize(self, value: Any, *_: Any, **__: Any) -> Any:
        _check_list(value, 0, LONGEST_LIST)
        numbers = super().deserialize([0 if each is None else each for each in value])
        numbers[[each is None for each in value]] = math.nan
        return numbers


class Bearings(NumbersWithGaps):
    def __init__(self, about: str) -> None:
        super().__init__(-360, 360, "degrees true", about)


class NumberOrList(Numbers):
    def describe(self) -> dict[str, Any]:
        return {"type": ["number", "array"], **Number.describe(self), "items": super().describe()["items"]}

    def deserialize(self, value: Any, *_: Any, **__: Any) -> Any:
        return super().deserialize(value) if isinstance(value, list) else Number.deserialize(self, value)


def latitude_field(highest_deg: float = 90) -> Number:
    return Number(-highest_deg, highest_deg, "degrees north", "The latitude, on WGS 84.", required=True)


def longitude_field() -> Number:
    return Number(-180, 180, "degrees east", "The longitude, on WGS 84.", required=True)


def speed_fields(
    stem: str, inside: str, highest_kn: float, about: str, kind: type[Number] = Number, lowest_kn: float = 0
) -> dict[str, Number]:
    """The two keys of one speed, `stem_kn` and `stem_m_s`. Either fills the value named `inside`, in its unit."""
    about = f"{about} Give `{stem}_kn` or `{stem}_m_s`."
    per_knot = 1 if inside.endswith("_kn") else KNOT_M_S
    lowest_m_s, highest_m_s = math.ceil(lowest_kn * KNOT_M_S * 100) / 100, math.floor(highest_kn * KNOT_M_S * 10) / 10
    return {
        f"{stem}_kn": kind(lowest_kn, highest_kn, "kn", about, per_knot, fills=inside),
        f"{stem}_m_s": kind(lowest_m_s, highest_m_s, "m/s", about, per_knot / KNOT_M_S, fills=inside),
    }


class Whole(fields.Integer):
    """An identifier made of digits, as a number or as text with an optional prefix such as IMO."""

    def __init__(self, low: int, high: int, about: str, prefix: str = "", **options: Any) -> None:
        super().__init__(metadata=_described(about, minimum=low, maximum=high), **options)
        self._low, self._high, self._spelled = low, high, re.compile(rf"(?:{prefix}\s*)?([0-9]{{1,12}})", re.IGNORECASE)

    def deserialize(self, value: Any, *_: Any, **__: Any) -> Any:
        if isinstance(value, str) and (match := self._spelled.fullmatch(value.strip())):
            value = int(match[1])
        if type(value) in _NUMBER_TYPES and self._low <= value <= self._high and value == int(value):
            return int(value)
        raise ValidationError(f"This must be a whole number from {self._low} to {self._high}.")


class Switch(fields.Boolean):
    def __init__(self, about: str = "", **options: Any) -> None:
        super().__init__(metadata=_described(about), **options)

    def deserialize(self, value: Any, *_: Any, **__: Any) -> Any:
        if type(value) is not bool:
            raise ValidationError("This must be true or false.")
        return value


class Text(fields.String):
    def __init__(self, longest: int = 200, about: str = "", **options: Any) -> None:
        super().__init__(metadata=_described(about, maxLength=longest), **options)
        self._longest = longest

    def deserialize(self, value: Any, *_: Any, **__: Any) -> Any:
        if not isinstance(value, str) or len(value) > self._longest:
            raise ValidationError(f"This must be text of at most {self._longest} characters.")
        if UNPRINTABLE.search(value):
            raise ValidationError("This must not contain line breaks or other control characters.")
        return value


class Identifier(Text):
    PATTERN = r"^[A-Za-z0-9][A-Za-z0-9_.-]*$"

    def __init__(self, about: str = "", **options: Any) -> None:
        super().__init__(64, about, **options)
        self.metadata = {**self.metadata, "pattern": self.PATTERN}

    def deserialize(self, value: Any, *_: Any, **__: Any) -> Any:
        if not re.fullmatch(self.PATTERN, super().deserialize(value)):
            raise ValidationError("An id must begin with a letter or digit, and may also contain '-', '_' and '.'.")
        return value


class Choice(fields.String):
    def __init__(self, choices: Iterable[str], about: str = "", **options: Any) -> None:
        self.choices = tuple(choices)
        super().__init__(metadata=_described(about, enum=list(self.choices)), **options)

    def deserialize(self, value: Any, *_: Any, **__: Any) -> Any:
        if value in self.choices:
            return value
        for choice in self.choices if isinstance(value, str) else ():
            if choice.lower() == value.strip().lower():
                return choice
        raise ValidationError(f"This must be one of {', '.join(self.choices)}.")


zone_names = cache(available_timezones)


class ZoneName(Text):
    def deserialize(self, value: Any, *_: Any, **__: Any) -> Any:
        if super().deserialize(value) not in zone_names():
            nearest = difflib.get_close_matches(value, zone_names(), n=1) or ["Europe/Warsaw"]
            raise ValidationError(f"This must be the name of a time zone, such as {nearest[0]}.")
        return value


class Time(fields.AwareDateTime):
    def __init__(self, about: str = "", **options: Any) -> None:
        super().__init__(metadata=_described(about), **options)

    def deserialize(self, value: Any, *_: Any, **__: Any) -> Any:
        try:
            return unix_s(value)
        except ValueError as error:
            raise ValidationError(str(error)) from None


class Times(fields.List[Any]):
    def __init__(self, **options: Any) -> None:
        about = "The time of each row. Every other list of the series has one value for each time."
        super().__init__(Time(), metadata=_described(about, maxItems=LONGEST_LIST), **options)

    def deserialize(self, value: Any, *_: Any, **__: Any) -> Any:
        _check_list(value, 0, LONGEST_LIST)
        try:
            return unix_times_s(value)
        except ValueError as error:
            raise ValidationError(str(error)) from None


class Part(fields.Nested):
    """An object. Without `about`, the docstring of its schema describes it."""

    def __init__(self, schema: type[Schema], about: str = "", **options: Any) -> None:
        self.about = about or " ".join((schema.__doc__ or "").split())
        super().__init__(schema, metadata=_described(self.about), **options)

    def deserialize(self, value: Any, *_: Any, **__: Any) -> Any:
        return self.schema.load(value)


class Several(fields.List[Any]):
    """A tuple of items, whose number is checked before any is read."""

    def __init__(
        self, item: type[Schema] | fields.Field[Any], fewest: int, most: int, about: str = "", **options: Any
    ) -> None:
        inner = item if isinstance(item, fields.Field) else Part(item)
        super().__init__(inner, metadata=_described(about, minItems=fewest, maxItems=most), **options)
        self.fewest, self.most, self.about = fewest, most, about

    def deserialize(self, value: Any, *_: Any, **__: Any) -> Any:
        _check_list(value, self.fewest, self.most)
        items = []
        try:
            for raw in value:
                items.append(self.inner.deserialize(raw))
        except ValidationError as error:
            raise ValidationError({len(items): error.messages}) from None
        return tuple(items)


class OneOrSeveral(Several):
    """An object stands for a list of one."""

    def deserialize(self, value: Any, *_: Any, **__: Any) -> Any:
        return (self.inner.deserialize(value),) if isinstance(value, dict) else super().deserialize(value)


def _check_list(value: Any, fewest: int, most: int) -> None:
    if not isinstance(value, list):
        raise ValidationError("This must be a list.")
    if not fewest <= len(value) <= most:
        raise ValidationError(f"This list has {len(value):,} items; the limit is {fewest} to {most:,}.")
